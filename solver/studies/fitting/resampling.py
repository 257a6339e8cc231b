"""Intervals from resampling whole series, since the points of one series share their errors."""

import math
from collections.abc import Callable

import numpy as np

from riserflow.solver.quantities import Floats
from riserflow.solver.studies.fitting.intervals import Estimate, student

#: The resamples give a standard error to 2 %. With thousands of series there are fewer, to bound the work.
_RESAMPLES, _FEWEST, _MOST_DRAWS = 2000, 200, 4_000_000


def resampled(figure: Callable[[Floats], Floats], count: int) -> Estimate:
    """A figure and its 95 % interval. `figure` takes a row of weights on the `count` series for each resample.

    The percentiles of a few series' resamples are far too close together: with three they hold the truth three times
    in four. So the interval is Student's, on the resamples' standard deviation. With one series it has no ends.
    """
    value = figure(np.ones((1, count))).item()
    if count < 2:
        return Estimate(value, -math.inf, math.inf)
    resamples = min(max(_MOST_DRAWS // count, _FEWEST), _RESAMPLES)
    weights = np.random.default_rng(0).multinomial(count, np.full(count, 1.0 / count), resamples)
    half = student(count - 1) * float(figure(weights.astype(float)).std()) * math.sqrt(count / (count - 1))
    return Estimate(value, value - half, value + half)
