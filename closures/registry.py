"""The registry of closures. One record per closure feeds look-up, range warnings, the docs and saved files."""

import functools
import inspect
import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numba

from riserflow.closures.compiler.decorators import Function, jitable
from riserflow.closures.support.callbacks import builtin_callback
from riserflow.closures.support.errors import InputError, suggest
from riserflow.closures.support.plugins import Plugin
from riserflow.closures.support.thresholds import Declared, Threshold, read_thresholds

Ranges = Mapping[str, tuple[float, float]]

#: A closure, by its name or its function.
Named = str | Callable[..., object]

#: The kinds of closure, named as in a case's [model] table.
KINDS = ("void", "friction", "regime_map", "settling", "development")

#: What a closure's range can speak of, with units. The kernel reports extremes in this order.
FLOW_RANGES = {
    "diameter": "m",
    "inclination": "rad",
    "pressure": "Pa",
    "gas_flux": "m/s",
    "liquid_flux": "m/s",
    "void_fraction": "",
    "gas_density": "kg/m3",
    "liquid_density": "kg/m3",
    "liquid_viscosity": "Pa s",
    "surface_tension": "N/m",
}
PARTICLE_RANGES = {"diameter": "m", "density": "kg/m3", "sphericity": "", "reynolds": ""}

VERTICAL: Ranges = {"inclination": (0.0, math.radians(10.0))}


@dataclass(frozen=True, eq=False)
class Closure:
    """A registered closure.

    Attributes
    ----------
    kind, name : str
        Its key in [model], and the value that chooses it there.
    function : function
        In plain Python. A map's takes other thresholds too, as in `function(flow, bubbly_void=0.3)`.
    source : str
        Where it is published.
    valid : dict
        The (least, greatest) of each quantity that its source supports, in SI.
    thresholds : dict of Threshold
        The numbers of a map that can be fitted.
    start : float or Closure
        A development law's state at the injector in its own unit, or the function that gives it.
    development : str or None
        The law that a map is written for.
    """

    kind: str
    name: str
    function: Callable[..., Any]
    source: str
    valid: Ranges
    thresholds: Mapping[str, Threshold] = field(default_factory=dict)
    start: "float | Closure" = 0.0
    development: str | None = None

    @property
    def parts(self) -> "tuple[Closure, ...]":
        """Itself, and a law's start if that is a function."""
        return (self, self.start) if isinstance(self.start, Closure) else (self,)

    @property
    def description(self) -> str:
        """The function's docstring, whose first line is the equation."""
        return inspect.getdoc(self.function) or ""

    @property
    def builtin(self) -> bool:
        """Whether the closure ships with riserflow."""
        return (self.function.__module__ or "").startswith(f"{__package__}.")

    @functools.cached_property
    def _compiled(self) -> Any:
        if numba.config.DISABLE_JIT:
            raise InputError(
                "NUMBA_DISABLE_JIT is set, but the solver runs only compiled. Unset it. To debug a closure, call it in "
                "Python, as in my_void(riserflow.closures.LocalFlow(diameter=0.05, liquid_flux=0.5, gas_flux=2.0))."
            )
        return (
            builtin_callback(self.kind, self.function) if self.builtin else Plugin(self.kind, self.name, self.function)
        )


_registry: dict[str, dict[str, Closure]] = {kind: {} for kind in KINDS}

# A closure that is registered again may still be running on another thread, so its code is never freed.
_replaced: list[Closure] = []


def available(kind: str | None = None) -> list[Closure]:
    """List the registered closures.

    Parameters
    ----------
    kind : str, optional
        "void", "friction", "regime_map", "settling" or "development". The default is all of them.

    Returns
    -------
    list of Closure
        Each with its `name`, `source`, `valid` ranges and plain Python `function`.

    Examples
    --------
    >>> from riserflow.closures import LocalFlow, available
    >>> nicklin = next(each for each in available("void") if each.name == "nicklin")
    >>> print(f"{nicklin.function(LocalFlow(diameter=0.05, liquid_flux=0.5, gas_flux=1.0)):.2f}")
    0.49
    """
    if kind is not None and kind not in KINDS:
        raise InputError(f'"{kind}" is not a kind of closure. {suggest(kind, KINDS)}')
    return [closure for each in KINDS if kind in (None, each) for closure in _registry[each].values()]


def lookup(kind: str, choice: str | Callable[..., Any]) -> Closure:
    """Find a closure by its name, in any letter case, or by its function."""
    closures = _registry[kind]
    if not isinstance(choice, str):
        for closure in closures.values():
            if closure.function is choice:
                return closure
        raise InputError(f"{choice!r} is not a registered {kind} closure. Decorate it, or give a name.")
    closure_or_none = closures.get(choice) or closures.get(plain_name(choice))
    if closure_or_none is None:
        raise InputError(
            f'"{choice}" is not a known closure. {suggest(choice, closures)} '
            "One of your own must be loaded first, by importing its file or with --plugin."
        )
    return closure_or_none


def address(closure: Closure) -> int:
    """Where the closure's machine code is. The kernel calls it there, and so need not be recompiled."""
    return int(closure._compiled.address)


def plugins_among(closures: Iterable[Closure]) -> tuple[Plugin, ...]:
    """Those of the closures that are a user's, as they were compiled."""
    return tuple(part._compiled for each in dict.fromkeys(closures) for part in each.parts if not part.builtin)


def plain_name(name: str) -> str:
    """Lower case, with one hyphen between words."""
    return re.sub(r"[\s_\-‐‑–—−]+", "-", name.strip().lower()).replace("ü", "u")


def read_ranges(name: str, valid: Ranges | None, quantities: Collection[str]) -> Ranges:
    """Check a declared range against the quantities that it can speak of."""
    if not isinstance(valid, Mapping | None):
        raise InputError(f'{name}: valid must be a dict, such as {{"diameter": (0.02, 0.1)}}.')
    ranges = {}
    for quantity, bounds in (valid or {}).items():
        if quantity not in quantities:
            raise InputError(f'{name}: no range can be set on "{quantity}". {suggest(str(quantity), quantities)}')
        try:
            least, greatest = map(float, bounds if isinstance(bounds, tuple | list) else ())
        except (TypeError, ValueError):
            least = greatest = math.nan
        if not least <= greatest:
            raise InputError(f"{name}: the range of {quantity} must be a pair (least, greatest), in SI.")
        ranges[quantity] = (least, greatest)
    return ranges


def register(
    kind: str,
    name: str,
    source: str,
    valid: Ranges | None,
    thresholds: Declared | None = None,
    *,
    start: float | Callable[..., float] = 0.0,
    development: Named | None = None,
) -> Callable[[Function], Function]:
    """The decorator behind the public ones. A user's closure is compiled and probed at once."""
    if not isinstance(name, str) or not name.strip():
        raise InputError('A closure needs a name. Give it to the decorator, as in @regime_map("my-map").')
    ranges = read_ranges(name, valid, PARTICLE_RANGES if kind == "settling" else FLOW_RANGES)
    first = _start_of(name, start)
    law = None if development is None else lookup("development", development).name

    def decorate(function: Function) -> Function:
        if not _is_function(function):
            raise InputError(f'The closure "{name}" is a {type(function).__name__}. Write it with `def` or `lambda`.')
        declared = {} if thresholds is None else read_thresholds(name, function, thresholds)
        closure = Closure(kind, plain_name(name), function, source, ranges, declared, first, law)
        if taken := _registry[kind].get(closure.name):
            if taken.builtin:
                raise InputError(f'"{name}" is the name of a built-in closure. Choose another.')
            _replaced.append(taken)
        for part in closure.parts:
            if part.builtin:
                jitable(part.function)
            else:
                address(part)
        _registry[kind][closure.name] = closure
        _pin_family(closure)
        return function

    return decorate


def _is_function(value: object) -> bool:
    return inspect.isfunction(getattr(value, "py_func", value))


def _start_of(name: str, start: Any) -> float | Closure:
    if _is_function(start):
        return Closure("start", plain_name(name), start, "", {})
    if not (isinstance(start, Real) and math.isfinite(start)):
        raise InputError(f"{name}: start is {start!r:.40}. Give a number, or a function of the flow at the injector.")
    return float(start)


def _pin_family(closure: Closure) -> None:
    """Closures that a loop makes of one function share its variable. Each is meant to keep the value that it had."""
    if not closure.builtin:
        family = [each for each in available(closure.kind) if each.function.__code__ is closure.function.__code__]
        for plugin in plugins_among(family) if len(family) > 1 else ():
            plugin.pinned = True


def void_closure(name: str, *, source: str = "", valid: Ranges | None = None) -> Callable[[Function], Function]:
    """Register a function from a `LocalFlow` to the void fraction, above 0 and at most 1.

    Parameters
    ----------
    name : str
        By which `model.void` chooses it.
    source : str
        Where it is published.
    valid : dict, optional
        The (least, greatest) of quantities such as "diameter" or "gas_flux", in SI. A run outside them gets a
        warning.

    Returns
    -------
    decorator
        It registers the function, and returns it.

    Examples
    --------
    >>> from riserflow.closures import LocalFlow, void_closure
    >>> @void_closure("my-void", valid={"diameter": (0.02, 0.1)})
    ... def my_void(flow):
    ...     return flow.gas_flux / (1.2 * flow.total_flux + 0.2)
    >>> print(f"{my_void(LocalFlow(diameter=0.05, liquid_flux=0.5, gas_flux=1.0)):.2f}")
    0.50
    """
    return register("void", name, source, valid)


def friction_closure(name: str, *, source: str = "", valid: Ranges | None = None) -> Callable[[Function], Function]:
    """Register a function from a `LocalFlow` to the frictional pressure gradient, in Pa/m, of either sign.

    Parameters
    ----------
    name : str
        By which `model.friction` chooses it.
    source : str
        Where it is published.
    valid : dict, optional
        The (least, greatest) of quantities such as "diameter" or "gas_flux", in SI. A run outside them gets a
        warning.

    Returns
    -------
    decorator
        It registers the function, and returns it.

    Examples
    --------
    >>> from riserflow.closures import LocalFlow, friction_closure
    >>> @friction_closure("my-friction")
    ... def my_friction(flow):
    ...     return 0.02 / flow.diameter * flow.liquid_density * flow.liquid_flux * flow.total_flux / 2
    >>> round(my_friction(LocalFlow(diameter=0.05, liquid_flux=0.5, gas_flux=1.0)))
    150
    """
    return register("friction", name, source, valid)


def regime_map(
    name: str,
    *,
    source: str = "",
    valid: Ranges | None = None,
    thresholds: Declared | None = None,
    development: Named | None = None,
) -> Callable[[Function], Function]:
    """Register a function from a `LocalFlow` to a `Regime`.

    Parameters
    ----------
    name : str
        By which `model.regime_map` chooses it.
    source : str
        Where it is published.
    valid : dict, optional
        The (least, greatest) of quantities such as "diameter" or "gas_flux", in SI. A run outside them gets a
        warning.
    thresholds : dict, optional
        The (value, least, greatest) of each number that can be fitted to observations. The function takes them
        after the flow, with those values as defaults.
    development : str or function, optional
        The law whose `flow.state` the map reads. It then serves any case that chooses no law.

    Returns
    -------
    decorator
        It registers the function, and returns it.

    Examples
    --------
    >>> from riserflow.closures import LocalFlow, Regime, regime_map
    >>> @regime_map("my-map", thresholds={"bubbly_void": (0.25, 0.1, 0.4)})
    ... def my_map(flow, bubbly_void=0.25):
    ...     return Regime.BUBBLY if flow.void_fraction < bubbly_void else Regime.SLUG
    >>> print(my_map(LocalFlow(diameter=0.05, liquid_flux=0.5, gas_flux=1.0, void_fraction=0.5)))
    slug
    """
    return register("regime_map", name, source, valid, thresholds, development=development)


def settling_law(name: str, *, source: str = "", valid: Ranges | None = None) -> Callable[[Function], Function]:
    """Register a function from a `Particle` to its terminal velocity in m/s, above 0.

    Parameters
    ----------
    name : str
        By which `model.settling` chooses it.
    source : str
        Where it is published.
    valid : dict, optional
        The (least, greatest) of "diameter", "density", "sphericity" or "reynolds", in SI. A run outside them gets a
        warning.

    Returns
    -------
    decorator
        It registers the function, and returns it.

    Examples
    --------
    >>> from riserflow.closures import GRAVITY, Particle, settling_law
    >>> @settling_law("my-settling")
    ... def my_settling(particle):
    ...     return (3 * GRAVITY * particle.diameter * (particle.density / particle.liquid_density - 1)) ** 0.5
    >>> print(f"{my_settling(Particle(diameter=0.02)):.2f} m/s")
    0.99 m/s
    """
    return register("settling", name, source, valid)


def development_law(
    name: str, *, start: float | Callable[..., float] = 0.0, source: str = "", valid: Ranges | None = None
) -> Callable[[Function], Function]:
    """Register a function from a `LocalFlow` to d(state)/dz, per metre of pipe. Every closure can read `flow.state`.

    Parameters
    ----------
    name : str
        By which `model.development` chooses it.
    start : float or function
        The state at the deepest injector, in the law's own unit, or a function of the `LocalFlow` there.
    source : str
        Where it is published.
    valid : dict, optional
        The (least, greatest) of quantities such as "diameter" or "gas_flux", in SI. A run outside them gets a
        warning.

    Returns
    -------
    decorator
        It registers the function, and returns it.

    Examples
    --------
    >>> from riserflow.closures import LocalFlow, development_law
    >>> @development_law("my-law", start=0.0)
    ... def my_law(flow):
    ...     return (1 - flow.state) / (40 * flow.diameter)
    >>> my_law(LocalFlow(diameter=0.05, liquid_flux=0.5, gas_flux=1.0))
    0.5
    """
    return register("development", name, source, valid, start=start)
