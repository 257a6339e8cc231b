"""What the page's sliders and menus may change in a case. Nothing else reaches the solver from the page."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import riserflow
from riserflow.solver.case import Case, resolve, value_at
from riserflow.solver.studies.curves.performance import air_flows, with_free_section

#: The value of each control that has been moved, by name: a number in SI, or a closure's name.
Settings = Mapping[str, Any]

MENUS = {"void": "Void fraction", "friction": "Friction", "regime_map": "Regime map", "settling": "Settling"}


class Dial(NamedTuple):
    """One slider, in SI. `changes` gives the case keys that a value sets."""

    title: str
    kind: str
    value: float
    low: float
    high: float
    changes: Callable[[float], dict[str, Any]]


class Controls:
    """The sliders and menus that suit one case."""

    def __init__(self, case: Case) -> None:
        self.case = case if resolve.has_air(case) else _with_some_air(case)
        self.most_air = float(air_flows(self.case, 2)[-1])
        self.dials = {"air": _air(self.case, self.most_air), "bore": _bore(case), "depth": _depth(case)}
        self.dials |= {"lift": _lift(case), **_solids(case)}
        kinds = [kind for kind in MENUS if case.solids or kind != "settling"]
        self.menus = {kind: [closure.name for closure in riserflow.closures.available(kind)] for kind in kinds}

    def apply(self, settings: Settings) -> Case:
        """The case at these settings, or an InputError."""
        changes: dict[str, Any] = {}
        for name, value in settings.items():
            if name in self.dials:
                changes |= self.dials[name].changes(_number(name, value))
            elif value in self.menus.get(name, ()):
                changes[f"model.{name}"] = value
            else:
                raise riserflow.InputError(f"The page has no setting {name!r:.40} with the value {value!r:.40}.")
        if not self.case.solids and not changes.get("solids.concentration"):
            changes = {key: value for key, value in changes.items() if not key.startswith("solids.")}
        resized = settings.keys() & {"depth", "lift"}
        return riserflow.change_case(_stretchable(self.case) if resized else self.case, changes)


def _number(name: str, value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise riserflow.InputError(f"{name}: {value!r:.40} is not a number.") from None


def _stretchable(case: Case) -> Case:
    """Where every section has a length, the tallest takes up a change of depth or lift."""
    if not case.riser.section or any(section.length is None for section in case.riser.section):
        return case
    rises = [pipe.rise for pipe in resolve.pipes(case.riser)]
    return with_free_section(case, 1 + rises.index(max(rises)))


def _with_some_air(case: Case) -> Case:
    """A case that gives no air starts at its best efficiency, or failing that in the middle of its curve."""
    curve = riserflow.air_curve(case)
    best = curve.special.get("best-efficiency")
    return riserflow.change_case(case, {"air.flow": best.air_flow if best else float(curve.data["air.flow"].mean())})


def _plain(case: Case, title: str, kind: str, key: str, low: float, high: float) -> Dial:
    return Dial(title, kind, value_at(case, key), low, high, lambda value: {key: value})


def _scaled(case: Case, title: str, kind: str, keys: list[str], value: float, span: tuple[float, float]) -> Dial:
    """A slider that keeps several keys in proportion to its own value."""
    ratios = {key: own / value for key in keys if (own := value_at(case, key)) is not None}
    low, high = (value * factor for factor in span)
    return Dial(title, kind, value, low, high, lambda new: {key: new * ratio for key, ratio in ratios.items()})


def _air(case: Case, most: float) -> Dial:
    if curve := case.compressor.curve:
        keys = [f"compressor.curve.{number}.flow" for number in range(1, len(curve) + 1)]
        return _scaled(case, "Air (compressor's size)", "share", keys, 1.0, (0.1, 3.0))
    if (supply := case.air.supply_pressure) is not None:
        surface = float(resolve.surface_pressure(case.site))
        return _plain(case, "Air pressure", "gauge", "air.supply_pressure", surface, 2.0 * supply)
    return Dial("Air", "air", case.air.flow or 0.0, 0.0, most, lambda value: air_changes(case, value))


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
    return _scaled(case, title, "size", keys, float(pipes[0].narrowest), (0.25, 2.5))


def _depth(case: Case) -> Dial:
    depth = case.riser.injector_depth
    return _plain(case, "Injector depth", "length", "riser.injector_depth", 0.1 * depth, min(2.5 * depth, 11e3))


def _lift(case: Case) -> Dial:
    depth, lift = case.riser.injector_depth, case.riser.lift
    # A deep riser's lift is a tiny share of its depth, and a floating pump's is nothing.
    reach = max(3.0 * lift, min(0.5 * (depth + lift), 30.0))
    return _plain(
        case, "Lift", "length", "riser.lift", 0.0 if lift >= 0.0 else max(2.0 * lift, 0.5 * (lift - depth)), reach
    )


def _solids(case: Case) -> dict[str, Dial]:
    if case.solids is None:
        sand = {"solids.diameter": 1e-3}
        title = "Solids (1 mm sand)"
        return {"solids": Dial(title, "share", 0.0, 0.0, 0.3, lambda value: sand | {"solids.concentration": value})}
    if case.solids.rate:
        load = _plain(case, "Solids", "solids", "solids.rate", 0.0, 4.0 * case.solids.rate)
    else:
        share = case.solids.concentration or 0.0
        high = min(max(0.3, 1.5 * share), 0.6)
        load = Dial("Solids, by volume", "share", share, 0.0, high, lambda value: {"solids.concentration": value})
    keys = ["solids.diameter", *(f"solids.sieve.{number}.size" for number in range(1, len(case.solids.sieve) + 1))]
    largest = float(resolve.largest_grain(case.solids))
    return {"solids": load, "particle": _scaled(case, "Largest particle", "size", keys, largest, (0.1, 4.0))}
