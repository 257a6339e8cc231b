"""Benchmarks: analytical models beside the numerical one, over many points."""

import json
import warnings
from collections.abc import Callable, Iterable, Sequence
from os import PathLike

from riserflow.api.progress import following
from riserflow.closures.registry import Named
from riserflow.closures.support.errors import InputError
from riserflow.files.atomic import check_writable
from riserflow.files.benchmark import read_benchmark, write_benchmark
from riserflow.files.findings import write_findings
from riserflow.files.header import header_of
from riserflow.reading.table_file import Data
from riserflow.solver.analytical import MODELS, AnalyticalModel, find_model
from riserflow.solver.analytical.model import is_a_slip
from riserflow.solver.analytical.registry import is_march
from riserflow.solver.case import Case
from riserflow.solver.findings import Finding, messages
from riserflow.solver.quantities import Dataset
from riserflow.solver.steady.solve import closures_used
from riserflow.solver.studies.benchmarks.bench import MOST_POINTS, Bench
from riserflow.solver.studies.benchmarks.summary import to_dataset, warnings_of
from riserflow.solver.studies.sweeps.columns import name_statuses
from riserflow.solver.studies.sweeps.idle import idle_in_plan
from riserflow.solver.studies.sweeps.plan import Plan
from riserflow.sweeps.running import plan_sweep


def benchmark(
    case: Case,
    values: Data,
    models: Sequence[Named] | Named | None = None,
    *,
    grid: bool = True,
    out: str | PathLike[str] | None = None,
    progress: bool = False,
) -> Dataset:
    """Set analytical models beside the numerical one, "march", at many values of a case's keys.

    A model that raises, or returns no number, gives a UserWarning.

    Parameters
    ----------
    case : Case
        It gives every key that is not varied.
    values : dict, DataFrame or path
        Lists by dotted key, of numbers in SI or text with units, as in `sweep`.
    models : list of str or functions, optional
        The default is all that are registered.
    grid : bool
        Solve every combination. Without it, the lists are the columns of a table of points.
    out : str or path, optional
        An HDF5 file to write.
    progress : bool
        Show a bar while it runs.

    Returns
    -------
    xarray.Dataset
        By `model` and point, it has `liquid_flow` in m³/s, which is NaN where a model has no answer, and
        `relative_error` in per cent of the march's flow. By `model` it has the `Scores`, and the shares of the
        difference that are owed to each assumption, such as `owed_to_slip`.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> found = riserflow.benchmark(case, {"air.flow": [0.001, 0.002, 0.004]}, ["stenning-martin"])
    >>> found["model"].values.tolist(), found["liquid_flow"].shape
    (['march', 'stenning-martin'], (2, 3))
    """
    plan = plan_sweep(case, values, grid, False, on_disk=True)
    return run_benchmark(plan, models, out, progress, lambda finding: warnings.warn(str(finding), stacklevel=4))


def load_benchmark(path: str | PathLike[str]) -> Dataset:
    """Read the file that `benchmark` wrote. Its models need not be loaded.

    Parameters
    ----------
    path : str or path
        The HDF5 file.

    Returns
    -------
    xarray.Dataset
        As `benchmark` returns it.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> found = riserflow.benchmark(case, {"air.flow": [0.001, 0.002]}, ["stenning-martin"], out="models.h5")
    >>> riserflow.load_benchmark("models.h5").equals(found)
    True
    """
    return read_benchmark(path)


def run_benchmark(
    plan: Plan,
    models: Sequence[Named] | Named | None,
    out: str | PathLike[str] | None,
    progress: bool,
    warn: Callable[[Finding], None] = lambda finding: None,
) -> Dataset:
    """All the warnings are among the Dataset's attributes. Those that mean a mistake go to `warn` too."""
    if plan.count > MOST_POINTS:
        raise InputError(Finding("benchmark.too-large", count=plan.count, limit=MOST_POINTS))
    bench, idle = Bench(plan, _chosen(models)), [*idle_in_plan(plan).values()]
    if out is not None:
        check_writable(out)
    with following(progress) as follower:
        bench.run(follower)
    dataset, said = to_dataset(bench), [*warnings_of(bench)]
    for each in [*idle, *(each for each in said if is_a_slip(each.values.get("warning")))]:
        warn(each)
    described = {model.name: {"source": model.source, "valid": dict(model.valid)} for model in bench.models}
    texts = messages([*idle, *said])
    dataset.attrs = header_of("benchmark", plan.case, closures_used(plan.case))
    dataset.attrs |= {"models": json.dumps(described), "warnings": json.dumps(texts)}
    write_findings(dataset.attrs, texts)
    if out is not None:
        write_benchmark(dataset, out)
    return name_statuses(dataset)


def _chosen(models: Sequence[Named] | Named | None) -> list[AnalyticalModel]:
    if models is None:
        return [*MODELS.values()]
    choices = [*models] if isinstance(models, Iterable) and not isinstance(models, str) else [models]
    return [*{model.name: model for model in (find_model(each) for each in choices if not is_march(each))}.values()]
