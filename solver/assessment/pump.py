"""One pump, judged: its checks, its warnings and its likely range."""

import copy
import functools
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from riserflow.solver.assessment import checks
from riserflow.solver.assessment.analysis import Analysis
from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.likely import LikelyRange, range_around
from riserflow.solver.assessment.peaks import Cycle, Extreme, judge_peaks
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.stoppage import stoppage
from riserflow.solver.assessment.surging import describe_mode, steadying
from riserflow.solver.assessment.verdict import Check, Checked, Judgement, LeftOut, checks_of, judge
from riserflow.solver.assessment.warnings import warnings_of
from riserflow.solver.case import Case
from riserflow.solver.findings import Finding
from riserflow.solver.results import DataFrame
from riserflow.solver.stability.modes import Mode
from riserflow.solver.stability.points import Modes
from riserflow.solver.steady import changes_with_regime, steady_state


@dataclass(kw_only=True, eq=False, repr=False)
class Assessment(Analysis, Checked):
    """An operating point with all that can be said of it. Each part is worked out when it is first read."""

    def _find_warnings(self) -> list[str]:
        return warnings_of(self, self.operating_points if changes_with_regime(self.case) else ())

    #: What to beware of. It was released as a field, so `dataclasses.asdict` and `replace` must see it.
    warnings: list[str] = field(default=functools.cached_property(_find_warnings))  # type: ignore[arg-type]

    #: The peaks of a start and a restart, by name. They are None unless it was judged in time.
    peaks: dict[str, Extreme] | None = None

    #: Its cycle, once that has been run.
    known_cycle: Cycle | None = None

    def __post_init__(self) -> None:
        if isinstance(self.warnings, functools.cached_property):
            del self.warnings

    @classmethod
    def of(cls, case: Case, points: int = 2) -> Self:
        """Solve a case, with a profile of so many rows."""
        return cls(**vars(steady_state(case, points)))

    @functools.cached_property
    def likely_range(self) -> LikelyRange | None:
        """The range that the real delivery is likely to lie in; None only from a file that holds none."""
        return range_around(self)

    @property
    def has_mode(self) -> bool:
        """Whether the pump delivers, and is not from a file that holds no stability."""
        return self.status == "delivering" and bool(self.stability or self.mode.note)

    @functools.cached_property
    def _judgement(self) -> Judgement:
        steady = self._steady_judgement()
        if self.peaks is None:
            return steady
        if self.status != "delivering":
            in_time = (name for name in steady.left_out if checks.CHECKS[name].cost == Cost.RUN)
            reasons = dict.fromkeys(in_time, str(Finding("unchecked.no-delivery")))
            return Judgement(steady.graded, steady.left_out | reasons)
        return steady.joined(judge_peaks(self.case, self.peaks), Cost.RUN)

    def _steady_judgement(self) -> Judgement:
        points = Points.of(self)
        points.greatest_load = np.array([self.greatest_load], float)
        points.past_the_peak = np.array([self.past_the_peak], bool)
        points.modes = Modes.of([self.mode if self.has_mode else Mode()])
        if self.has_mode or self.status != "delivering":
            return judge(points)
        judged = judge(points, Cost.SOLVES)
        return Judgement(judged.graded, judged.left_out | {checks.stability.name: str(Finding("unchecked.no-figure"))})

    @functools.cached_property
    def checks(self) -> list[Check]:  # type: ignore[override]
        """Each check that was made, with its value, its limit, and "pass", "warning" or "fail"."""
        return [*map(self._explained, checks_of(self._judgement, self.case))]

    @property
    def left_out(self) -> LeftOut:  # type: ignore[override]
        return self._judgement.left_out

    @property
    def _surges_past_its_checks(self) -> bool:
        """Whether it surges, and has a limit on its flow or its loads that only its steady flow was held to."""
        own = (checks.delivery, checks.stability)
        on_the_flow = any(not rule.standing and rule not in own for rule in self._judgement.graded)
        return self.stability == "oscillates" and self.peaks is None and on_the_flow

    def _explained(self, check: Check) -> Check:
        """Three checks have more to say than a value and a limit."""
        if check.name == checks.delivery.name:
            return check.saying(Finding(f"status.{self.status}"), check.finding and Finding(f"fault.{self.status}"), "")
        if check.name == checks.solids_reserve.name and self.past_the_peak:
            past, thin = Finding("peak.past"), Finding("peak.thin", most=self.greatest_load)
            return check.saying(Finding("peak.report", finding=past, advice=thin), past, thin)
        if check.name == checks.stability.name:
            finding = check.finding if self.stability else Finding("fault.no-mode")
            advice = finding and steadying(self)
            if self._surges_past_its_checks:
                advice = Finding("surge.other-checks", surge=advice)
            report = Finding("check.stability", mode=describe_mode(self), advice=self.stability and advice)
            return check.saying(report, finding, advice)
        return check

    @property
    def message(self) -> str:
        """What happens, why, and the way out."""
        if self.status != "delivering":
            return str(Finding(f"explained.{self.status}", reasons=stoppage(self)))
        return str(Finding(f"explained.{self.verdict}", faults=self.faults))

    def without_remedies(self) -> Self:
        """A copy of a new result, whose checks do not search for what would steady the pump. That search is slow."""
        quick = copy.copy(self)
        quick.remedies = None
        return quick

    def __getstate__(self) -> dict[str, Any]:
        # The warnings need the case's plug-ins, which another process may not have. The declarations are not sent.
        return {name: value for name, value in vars(self).items() if name != "_judgement"} | {"warnings": self.warnings}

    def __repr__(self) -> str:
        solids = f", solids_flow={self.solids_flow:.6g}" if self.case.solids else ""
        return (
            f"<{type(self).__name__} {self.status}, verdict {self.verdict}: liquid_flow={self.liquid_flow:.6g}{solids}>"
        )

    def to_dataframe(self) -> DataFrame:
        """Its profile."""
        return self.profile.to_dataframe()


def likely_range(case: Case) -> LikelyRange:
    """Find the range that the real pump's delivery is likely to lie in, and what widens it most.

    Parameters
    ----------
    case : Case
        The pump. A case that `calibrate` fitted has a narrower range.

    Returns
    -------
    LikelyRange
        It unpacks as the low and the high liquid flow, in m³/s. A solution has it as `likely_range`.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> low, high = riserflow.likely_range(case)
    >>> low < riserflow.solve(case).liquid_flow < high
    True
    """
    return range_around(Assessment.of(case))
