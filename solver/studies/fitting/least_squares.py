"""Weighted least squares on any number of measured quantities."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from riserflow.closures.support.errors import SolverError
from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.studies.fitting.intervals import LEAST_SCATTER
from riserflow.solver.studies.fitting.parameters import Parameter
from riserflow.solver.studies.fitting.scores import Scored

#: From values by key, to a row of predictions for each quantity.
Predictor = Callable[[Mapping[str, float]], Sequence[Floats]]

#: Of a finite difference, as a share of the parameter's typical size.
_STEP = 1e-4

#: The weights are found again until none moves by more than this share, or this many times.
_SETTLED, _MOST_PASSES = 0.05, 6

#: A quantity's scatter is known only from this many more readings than there are parameters.
_SPARE_READINGS = 3


class LeastSquares:
    """It lessens the scaled errors that the score averages. Arrays have a row for each quantity."""

    def __init__(self, predict: Predictor, before: Sequence[Scored], chosen: Sequence[Parameter]) -> None:
        self._predict, self._before, self._chosen = predict, before, chosen
        self._measured, self._scale = np.array([each.measured for each in before]), np.array([e.scale for e in before])
        self._zero = np.array([np.broadcast_to(each.zero, each.measured.shape) for each in before])
        self._last: tuple[bytes, Floats] | None = None
        self.usable = np.array([each.answered for each in before])
        self.weights = np.ones((len(before), 1))

    def predicted(self, values: Floats) -> Floats:
        if self._last is None or self._last[0] != values.tobytes():
            self._last = values.tobytes(), np.array(self._predict(self._by_key(values)))
        return self._last[1]

    def scored(self, predicted: Floats, points: Mask) -> list[Scored]:
        """Each quantity, with its predictions at some of the points."""
        rows = zip(self._before, np.where(points, predicted, np.nan), strict=True)
        return [dataclasses.replace(each, predicted=row) for each, row in rows]

    def errors(self, values: Floats) -> Floats:
        """Where the model stops answering it counts as zero, so that no fit gains by leaving points out."""
        predicted = self.predicted(values)
        return (np.where(np.isnan(predicted), self._zero, predicted) - self._measured) / self._scale

    def fit(self, points: Mask) -> Any:
        """The best fit from any start. Each quantity is weighted by how closely the model can follow it."""
        starts = dict.fromkeys(zip(*(each.starts for each in self._chosen), strict=True))
        best = self.solve(points, *map(np.array, starts))
        for _ in range(_MOST_PASSES):
            weights = self._weights_for(self.errors(best.x), self.usable & points)
            if np.allclose(weights, self.weights, rtol=_SETTLED, atol=0.0):
                break
            self.weights = weights
            best = self.solve(points, best.x)
        # A parameter that has no effect is left where it was, wherever the search took it.
        kept = np.where(best.jac.any(axis=0), best.x, [each.starts[0] for each in self._chosen])
        if np.array_equal(self.errors(best.x), self.errors(kept), equal_nan=True):
            best.x = kept
        return best

    def edges(self, values: Floats, points: Mask) -> dict[str, dict[str, float]]:
        """For each parameter that cannot move a little without the loss of an answer, values that lose one."""
        answered, found = self.usable & points & ~np.isnan(self.predicted(values)), {}
        for index, each in enumerate(self._chosen):
            for step in (-10.0 * _STEP, 10.0 * _STEP):
                moved = values.copy()
                moved[index] = np.clip(values[index] + step * each.typical, each.low, each.high)
                if np.isnan(self.predicted(moved)[answered]).any():
                    found[each.key] = self._by_key(moved)
        return found

    def _by_key(self, values: Floats) -> dict[str, float]:
        return {each.key: value for each, value in zip(self._chosen, values.tolist(), strict=True)}

    def _weights_for(self, errors: Floats, used: Mask) -> Floats:
        counts, squares = used.sum(axis=1), np.where(used, errors**2, 0.0).sum(axis=1)
        scatter = np.maximum(np.sqrt(squares / np.maximum(counts - len(self._chosen), 1)), LEAST_SCATTER)
        scatter[counts < len(self._chosen) + _SPARE_READINGS] = scatter.max()
        return (scatter.min() / scatter)[:, None]

    def solve(self, points: Mask, *starts: Floats) -> Any:
        """SciPy's result, at the present weights."""
        from scipy.optimize import least_squares

        low, high, typical = np.array([(each.low, each.high, each.typical) for each in self._chosen]).T
        used = self.usable & points

        def residuals(values: Floats) -> Floats:
            return (self.weights * self.errors(values))[used]

        def slopes(values: Floats) -> Floats:
            steps, here = np.where(values + _STEP * typical > high, -_STEP, _STEP) * typical, residuals(values)
            return np.array([residuals(values + step) - here for step in np.diag(steps)]).T / steps

        # Weights can make every residual small, so a small gradient is no sign of the end.
        flat = 1e-8 * self.weights.min() ** 2
        fits: list[Any] = [
            least_squares(residuals, each, slopes, (low, high), x_scale=typical, gtol=max(flat, 1e-15))
            for each in starts
        ]
        if not any(fit.success for fit in fits):
            raise SolverError(Finding("fit.unconverged"))
        return min((fit for fit in fits if fit.success), key=lambda fit: fit.cost)
