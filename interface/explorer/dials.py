"""The sliders that suit a case, and the keys that each of them sets."""

from collections.abc import Callable
from typing import Any, NamedTuple

from riserflow.solver.case import Case, Number, find_key, resolve, value_at

#: How far a compressor's curve may be scaled.
_SCALE = Number("fraction", 0.01, 100.0)


class Dial(NamedTuple):
    """One slider, in SI. It runs from `low` to `high`, and a typed figure may lie beyond them."""

    title: str
    kind: str
    key: str  #: the case key as which a typed figure is read, if there is one
    value: float
    low: float
    high: float
    changes: Callable[[float], dict[str, Any]]  #: the case keys that a value sets

    @property
    def bounds(self) -> Number:
        """What can be typed."""
        return (find_key(self.key)[1].number if self.key else None) or _SCALE


def pump_dials(case: Case, most_air: float) -> dict[str, Dial]:
    pipe = {"bore": _bore(case), "depth": _depth(case), "lift": _lift(case)}
    return {"air": _air(case, most_air), **pipe, **_solids(case)}


def liquid_dials(case: Case) -> dict[str, Dial]:
    """The density and the flow curve. A liquid that is given by a consistency has no viscosity to change."""
    liquid, own = resolve.properties(case.liquid), case.liquid

    def dial(name: str, title: str, kind: str, value: float, low: float, high: float) -> dict[str, Dial]:
        key = f"liquid.{name}"
        return {name: Dial(title, kind, key, value, low, high, lambda new: {key: new})}

    density, viscosity, stress = float(liquid.density), float(liquid.viscosity), own.yield_stress or 0.0
    dials = dial("density", "Density", "density", density, 0.7 * density, 2.0 * density)
    dials |= dial("yield_stress", "Yield stress", "stress", stress, 0.0, max(4.0 * stress, 20.0))
    if own.consistency is None:
        return dials | dial("viscosity", "Viscosity", "viscosity", viscosity, 0.0, max(4.0 * viscosity, 0.1))
    dials |= dial("consistency", "Consistency", "consistency", own.consistency, 0.0, 4.0 * own.consistency)
    return dials | dial("flow_index", "Flow index", "number", own.flow_index or 1.0, 0.2, 1.5)


def _plain(case: Case, title: str, kind: str, key: str, low: float, high: float) -> Dial:
    return Dial(title, kind, key, value_at(case, key), low, high, lambda value: {key: value})


def _in_proportion(case: Case, keys: list[str], value: float) -> Callable[[float], dict[str, Any]]:
    """The changes that keep several keys in proportion to a slider, which now stands at this value."""
    ratios = {key: own / value for key in keys if (own := value_at(case, key)) is not None}
    return lambda new: {key: new * ratio for key, ratio in ratios.items()}


def _air(case: Case, most: float) -> Dial:
    if curve := case.compressor.curve:
        keys = [f"compressor.curve.{number}.flow" for number in range(1, len(curve) + 1)]
        return Dial("Compressor size", "share", "", 1.0, 0.1, 3.0, _in_proportion(case, keys, 1.0))
    if (supply := case.air.supply_pressure) is not None:
        surface = float(resolve.surface_pressure(case.site))
        return _plain(case, "Air pressure", "gauge", "air.supply_pressure", surface, 2.0 * supply)
    return Dial("Air", "air", "air.flow", case.air.flow or 0.0, 0.0, most, lambda value: air_changes(case, value))


def air_changes(case: Case, flow: float) -> dict[str, Any]:
    """Another flow from the same compressor, which keeps the rated pressure that was typed with the case's own."""
    rating = case.air.rated_pressure
    return {"air.flow": flow} | ({"air.rated_pressure": rating} if rating else {})


def _bore(case: Case) -> Dial:
    """Every section, and both sides of a duct, keep their proportions."""
    places = ["riser", *(f"riser.section.{number}" for number in range(1, len(case.riser.section) + 1))]
    keys = [f"{place}.{name}" for place in places for name in ("diameter", "width", "breadth")]
    pipes = resolve.pipes(case.riser)
    title = "Bore" if pipes[0].narrowest == pipes[0].diameter else "Shorter side"
    if len({pipe.area for pipe in pipes}) > 1:
        title += " at the inlet"
    bore = float(pipes[0].narrowest)
    return Dial(title, "size", "riser.diameter", bore, 0.25 * bore, 2.5 * bore, _in_proportion(case, keys, bore))


def _depth(case: Case) -> Dial:
    depth = case.riser.injector_depth
    return _plain(case, "Injector depth", "length", "riser.injector_depth", 0.1 * depth, 2.5 * depth)


def _lift(case: Case) -> Dial:
    depth, lift = case.riser.injector_depth, case.riser.lift
    # A deep riser's lift is a tiny share of its depth, and a floating pump's is nothing.
    reach = max(3.0 * lift, min(0.5 * (depth + lift), 30.0))
    lowest = 0.0 if lift >= 0.0 else max(2.0 * lift, 0.5 * (lift - depth))
    return _plain(case, "Lift", "length", "riser.lift", lowest, reach)


def _sand(share: float) -> dict[str, Any]:
    return {"solids.diameter": 1e-3, "solids.concentration": share} if share else {}


def _solids(case: Case) -> dict[str, Dial]:
    key = "solids.concentration"
    if case.solids is None:
        return {"solids": Dial("Sand of 1 mm", "share", key, 0.0, 0.0, 0.3, _sand)}
    if case.solids.rate:
        load = _plain(case, "Solids", "solids", "solids.rate", 0.0, 4.0 * case.solids.rate)
    else:
        share = case.solids.concentration or 0.0
        load = Dial("Solids, by volume", "share", key, share, 0.0, max(0.3, 1.5 * share), lambda new: {key: new})
    keys = ["solids.diameter", *(f"solids.sieve.{number}.size" for number in range(1, len(case.solids.sieve) + 1))]
    size = float(resolve.largest_grain(case.solids))
    scaled = _in_proportion(case, keys, size)
    return {"solids": load, "particle": Dial("Largest particle", "size", keys[0], size, 0.1 * size, 4.0 * size, scaled)}
