"""The decorators that mark a function for compiling.

Numba optimises every function together with all that it calls, and makes machine code of each. In a deep kernel most
of that work is done many times over. Here only an entry point is optimised, once, with everything below it.
"""

import copy
import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba import types
from numba.extending import lower_builtin

from riserflow.closures.compiler.cache import DiskCache
from riserflow.closures.compiler.internals import (
    TypingError,
    call,
    declare,
    stored_callback,
    stored_function,
    translation,
)

Function = TypeVar("Function", bound=Callable[..., Any])

# Division by zero gives inf or NaN, which callers check for, in place of an exception. "contract" allows
# fused multiply-adds, and "arcp" a product with a reciprocal. Unlike full fastmath, they keep NaN meaningful.
ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "arcp"}}

_KEPT_APART: set[Callable[..., Any]] = set()


def compiled(function: Function) -> Function:
    """Let compiled code call a function. It stays plain Python too. It may not allocate arrays."""
    return standing_for(function, function, inline=False)


def inlined(function: Function) -> Function:
    """Like `compiled`, for a small function on the hottest path: its body is put into each caller."""
    return standing_for(function, function, inline=True)


def apart(function: Function) -> Function:
    """Like `compiled`, for a function that stays a call.

    Where a body is put into a loop, LLVM moves its rare branches ahead of the loop, and so works them out every time.
    And it is slow to compile one vast function.
    """
    _KEPT_APART.add(function)
    return compiled(function)


#: Local physics is small, and is inlined so that the compiler can share the terms that closures have in common.
jitable = inlined


def entry_point(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, when it is first called. It is cached on disk and releases the GIL."""
    return stored_function(function, DiskCache(function.__name__, function.__module__), {"nogil": True, **ARITHMETIC})


def callback(function: Callable[..., Any], signature: Any, cache: DiskCache | None = None) -> Any:
    """Compile a function that compiled code calls through its `address`."""
    return stored_callback(function, signature, cache, ARITHMETIC)


def standing_for(called: Callable[..., Any], function: Function, inline: bool, takes: Any = None) -> Function:
    """Make compiled calls of `called` run `function`: all of them, or those whose arguments have the types `takes`."""
    parameters = inspect.signature(function)

    def typer(*arguments: Any, **keywords: Any) -> Any:
        if takes is not None and arguments != takes:
            return None
        bound = parameters.bind(*arguments, **keywords)
        bound.apply_defaults()
        kinds = [each if isinstance(each, types.Type) else numba.typeof(each) for each in bound.arguments.values()]
        return translate(function, tuple(map(types.unliteral, kinds)), inline).signature.replace(pysig=parameters)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call(context, builder, translate(function, signature.args, inline), arguments)

    declare(called, typer)
    lower_builtin(called, *(takes or [types.VarArg(types.Any)]))(lower)
    return function


def defaults_of(function: Callable[..., Any]) -> list[Any]:
    """The values of a function's parameters after the first."""
    later = list(inspect.signature(function).parameters.values())[1:]
    if any(each.default is each.empty for each in later):
        raise TypeError("It must take one argument; any others need defaults")
    return [each.default for each in later]


def with_defaults(function: Callable[..., Any], first: Any) -> tuple[Any, ...]:
    """The types of a function's arguments, when it is given only one of type `first`."""
    return first, *map(numba.typeof, defaults_of(function))


def translate(function: Callable[..., Any], arguments: tuple[Any, ...], inline: bool) -> Any:
    """A function in LLVM's language, for arguments of these types, but not yet optimised."""
    result = _translation(function, arguments, inline)
    if isinstance(result, Exception):
        raise copy.copy(result)
    return result


@functools.cache
def _translation(function: Callable[..., Any], arguments: tuple[Any, ...], inline: bool) -> Any:
    """An error is kept too: Numba tries each call twice, which in a deep kernel would multiply."""
    try:
        return translation(function, arguments, ARITHMETIC, inline=inline, apart=function in _KEPT_APART)
    except TypingError as error:
        return error
