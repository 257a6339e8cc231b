"""A regime map with other values for its thresholds, such as those that a fit gives."""

import inspect
import types
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

from riserflow.closures.registry import Closure, lookup, register
from riserflow.closures.support.errors import InputError, suggest


def adjust_map(base: str | Callable[..., Any], name: str, /, **thresholds: float) -> Callable[..., Any]:
    """Register a copy of a regime map, with new values for some of its declared thresholds.

    Parameters
    ----------
    base : str or function
        The map to copy.
    name : str
        That of the copy.
    **thresholds : float
        The new values, each within the bounds that the map's `Closure.thresholds` gives.

    Returns
    -------
    function
        The copy. It or its name can be given wherever a map is.

    Examples
    --------
    >>> from riserflow.closures import adjust_map, available
    >>> mine = adjust_map("taitel", "my-taitel", bubbly_void=0.3)
    >>> "my-taitel" in [each.name for each in available("regime_map")]
    True
    """
    closure = lookup("regime_map", base)
    for key, value in thresholds.items():
        if key not in closure.thresholds:
            raise InputError(
                f'The map "{closure.name}" declares no threshold "{key}". {suggest(key, closure.thresholds)}'
            )
        _, least, greatest = closure.thresholds[key]
        if not (isinstance(value, Real) and least <= value <= greatest):
            raise InputError(f"{name}: {key} is {value!r}. It must be a number from {least:g} to {greatest:g}.")
    own = closure.function
    copy = types.FunctionType(
        own.__code__, own.__globals__, own.__name__, arguments_of(closure, thresholds), own.__closure__
    )
    # The copy is a user's closure, whoever wrote the original.
    copy.__module__, copy.__doc__ = "riserflow_plugin", own.__doc__
    declared = {key: (float(thresholds.get(key, each.value)), *each[1:]) for key, each in closure.thresholds.items()}
    changes = ", ".join(f"{key} = {value:g}" for key, value in thresholds.items()) or "no change"
    source = f'"{closure.name}" with {changes}'
    return register("regime_map", name, source, closure.valid, declared, development=closure.development)(copy)


def arguments_of(closure: Closure, thresholds: Mapping[str, float]) -> tuple[Any, ...]:
    """What a map takes after the flow, with these values in place of its own."""
    later = list(inspect.signature(closure.function).parameters.values())[1:]
    return tuple(
        float(thresholds.get(each.name, each.default)) if each.name in closure.thresholds else each.default
        for each in later
    )
