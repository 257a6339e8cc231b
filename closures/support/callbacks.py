"""Closures as C callbacks, which the kernel calls by address. Built in or plugged in, they are compiled alike."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from riserflow.closures.compiler import elementary
from riserflow.closures.compiler.cache import DiskCache
from riserflow.closures.compiler.decorators import call, callback, defaults_of, translate, with_defaults
from riserflow.closures.compiler.inspection import may_read
from riserflow.closures.compiler.lanes import (
    ALL_LANES,
    LANES,
    WIDTH,
    Branching,
    Lanes,
    mask_of,
    operation,
    where,
    with_lane,
)
from riserflow.closures.compiler.records import Pointer, from_address, layout, on_stack
from riserflow.closures.flow import LocalFlow, Particle


class LocalFlows(LocalFlow, Branching):
    """A `LocalFlow` at eight nodes of one pipe. The fields that are not listed here are the same at all of them."""

    liquid_flux: Lanes
    gas_flux: Lanes
    total_flux: Lanes
    pressure: Lanes
    distance: Lanes
    liquid_density: Lanes
    gas_density: Lanes
    gas_viscosity: Lanes
    void_fraction: Lanes
    liquid_darcy: Lanes
    answer: Lanes  #: what the closure returned, or NaN where it raised an error


_as_flows, _as_argument = from_address(LocalFlows), from_address(LocalFlows, branching=True)
_as_particle, _blank_flow = from_address(Particle), on_stack(LocalFlow)


def _caller(record: type, returns: Any, machine_type: Any) -> Any:
    def emit(builder: Any, address: Any, argument: Any) -> Any:
        function = builder.inttoptr(address, ir.FunctionType(machine_type, [address.type]).as_pointer())
        return builder.call(function, [builder.ptrtoint(argument, address.type)])

    return operation(types.int64, Pointer(record), returns)(emit)


#: `ask(address, flows)` leaves a closure's values in `flows.answer`. `ask_settling(address, particle)` returns one.
ask = _caller(LocalFlows, types.int64, ir.IntType(64))
ask_settling = _caller(Particle, types.float64, ir.DoubleType())


def compile_closure(kind: str, function: Callable[..., Any], scalar: Any = None) -> Any:
    """A closure's callback. Ours are cached on disk; a user's comes with `scalar`, Numba's compilation of it."""
    cache = None
    if scalar is None:
        cache = DiskCache(f"{kind}-{function.__name__}", function.__module__, __name__, elementary.__name__)

    def one_node(record: type) -> Any:
        return translate(function, with_defaults(function, Pointer(record)), True) if scalar is None else scalar

    def driver() -> Callable[[int], Any]:
        if kind == "settling":
            return _for_a_particle(_guarded(function, one_node(Particle), types.float64))
        # A closure that does more with its numbers than lanes can, such as index an array, goes node by node.
        # So does one that calls back into Python, which only Numba's own compilation of it can.
        if scalar is None or not (may_read(function, "print") or may_read(function, "objmode")):
            with contextlib.suppress(Exception):
                together = translate(function, with_defaults(function, Pointer(LocalFlows, branching=True)), True)
                return _all_at_once(_guarded(function, together, LANES))
        return _node_by_node(_guarded(function, one_node(LocalFlow), types.float64))

    # The work is put off until Numba asks, so that none is done where the cache has the callback.
    @intrinsic
    def drive(context: Any, address: Any) -> Any:
        result = translate(driver(), (types.int64,), True)
        return result.signature, lambda target, builder, _, arguments: call(target, builder, result, arguments)

    returns = types.float64 if kind == "settling" else types.int64

    def closure(address: int) -> Any:
        return drive(address)

    closure.__qualname__ = f"{kind}_{function.__name__}"
    return callback(closure, returns(types.int64), cache)


def _for_a_particle(settling: Any) -> Callable[[int], float]:
    return lambda address: settling(_as_particle(address))


def _all_at_once(closure: Any) -> Callable[[int], int]:
    def run(address: int) -> int:
        flows, pending = _as_flows(address), ALL_LANES
        while pending:
            flows.active = pending
            answer = closure(_as_argument(address))
            flows.answer = where(mask_of(flows.active), answer, flows.answer)
            pending ^= flows.active
        return 0

    return run


def _node_by_node(closure: Any) -> Callable[[int], int]:
    def run(address: int) -> int:
        flows, flow = _as_flows(address), _blank_flow()
        for index in range(WIDTH):
            copy_lane(flows, index, flow)
            flows.answer = with_lane(flows.answer, index, closure(flow))
        return 0

    return run


@operation(Pointer(LocalFlows), types.int64, Pointer(LocalFlow), types.int64)
def copy_lane(builder: Any, flows: Any, index: Any, flow: Any) -> Any:
    sources: Any = layout(LocalFlows).fields
    for name, (_, offset, *_) in (layout(LocalFlow).fields or {}).items():
        dtype, start = sources[name][:2]
        source = builder.add(index.type(start), builder.mul(index, index.type(8 if dtype.shape else 0)))
        target = builder.gep(flow, [index.type(offset)])
        cgutils.raw_memcpy(builder, target, builder.gep(flows, [source]), index.type(8), 1)
    return index


def _guarded(function: Callable[..., Any], result: Any, returns: Any) -> Any:
    """Make the compiled function that calls a closure. It gives NaN where that raises an error."""
    given = result.signature.return_type
    if not LANES.takes(given) and not isinstance(given, types.IntEnumMember):
        raise TypeError(f"A closure cannot return {given}.")

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        record, *kinds = result.signature.args
        values = [builder.bitcast(arguments[0], context.get_value_type(record))]
        values += [
            context.get_constant_generic(builder, *each) for each in zip(kinds, defaults_of(function), strict=True)
        ]
        context.add_linking_libs([result.library])
        status, value = context.call_internal_no_propagate(builder, result.fndesc, result.signature, values)
        value = context.cast(builder, value, getattr(given, "dtype", given), returns)
        failure = context.cast(builder, context.get_constant(types.float64, math.nan), types.float64, returns)
        return builder.select(status.is_error, failure, value)

    return intrinsic(lambda context, argument: (returns(argument), emit))
