"""Uncertainty: how the outputs spread when the inputs and the closures are in doubt, and which input dominates."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.support.errors import InputError, SolverError
from riserflow.solver.assessment.verdict import LeftOut, Unchecked
from riserflow.solver.case import Case, Number, checked, editing
from riserflow.solver.findings import Amount, Finding, messages
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Dataset, Floats
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.steady import delivered, steady_state
from riserflow.solver.studies.sweeps import engine
from riserflow.solver.studies.sweeps.idle import idle_in_plan
from riserflow.solver.studies.sweeps.plan import MOST_IN_MEMORY, Plan, make_plan
from riserflow.solver.studies.sweeps.verdicts import judge_sweep, not_passing

OUTPUTS = ("liquid_flow", "efficiency", "power", "supply_pressure", "outlet_velocity")
SOLIDS_OUTPUTS = ("solids_flow", "settling_margin")

#: An interval wider than this draws a warning.
_WIDE = 0.3


@dataclass(frozen=True, repr=False)
class Uncertainty(Unchecked, Headlined):
    """The spread of each output, and its causes.

    Attributes
    ----------
    percentiles : dict
        P10, P50 and P90 of each output, in SI. P10 is the value that a tenth of the samples fall below.
    first_order, total_order : dict
        The Sobol indices, by output and then by input.
    first_order_interval, total_order_interval : dict
        The 95 % confidence interval of each.
    no_delivery_probability : float
        The share of the samples that deliver nothing.
    settling_failure_probability : float or None
        The share whose solids are not lifted, for any reason.
    breach_probability : dict
        The share that deliver without passing a check, for each check where that happens.
    samples : xarray.Dataset
        The independent samples, as a sweep.
    warnings : list of str
        What to beware of.
    """

    percentiles: dict[str, tuple[float, float, float]]
    first_order: dict[str, dict[str, float]]
    total_order: dict[str, dict[str, float]]
    no_delivery_probability: float
    settling_failure_probability: float | None
    samples: Dataset
    warnings: list[str]
    first_order_interval: dict[str, dict[str, tuple[float, float]]]
    total_order_interval: dict[str, dict[str, tuple[float, float]]]
    breach_probability: dict[str, float]
    left_out: LeftOut

    def _headline(self) -> dict[str, Any]:
        flows = {name: each for name, each in self.percentiles.items() if name.endswith("_flow")}
        return flows | {"no_delivery_probability": self.no_delivery_probability}

    def to_dataframe(self) -> DataFrame:
        """A row for each output, with its percentiles and each input's two Sobol indices."""
        rows = []
        for name, percentiles in self.percentiles.items():
            rows.append({"output": name, **dict(zip(("P10", "P50", "P90"), percentiles, strict=True))})
            for order in ("first_order", "total_order"):
                rows[-1] |= {f"{order}, {key}": index for key, index in getattr(self, order).get(name, {}).items()}
        return data_frame(rows, "output")


def uncertainty(
    case: Case, inputs: Mapping[str, Any], samples: int, seed: int, workers: int | None, checks: bool
) -> Uncertainty:
    """`inputs` maps a key to a scipy.stats distribution in SI, or to a list of equally likely values or names.

    It takes `samples` × (inputs + 2) operating points, with `samples` rounded up to a power of two.
    """
    from scipy.stats import qmc

    if not inputs:
        raise InputError(Finding("uncertainty.nothing"))
    power = (checked("samples", Number("count", 16, 1e12), samples) - 1).bit_length()
    count, keys, warnings = 2**power, list(inputs), list[Finding]()
    if (points := count * (len(keys) + 2)) > MOST_IN_MEMORY:
        raise InputError(Finding("uncertainty.too-many", points=points, limit=MOST_IN_MEMORY))

    # Saltelli's design: two independent samples, then the first with each column in turn taken from the second.
    drawn = qmc.Sobol(2 * len(keys), rng=checked("seed", Number("count", 0, 2**53), seed)).random_base2(power).T
    first, second = np.split(drawn, 2)
    mixed = [np.where((np.arange(len(keys)) == column)[:, None], second, first) for column in range(len(keys))]
    values = {}
    for key, quantiles in zip(keys, np.hstack([first, second, *mixed]), strict=True):
        values[key], lost = _draw(key, inputs[key], quantiles)
        if lost > 1e-3:
            warnings.append(Finding("uncertainty.cut-off", lost=lost, key=key))
    plan = make_plan(case, values, grid=False)
    warnings += [*idle_in_plan(plan).values(), *plan.fluid_limits]
    columns = engine.gather(plan, engine.on_threads(plan, plan.spans, workers))
    _refuse_gaps(plan, columns["status"])

    names = [*OUTPUTS, *(SOLIDS_OUTPUTS if plan.contents.solids else ())]
    # What the installation leaves to the pump is uncertain too.
    names += ["air_flow"] * (case.air.flow is None and "air.flow" not in keys)
    names += ["pumping_level"] * (case.well.specific_capacity is not None or "well.specific_capacity" in keys)
    outputs = columns | {name: delivered(columns["status"], columns[name]) for name in ("liquid_flow", "efficiency")}
    blocks = np.array([outputs[name] for name in names]).reshape(len(names), len(keys) + 2, count)
    independent = blocks[:, :2].reshape(len(names), -1)
    # An output that moves only within the solver's tolerance has no variance to share out.
    moves = independent.std(axis=1) > 10.0 * case.model.tolerance * np.abs(independent.mean(axis=1))
    with np.errstate(all="ignore"):
        first_order, total_order = np.where(moves[:, None, None], sobol_estimates(blocks), 0.0)

    def labelled(table: Floats) -> dict[str, dict[str, Any]]:
        rows = [[tuple(each) if table.ndim > 2 else each for each in row] for row in table.tolist()]
        return {name: dict(zip(keys, row, strict=True)) for name, row in zip(names, rows, strict=True)}

    if np.ptp(total_order[0, :, 1:], axis=1).max() > _WIDE:
        warnings.append(Finding("uncertainty.rough"))

    status = columns["status"][: 2 * count]
    percentiles = np.percentile(independent, (10, 50, 90), axis=1).T.tolist()
    if extrapolated := columns["extrapolated"][: 2 * count].mean():
        warnings.append(Finding("uncertainty.extrapolated", extrapolated=extrapolated))
    dataset = engine.to_dataset(plan, columns).isel(point=slice(2 * count))
    if checks:
        dataset = engine.run(
            make_plan(case, {key: values[key][: 2 * count] for key in keys}, False, checks=True), workers
        )
    judged = judge_sweep(dataset)
    return Uncertainty(
        percentiles={name: tuple(row) for name, row in zip(names, percentiles, strict=True)},
        first_order=labelled(first_order[..., 0]),
        total_order=labelled(total_order[..., 0]),
        no_delivery_probability=float(np.mean(status == Status.NO_DELIVERY)),
        settling_failure_probability=float(np.mean(status != Status.DELIVERING)) if plan.contents.solids else None,
        samples=dataset,
        warnings=messages(warnings),
        first_order_interval=labelled(first_order[..., 1:]),
        total_order_interval=labelled(total_order[..., 1:]),
        breach_probability={name: float(points.mean()) for name, points in not_passing(judged).items()},
        left_out=judged.left_out,
    )


def sobol_estimates(blocks: Floats) -> Floats:
    """Each index with the two ends of its 95 % interval: by order (first, total), then by output and by input.

    `blocks` holds the runs of Saltelli's design: by output, by block and by sample. Each of the estimators of Saltelli
    et al. (2010) is a ratio of two means over the samples, so the delta method gives its standard error. That treats
    the samples as independent; quasi-random ones usually do better.
    """
    centred = blocks - blocks[:, :2].mean(axis=(1, 2), keepdims=True)
    first, second, mixed = centred[:, :1], centred[:, 1:2], centred[:, 2:]
    squares = 0.5 * (first**2 + second**2)
    terms = np.array([second * (mixed - first), 0.5 * (mixed - first) ** 2])
    indices = terms.mean(axis=-1) / squares.mean(axis=-1)
    error = (
        (terms - indices[..., None] * squares).std(axis=-1, ddof=1) / squares.mean(axis=-1) / blocks.shape[-1] ** 0.5
    )
    return np.clip(np.stack([indices, indices - 1.96 * error, indices + 1.96 * error], axis=-1), 0.0, 1.0)


def _draw(key: str, spread: Any, quantiles: Floats) -> tuple[Any, float]:
    """Values at these quantiles of a distribution that is cut to the key's bounds, and the share cut off."""
    number = editing.find_key(key)[1].number
    if number is not None and hasattr(spread, "cdf"):
        low, high = spread.cdf(np.nextafter(number.low, -np.inf)), spread.cdf(number.high)
        if not high - low > 0.5:
            raise InputError(
                Finding("uncertainty.outside", key=key, bounds=Amount((number.low, number.high), number.shown_as))
            )
        inverse = spread.ppf if hasattr(spread, "ppf") else spread.icdf
        values = np.clip(inverse(low + (high - low) * quantiles), number.low, number.high)
        return np.round(values) if number.kind == "count" else values, 1.0 - (high - low)
    if isinstance(spread, str) or not hasattr(spread, "__len__") or len(spread) == 0:
        raise InputError(Finding("uncertainty.needs-spread" if number else "uncertainty.needs-list", key=key))
    return [spread[index] for index in (quantiles * len(spread)).astype(int)], 0.0


def _refuse_gaps(plan: Plan, status: NDArray[np.int8]) -> None:
    """Leaving out samples that have no answer would bias every figure."""
    gaps = np.flatnonzero(status >= Status.INVALID)
    if gaps.size:
        intro = Finding("uncertainty.gaps", count=gaps.size, total=status.size)
        try:
            steady_state(editing.replace(plan.case, plan.values(gaps[0])), 2)
        except (InputError, SolverError) as error:
            raise type(error)(intro, *error.problems) from None
        raise SolverError(intro)
