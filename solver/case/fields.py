"""The building blocks of a case: tables of numbers that each know their kind and their bounds."""

import functools
import inspect
import math
from collections.abc import Iterator
from dataclasses import dataclass
from types import UnionType
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Union, get_args, get_origin

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, GetCoreSchemaHandler, ValidationInfo
from pydantic_core import core_schema

from riserflow.closures.registry import lookup, plain_name
from riserflow.closures.support.errors import InputError, suggest
from riserflow.solver.case.describing import KeyDescription, as_docstring, docstrings
from riserflow.solver.findings import Amount, Finding, located
from riserflow.solver.quantities import SI_UNIT

# pydantic gives its metaclass no public name, and a type checker needs one.
if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

#: The kinds of input, and the kind of quantity that each is shown as.
_SHOWN_AS = {
    "pressure": "absolute", "pressure_difference": "difference", "air_flow": "air", "mass_flow": "solids",
    "volume_flow": "liquid", "specific_capacity": "capacity", "fraction": "share", "loss": "number", "count": "number",
    "length": "length", "angle": "angle", "temperature": "temperature", "density": "density", "viscosity": "viscosity",
    "surface_tension": "surface_tension", "velocity": "velocity", "time": "time", "salinity": "salinity",
    "number": "number", "volume": "volume", "mass": "mass", "stress": "stress", "consistency": "consistency",
    "molar_mass": "molar_mass",
}  # fmt: skip

#: The SI unit of each, as it is typed.
SI_UNITS = {kind: SI_UNIT[shown].removeprefix("1") for kind, shown in _SHOWN_AS.items()}


@dataclass(frozen=True)
class Number:
    """Marks a field as a quantity of one kind, between two bounds in SI. Both bounds are allowed."""

    kind: str
    low: float
    high: float

    @property
    def unit(self) -> str:
        return SI_UNITS[self.kind]

    @property
    def shown_as(self) -> str:
        return _SHOWN_AS[self.kind]

    def admits(self, value: Any) -> Any:
        """Whether a number, or each number of an array, is allowed."""
        inside = (value >= self.low) & (value <= self.high)
        return inside & (np.floor(value) == value) if self.kind == "count" else inside

    def complaint(self, value: float, typed: str = "") -> Finding:
        """Why a number that is not admitted is not. `typed` is the text that it was read from."""
        typed = typed if typed.strip("0123456789.,eE+-/ ") else ""
        hint = self._hint(value, typed)
        if typed and self.kind in ("fraction", "angle"):
            low, high = map(math.degrees if self.kind == "angle" else float, (self.low, self.high))
            return Finding(f"range.{self.kind}", typed=typed, low=low, high=high, hint=hint)
        return Finding(
            "range.count" if self.kind == "count" else "range.any",
            value=Amount(value, self.shown_as, typed=typed),
            bounds=Amount((self.low, self.high), self.shown_as),
            hint=hint,
        )

    def _hint(self, value: float, typed: str) -> Finding | None:
        if self.kind == "angle" and self.high == 0.5 * math.pi < value <= math.pi:
            return Finding("range.falling")
        # Where a share may reach 1, a little more than that is no percentage, but a share that is too large.
        percentage = self.kind == "fraction" and value > (1 if self.high < 1 else 5) and self.admits(value / 100)
        return Finding("range.percentage", value=value) if percentage and not typed else None

    def check(self, value: Any) -> float:
        """The value as a plain number, or a ValueError."""
        if isinstance(value, bool | str | bytes) or not hasattr(value, "__float__") or getattr(value, "ndim", 0) > 0:
            raise InputError(Finding("value.not-a-number", value=repr(value)))
        number = float(max(min(value, 1e308), -1e308))
        if not self.admits(number):
            raise InputError(self.complaint(number))
        return int(number) if self.kind == "count" else number

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.no_info_plain_validator_function(self.check)


def checked(name: str, number: Number, value: Any) -> Any:
    """An argument as a plain number, or an InputError that names it."""
    try:
        return number.check(value)
    except InputError as error:
        raise InputError(*located(name, error)) from None


def one_of(*choices: str) -> BeforeValidator:
    """Marks a field as one of a few names, in any letter case."""

    def choose(value: Any) -> str:
        if plain_name(str(value)) not in choices:
            raise InputError(Finding("value.unknown", value=value, hint=suggest(str(value), choices)))
        return plain_name(value)

    return BeforeValidator(choose)


def closure_of(kind: str) -> BeforeValidator:
    """Marks a field as a closure, given by its name or its function."""

    def choose(value: Any, info: ValidationInfo) -> Any:
        # A saved result must open even where the plug-in that made it is not loaded.
        return value if info.context == "saved" else lookup(kind, value).name

    return BeforeValidator(choose)


class _Described(ModelMetaclass):
    # The type of every table. It has `help` list the keys, in place of pydantic's members and signature.

    def __new__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, Any], **options: Any) -> Any:
        namespace["__doc__"] = property(lambda table: type(table).__doc__)
        return super().__new__(cls, name, bases, namespace, **options)

    @property
    def __doc__(cls: Any) -> str:  # type: ignore[override]
        return as_docstring(docstrings(cls)[""], describe_keys(cls))

    @property
    def __signature__(cls) -> inspect.Signature:
        return inspect.Signature([inspect.Parameter("keys", inspect.Parameter.VAR_KEYWORD)])

    @__signature__.setter
    def __signature__(cls, pydantics: object) -> None:
        pass

    def __dir__(cls) -> list[str]:
        return [name for name in vars(cls) if not name.startswith(("_", "model_", "shorthand"))]


class Table(BaseModel, metaclass=_Described):
    """One table of a case."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    #: The keys that stand for others. They can be typed, but are not kept.
    shorthand: ClassVar[dict[str, "Key"]] = {}

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Only what is not a default, so that a repr stays short. A long list is counted."""
        for name, value in super().__repr_args__():
            default = type(self).model_fields[name or ""].default
            if name != "description" and not (value is default or np.all(value == default)):
                yield name, f"{len(value)} entries" if isinstance(value, tuple) and len(value) > 3 else value


@dataclass(frozen=True)
class Key:
    """What a key of a table holds: a number, a table, a list of tables, true or false or, failing those, text."""

    number: Number | None = None
    table: type[Table] | None = None
    repeated: bool = False
    flag: bool = False
    description: str = ""  #: only of a shorthand, which has no field to stand under


@functools.cache
def keys_of(table: type[Table]) -> dict[str, Key]:
    """The keys that a user may set in a table."""
    keys = {}
    for name, field in table.model_fields.items():
        if not field.exclude:
            parts = [*field.metadata, *_parts(field.annotation)]
            keys[name] = Key(
                number=next((part for part in parts if isinstance(part, Number)), None),
                table=next((part for part in parts if isinstance(part, type) and issubclass(part, Table)), None),
                repeated=get_origin(field.annotation) is tuple,
                flag=field.annotation is bool,
            )
    return keys


def describe_keys(table: type[Table]) -> list[KeyDescription]:
    """Each key of a table, and then its shorthand, with its unit, its default and its meaning."""
    meanings = docstrings(table)
    own = [
        KeyDescription(name, _holds(key), _default(table, name), meanings.get(name, ""))
        for name, key in keys_of(table).items()
    ]
    return own + [
        KeyDescription(name, f"{_holds(key)}, input only", "", key.description) for name, key in table.shorthand.items()
    ]


def _holds(key: Key) -> str:
    if key.table:
        return f"list of {key.table.__name__}" if key.repeated else key.table.__name__
    if not key.number:
        return "true or false" if key.flag else "text"
    if key.number.kind == "pressure":
        return f"{key.number.unit} absolute"
    return key.number.unit or ("fraction" if key.number.kind == "fraction" else "number")


def _default(table: type[Table], name: str) -> str:
    field = table.model_fields[name]
    if field.is_required():
        return "required"
    if isinstance(field.default, bool):
        return str(field.default).lower()
    if isinstance(field.default, float):
        return f"{field.default:g}"
    return f'"{field.default}"' if isinstance(field.default, str) and field.default else ""


def _parts(hint: Any) -> Iterator[Any]:
    if get_origin(hint) in (Annotated, Union, UnionType, tuple):
        for argument in get_args(hint):
            yield from _parts(argument)
    else:
        yield hint
