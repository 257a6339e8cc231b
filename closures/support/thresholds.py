"""The numbers in a regime map, or in an analytical model, that can be fitted."""

import inspect
import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, NamedTuple

from riserflow.closures.support.errors import InputError

Declared = Mapping[str, tuple[float, float, float]]


class Threshold(NamedTuple):
    """A number of a regime map that can be fitted.

    Attributes
    ----------
    value, least, greatest : float
        Its own value, and the bounds within which a fit may move it, in the unit that the map gives it.
    """

    value: float
    least: float
    greatest: float


def read_thresholds(
    name: str, function: Callable[..., Any], declared: Declared, *, of_a_model: bool = False
) -> dict[str, Threshold]:
    """Check the declared numbers against the arguments of the function. Only a model is given them by keyword."""
    noun = "parameter" if of_a_model else "threshold"
    if not isinstance(declared, Mapping):
        raise InputError(f'{name}: {noun}s must be a dict, such as {{"name": (0.25, 0.1, 0.4)}}.')
    thresholds = {key: _threshold(f'{name}: the {noun} "{key}"', numbers) for key, numbers in declared.items()}
    arguments = [*inspect.signature(function).parameters.values()]
    first = arguments[0].name if arguments else "flow"
    kinds = [inspect.Parameter.POSITIONAL_OR_KEYWORD, *[inspect.Parameter.KEYWORD_ONLY] * of_a_model]
    defaults = {each.name: each.default for each in arguments[1:] if each.kind in kinds}
    for key, threshold in thresholds.items():
        if defaults.get(key) != threshold.value:
            raise InputError(
                f'{name}: the function must take the {noun} "{key}" with its declared value as the default. '
                f"Write def {getattr(function, '__name__', name)}({first}, {key}={threshold.value!r})."
            )
    return thresholds


def _threshold(place: str, numbers: Any) -> Threshold:
    three = isinstance(numbers, tuple | list) and len(numbers) == 3
    if not (three and all(isinstance(each, Real) and math.isfinite(each) for each in numbers)):
        raise InputError(f"{place} must be three numbers: (value, least, greatest).")
    value, least, greatest = map(float, numbers)
    if not (least <= value <= greatest and least < greatest):
        raise InputError(f"{place} is {numbers}. Give (value, least, greatest), with the value between the other two.")
    return Threshold(value, least, greatest)
