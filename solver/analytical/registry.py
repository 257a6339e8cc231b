"""The analytical models by name: the bundled ones, and those that a script or a plug-in adds."""

import inspect
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from riserflow.closures.registry import Named, Ranges, plain_name, read_ranges
from riserflow.closures.support.errors import InputError, suggest
from riserflow.closures.support.thresholds import Declared, read_thresholds
from riserflow.solver.analytical.assumptions import read_assumptions
from riserflow.solver.analytical.model import AnalyticalModel
from riserflow.solver.analytical.ranges import QUANTITIES
from riserflow.solver.case import Number, checked
from riserflow.solver.findings import Finding

#: The name of the numerical model, wherever a model is chosen.
MARCH = "march"

MODELS: dict[str, AnalyticalModel] = {}

Formula = TypeVar("Formula", bound=Callable[..., Any])


def analytical_model(
    name: str,
    *,
    source: str = "",
    valid: Ranges | None = None,
    parameters: Declared | None = None,
    assumes: Mapping[str, Any] | None = None,
    solids: bool = True,
    supply_pressure: bool = False,
    injector: str | None = None,
) -> Callable[[Formula], Formula]:
    """Register an analytical model of your own.

    The function is given an `Airlift`. It returns the liquid flow in m³/s: 0 for no delivery, or None if it does
    not apply.

    Parameters
    ----------
    name : str
        By which `predict`, `validate`, `calibrate` and `benchmark` know it.
    source : str
        Where it is published.
    valid : dict, optional
        The (least, greatest) of quantities such as "diameter", in SI. A pump outside them gets a warning.
    parameters : dict, optional
        The (value, least, greatest) of each number that `calibrate` can fit. The function takes them after the
        pump, with those values as defaults.
    assumes : dict, optional
        It lets `benchmark` say why the model differs from the numerical one. Its keys are slip, friction,
        inlet_loss, expansion, acceleration, air_mass and clear_liquid.
    solids : bool
        Without it, the model is not asked about a pump that lifts any.
    supply_pressure : bool
        With it, the model is asked about a case that gives that in place of an air flow.
    injector : str, optional
        The preset that it was fitted with.

    Returns
    -------
    decorator
        It registers the function, and returns it.

    Examples
    --------
    >>> import riserflow
    >>> @riserflow.analytical_model("mine", parameters={"share": (0.3, 0.0, 1.0)})
    ... def mine(pump, share=0.3):
    ...     return share * pump.free_air * pump.submergence
    >>> riserflow.predict(riserflow.load_case("kassab"), "mine").liquid_flow > 0
    True
    """
    if not isinstance(name, str) or not re.fullmatch(r"[^(),=]+", name.strip()):
        raise InputError(Finding("model.needs-name"))
    ranges = read_ranges(name, valid, QUANTITIES)
    assumptions = None if assumes is None else read_assumptions(name, assumes)

    def decorate(function: Formula) -> Formula:
        taken = MODELS.get(key := plain_name(name))
        if key == MARCH or (taken and taken.builtin):
            raise InputError(Finding("model.taken", model=name))
        declared = read_thresholds(name, _callable_with_a_pump(name, function), parameters or {}, of_a_model=True)
        MODELS[key] = AnalyticalModel(
            key, function, str(source), ranges, declared, assumptions, solids, supply_pressure, injector
        )
        return function

    return decorate


def _callable_with_a_pump(name: str, function: Formula) -> Formula:
    try:
        inspect.signature(function).bind(None)
    except (TypeError, ValueError):
        raise InputError(Finding("model.signature", model=name)) from None
    return function


def is_march(choice: object) -> bool:
    return isinstance(choice, str) and plain_name(choice) == MARCH


def model_of(function: object) -> AnalyticalModel | None:
    """The model that a function was registered as."""
    return next((each for each in reversed(MODELS.values()) if each.function is function), None)


def find_model(choice: Named) -> AnalyticalModel:
    """A model by its function, by its name in any letter case, or with other values as in "mine(loss=3.2)"."""
    if not isinstance(choice, str):
        if model := model_of(choice):
            return model
        raise InputError(
            Finding("model.unregistered", given=f"{getattr(choice, '__name__', None) or repr(choice):.60}")
        )
    name, _, settings = choice.strip().removesuffix(")").partition("(")
    if plain_name(name) not in MODELS:
        raise InputError(Finding("model.unknown", model=choice, hint=suggest(name, (MARCH, *MODELS))))
    model = MODELS[plain_name(name)]
    return model.with_values(dict(_setting(model, each) for each in settings.split(",") if each.strip()))


def _setting(model: AnalyticalModel, text: str) -> tuple[str, float]:
    key, _, typed = (part.strip() for part in text.partition("="))
    if key not in model.parameters:
        hint = suggest(key, model.parameters) if model.parameters else Finding("model.no-parameters")
        raise InputError(Finding("model.unknown-parameter", model=model.name, key=key, hint=hint))
    try:
        value = float(typed)
    except ValueError:
        raise InputError(Finding("model.setting", model=model.name, key=key, typed=typed)) from None
    _, least, greatest = model.parameters[key]
    # A value on a bound may have passed it, when a name rounded it to six digits.
    value = next((end for end in (least, greatest) if abs(value - end) <= 1e-5 * abs(end)), value)
    return key, checked(f"{model.name}: {key}", Number("number", least, greatest), value)
