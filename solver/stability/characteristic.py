"""The characteristic function F(s), which is zero where e^(st) is a mode of the pump."""

from typing import Annotated

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, Lanes, greatest_of, lane, spread, with_lane
from riserflow.closures.compiler.records import on_stack
from riserflow.solver.kernel.disturbance import AIR, ENTRIES, PRESSURE, LinearPump
from riserflow.solver.stability.series import (
    BLOCK_PHASE,
    SIZE,
    SUPPLY,
    TERMS,
    Transfer,
    Transfers,
    terms_for,
)


class Characteristic:
    """F(s), for |s| up to the reach of its blocks."""

    pump: LinearPump
    pipe: Transfers


class Evaluation:
    s: complex
    value: complex


class Complexes:
    """A list of complex numbers, for eight values of s."""

    real: Annotated[list[Lanes], TERMS]
    imag: Annotated[list[Lanes], TERMS]
    count: int


_blank_complexes = on_stack(Complexes)


@compiled
def evaluate(function: Characteristic, samples: list[Evaluation], first: int, stop: int) -> None:
    """Carry a unit of inflow up to the injector, and the outlet's condition down to it, and match the air."""
    pipe, powers, arriving, outlet = function.pipe, _blank_complexes(), _blank_complexes(), _blank_complexes()
    for start in range(first, stop, WIDTH):
        width, real, imag = min(stop - start, WIDTH), spread(0.0), spread(0.0)
        for place in range(width):
            s = samples[start + place].s
            real, imag = with_lane(real, place, s.real), with_lane(imag, place, s.imag)
        _raise(real / pipe.reach, imag / pipe.reach, powers)
        for row in range(SIZE):
            arriving.real[row] = function.pump.inflow.by[row] if row < ENTRIES else 0.0
            arriving.imag[row], outlet.real[row], outlet.imag[row] = 0.0, 1.0 if row == PRESSURE else 0.0, 0.0
        for block in range(pipe.below_injector):
            _apply(pipe.blocks[block], False, powers, arriving)
        # The outlet's condition is a row, which goes down the riser by the transposes.
        for block in range(pipe.count - 1, pipe.below_injector - 1, -1):
            _apply(pipe.blocks[block], True, powers, outlet)
        for place in range(width):
            sample = samples[start + place]
            sample.value = _mismatch(function.pump, sample.s, arriving, outlet, place)


@inlined
def _raise(real: Lanes, imag: Lanes, powers: Complexes) -> None:
    """As many powers of s as a block needs. The lower the frequency, the fewer."""
    powers.count = terms_for(BLOCK_PHASE * greatest_of(real * real + imag * imag) ** 0.5, 1e-10)
    powers.real[0], powers.imag[0] = 1.0, 0.0
    for term in range(1, powers.count):
        powers.real[term] = powers.real[term - 1] * real - powers.imag[term - 1] * imag
        powers.imag[term] = powers.real[term - 1] * imag + powers.imag[term - 1] * real


@compiled
def _apply(block: Transfer, transposed: bool, powers: Complexes, vector: Complexes) -> None:
    product, entries = _blank_complexes(), _blank_complexes()
    for row in range(SIZE):
        _sum_row(block, row if transposed else row * SIZE, SIZE if transposed else 1, powers, entries)
        total_real = total_imag = spread(0.0)
        for column in range(SIZE):
            real, imag = entries.real[column], entries.imag[column]
            total_real += real * vector.real[column] - imag * vector.imag[column]
            total_imag += real * vector.imag[column] + imag * vector.real[column]
        product.real[row], product.imag[row] = total_real, total_imag
    for row in range(SIZE):
        vector.real[row], vector.imag[row] = product.real[row], product.imag[row]


@inlined
def _sum_row(block: Transfer, first: int, stride: int, powers: Complexes, sums: Complexes) -> None:
    """A row's series are summed side by side, so that each power is fetched once and no sum waits for another."""
    terms = 0
    for column in range(SIZE):
        sums.real[column] = sums.imag[column] = 0.0
        terms = max(terms, block.entries[first + column * stride].terms)
    for term in range(min(terms, powers.count)):
        real, imag = powers.real[term], powers.imag[term]
        for column in range(SIZE):
            coefficient = block.entries[first + column * stride].of[term]
            sums.real[column] += coefficient * real
            sums.imag[column] += coefficient * imag


@inlined
def _at(vector: Complexes, row: int, place: int) -> complex:
    return complex(lane(vector.real[row], place), lane(vector.imag[row], place))


@inlined
def _mismatch(pump: LinearPump, s: complex, arriving: Complexes, outlet: Complexes, place: int) -> complex:
    air, outlet_by_inflow, riser_by_inflow = pump.air, 0j, 0j
    for row in range(ENTRIES):
        outlet_by_inflow += _at(outlet, row, place) * _at(arriving, row, place)
        riser_by_inflow += pump.injector_pressure.by[row] * _at(arriving, row, place)
    if air.is_imposed:
        return outlet_by_inflow

    # Two disturbances, one of the inflow and one of the line, must together meet the outlet and the holes.
    injected = air.supply - s * (air.capacity * air.foot)
    by_main = air.main_share * injected
    outlet_by_line = _at(outlet, AIR, place) * by_main + _at(outlet, SUPPLY, place) * injected
    holes_by_line = air.foot - air.resistance * injected - air.feedback * pump.injector_pressure.by[AIR] * by_main
    return outlet_by_inflow * holes_by_line + outlet_by_line * air.feedback * riser_by_inflow
