"""Fonts for a user's text, which may be in any script. matplotlib's own font has no Chinese or Japanese."""

import contextlib
import functools
import itertools

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

_NOTE = " (letters left out: no installed font has them)"

#: The families that have been found to have letters which the usual font lacks.
_fallbacks: dict[str, None] = {}


def drawable(text: str) -> str:
    """The text, with a note in place of any letters that would be drawn as boxes."""
    if text.isascii():
        return text
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    lacking = frozenset(letter for letter in text if not usual.get_char_index(ord(letter)))
    if not (missing := _in_no_font(lacking)):
        return text
    runs = itertools.groupby(text, missing.__contains__)
    return "".join("…" if is_missing else "".join(run) for is_missing, run in runs) + _NOTE


@functools.lru_cache(maxsize=256)
def _in_no_font(letters: frozenset[str]) -> frozenset[str]:
    """Search the installed fonts, and keep each that helps as a fallback."""
    for entry in font_manager.fontManager.ttflist:
        # "Last Resort" has a box for every letter.
        if not letters or entry.style != "normal" or entry.weight not in range(300, 501) or "Last Resort" in entry.name:
            continue
        # matplotlib's list is a cache, and may name a font that has since been removed.
        with contextlib.suppress(OSError, RuntimeError):
            font = font_manager.get_font(entry.fname)
            if found := {letter for letter in letters if font.get_char_index(ord(letter))}:
                _fallbacks[entry.name] = None
                letters -= found
    return letters


def add_fallbacks(figure: Figure) -> None:
    """Let the figure's lettering use the fonts that `drawable` has found."""
    for text in figure.findobj(Text) if _fallbacks else ():
        text.set_fontfamily([*dict.fromkeys([*text.get_fontfamily(), *_fallbacks])])
