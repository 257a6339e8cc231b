"""What the page's sliders and menus may change in a case. Nothing else reaches the solver from the page."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import riserflow
from riserflow.explorer.dials import Dial, liquid_dials, pump_dials
from riserflow.printing.units import METRIC, Formatter, Shown
from riserflow.printing.wording import problems
from riserflow.reading.keys import implied_keys, parse_key
from riserflow.solver.case import Case, resolve
from riserflow.solver.case.ambient import Ambient
from riserflow.solver.studies.curves.performance import air_flows, with_free_section

#: The text of each control that has been moved, by name: a figure with its unit, or a closure's name.
Settings = Mapping[str, str]

MENUS = {
    "void": "Void fraction",
    "friction": "Friction",
    "regime_map": "Regime map",
    "settling": "Settling",
    "development": "Development",
}

#: The choice that leaves `model.development` out.
_BY_THE_MAP = "as the map has it"

#: What a figure may bring with it, as in "185 cfm at 100 psi". A duct or a sieve curve is more than a slider can hold.
_COMPANIONS = {"rated_pressure", "roughness"}

_CASE_KEY = re.compile(rf"\b({'|'.join(Case.model_fields)})(\.\w+)+")


class Figure(NamedTuple):
    """A typed figure, as it was read."""

    value: float
    echo: str
    companions: dict[str, Any]


class Controls:
    """The sliders and menus that suit one case."""

    def __init__(self, case: Case) -> None:
        self.case = case if resolve.has_air(case) else _with_some_air(case)
        self.most_air = float(air_flows(self.case, 2)[-1])
        self.groups = {"Pump": pump_dials(self.case, self.most_air), "Liquid": liquid_dials(self.case)}
        self.dials = self.groups["Pump"] | self.groups["Liquid"]
        kinds = [kind for kind in MENUS if case.solids or kind != "settling"]
        self.menus = {kind: [closure.name for closure in riserflow.closures.available(kind)] for kind in kinds}
        self.menus["development"].insert(0, _BY_THE_MAP)

    def unit(self, name: str, fmt: Formatter) -> Shown:
        dial = self.dials[name]
        return fmt.unit(dial.kind, dial.value or dial.high)

    def choice(self, kind: str, settings: Settings) -> str:
        return settings.get(kind) or getattr(self.case.model, kind) or _BY_THE_MAP

    def figure(self, name: str, settings: Settings, fmt: Formatter = METRIC) -> Figure:
        """Where a slider stands, or an InputError. A number with no unit is in SI."""
        dial = self.dials[name]
        if name not in settings:
            return Figure(dial.value, "", {})
        ambient = resolve.ambient_of(self.case)
        if name == "solids":  # which may be typed by mass
            ambient = ambient._replace(liquid_density=self.figure("density", settings, fmt).value)
        try:
            found = _read(dial, settings[name], ambient)
        except ValueError as error:
            cause = problems(error, fmt) if isinstance(error, riserflow.InputError) else error
            raise riserflow.InputError(f"{dial.title}: {cause}") from None
        if not dial.bounds.admits(found.value):
            low, high = (self.unit(name, fmt).text(each) for each in (dial.bounds.low, dial.bounds.high))
            raise riserflow.InputError(f"{dial.title} must be from {low} to {high}.")
        return found

    def apply(self, settings: Settings, fmt: Formatter = METRIC) -> Case:
        """The case at these settings, or an InputError."""
        changes: dict[str, Any] = {}
        for name, text in settings.items():
            if name in self.dials:
                found = self.figure(name, settings, fmt)
                changes |= self.dials[name].changes(found.value) | found.companions
            elif text in self.menus.get(name, ()):
                changes[f"model.{name}"] = None if text == _BY_THE_MAP else text
            else:
                raise riserflow.InputError(f"The page has no setting {name!r:.40} with the value {text!r:.40}.")
        resized = settings.keys() & {"depth", "lift"}
        return riserflow.change_case(_stretchable(self.case) if resized else self.case, changes)

    def in_the_pages_words(self, message: str) -> str:
        """A message with a slider's title, or else plain words, in place of each case key."""
        titles = {dial.key: dial.title.lower() for dial in self.dials.values()}

        def name(key: re.Match[str]) -> str:
            return titles.get(key[0]) or re.sub(r"[._]", " ", key[0].removeprefix("riser."))

        return _CASE_KEY.sub(name, message)


def _read(dial: Dial, text: str, ambient: Ambient) -> Figure:
    if re.fullmatch(r"-?\d+\.?\d*(e[+-]?\d+)?", text):
        return Figure(float(text), "", {})
    implied = implied_keys(dial.key, text, ambient)
    if implied.keys() - _COMPANIONS:
        raise ValueError(f'"{text}" is more than one figure. Give it in the case file, or with --set.')
    found = parse_key(dial.key, text, dial.bounds, ambient)
    table = dial.key.partition(".")[0]
    return Figure(found.si, found.reading, {f"{table}.{name}": value for name, value in implied.items()})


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
