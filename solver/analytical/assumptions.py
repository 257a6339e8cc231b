"""What an analytical model takes for granted, in terms that the numerical model can take for granted too."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from riserflow.closures.registry import available, lookup
from riserflow.closures.support.errors import InputError, suggest
from riserflow.solver.case import checked, find_key
from riserflow.solver.findings import Finding, located

#: A number, or a function that gives one from the pump and from any of the model's parameters.
Assumed = float | Callable[..., float]


class Assumptions(NamedTuple):
    """The defaults leave the numerical model as it is, but for the plain pipe."""

    inlet_loss: Assumed = 0.0
    slip: str | Assumed | None = None  #: a void closure, or a constant slip ratio
    friction: str | Assumed | None = None  #: a friction closure, or the Darcy factor of a homogeneous mixture
    expansion: bool = True  #: without it, the air has its volume at the mean pressure
    acceleration: bool | str = True  #: or "no-slip"
    air_mass: bool = True
    clear_liquid: bool = False  #: it answers as if the pump lifted no solids


#: The case key that a number stands for, and the kind of closure that can be named in its place.
NUMBERS = {
    "inlet_loss": ("riser.inlet_loss", None),
    "slip": ("model.slip_ratio", "void"),
    "friction": ("model.friction_factor", "friction"),
}


def read_assumptions(name: str, declared: Mapping[str, Any]) -> Assumptions:
    """Check what a model declares."""
    if not isinstance(declared, Mapping):
        raise InputError(Finding("assumes.no-dict", model=name))
    try:
        return Assumptions(**{key: _checked(key, value) for key, value in declared.items()})
    except InputError as error:
        raise InputError(*located(name, error)) from None


def _checked(key: str, value: Any) -> Any:
    if key not in Assumptions._fields:
        raise InputError(Finding("assumes.unknown", key=key, hint=suggest(str(key), Assumptions._fields)))
    if key not in NUMBERS:
        choices = [True, False, *["no-slip"] * (key == "acceleration")]
        if not (isinstance(value, bool | str) and value in choices):
            raise InputError(Finding("assumes.choice", key=key, choices=[*map(repr, choices)]))
        return value
    dotted, kind = NUMBERS[key]
    if kind and (isinstance(value, str) or any(each.function is value for each in available(kind))):
        return lookup(kind, value).name
    number = find_key(dotted)[1].number
    assert number is not None
    return value if callable(value) else checked(key, number, value)
