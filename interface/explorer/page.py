"""The page of one case: its frame, and its view at any address. It remembers no address, so any server can answer."""

import enum
import hashlib
import json
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np
from bokeh.embed import json_item

import riserflow
from riserflow.explorer import panels, widgets
from riserflow.explorer.address import Address
from riserflow.explorer.charts import curve, regimes, riser
from riserflow.explorer.controls import MENUS, Controls, Settings
from riserflow.explorer.state import State, state_of
from riserflow.plots.outline import outline
from riserflow.printing.html import template
from riserflow.printing.page_units import page_units
from riserflow.printing.units import Formatter, units_named
from riserflow.printing.wording import capital, problems
from riserflow.solver.case import Case


class Effort(enum.IntEnum):
    """The browser asks for the first while a slider moves, and for the others in turn once it is still."""

    QUICK = 0
    WHOLE = 1  #: with all of the text
    STABLE = 2  #: with the curve's stability too


class _Solved(NamedTuple):
    settings: Settings
    state: State
    column: panels.StateText


class Page:
    def __init__(self, case: Case, units: str) -> None:
        self.controls, self.units = Controls(case), units
        # A case that cannot be solved at all is the command's error, not the page's.
        loaded = state_of(self.controls.case, self.controls.most_air)
        # The units suit the case as it was loaded, so that any two states can be compared.
        most = float(np.nanmax(loaded.curve.liquid_flow, initial=0.0))
        self._formatters = {
            system: page_units(units_named(system).at(case), loaded.solution, most) for system in ("si", "us")
        }
        self._usual_width = float(outline(loaded.solution).width.max())
        # By this an open page finds out that its server has been restarted with something else.
        served = (riserflow.__version__, case.model_dump_json(), self.controls.menus)
        self.identity = hashlib.sha256(repr(served).encode()).hexdigest()
        charts = {"riser": riser.chart(), "curve": curve.chart(), "map": regimes.chart()}
        start = {"identity": self.identity, "charts": {name: json_item(each) for name, each in charts.items()}}
        self.html = template("explorer", "page.html").render(
            case=case,
            controls=self.controls,
            titles=MENUS,
            start=json.dumps(start),  # Jinja would sort the keys, and Bokeh needs each model before its uses
        )

    def view(self, address: Address, effort: Effort) -> str:
        """Everything that changes on the page, as JSON. It comes in one piece, so that all panels show one state."""
        fmt, faults = self._formatters[address.units], list[str]()
        now = self._solved(address.settings, fmt, effort, faults)
        shown = now or self._solved(address.last, fmt, effort, []) or self._solved({}, fmt, effort, [])
        assert shown is not None
        pin_faults = list[str]()
        pin = None if address.pin is None else self._solved(address.pin, fmt, Effort.WHOLE, pin_faults)
        state, pinned = shown.state, pin.state if pin else None
        columns = [each.column for each in (shown, pin) if each]
        view = {
            "identity": self.identity,
            "units": address.units,
            "shown": urlencode(shown.settings),
            "old": now is None,
            "problem": " ".join([*faults, *(f"The pinned state is impossible: {each}" for each in pin_faults)]),
            "widgets": widgets.positions(self.controls, address.settings, fmt),
            "panels": panels.written(
                state, columns, widgets.echoes(self.controls, shown.settings, fmt), is_old=now is None
            ),
            "charts": {
                "riser": riser.updates(state, pinned, fmt, self._usual_width),
                "curve": curve.updates(state, pinned, fmt),
                "map": regimes.updates(state, pinned, fmt),
            },
        }
        return json.dumps(view, default=_as_list, allow_nan=False)

    def _solved(self, settings: Settings, fmt: Formatter, effort: Effort, faults: list[str]) -> _Solved | None:
        """None if the settings are impossible, and then the reason is added to `faults`."""
        try:
            state = state_of(self.controls.apply(settings, fmt), self.controls.most_air)
            if effort == Effort.STABLE:
                state.curve.add_stability()
            in_words = widgets.in_words(self.controls, settings, fmt)
            return _Solved(settings, state, panels.column(state, in_words, fmt, whole=effort > Effort.QUICK))
        except (riserflow.InputError, riserflow.SolverError) as error:
            faults.append(capital(self.controls.in_the_pages_words(problems(error, fmt))))
            return None


def _as_list(numbers: Any) -> Any:
    """JSON has no NaN, so a gap in a line is null."""
    return np.where(np.isfinite(numbers), numbers, np.array(None)).tolist()
