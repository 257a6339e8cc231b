"""A user's closure: compiling it, and trying it at once so that a mistake shows where it was made."""

import dataclasses
import math
import re
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from riserflow.closures.compiler.decorators import ARITHMETIC, defaults_of, with_defaults
from riserflow.closures.compiler.records import layout
from riserflow.closures.flow import LocalFlow, Particle, Regime
from riserflow.closures.support.callbacks import compile_closure
from riserflow.closures.support.errors import InputError, suggest

#: What each kind of closure must return, for messages.
EXPECTED = {
    "void": "a void fraction above 0 and at most 1",
    "friction": "a finite pressure gradient, in Pa/m",
    "regime_map": "a Regime, such as Regime.SLUG",
    "settling": "a finite velocity above 0 m/s",
}

_ACCEPTS: dict[str, Callable[[float], bool]] = {
    "void": lambda value: 0.0 < value <= 1.0,
    "friction": math.isfinite,
    "regime_map": lambda value: 0 <= value < len(Regime),
    "settling": lambda value: 0.0 < value < math.inf,
}


def compile_plugin(kind: str, name: str, function: Callable[..., Any]) -> Any:
    """The callback of a user's closure. From here on, other closures can call the function too."""
    record = numba.from_dtype(layout(Particle if kind == "settling" else LocalFlow))
    try:
        scalar = numba.njit(with_defaults(function, record), **ARITHMETIC)(function)
    except KeyError as error:
        hint = suggest(str(error.args[0]), record.fields)
        raise InputError(f'The closure "{name}" reads an unknown field, {error}. {hint}') from error
    except (numba.core.errors.NumbaError, numba.core.errors.UnsupportedBytecodeError, TypeError) as error:
        raise InputError(f'The closure "{name}" cannot be compiled: {_gist(error)}') from error
    (result,) = scalar.overloads.values()
    returns, kinds = result.signature.return_type, numba.types
    if not isinstance(returns, (kinds.Integer, kinds.IntEnumMember if kind == "regime_map" else kinds.Float)):
        raise InputError(f'The closure "{name}" returns {returns}. It must always return {EXPECTED[kind]}.')
    _probe(kind, name, lambda sample: scalar(sample, *defaults_of(function)))
    register_jitable(**ARITHMETIC)(function)
    return compile_closure(kind, function, result)


def _probe(kind: str, name: str, compiled: Callable[..., Any]) -> None:
    samples: list[Any] = [Particle(diameter=size) for size in (2e-4, 0.05)]
    if kind != "settling":
        samples = [
            LocalFlow(diameter=0.05, liquid_flux=liquid, gas_flux=gas, void_fraction=gas / (1.2 * (gas + liquid)))
            for liquid, gas in ((1.0, 0.1), (0.5, 2.0), (0.1, 20.0), (0.0, 1.0))
        ]
    for sample in samples:
        record = np.array([dataclasses.astuple(sample)], layout(sample.__class__))[0]
        shown = ("diameter",) if kind == "settling" else ("diameter", "liquid_flux", "gas_flux")
        place = ", ".join(f"{field} = {record[field]:g}" for field in shown)
        try:
            value = compiled(record)
        except Exception as error:
            raise InputError(f'The closure "{name}" raises {error!r} at {place}.') from error
        if not _ACCEPTS[kind](value):
            raise InputError(f'The closure "{name}" returns {value:g} at {place}. It must return {EXPECTED[kind]}.')


def _gist(error: Exception) -> str:
    """The cause and the place, out of numba's long message."""
    text = re.sub(r"\x1b\[\d*m|( in| of type)? Record\(.*?\)", "", str(error))
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
    place = next((f" ({line.rstrip(':')})" for line in lines if line.startswith("File ")), "")
    return f"{lines[0]}{place}. Use arithmetic, `math`, the fields of its argument and numba-compiled helpers."
