"""Where the page's sliders, boxes and menus stand, in the units shown."""

import math
from typing import Any

import riserflow
from riserflow.explorer.controls import MENUS, Controls, Settings
from riserflow.printing.units import Formatter
from riserflow.printing.wording import worded

_LEAST_STEPS = 120

#: Enough to give back what was typed.
_DIGITS = 5


def positions(controls: Controls, settings: Settings, fmt: Formatter) -> dict[str, dict[str, Any]]:
    """By name. Each has the `text` of its box or menu, and a slider has its scale too."""
    sliders = {name: _slider(controls, name, settings, fmt) for name in controls.dials}
    return sliders | {kind: {"text": controls.choice(kind, settings)} for kind in controls.menus}


def _slider(controls: Controls, name: str, settings: Settings, fmt: Formatter) -> dict[str, Any]:
    dial, unit = controls.dials[name], controls.unit(name, fmt)
    try:
        value = controls.figure(name, settings, fmt).value
        text, is_valid = unit.text(value, _DIGITS), True
    except riserflow.InputError:
        value, text, is_valid = dial.value, settings.get(name, ""), False
    low = unit(max(min(dial.low, value), dial.bounds.low))
    high = unit(min(max(dial.high, value), dial.bounds.high))
    step = _round_step((high - low) / _LEAST_STEPS)
    start = round(step * math.ceil(low / step - 1e-9), 12)
    end = round(step * math.floor(high / step + 1e-9), 12)
    scale = {"min": start, "max": end, "step": step, "value": unit(value)}
    return {"text": text, "unit": unit.symbol, "valid": is_valid, "scale": scale}


def _round_step(most: float) -> float:
    """The greatest of 1, 2 or 5 times a power of ten that is no more than this."""
    power = 10.0 ** math.floor(math.log10(most))
    return round(power * max(factor for factor in (1, 2, 5) if factor == 1 or factor * power <= most), 12)


def in_words(controls: Controls, settings: Settings, fmt: Formatter) -> dict[str, str]:
    """Every control's setting, by its title."""
    titles = {name: dial.title for name, dial in controls.dials.items()} | MENUS
    return {titles[name]: each["text"] for name, each in positions(controls, settings, fmt).items()}


def echoes(controls: Controls, settings: Settings, fmt: Formatter) -> list[str]:
    """How each figure was read that was not typed in its slider's own unit."""
    dials = controls.dials.keys() & settings.keys()
    foreign = sorted(name for name in dials if not settings[name].endswith(f" {controls.unit(name, fmt).symbol}"))
    readings = {controls.dials[name].title: controls.figure(name, settings, fmt).echo for name in foreign}
    return [f"{title}: {worded(echo, fmt)}" for title, echo in readings.items() if echo]
