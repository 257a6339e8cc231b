"""What the solvers have to say, as values. `interface/printing/words` has the sentence for each code."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar, NamedTuple


class Finding:
    """A warning, a note or the cause of an error: a code, and its quantities in SI."""

    __slots__ = ("code", "values")

    #: The interface sets this, so that a finding can be had as text in metric units.
    wording: ClassVar[Callable[["Finding"], str]]

    def __init__(self, code: str, /, **values: Any) -> None:
        self.code, self.values = code, values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Finding) and (self.code, self.values) == (other.code, other.values)

    def __hash__(self) -> int:
        return hash((self.code, *(each for each in self.values.values() if isinstance(each, str | int))))

    def __repr__(self) -> str:
        return f"Finding({self.code!r}, **{self.values})"

    def __str__(self) -> str:
        message = Message(Finding.wording(self))
        message.finding = self
        return message


class Message(str):
    """A finding's sentence in metric units, as a result holds it. It keeps the finding, for other units."""

    finding: Finding

    def __str__(self) -> str:
        return self


#: What the interface found while reading is in words already.
Remark = Finding | str


class Amount(NamedTuple):
    """A finding's value, or range of values, whose kind is not always the same."""

    value: float | tuple[float, float]
    kind: str
    digits: int = 3
    typical: float | None = None  #: the value that chooses the unit, if not its own
    typed: str = ""  #: the text that it was read from


def messages(remarks: Iterable[Remark]) -> list[str]:
    return [*map(str, remarks)]


def finding_in(remark: object) -> Finding:
    """The finding that a remark is, or that it was worded from. For anything else, one with no code."""
    return remark.finding if isinstance(remark, Message) else remark if isinstance(remark, Finding) else Finding("")


def located(place: object, error: ValueError | RuntimeError) -> list[Finding]:
    """An error's problems, each with the place where it was met."""
    return [Finding("problem.at", place=place, problem=each) for each in getattr(error, "problems", [str(error)])]


def subject_of(value: object) -> object:
    """A remark without its numbers and any `detail`. Those with one subject say the same thing of several points."""
    finding = value.finding if isinstance(value, Message) else value
    if isinstance(finding, Finding):
        return finding.code, *[subject_of(each) for name, each in finding.values.items() if name != "detail"]
    return tuple(map(subject_of, value)) if isinstance(value, list) else value if isinstance(value, str) else None


class Caution(NamedTuple):
    """A warning as it reads at the first point that has it."""

    warning: Remark
    row: int
    points: int


class Cautions(dict[object, Caution]):
    """The warnings of many points, by subject."""

    def add(self, row: int, warnings: Iterable[Remark]) -> None:
        for warning in warnings:
            subject = subject_of(warning)
            first, first_row, points = self.get(subject) or (warning, row, 0)
            self[subject] = (
                Caution(warning, row, points + 1) if row < first_row else Caution(first, first_row, points + 1)
            )
