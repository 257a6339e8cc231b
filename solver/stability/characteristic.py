"""The characteristic function F(s), which is zero where e^(st) is a mode of the pump."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.stability import series
from riserflow.solver.stability.air import IMPOSED, AirSide
from riserflow.solver.stability.linearise import SUPPLY, LinearRiser
from riserflow.solver.stability.series import INTEGRAL, NODES, TO_POWERS, WEIGHTS
from riserflow.solver.stability.slopes import AIR, LIQUID, PRESSURE, SOLIDS

Complexes = NDArray[np.complex128]


class PipeSlices(NamedTuple):
    """Thin lengths of pipe, from the lowest up. The matrices are per slice, and s is in units of the reach."""

    phase: Floats  #: the most that a wave turns through
    source: Floats  #: the pressure's row of A₀, by node
    storage: Floats  #: A₁, by node
    implicit: Floats  #: the inverse of the collocation's matrix for the pressure
    jointed: Mask
    joint: Floats  #: what the state is multiplied by on entering


class Carrier(NamedTuple):
    """The arguments with which `series.carry` takes a vector along a part of the pipe."""

    blocks: Floats
    lengths: NDArray[np.int64]
    start: Floats

    def at(self, s: Complexes) -> Complexes:
        ends = np.empty((len(self.start), len(s)), complex)
        series.carry(*self, s, ends)
        return ends


def crossing_times(riser: LinearRiser) -> Floats:
    """A bound on the time that the slowest wave spends in each cell: the eigenvalues of A₁ are the waves' times."""
    return np.sqrt(np.abs(np.einsum("cnij,cnji->cn", riser.storage, riser.storage))) @ WEIGHTS


def is_ill_posed(riser: LinearRiser) -> bool:
    """Whether some wave has no real speed, so that it grows the faster the shorter it is."""
    times = np.linalg.eigvals(riser.storage)
    return bool((np.abs(times.imag) > 1e-3 * np.abs(times).max(axis=-1, keepdims=True)).any())


class Characteristic:
    """F(s) for |s| up to `reach`."""

    def __init__(self, riser: LinearRiser, air: AirSide, reach: float) -> None:
        self.air, self.reach = air, reach
        # Entries of the state that nothing disturbs are left out.
        entries = [AIR, LIQUID, SOLIDS] if riser.storage[..., SOLIDS, :].any() else [AIR, LIQUID]
        self.shares_supply = bool(air != IMPOSED and riser.joints[:, AIR, SUPPLY].any())
        entries += [SUPPLY, PRESSURE] if self.shares_supply else [PRESSURE]
        joints = riser.joints[:, entries][:, :, entries]
        kept = np.eye(SUPPLY + 1)[entries, :SUPPLY]
        self.injector_joint, self.injector_pressure = joints[riser.injector].copy(), kept @ riser.injector_pressure
        joints[riser.injector] = np.eye(len(entries))

        phases = reach * crossing_times(riser)
        counts = np.maximum(np.ceil(phases / series.SLICE_PHASE).astype(int), 1)
        slices = _sliced(riser.source @ kept.T, reach * kept @ riser.storage @ kept.T, joints, phases, counts)
        split = counts[: riser.injector].sum()
        self.suction = Carrier(*_blocks(slices, slice(split)), riser.inflow[entries])
        # The outlet's condition is a row, which goes down the riser by the transposes.
        blocks, lengths = _blocks(slices, slice(split, None))
        self.riser = Carrier(blocks[::-1].swapaxes(1, 2).copy(), lengths[::-1].copy(), joints[-1, -1].copy())

    def __call__(self, s: Complexes) -> Complexes:
        """Carry a unit of inflow up to the injector, and the outlet's condition down to it, and match the air."""
        air, scaled = self.air, s / self.reach
        arriving, outlet = np.einsum("ij,js->is", self.injector_joint, self.suction.at(scaled)), self.riser.at(scaled)
        outlet_by_inflow = np.einsum("is,is->s", outlet, arriving)
        if air == IMPOSED:
            return np.asarray(outlet_by_inflow)

        # Two disturbances, one of the inflow and one of the line, must together meet the outlet and the holes.
        injected = air.supply - s * (air.capacity * air.foot)
        by_main = air.main_share * injected
        outlet_by_line = outlet[AIR] * by_main + (outlet[-2] * injected if self.shares_supply else 0.0)
        holes_by_inflow = -air.feedback * np.einsum("i,is->s", self.injector_pressure, arriving)
        holes_by_line = air.foot - air.resistance * injected - air.feedback * self.injector_pressure[AIR] * by_main
        return np.asarray(outlet_by_inflow * holes_by_line - outlet_by_line * holes_by_inflow)


def _sliced(source: Floats, storage: Floats, joints: Floats, phases: Floats, counts: NDArray[np.int_]) -> PipeSlices:
    """Cut each cell into its count of equal slices, and interpolate its matrices to their nodes."""
    cells = np.repeat(np.arange(len(counts)), counts)
    order = np.arange(len(cells)) - (np.cumsum(counts) - counts)[cells]
    along = (order[:, None] + NODES) / counts[cells, None]
    weights = along[..., None] ** np.arange(3) @ TO_POWERS / counts[cells, None, None]
    source = weights @ source[cells]
    storage = np.reshape(weights @ storage.reshape(len(counts), 3, -1)[cells], (len(cells), *storage.shape[1:]))
    implicit = np.linalg.inv(np.eye(3) - source[:, :, -1:] * INTEGRAL)
    jointed = (joints != np.eye(joints.shape[1])).any(axis=(1, 2))[cells] & (order == 0)
    return PipeSlices._make(
        map(np.ascontiguousarray, ((phases / counts)[cells], source, storage, implicit, jointed, joints[cells]))
    )


def _blocks(slices: PipeSlices, part: slice) -> tuple[Floats, NDArray[np.int64]]:
    """The series of some of the slices, by block, row, column and power; and each block's number of terms."""
    slices, size = PipeSlices._make(each[part] for each in slices), slices.joint.shape[1]
    room = 2 + int(slices.phase.sum() / (series.BLOCK_PHASE - series.SLICE_PHASE))
    blocks, lengths = np.zeros((room, size, size, series.TERMS)), np.zeros(room, np.int64)
    count = series.multiply_out(slices, blocks, lengths)
    return blocks[:count], lengths[:count]
