"""Closures as C callbacks, which the kernel calls by address. Built in or plugged in, they are compiled alike."""

import contextlib
import math
import sys
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from riserflow.closures.compiler import elementary
from riserflow.closures.compiler.cache import DiskCache
from riserflow.closures.compiler.decorators import apart, callback, defaults_of, inlined, translate, with_defaults
from riserflow.closures.compiler.internals import call, call_catching, raw_memcpy
from riserflow.closures.compiler.lanes import (
    ALL_LANES,
    LANES,
    WIDTH,
    Branching,
    Lanes,
    all_of,
    mask_of,
    operation,
    where,
    with_lane,
)
from riserflow.closures.compiler.records import Pointer, copier, from_address, layout, on_stack
from riserflow.closures.flow import LocalFlow, Particle, Regime

#: Each kind of closure must answer with more than the first of these, and no more than the second.
BOUNDS = {
    "void": (0.0, 1.0),
    "friction": (-math.inf, sys.float_info.max),
    "regime_map": (-1.0, float(max(Regime))),
    "settling": (0.0, sys.float_info.max),
    "development": (-math.inf, sys.float_info.max),
    "start": (-math.inf, sys.float_info.max),
}


class LocalFlows(LocalFlow, Branching):
    """A `LocalFlow` at eight nodes of one pipe. The fields that are not listed here are the same at all of them."""

    liquid_flux: Lanes
    gas_flux: Lanes
    total_flux: Lanes
    pressure: Lanes
    distance: Lanes
    liquid_density: Lanes
    gas_density: Lanes
    liquid_viscosity: Lanes
    gas_viscosity: Lanes
    void_fraction: Lanes
    state: Lanes
    liquid_darcy: Lanes
    answer: Lanes  #: what the closure returned, or NaN where it raised an error


_as_flows, _as_argument = from_address(LocalFlows), from_address(LocalFlows, branching=True)
_as_particle, _blank_flow = from_address(Particle), on_stack(LocalFlow)
_copy_flows, _copy_particle = copier(LocalFlows), copier(Particle)


def _caller(record: type, returns: Any, machine_type: Any) -> Any:
    def emit(builder: Any, address: Any, argument: Any) -> Any:
        function = builder.inttoptr(address, ir.FunctionType(machine_type, [address.type]).as_pointer())
        return builder.call(function, [builder.ptrtoint(argument, address.type)])

    return operation(types.int64, Pointer(record), returns)(emit)


#: `ask(address, flows)` leaves a closure's values in `flows.answer`. `ask_settling(address, particle)` returns one.
ask = _caller(LocalFlows, types.int64, ir.IntType(64))
ask_settling = _caller(Particle, types.float64, ir.DoubleType())

#: The type of a closure's argument where it takes eight nodes at once.
EIGHT_NODES = Pointer(LocalFlows, branching=True)


def builtin_callback(kind: str, function: Callable[..., Any]) -> Any:
    """The callback of one of our own closures, which is cached on disk."""

    def translated(argument: Pointer) -> Any:
        return translate(function, with_defaults(function, argument), True)

    def driver() -> Callable[[int], Any]:
        if kind != "settling":
            # A closure that does more with its numbers than lanes can, such as index an array, goes node by node.
            with contextlib.suppress(Exception):
                return _driver(kind, function, translated(EIGHT_NODES))
        return _driver(kind, function, translated(Pointer(Particle if kind == "settling" else LocalFlow)))

    cache = DiskCache(f"{kind}-{function.__name__}", function.__module__, __name__, elementary.__name__)
    return _callback(kind, function.__name__, driver, cache)


def plugin_callback(kind: str, function: Callable[..., Any], compiled: Any, failure: int) -> Any:
    """The callback of a user's closure. An argument that it has no answer for is copied to the address `failure`."""
    run, (least, greatest) = inlined(_driver(kind, function, compiled)), BOUNDS[kind]

    def of_particle(address: int) -> float:
        velocity = run(address)
        if not least < velocity <= greatest:
            _copy_particle(address, failure)
        return velocity

    def of_flows(address: int) -> int:
        run(address)
        answer = _as_flows(address).answer
        if not all_of((answer > least) & (answer <= greatest)):
            _copy_flows(address, failure)
        return 0

    return _callback(kind, function.__name__, lambda: of_particle if kind == "settling" else of_flows, None)


def _callback(kind: str, name: str, driver: Callable[[], Callable[[int], Any]], cache: DiskCache | None) -> Any:
    # The work is put off until Numba asks, so that none is done where the cache has the callback.
    @intrinsic
    def drive(context: Any, address: Any) -> Any:
        result = translate(driver(), (types.int64,), True)
        return result.signature, lambda target, builder, _, arguments: call(target, builder, result, arguments)

    def closure(address: int) -> Any:
        return drive(address)

    closure.__qualname__ = f"{kind}_{name}"
    return callback(closure, (types.float64 if kind == "settling" else types.int64)(types.int64), cache)


def _driver(kind: str, function: Callable[..., Any], compiled: Any) -> Callable[[int], Any]:
    """The function that takes the kernel's address to a compiled closure, in the form that it was compiled for."""
    if compiled.signature.args[0] == EIGHT_NODES:
        return _all_at_once(_catching(function, compiled, LANES))
    closure = _catching(function, compiled, types.float64)
    return _for_a_particle(closure) if kind == "settling" else _node_by_node(closure)


def _for_a_particle(settling: Any) -> Callable[[int], float]:
    return lambda address: settling(_as_particle(address))


def _all_at_once(closure: Any) -> Callable[[int], int]:
    @apart
    def answer_for_the_active(address: int) -> None:
        flows, answer = _as_flows(address), closure(_as_argument(address))
        flows.answer = where(mask_of(flows.active), answer, flows.answer)

    def run(address: int) -> int:
        flows, pending = _as_flows(address), ALL_LANES
        while pending:
            flows.active = pending
            answer_for_the_active(address)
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
        raw_memcpy(builder, target, builder.gep(flows, [source]), index.type(8), 1)
    return index


def _catching(function: Callable[..., Any], result: Any, returns: Any) -> Any:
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
        raised, value = call_catching(context, builder, result, values)
        value = context.cast(builder, value, getattr(given, "dtype", given), returns)
        failure = context.cast(builder, context.get_constant(types.float64, math.nan), types.float64, returns)
        return builder.select(raised, failure, value)

    attempt = intrinsic(lambda context, argument: (returns(argument), emit))
    # Numba blanks its note of an error only as a function begins. In a loop, a `try` would find the last node's there.
    return inlined(lambda argument: attempt(argument))
