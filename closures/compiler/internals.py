"""All that riserflow uses of Numba's inner workings. No other file imports `numba.core`, or reads a private attribute.

These parts change between releases, so pyproject.toml bounds Numba's version. docs/architecture.md has the rest.
"""

import dis
import functools
import pickle
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

import numba
from numba.core import (
    analysis,
    byteflow,
    caching,
    ccallback,
    codegen,
    compiler,
    compiler_machinery,
    cpu_options,
    errors,
    event,
    ir,
    ir_utils,
    registry,
    serialize,
    typed_passes,
    untyped_passes,
)
from numba.core.cgutils import alloca_once, get_or_insert_function, is_null, make_anonymous_struct, raw_memcpy
from numba.core.imputils import lower_constant
from numba.core.typeconv import Conversion
from numba.core.typing import templates

__all__ = ["alloca_once", "get_or_insert_function", "is_null", "lower_constant", "make_anonymous_struct", "raw_memcpy"]

#: A conversion between types that Numba makes only if nothing else fits.
LAST_RESORT = Conversion.unsafe

TypingError = errors.TypingError

# Inside a `try`, Numba ends a block after each instruction that may raise. On Python 3.11 and 3.12 it then forgets a
# call's keywords, and passes their values by position. Nothing between naming them and the call can raise.
if "KW_NAMES" in dis.opmap:
    byteflow._NO_RAISE_OPS |= {"KW_NAMES", "CACHE"}


# Declaring functions and types


def declare(function: Any, typer: Callable[..., Any], prefer_literal: bool = False) -> None:
    """Let compiled code call a function. `typer(*types, **types)` gives a call's signature, or None to decline it."""

    def generic(self: Any, arguments: Any, keywords: Any) -> Any:
        return typer(*arguments, **keywords)

    members = {"key": staticmethod(function), "generic": generic, "prefer_literal": prefer_literal}
    templates.infer_global(function, numba.types.Function(type("Template", (templates.AbstractTemplate,), members)))


def declare_attributes(kind: type, typer: Callable[[Any, str], Any]) -> None:
    """Give a class of types its attributes. `typer(type, name)` gives the type of one, or None."""
    members = {"key": kind, "generic_resolve": staticmethod(typer)}
    templates.infer_getattr(type("Attributes", (templates.AttributeTemplate,), members))


def overloads_of(function: Callable[..., Any]) -> list[Any]:
    """The functions that `numba.extending.overload` has put in this one's place."""
    kinds = [kind for value, kind in templates.builtin_registry.globals if value is function]
    given = [getattr(each, "_overload_func", None) for kind in kinds for each in getattr(kind, "templates", ())]
    return [each for each in given if each is not None]


def declared_signatures(wrapper: Any) -> list[Any]:
    """The only types that a compiled function takes, if it was given any."""
    return [] if getattr(wrapper, "_can_compile", True) else list(wrapper.nopython_signatures)


def is_intrinsic(value: Any) -> bool:
    """Whether a function exists only in compiled code."""
    return isinstance(value, numba.extending._Intrinsic)


def when_compiling(listen: Callable[[Callable[..., Any]], None]) -> None:
    """Call `listen` with each function that Numba begins to compile."""

    class Listener(event.Listener):
        def on_start(self, happening: Any) -> None:
            listen(happening.data["dispatcher"].py_func)

        def on_end(self, happening: Any) -> None:
            """Nothing needs saying."""

    event.register("numba:compile", Listener())


# Writing calls


def call(context: Any, builder: Any, translated: Any, arguments: Any) -> Any:
    """Write the call of a function that has been translated or compiled."""
    context.add_linking_libs([translated.library])
    return context.call_internal(builder, translated.fndesc, translated.signature, arguments)


def call_catching(context: Any, builder: Any, translated: Any, arguments: Any) -> tuple[Any, Any]:
    """Likewise, but an error goes no further. Return whether there was one, and the value."""
    context.add_linking_libs([translated.library])
    status, value = context.call_internal_no_propagate(builder, translated.fndesc, translated.signature, arguments)
    return status.is_error, value


def raise_if(context: Any, builder: Any, condition: Any, error: type[Exception], *arguments: Any) -> None:
    """Write the raising of an error, which a `try` around it can catch."""
    with builder.if_then(condition, likely=False):
        context.call_conv.return_user_exc(builder, error, arguments)


# Machine code on disk


class Store(Protocol):
    """Bytes on disk, by a text that tells one build of a function from another."""

    def read(self, build: str) -> bytes | None: ...

    def write(self, build: str, payload: bytes) -> None: ...


class _Cache(caching.NullCache):
    def __init__(self, store: Store) -> None:
        self._store = store

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba's own cache first loads all that it needs to compile, SciPy too. Finished machine code needs none of it.
        payload = self._store.read(repr((str(signature), context.codegen().magic_tuple())))
        try:
            return payload and compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        except Exception:
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            self._store.write(repr((str(signature), result.codegen.magic_tuple())), serialize.dumps(result._reduce()))


def stored_function(function: Callable[..., Any], store: Store, options: dict[str, Any]) -> Any:
    """`numba.njit` for a function that allocates nothing, with a cache of our own."""
    dispatcher = numba.njit(no_cfunc_wrapper=True, _nrt=False, **options)(function)
    dispatcher._cache = _Cache(store)
    return dispatcher


def stored_callback(function: Callable[..., Any], signature: Any, store: Store | None, options: dict[str, Any]) -> Any:
    """`numba.cfunc`, with a cache of our own if there is a store."""
    result: Any = ccallback.CFunc(function, (signature.args, signature.return_type), {}, dict(options))
    if store is not None:
        result._cache = _Cache(store)
    result.compile()
    return result


# Translating without optimising


def translation(
    function: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any], *, inline: bool, apart: bool
) -> Any:
    """A function that allocates nothing, in LLVM's language, but not yet optimised.

    `inline` makes LLVM put its body into its callers, and `apart` forbids that.
    """
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.forceinline, flags.error_model = False, inline, options["error_model"]
    flags.fastmath = cpu_options.FastMathOptions(options["fastmath"])
    target = registry.cpu_target
    library = _Deferred(target.target_context.codegen(), function.__qualname__)
    library.apart = apart
    return compiler.compile_extra(
        target.typing_context, target.target_context, function, arguments, None, flags, {}, library
    )


class _Deferred(codegen.JITCodeLibrary):
    """Code that is neither linked nor optimised until an ordinary Numba function takes it in."""

    _shared_module: Any
    apart: bool

    def add_ir_module(self, module: Any) -> None:
        # Once the module is parsed, llvmlite 0.44 would put the attribute on the function's result.
        for function in module.functions:
            if self.apart and not function.is_declaration:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        if self._shared_module is None:
            whole, callees = self._final_module.clone(), list(self._callees(set()))
            own = _defined_in(whole)
            for each in callees:
                if isinstance(each, _Deferred):
                    whole.link_in(each._final_module, preserve=True)
            # LLVM may fit an internal function to its callers. That is safe only for those that no other library has:
            # the engine finds a function by its name, and would hand others a fitted copy of Numba's own run-time.
            private = _defined_in(whole) - own
            # Linking takes from a finished library only what is already called, so those come last.
            for each in callees:
                if not isinstance(each, _Deferred):
                    whole.link_in(each._get_module_for_linking(), preserve=True)
            for name in own | private:
                whole.get_function(name).linkage = "internal" if name in private else "linkonce_odr"
            self._shared_module = whole
        return self._shared_module

    def _callees(self, seen: set[Any]) -> Iterator[Any]:
        for library in self._linking_libraries:
            if library not in seen:
                seen.add(library)
                yield library
                if isinstance(library, _Deferred):
                    yield from library._callees(seen)


def _defined_in(module: Any) -> set[str]:
    return {function.name for function in module.functions if not function.is_declaration}


# Watching each step of a function as it is compiled


class Place(NamedTuple):
    """A line of source."""

    file: str
    line: int


class Step(NamedTuple):
    """One operation of a function, with the types that it is done on."""

    function: Any  #: what is called, such as `math.exp` or `operator.add`; or Numba's name for any other operation
    operands: list[Any]
    keywords: bool


class Watching(Protocol):
    """What a compiler from `watched_by` asks as it goes. A guard is a compiled function that may raise an error."""

    def guard_result(self, function: Any, place: Place) -> Any:
        """The guard to call with an operation's result, its first operand and its last; or None."""

    def guard_variable(self, name: str, place: Place) -> Any:
        """The guard to call, before a variable is read, with whether it has been set."""

    def vet(self, step: Step) -> None:
        """Raise an error if the step must not be compiled."""


def watched_by(watcher: Watching) -> type:
    """Numba's compiler with a watcher, to give as `pipeline_class`."""
    return type("Compiler", (_Watched,), {"watcher": watcher})


class _Watched(compiler.CompilerBase):
    watcher: Watching

    def define_pipelines(self) -> list[Any]:
        self.state.watcher = self.watcher
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_Guarding, untyped_passes.LiteralUnroll)
        passes.add_pass_after(_Vetting, typed_passes.NopythonTypeInference)
        passes.finalize()
        return [passes]


def is_watched(function: Any) -> bool:
    """Whether a function is compiled under a watcher."""
    return numba.extending.is_jitted(function) and issubclass(function._compiler.pipeline_class, _Watched)


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _Guarding(compiler_machinery.FunctionPass):
    _name = "riserflow_guarding"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        code, watcher = state.func_ir, state.watcher
        code._definitions = ir_utils.build_definitions(code.blocks)
        first = code.blocks[min(code.blocks)]
        flags = {name: first.scope.redefine("is_set", first.loc) for name in _perhaps_unset(code)}
        for block in code.blocks.values():
            block.body = [each for statement in block.body for each in _guarded(statement, code, flags, watcher)]
        first.body[:0] = [ir.Assign(ir.Const(False, first.loc), flag, first.loc) for flag in flags.values()]
        code._definitions = ir_utils.build_definitions(code.blocks)
        # The guards were declared only now.
        state.typingctx.refresh()
        return True


def _perhaps_unset(code: Any) -> list[str]:
    """The variables that a path may read before it sets them. Numba would read them as zero."""
    reads, sets = analysis.compute_use_defs(code.blocks)
    doubtful = set[str]().union(*reads.values()) - sets[min(code.blocks)]
    # From Python 3.12, a comprehension puts its own variables aside, whether or not they are set.
    aside = {each.argval for each in dis.get_instructions(code.func_id.func) if each.opname == "LOAD_FAST_AND_CLEAR"}
    return sorted(name for name in doubtful if name[0] != "$" and name.partition(".")[0] not in aside)


def _guarded(statement: Any, code: Any, flags: dict[str, Any], watcher: Watching) -> Iterator[Any]:
    """A statement, with the guards before and after it."""
    where, assigns = statement.loc, isinstance(statement, ir.Assign)
    place, scope = Place(where.filename, where.line), code.blocks[min(code.blocks)].scope
    new = functools.partial(scope.redefine, "$guard", where)

    def calling(guard: Any, *arguments: Any) -> list[Any]:
        callee = new()
        named = ir.Assign(ir.Global("guard", guard, where), callee, where)
        return [named, ir.Assign(ir.Expr.call(callee, arguments, (), where), new(), where)]

    for variable in _read_by(statement.value if assigns else statement):
        if variable.name in flags:
            yield from calling(watcher.guard_variable(variable.name.partition(".")[0], place), flags[variable.name])
    function, operands = _operation(statement.value, code) if assigns else (None, [])
    if operands and (guard := watcher.guard_result(function, place)):
        # The target may be one of the operands, so it is set last.
        result = new()
        yield ir.Assign(statement.value, result, where)
        yield from calling(guard, result, operands[0], operands[-1])
        statement = ir.Assign(result, statement.target, where)
    yield statement
    if assigns and statement.target.name in flags:
        yield ir.Assign(ir.Const(True, where), flags[statement.target.name], where)


def _read_by(value: Any) -> list[Any]:
    if isinstance(value, ir.Var):
        return [value]
    return value.list_vars() if isinstance(value, ir.Inst) else []


def _operation(value: Any, code: Any) -> tuple[Any, list[Any]]:
    """What an expression calls, where that is known, and its operands."""
    match value.op if isinstance(value, ir.Expr) else None:
        case "binop":
            return value.fn, [value.lhs, value.rhs]
        case "inplace_binop":
            return value.immutable_fn, [value.lhs, value.rhs]
        case "unary":
            return value.fn, [value.value]
        case "call":
            return _constant(value.func, code), value.list_vars()[1:]
    return None, []


def _constant(variable: Any, code: Any) -> Any:
    """The global that a variable always holds, or that attribute of one; or None."""
    found = ir_utils.guard(ir_utils.get_definition, code, variable)
    if isinstance(found, ir.Expr) and found.op == "getattr":
        return getattr(_constant(found.value, code), found.attr, None)
    return found.value if isinstance(found, ir.Global | ir.FreeVar) else None


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=True)
class _Vetting(compiler_machinery.AnalysisPass):
    _name = "riserflow_vetting"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in block.body:
                if step := _step(statement, state.func_ir, state.typemap):
                    state.watcher.vet(step)
        return False


def _step(statement: Any, code: Any, kinds: Any) -> Step | None:
    """A statement as a `Step`, or None if it only names a value."""
    value = statement.value if isinstance(statement, ir.Assign) else statement
    if not isinstance(value, ir.Expr | ir.Stmt):
        return None
    name, keywords = value.op if isinstance(value, ir.Expr) else type(value).__name__, False
    function, operands = _operation(value, code)
    if name == "call":
        callee, keywords = kinds[value.func.name], bool(value.kws)
        function = getattr(callee, "dispatcher", None) or function or callee
    elif function is None:
        function, operands = name, value.list_vars()
    return Step(function, [kinds[each.name] for each in operands], keywords)
