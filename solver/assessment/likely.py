"""The likely range of a pump's delivery. docs/likely-range.md gives the method and its score."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.assessment.analysis import Analysis
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.unknowns import CALIBRATED, SIZES, Sizes, Variations, combined, narrowest_bore
from riserflow.solver.case import Case, resolve
from riserflow.solver.case.merging import merged
from riserflow.solver.findings import Finding, messages
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Floats
from riserflow.solver.results import Headlined
from riserflow.solver.steady import changes_with_regime, outcomes_at, thresholds
from riserflow.solver.steady.development import acting_law

#: A calibrated range holds this share of the points that the fit did not see.
_HELD = 0.85

#: One test cannot show the model to be better than this share of the flow.
_LEAST_SCATTER = 0.05

#: The rigs that the range is scored on are within this height, in metres.
_TALLEST_RIG = 42.0


@dataclass(frozen=True, repr=False)
class LikelyRange(Headlined):
    """The range that the real delivery is likely to lie in. It unpacks as `low, high`.

    Attributes
    ----------
    low, high : float
        Of the liquid flow, in m³/s.
    widths : dict
        The width that each unknown alone would give, in m³/s, widest first.
    calibrated : bool
        Whether measurements on this pump set the width.
    solids : pair of float, or None
        The solids throughput in kg/s: a spread of models, never measured.
    greatest_load : pair of float, or None
        The same for the maximum throughput, where the case fixes the feed.
    notes : list of str
        What to know of the range.
    low_unless_blocked : float or None
        Where `low` is 0 because the solids may block, the least flow if they do not, in m³/s.
    """

    low: float
    high: float
    widths: dict[str, float]
    calibrated: bool
    solids: tuple[float, float] | None
    greatest_load: tuple[float, float] | None
    notes: list[str]
    low_unless_blocked: float | None = None

    headline = ("low", "high", "dominant")

    @property
    def dominant(self) -> str | None:
        """What widens the range most, in words; None if nothing moves the answer."""
        return next((str(_named(unknown)) for unknown, width in self.widths.items() if width > 0.0), None)

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))

    def __getitem__(self, index: int) -> float:
        return (self.low, self.high)[index]


def range_around(result: Analysis) -> LikelyRange:
    """The likely range of an operating point."""
    case, nominal = result.case, result.liquid_flow
    stale = _stale_calibration(case)
    calibrated = case.calibration is not None and stale is None
    sizes = CALIBRATED._replace(scatter=case.calibration.scatter) if case.calibration and calibrated else SIZES
    trials = Variations(case, {}, sizes)
    works, flows = thresholds.delivering(trials.outcomes), trials.outcomes["liquid_flow"]
    stops, notes = bool(np.any(trials.answered & ~works)), list(_changed_verdicts(trials))

    solids = greatest_load = None
    if case.solids is not None and case.solids.rate:
        if result.greatest_load:
            greatest_load = _greatest_loads(case, sizes, result.greatest_load)
        if greatest_load and greatest_load[0] < case.solids.rate and not stops:
            stops = True
            notes.append(Finding("likely.may-block"))
        solids = (0.0 if stops else case.solids.rate, case.solids.rate if works.any() else 0.0)
    elif case.solids is not None:
        least, most = _bounds(result.solids_flow, trials.effects(trials.outcomes["solids_flow"]))
        solids = (0.0 if stops else least, most)

    # A pump that lifts solids does not slow down to nothing: it blocks while the liquid still flows.
    brink = _flow_at_the_brink(result) if stops and result.solids_flow else 0.0
    if result.status != str(Status.SOLIDS_NOT_LIFTED):
        flows = np.where(works, flows, brink)
    effects = trials.effects(flows) | _other_operating_points(result)
    widths = {unknown: float(effect.sum()) for unknown, effect in effects.items()}
    low, high = _bounds(nominal, effects)
    return LikelyRange(
        low=0.0 if stops else low,
        high=high,
        widths=dict(sorted(widths.items(), key=lambda item: -item[1])),
        calibrated=calibrated,
        solids=solids,
        greatest_load=greatest_load,
        notes=messages([*notes, *filter(None, [stale]), *_limits(case, trials, calibrated)]),
        low_unless_blocked=max(low, brink) if brink else None,
    )


def _named(unknown: str) -> Finding:
    return Finding(f"unknown.{unknown}")


def _bounds(nominal: float, effects: dict[str, Floats]) -> tuple[float, float]:
    below, above = combined(effects).ravel().tolist()
    return max(nominal - below, 0.0), nominal + above


def _flow_at_the_brink(result: Analysis) -> float:
    """The liquid flow on the least air that lifts the solids."""
    found = outcomes_at(result.case, {"air.flow": [result.least_air or result.air_flow]}, Detail.PRESSURES)
    return min(found["liquid_flow"].item(), result.liquid_flow)


def _other_operating_points(result: Analysis) -> dict[str, Floats]:
    points = result.operating_points if changes_with_regime(result.case) else []
    moves = [each.liquid_flow - result.liquid_flow for each in points if each.stable and not each.returned]
    return {"branch": np.array([[-min(*moves, 0.0)], [max(*moves, 0.0)]])} if moves else {}


def _greatest_loads(case: Case, sizes: Sizes, nominal: float) -> tuple[float, float]:
    """The range of the maximum solids throughput. Its trials take many runs each, so a long riser is simplified."""
    short = merged(case)
    alike = short is case or math.isclose(Points(short, {}).greatest_load.item(), nominal, rel_tol=0.1)
    trials = Variations(short if alike else case, {}, sizes)
    loads = np.concatenate([batch.greatest_loads(nominal) for batch in trials.variations])
    return _bounds(nominal, trials.effects(loads * nominal / (loads.item(0) or nominal)))


def _stale_calibration(case: Case) -> Finding | None:
    """Why the case's calibration no longer describes it, if it has one."""
    if (measured := case.calibration) is None:
        return None
    height = case.riser.injector_depth + case.riser.lift
    same_bore = measured.diameter is None or math.isclose(narrowest_bore(case), measured.diameter, rel_tol=0.05)
    like_height = measured.height is None or 0.5 < height / measured.height < 2.0
    if not (same_bore and like_height):
        return Finding("likely.other-pipe")
    if measured.closures not in (None, _closure_names(case)):
        return Finding("likely.other-closures")
    return None


def _closure_names(case: Case) -> str:
    """The closures that set the flow, in words."""
    pairs = list(resolve.closures_by_regime(case.model).items())
    own = [f"{regime!s}: {void}, {friction}" for regime, (void, friction) in pairs[1:]]
    others = filter(None, [case.model.regime_map if own else None, acting_law(case)])
    return "; ".join([", ".join(pairs[0][1]), *own, *others])


def calibration_record(
    case: Case, settings: Mapping[str, Floats], misses: Floats, points: NDArray[np.intp]
) -> dict[str, Any]:
    """The [calibration] table of a fitted case. `misses` are predicted less measured flows at held-out `points`."""
    trials = Variations(case, settings, CALIBRATED._replace(scatter=0.0))
    flows = trials.outcomes["liquid_flow"]
    below, above = combined(trials.effects(flows))[:, points]
    unexplained = np.sqrt(np.maximum(misses**2 - np.where(misses > 0.0, below, above) ** 2, 0.0))
    needed = unexplained / np.maximum(flows[0, points], 1e-30)
    # Conformal prediction: a new point ranks among n + 1, so few points call for a higher quantile.
    rank = min(math.ceil(_HELD * (len(needed) + 1)), len(needed))
    pump = trials.variations[0].case
    return {
        "calibration.scatter": float(np.clip(np.sort(needed)[rank - 1], _LEAST_SCATTER, 1.0)),
        "calibration.diameter": float(np.median(narrowest_bore(pump))),
        "calibration.height": float(np.median(pump.riser.injector_depth + pump.riser.lift)),
        "calibration.closures": _closure_names(case),
    }


def _changed_verdicts(trials: Variations) -> Iterator[Finding]:
    status = trials.outcomes["status"].ravel()
    delivers = status == Status.DELIVERING
    others = trials.answered.ravel() & (delivers != delivers[0])
    if others.any():
        fate = "block" if Status.SOLIDS_NOT_LIFTED in status[others] else "deliver-nothing"
        causes = [*map(_named, dict.fromkeys(trials.unknowns[others].tolist()))]
        yield Finding("likely.may-change", fate=Finding(f"fate.{fate}" if delivers[0] else "fate.work"), causes=causes)


def _limits(case: Case, trials: Variations, calibrated: bool) -> Iterator[Finding]:
    if not calibrated and case.riser.injector_depth + case.riser.lift > 2.0 * _TALLEST_RIG:
        yield Finding("likely.tall", height=_TALLEST_RIG)
    if not calibrated and ("rheology" in trials.unknowns or resolve.gas_name(case.gas) != "air"):
        yield Finding("likely.other-fluids")
    if left_out := dict.fromkeys(trials.unknowns[~trials.answered.ravel()].tolist()):
        yield Finding("likely.no-answer", unknowns=[*map(_named, left_out)])
