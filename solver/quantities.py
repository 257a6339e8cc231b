"""The kinds of quantity that the solvers report, and the arrays that hold them. The interface has their other units."""

import enum
import functools
import inspect
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Self, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

# xarray is slow to import, and a single solve has no need of it.
if TYPE_CHECKING:
    from xarray import Dataset as Dataset
else:
    Dataset = object

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

#: An array of the kernel's records.
Records = NDArray[Any]

#: One number or, for many points, an array with one for each.
Values = float | Floats

#: The same, where what comes back is of the same sort.
Numbers = TypeVar("Numbers", float, Floats)

#: The SI unit of each kind. A gauge pressure is absolute until it is shown.
SI_UNIT = {
    kind: unit
    for unit, kinds in {
        "m": "length size", "m2": "area", "m3": "volume", "rad": "angle", "s": "time", "1/s": "rate", "m/s": "velocity",
        "kg": "mass", "kg/s": "air solids dry_solids", "m3/s": "liquid", "m2/s": "capacity", "kg/m3": "density",
        "K": "temperature", "Pa": "absolute gauge difference stress", "Pa/m": "gradient", "Pa s": "viscosity",
        "N/m": "surface_tension", "W": "power", "J/kg": "per_mass", "J/m3": "per_volume", "kg/kg": "salinity",
        "Pa s^n": "consistency", "kg/mol": "molar_mass", "1": "share number",
    }.items()
    for kind in kinds.split()
}  # fmt: skip


class Label(NamedTuple):
    """What an output is."""

    kind: str
    long_name: str
    of_solids: bool = False  #: only a case with solids has it
    of_a_law: bool = False  #: only a case with a development law has it

    @property
    def attributes(self) -> dict[str, Any]:
        """As xarray and HDF5 take them."""
        return {"units": SI_UNIT[self.kind], "long_name": self.long_name}


@functools.cache
def labels(record: type) -> dict[str, Label]:
    """The labelled fields of a record, in order."""
    hints = get_type_hints(record, include_extras=True).items()
    notes = {name: get_args(hint)[1] for name, hint in hints if get_origin(hint) is Annotated}
    return {name: note for name, note in notes.items() if isinstance(note, Label)}


def output_names(record: type, with_solids: bool, with_a_law: bool = False) -> list[str]:
    """The labelled fields that a case has."""
    return [
        name
        for name, label in labels(record).items()
        if (with_solids or not label.of_solids) and (with_a_law or not label.of_a_law)
    ]


def document(result: type, record: type) -> None:
    """List a record's labelled fields, with their units, at the end of the docstring of a result that has them."""
    text = inspect.cleandoc(result.__doc__ or "")
    lines = [text] if "Attributes\n" in text else [text, "", "Attributes", "----------"]
    for name, label in labels(record).items():
        unit = "no unit" if SI_UNIT[label.kind] == "1" else SI_UNIT[label.kind]
        lines += [f"{name} : {unit}", f"    {label.long_name[0].upper()}{label.long_name[1:]}."]
    result.__doc__ = "\n".join(lines)


class Code(enum.IntEnum):
    """Numbers that files store, and that people read by name."""

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")

    @classmethod
    def named(cls, name: str) -> Self:
        return cls[name.upper().replace("-", "_")]


def flags(codes: type[enum.IntEnum]) -> dict[str, Any]:
    """The attributes that name a set of codes, by the CF conventions."""
    return {"flag_values": np.array(list(codes), "i1"), "flag_meanings": " ".join(map(str, codes))}
