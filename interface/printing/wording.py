"""Findings as sentences, in the reader's units. `words/` has a template for each code.

A field of a template may say how its value is put:

- a kind of quantity, with any significant digits or decimals: `{lift:length}`, `{lift:length.6}`, `{share:share.0f}`.
  A gauge pressure in a finding is already above the atmosphere, and a flow of any gas is `resolve.as_air`;
- what joins a list: `and`, `or`, `quoted or`, `,`, `;` or `, or`. Sentences need nothing;
- `then` puts a space before a part that may be absent, and `capital` begins a sentence;
- an amount is `bare` of its unit, or `exact` as it could be typed.
"""

import functools
import string
import tomllib
from collections.abc import Iterable, Sequence
from importlib import resources
from typing import Any

from riserflow.closures.support.errors import InputError, SolverError
from riserflow.printing.units import METRIC, Formatter, Shown, figure
from riserflow.solver.findings import Amount, Finding, Message, Remark, finding_in
from riserflow.solver.quantities import SI_UNIT

_JOINS = {"": " ", ",": ", ", ";": "; ", ", or": ", or ", "or": " or ", "quoted or": " or "}


@functools.cache
def templates() -> dict[str, str]:
    """By code."""
    pages = [page for page in resources.files(__package__).joinpath("words").iterdir() if page.name.endswith(".toml")]
    groups = [group for page in pages for group in tomllib.loads(page.read_text(encoding="utf-8")).items()]
    return {f"{group}.{name}": text for group, texts in groups for name, text in texts.items()}


def worded(remark: Remark, fmt: Formatter = METRIC) -> str:
    finding = finding_in(remark)
    return _Writer(fmt).vformat(templates()[finding.code], (), finding.values) if finding.code else str(remark)


def all_worded(remarks: Iterable[Remark], fmt: Formatter) -> list[str]:
    """Warnings, of which those about the closures' ranges become one."""
    remarks = list(remarks)
    outside = [each for each in remarks if finding_in(each).code == "closure.out-of-range"]
    if others := [closure for each in outside[1:] for closure in finding_in(each).values["closures"]]:
        remarks[remarks.index(outside[0])] = Finding("closure.also", first=outside[0], closures=others)
    return [worded(each, fmt) for each in remarks if each not in outside[1:]]


def problems(error: InputError | SolverError, fmt: Formatter) -> str:
    """An error's message."""
    return "\n".join(worded(each, fmt) for each in error.problems)


def in_a_list(words: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


class _Writer(string.Formatter):
    def __init__(self, fmt: Formatter) -> None:
        self._fmt = Formatter(fmt.is_us, atmosphere=0.0, magnitudes=fmt.magnitudes)

    def format_field(self, value: Any, format_spec: str) -> str:
        kind, _, digits = format_spec.partition(".")
        if format_spec in ("then", "capital"):
            text = self.format_field(value or None, "")
            return capital(text) if format_spec == "capital" else text and f" {text}"
        if value is None or isinstance(value, Finding | Message):
            return worded(value or "", self._fmt)
        if isinstance(value, Amount):
            return self._exact(value) if format_spec == "exact" else self._amount(value, format_spec == "bare")
        if isinstance(value, list):
            parts = [self.format_field(each, "") for each in value]
            parts = [f'"{each}"' for each in parts] if format_spec == "quoted or" else parts
            return in_a_list(parts) if format_spec == "and" else _JOINS[format_spec].join(parts)
        if kind.replace("_", "").isalpha() and len(kind) > 1:
            unit = self._fmt.unit(kind, value)
            return f"{unit(value):z.{digits}} {unit.symbol}" if "f" in digits else unit.text(value, int(digits or 3))
        return format(value, format_spec)

    def _amount(self, amount: Amount, bare: bool) -> str:
        values = amount.value if isinstance(amount.value, tuple) else (amount.value,)
        unit = self._fmt.unit(amount.kind, values[-1] if amount.typical is None else amount.typical)
        numbers = " to ".join(figure(unit.number(each), amount.digits) for each in values)
        return numbers if bare else f"{numbers} {unit.symbol}".rstrip()

    def _exact(self, amount: Amount) -> str:
        unit = self._fmt.unit(amount.kind)
        if unit == METRIC.unit(amount.kind):
            unit = Shown(SI_UNIT[amount.kind].removeprefix("1"), 1.0)
        values = amount.value if isinstance(amount.value, tuple) else (amount.value,)
        text = f"{' to '.join(f'{unit(each):g}' for each in values)} {unit.symbol}".rstrip()
        return (
            text if not amount.typed or amount.typed.split()[0] == text.split()[0] else f'"{amount.typed}", or {text},'
        )
