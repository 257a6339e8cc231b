"""Text as people save and type it: encodings, look-alike characters and numbers."""

import codecs
import math
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from riserflow.closures.support.errors import InputError
from riserflow.solver.findings import Finding, Remark

MOST_PROBLEMS = 30

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]

_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−‐‑‒–—", "-")
    | dict.fromkeys("′’‘´", "'")
    | dict.fromkeys("″”“", '"')
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")
    | {"º": "°", "˚": "°", "⁄": "/", "·": " ", "⋅": " ", "⁻": "-"}
)


class AmbiguousError(ValueError):
    """Text that can be read in two ways."""


def refusal(name: object, problems: Sequence[Remark]) -> InputError:
    """The error for a file's problems, cut to a number that can be read."""
    more = ["there are more problems. Mend these first."] if len(problems) > MOST_PROBLEMS else []
    return InputError(
        *(Finding("problem.at", place=name, problem=problem) for problem in (*problems[:MOST_PROBLEMS], *more))
    )


def read_bytes(path: Path, limit: int) -> bytes:
    """A whole file, refused if it is over `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if len(data) > limit:
        raise InputError(f"{path}: the file is over the limit of {limit / 1e6:g} MB.")
    return data


def decode(data: bytes, name: str) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or a Western, Polish or Russian Windows code page."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) / 20:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{name}: this is not text, or it is damaged at byte {error.start}.") from None
        text = data.decode("utf-8", errors="replace")
        damaged = text.count("\ufffd")
        # UTF-8 with a stray byte is still UTF-8. What was lost shows as "�", which no number or name can hold.
        if len(re.findall("[^\0-\x7f]", text)) <= 2 * damaged:
            text = data.decode(_code_page(data), errors="replace")
    if re.search("[\0-\x08]", text):
        raise InputError(f"{name}: this is not a text file.")
    text = re.sub(r"\r{0,2}\n|\r", "\n", text).lstrip("\ufeff").removesuffix("\x1a")
    # Text that was copied from a page of Markdown can bring its fence along.
    fenced = re.match(r"```\w*(?=\n)", text)
    return text[fenced.end() :].rstrip().removesuffix("```") if fenced else text


def _code_page(data: bytes) -> str:
    """Digits and ASCII read the same in all three, so a wrong guess cannot change a number.

    General detectors need more text than the few words of a header, so the letters themselves decide.
    """
    # Cyrillic words are all high bytes, and accented letters stand among plain ones. A lone ×, Ø or à is Latin.
    found = re.findall(rb"[A-Za-z\x8c\x8f\x9c\x9f\xa3\xa5\xaf\xb3\xb9\xbf-\xff]+", data[:1_000_000])
    words = [word for word in found if max(word) >= 0xC0 and word not in (b"\xd7", b"\xd8", b"\xe0")]
    cyrillic = sum(len(word) for word in words if min(word) >= 0xC0)
    if cyrillic > sum(min(word) < 0xC0 for word in words) or re.search(rb"[\xc0-\xff]{4}", data):
        return "cp1251"
    # In the Western page, ł is ³, which follows a unit and is never followed by a letter.
    polish = rb"[\x8c\x8f\x9c\x9f\xa3\xa5\xaf\xb9\xbf]|\xb3(?=[a-z])|(?<=[a-ln-su-z])\xb3"
    return "cp1250" if re.search(polish, data) else "cp1252"


def tidy(text: str) -> str:
    """Plain ASCII for spaces, minus signs, quotes, superscripts and vulgar fractions."""
    if text.isascii():
        return " ".join(text.split())
    text = re.sub(r"(?<=\d)([¼-¾⅐-⅞])", r" \1", text.translate(_LOOK_ALIKES))
    # A power of ten must not run into its base, as "10³" would into "103".
    text = re.sub(r"(?<=\d)(-?[⁰¹²³⁴-⁹]+)", r"^\1", text)
    return " ".join(unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES).split())


#: A number with any separators in it. Spaces and apostrophes count only between groups of three digits.
NUMBER = r"[+-]? ?(?:\d{1,3}(?:[ '_]\d{3})+(?![\d/])[\d.,]*|[.,]?\d[\d.,]*)(?:[eE][+-]?\d+)?"


def parse_number(text: str, decimal: str | None = None) -> float:
    """A number with a decimal point or comma. `decimal` is the file's mark, if that is known.

    Without it, "1,500" could be either 1.5 or 1500, and is a ValueError.
    """
    typed = tidy(text)
    if not re.fullmatch(NUMBER, typed, re.ASCII):
        raise ValueError(f'"{typed[:40]}" is not a number.')
    digits, _, exponent = re.sub(r"[ '_]", "", typed).lower().partition("e")
    marks = re.findall(r"[.,]", digits)
    if len(set(marks)) == 2:
        decimal = marks[-1]
    elif len(marks) > 1:
        decimal = "." if marks[0] == "," else ","
    elif marks and (exponent or not re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", digits)):
        decimal = marks[0]
    elif marks == [","] and decimal is None:
        raise AmbiguousError(
            f'"{typed}" is ambiguous. Write {digits.replace(",", "")} or {float(digits.replace(",", ".")):g}.'
        )
    whole, _, fraction = digits.partition(decimal or ".")
    if not re.fullmatch(r"[+-]?(\d*|[1-9]\d{0,2}([.,]\d{3})+)", whole) or not re.fullmatch(r"\d*", fraction):
        raise ValueError(f'"{typed[:40]}" is not a number.')
    value = float(f"{re.sub('[.,]', '', whole)}.{fraction}e{exponent or 0}")
    if math.isinf(value):
        raise ValueError(f'"{typed[:40]}" is too large a number.')
    return value
