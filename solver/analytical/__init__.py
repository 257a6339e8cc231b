"""Analytical models, published or a user's own, behind one interface. docs/analytical-models.md describes them."""

# Importing a model's module registers it. They are listed in this order.
# isort: off
from riserflow.solver.analytical import stenning_martin, kalenik, geyer_timoshenko  # noqa: F401
from riserflow.solver.analytical import vasilevsky_romandin, deep_submergence, laboratory_manual  # noqa: F401

# isort: on
from riserflow.solver.analytical.model import AnalyticalModel, Prediction
from riserflow.solver.analytical.nicklin import nicklin_efficiency
from riserflow.solver.analytical.prediction import predict
from riserflow.solver.analytical.registry import MARCH, MODELS, analytical_model, find_model

__all__ = [
    "MARCH", "MODELS", "AnalyticalModel", "Prediction", "analytical_model", "find_model", "nicklin_efficiency",
    "predict",
]  # fmt: skip
