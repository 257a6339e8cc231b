"""The boundaries of a regime map, as lines in the plane of the two superficial velocities."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.flow import Regime
from riserflow.closures.registry import Named
from riserflow.solver.quantities import Floats
from riserflow.solver.results import DataFrame, data_frame
from riserflow.solver.studies.regimes.conditions import Plane

#: The plane that is searched, in m/s, at 30 steps to a decade.
_GAS, _LIQUID = np.geomspace(1e-3, 1e2, 151), np.geomspace(1e-3, 1e1, 121)

#: These take a step of that grid down to 1e-7 of the velocity.
_BISECTIONS = 20


class Boundary(NamedTuple):
    """One line between two regimes.

    Attributes
    ----------
    regimes : pair of str
        Their names.
    gas_flux, liquid_flux : array
        The superficial velocities of its points in order along it, in m/s.
    """

    regimes: tuple[str, str]
    gas_flux: Floats
    liquid_flux: Floats

    def __repr__(self) -> str:
        return f"<Boundary: {' and '.join(self.regimes)}, {len(self.gas_flux)} points>"

    def to_dataframe(self) -> DataFrame:
        """A row for each point."""
        return data_frame({"gas_flux": self.gas_flux, "liquid_flux": self.liquid_flux})


def boundaries(plane: Plane, regime_map: Named) -> list[Boundary]:
    """Trace each boundary on a grid, and then locate its points by bisection along the grid's lines."""
    from contourpy import contour_generator

    def regimes(places: Floats) -> NDArray[np.str_]:
        return plane.regimes(regime_map, *_velocities(places)[::-1])

    grid = regimes(np.stack(np.meshgrid(np.arange(len(_GAS)), np.arange(len(_LIQUID))), axis=-1))
    order, found = [str(regime) for regime in Regime], []
    for name in filter(lambda name: name in grid, order):
        for line in contour_generator(z=(grid == name).astype(float), line_type="Separate").lines(0.5):
            # Each vertex lies halfway between two nodes of the grid, of which one has this regime.
            vertices = np.asarray(line).round(3)
            low, high = np.floor(vertices).astype(int), np.ceil(vertices).astype(int)
            low_inside = (grid[low[:, 1], low[:, 0]] == name)[:, None]
            inside, outside = np.where(low_inside, low, high), np.where(low_inside, high, low)
            for _ in range(_BISECTIONS):
                middle = 0.5 * (inside + outside)
                same = (regimes(middle) == name)[:, None]
                inside, outside = np.where(same, middle, inside), np.where(same, outside, middle)
            for other, run in itertools.groupby(
                zip(regimes(outside).tolist(), outside, strict=True), lambda each: each[0]
            ):
                # Two regimes share each line, and the first of them reports it.
                if order.index(other) > order.index(name):
                    gas, liquid = _velocities(np.array([place for _, place in run]))
                    way = 1 if liquid[0] <= liquid[-1] else -1
                    found.append(Boundary((name, other), gas[::way], liquid[::way]))
    return found


def _velocities(places: Floats) -> tuple[Floats, Floats]:
    """The gas's and the liquid's velocity at places that are counted in steps of the grid."""
    return _GAS[0] * (_GAS[1] / _GAS[0]) ** places[..., 0], _LIQUID[0] * (_LIQUID[1] / _LIQUID[0]) ** places[..., 1]
