from . import closures, plots
from .api.benchmarks import benchmark, load_benchmark
from .api.design import check, published_designs, pumped, traverse
from .api.points import Solution, load_solution, local_flow, solve
from .api.regimes import compare_regime_maps, fit_regime_map, regime_boundaries, score_regimes
from .api.sizing import size
from .api.studies import calibrate, fit_regression, uncertainty, validate
from .api.transients import History, load_history, simulate
from .closures.support.errors import InputError, SolverError
from .files.case import save_case
from .reading.case_file import change_case, load_case, make_case
from .reading.table_file import TableFile
from .report.page import write_report
from .solver.analytical import analytical_model
from .solver.analytical.airlift import Airlift, Lumps
from .solver.analytical.model import Prediction
from .solver.assessment.likely import LikelyRange
from .solver.assessment.peaks import Cycle, Extreme
from .solver.assessment.pump import likely_range
from .solver.assessment.traverse import Traverse
from .solver.assessment.verdict import Check
from .solver.case.tables import (
    Air,
    AirLine,
    ByRegime,
    Calibrated,
    Case,
    Compressor,
    Duty,
    Gas,
    Injection,
    Injector,
    Liquid,
    Model,
    RegimeClosures,
    Riser,
    Section,
    Sieve,
    Site,
    Solids,
    Stratum,
    Surroundings,
    Well,
)
from .solver.case.transient import Change, Transient
from .solver.equipment.plant import Stage
from .solver.steady.local import LocalResult
from .solver.steady.operating_points import OperatingPoint
from .solver.steady.profile import Profile, Transition
from .solver.studies.benchmarks.claims import ClaimBalance
from .solver.studies.benchmarks.compare import Alternative, Comparison, compare, predict
from .solver.studies.curves.branches import Branch, Jump
from .solver.studies.curves.envelope import Envelope, envelope
from .solver.studies.curves.performance import Curve, SpecialPoint, air_curve, head_curve
from .solver.studies.fitting.calibrate import Calibration, FitScores
from .solver.studies.fitting.differences import Difference
from .solver.studies.fitting.intervals import Estimate
from .solver.studies.fitting.regression import Regression
from .solver.studies.fitting.scores import Scored, Scores
from .solver.studies.fitting.validate import Validation
from .solver.studies.regimes.boundaries import Boundary
from .solver.studies.regimes.comparing import MapComparison, MapDifference
from .solver.studies.regimes.fit import FittedThreshold, MapFit
from .solver.studies.regimes.scores import RegimeScore
from .solver.studies.sizing.design import Design, TradeOff
from .solver.studies.sizing.published import PublishedDesign
from .solver.studies.sizing.pumped import Pumped
from .solver.studies.sweeps.uncertainty import Uncertainty
from .sweeps.running import load_sweep, sweep
from .version import __version__

__all__ = [
    "Air", "AirLine", "Airlift", "Alternative", "Boundary", "Branch", "ByRegime", "Calibrated", "Calibration", "Case",
    "Change", "Check", "ClaimBalance", "Comparison", "Compressor", "Curve", "Cycle", "Design", "Difference", "Duty",
    "Envelope", "Estimate", "Extreme", "FitScores", "FittedThreshold", "Gas", "History", "Injection", "Injector",
    "InputError", "Jump", "LikelyRange", "Liquid", "LocalResult", "Lumps", "MapComparison", "MapDifference", "MapFit",
    "Model", "OperatingPoint", "Prediction", "Profile", "PublishedDesign", "Pumped", "RegimeClosures", "RegimeScore",
    "Regression", "Riser", "Scored", "Scores", "Section", "Sieve", "Site", "Solids", "Solution", "SolverError",
    "SpecialPoint", "Stage", "Stratum", "Surroundings", "TableFile", "TradeOff", "Transient", "Transition", "Traverse",
    "Uncertainty", "Validation", "Well", "__version__", "air_curve", "analytical_model", "benchmark", "calibrate",
    "change_case", "check", "closures", "compare", "compare_regime_maps", "envelope", "fit_regime_map",
    "fit_regression", "head_curve", "likely_range", "load_benchmark", "load_case", "load_history", "load_solution",
    "load_sweep", "local_flow", "make_case", "plots", "predict", "published_designs", "pumped", "regime_boundaries",
    "save_case", "score_regimes", "simulate", "size", "solve", "sweep", "traverse", "uncertainty", "validate",
    "write_report",
]  # fmt: skip
