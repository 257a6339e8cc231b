"""One open page: its widgets, and what happens when they move."""

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any
from urllib.parse import urlencode

import numpy as np
from bokeh.document import Document
from bokeh.layouts import column, row
from bokeh.models import Button, Div, PrintfTickFormatter, RadioButtonGroup, Select, Slider

import riserflow
from riserflow.explorer import panels
from riserflow.explorer.charts import Performance, RegimeMap, RiserChart
from riserflow.explorer.controls import MENUS, Controls
from riserflow.explorer.state import State, state_of
from riserflow.plots.style import BLUE
from riserflow.printing.html import template
from riserflow.printing.units import Formatter, Shown, units_named
from riserflow.printing.wording import problems

_SYSTEMS = ("si", "us")
_LEAST_STEPS = 120

#: How long the sliders must be still to count as at rest, in milliseconds.
_REST = 250


class Page:
    """Fills a Bokeh document. The settings are kept in SI, so switching units changes no answer."""

    def __init__(self, controls: Controls, units: str, document: Document) -> None:
        self.controls, self.units, self.document = controls, units, document
        self.settings: dict[str, Any] = {}
        self.highs = {name: dial.high for name, dial in controls.dials.items()}
        self.state: State | None = None
        self.pinned: State | None = None
        self.is_waiting = self.is_placing = False
        self.changes = 0

        self.sliders = {name: self._slider(name) for name in controls.dials}
        self.menus = {kind: self._menu(kind) for kind in controls.menus}
        self.performance = Performance()
        self.charts: list[Any] = [RiserChart(), RegimeMap(), self.performance]
        self.panels = {name: self._panel(name) for name in ("verdict", "details", "downloads")}
        self.pin = Button(label="Pin this state", name="pin", button_type="primary", sizing_mode="stretch_width")
        self.pin.on_click(self._toggle_pin)
        reset = Button(label="Reset", name="reset")
        reset.on_click(self._reset)
        systems = RadioButtonGroup(labels=["Metric", "US"], active=_SYSTEMS.index(units), name="units")
        systems.on_change("active", lambda _, old, new: self._switch_units(_SYSTEMS[bool(new)]))
        buttons = row(self.pin, reset, sizing_mode="stretch_width")
        widgets = column(*self.sliders.values(), buttons, *self.menus.values(), name="controls", spacing=2)
        widgets.sizing_mode = "stretch_width"

        self._place_sliders()
        self.refresh()
        document.title = f"{controls.case.name} · riserflow".removeprefix(" · ")
        document.template = template("explorer", "page.html")
        document.template_variables.update(case=controls.case)
        for root in (systems, widgets, *self.panels.values(), *(each.chart for each in self.charts)):
            document.add_root(root)

    @property
    def fmt(self) -> Formatter:
        return units_named(self.units).at(self.controls.case)

    def _slider(self, name: str) -> Slider:
        slider = Slider(start=0, end=1, value=0, name=name, title=self.controls.dials[name].title, tooltips=False)
        slider.update(bar_color=BLUE, sizing_mode="stretch_width")
        slider.on_change("value", lambda _, old, new: self._slide(name, new))
        slider.on_change("value_throttled", lambda _, old, new: self._extend(name))
        return slider

    def _menu(self, kind: str) -> Select:
        own = getattr(self.controls.case.model, kind)
        menu = Select(title=MENUS[kind], options=self.controls.menus[kind], value=own, name=kind)
        menu.sizing_mode = "stretch_width"
        menu.on_change("value", lambda _, old, new: self._set(kind, new))
        return menu

    def _panel(self, name: str) -> Div:
        # Without disable_math, a "$$" in a user's text would be typeset.
        panel = Div(name=name, disable_math=True, sizing_mode="stretch_width", margin=0)
        panel.stylesheets = [template("explorer", "panel.css").render()]
        return panel

    def _value(self, name: str) -> float:
        return self.settings.get(name, self.controls.dials[name].value)

    def _unit(self, name: str) -> Shown:
        dial = self.controls.dials[name]
        return self.fmt.unit(dial.kind, dial.value or dial.high)

    def _place_sliders(self) -> None:
        """Give each slider round ends and steps in the units shown."""
        self.is_placing = True
        for name, slider in self.sliders.items():
            unit = self._unit(name)
            low, high = unit(self.controls.dials[name].low), unit(self.highs[name])
            step = _round_step((high - low) / _LEAST_STEPS)
            start, end = step * math.ceil(low / step - 1e-9), step * math.floor(high / step + 1e-9)
            decimals = max(_decimals(step), _decimals(unit(self.controls.dials[name].value)))
            slider.format = PrintfTickFormatter(format=f"%.{decimals}f " + unit.symbol.replace("%", "%%"))
            slider.update(start=start, end=end, step=step, value=unit(self._value(name)))
        self.is_placing = False

    def _slide(self, name: str, shown: float) -> None:
        if not self.is_placing:
            unit = self._unit(name)
            self._set(name, shown * unit.size + unit.zero)

    def _extend(self, name: str) -> None:
        """A slider that is let go at its top gets twice the range."""
        slider = self.sliders[name]
        if slider.value > slider.end - 0.5 * slider.step:
            self.highs[name] += self.highs[name] - self.controls.dials[name].low
            self._place_sliders()
            self._refresh_soon()

    def _set(self, name: str, value: Any) -> None:
        self.settings[name] = value
        self._refresh_soon()

    def _switch_units(self, units: str) -> None:
        self.units = units
        self._place_sliders()
        self._refresh_soon()

    def _toggle_pin(self) -> None:
        self.pinned = None if self.pinned else self.state
        self.pin.label = "Unpin" if self.pinned else "Pin this state"
        self._refresh_soon()

    def _reset(self) -> None:
        for kind, menu in self.menus.items():
            menu.value = getattr(self.controls.case.model, kind)
        self.settings = {}
        self.highs = {name: dial.high for name, dial in self.controls.dials.items()}
        self._place_sliders()
        self._refresh_soon()

    def _refresh_soon(self) -> None:
        """A drag sends many values, and only the latest is worth solving."""
        self.changes += 1
        if not self.is_waiting:
            self.is_waiting = True
            self.document.add_timeout_callback(self.refresh, 10)

    def refresh(self) -> None:
        """Solve the present settings, and show them. What is slow to find follows once the sliders are still."""
        self.is_waiting = False
        most_air = self.highs["air"] if self.controls.dials["air"].kind == "air" else self.controls.most_air
        with self._answering():
            state = state_of(self.controls.apply(self.settings), most_air)
            self._write(panels.answered(state, self.pinned, self.fmt, urlencode(self.settings | {"units": self.units})))
            self.state = state
            self._at_rest(self._complete, state)
        for chart in self.charts if self.state else ():
            chart.show(self.state, self.pinned, self.fmt)

    def _complete(self, state: State) -> None:
        self._write(panels.completed(state, self.pinned, self.fmt))
        self._at_rest(self._shade_instability, state)

    def _shade_instability(self, state: State) -> None:
        state.curve.add_stability()
        self.performance.show(state, self.pinned, self.fmt)

    def _at_rest(self, step: Callable[[State], None], state: State) -> None:
        """Take a step a little later, unless something has changed by then."""
        changes = self.changes

        def take() -> None:
            if changes == self.changes:
                with self._answering():
                    step(state)

        self.document.add_timeout_callback(take, _REST)

    @contextlib.contextmanager
    def _answering(self) -> Iterator[None]:
        """An impossible setting shows its message, and leaves the charts as they were."""
        try:
            yield
        except (riserflow.InputError, riserflow.SolverError) as error:
            self._write(panels.refused(problems(error, self.fmt)))

    def _write(self, texts: dict[str, str]) -> None:
        for name, text in texts.items():
            self.panels[name].text = text


def _round_step(most: float) -> float:
    """The greatest of 1, 2 or 5 times a power of ten that is no more than this."""
    power = 10.0 ** math.floor(math.log10(most))
    return power * max(factor for factor in (1, 2, 5) if factor == 1 or factor * power <= most)


def _decimals(value: float) -> int:
    """How many decimals show a value to three digits."""
    return len(np.format_float_positional(value, 3, fractional=False, trim="-").partition(".")[2])
