"""Warnings and notes in US units. They are made and saved in metric, so the text is what is converted."""

import re

from riserflow.closures.constants import ZERO_CELSIUS
from riserflow.printing.display import INPUT_UNITS, Units
from riserflow.solver.results.wording import METRIC_SCALES, Shown, figure

#: Each unit that a message may use, and its kind. A message that means a flow of liquid gives it in L/min.
_METRIC = {
    unit.symbol: (unit, kind)
    for kind in ("length", "size", "velocity", "air", "solids", "difference", "absolute", "gauge")
    for unit in METRIC_SCALES[kind]
    if isinstance(unit, Shown)
} | {
    "cm": (Shown("cm", 0.01), "size"),
    "bara": (Shown("bara", 1e5), "absolute"),
    "L/min": (Shown("L/min", 1e-3 / 60.0), "liquid"),
    "kg/m3": (Shown("kg/m3", 1.0), "density"),
    "°C": (Shown("°C", 1.0, ZERO_CELSIUS), "temperature"),
}

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?"
_SYMBOL = "|".join(sorted(map(re.escape, _METRIC), key=len, reverse=True))

#: Words in quotes are the user's own. A quantity is some numbers and their unit, with any range in the same unit.
_QUANTITY = re.compile(
    rf'"[^"]*"|(?<![\w.,])(?P<values>{_NUMBER}(?:(?:, | to ){_NUMBER})*) (?P<symbol>{_SYMBOL})(?![\w/])'
    rf"(?P<range> \(range {_NUMBER} to {_NUMBER}\))?"
)


def reworded(message: str, word: Units) -> str:
    """A message of the solver's, in the reader's units."""
    return _QUANTITY.sub(lambda found: _converted(found, word), message) if word.is_us else message


def _converted(found: re.Match[str], word: Units) -> str:
    if not found["symbol"]:
        return found[0]
    metric, kind = _METRIC[found["symbol"]]
    if kind == "length" and 0.0 < max(abs(float(each)) for each in re.findall(_NUMBER, found[0])) < 1.0:
        kind = "size"
    # A gauge pressure is converted as it stands, whatever the atmosphere.
    us = INPUT_UNITS[kind][True] if kind in INPUT_UNITS else word.scales[kind].usual

    def convert(numbers: str) -> str:
        return re.sub(_NUMBER, lambda number: _roundest(number[0], metric, us), numbers)

    return f"{convert(found['values'])} {us.symbol}{convert(found['range'] or '')}"


def _roundest(number: str, metric: Shown, us: Shown) -> str:
    """The shortest figure that rounds back to the metric one, so that a limit of 100 psi does not come back as 99.9."""
    value = us(float(number) * metric.size + metric.zero)
    digits = max(len(re.sub(r"e.*|\D", "", number).strip("0")), 2 if metric.symbol == "cm" else 3)
    for text in (figure(value, fewer) for fewer in range(1, digits)):
        if float(figure(metric(float(text) * us.size + us.zero), digits)) == float(number):
            return text
    return figure(value, digits)
