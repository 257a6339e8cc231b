"""A regime map on a fine grid. The map is asked only on a coarse grid, and near the boundaries that it shows."""

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.registry import Named
from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.steady.profile import REGIME_NAMES
from riserflow.solver.studies.regimes.conditions import Plane

#: The steps of the grids that are filled in turn. An island of a regime that is smaller than the first may be missed.
_STRIDES = (8, 4, 2, 1)

_NAMES = np.unique(REGIME_NAMES)


def regime_grid(plane: Plane, regime_map: Named, liquid_flux: Floats, gas_flux: Floats) -> dict[str, Mask]:
    """Where each regime holds, with a row for each liquid flux. Those that occur are in alphabetical order."""
    codes = np.zeros((len(liquid_flux), len(gas_flux)), np.int8)
    asked = np.zeros(codes.shape, bool)
    for stride in _STRIDES:
        # These are views, so each grid writes into the finest.
        level, known = codes[::stride, ::stride], asked[::stride, ::stride]
        if stride == _STRIDES[0]:
            wanted = ~known
        else:
            level[:] = level[::2, ::2].repeat(2, axis=0).repeat(2, axis=1)[: level.shape[0], : level.shape[1]]
            wanted = (_near_a_boundary(level) | _rim(level)) & ~known
        # An answer may move a boundary, or show a sliver of another regime. That is followed to its end.
        while wanted.any():
            rows, columns = np.nonzero(wanted)
            found = plane.regimes(regime_map, liquid_flux[stride * rows], gas_flux[stride * columns])
            level[wanted], known[wanted] = np.searchsorted(_NAMES, found), True
            wanted = _near_a_boundary(level) & ~known
    return {str(_NAMES[code]): codes == code for code in np.flatnonzero(np.bincount(codes.ravel()))}


def _near_a_boundary(codes: NDArray[np.int8]) -> Mask:
    """The nodes that differ from one of their eight neighbours."""
    padded, (rows, columns) = np.pad(codes, 1, mode="edge"), codes.shape
    shifted = (padded[row : row + rows, column : column + columns] for row in range(3) for column in range(3))
    return np.asarray(np.any([each != codes for each in shifted], axis=0))


def _rim(codes: NDArray[np.int8]) -> Mask:
    """The last row and column, which may lie beyond the coarser grid."""
    rim = np.zeros(codes.shape, bool)
    rim[-1] = rim[:, -1] = True
    return rim
