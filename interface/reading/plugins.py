"""Loading a user's file of closures or models. Only the command line or Python asks for this; a case file never can."""

import contextlib
import importlib.util
import sys
import traceback
import types
from collections.abc import Iterator
from pathlib import Path

from riserflow.closures.support.errors import InputError


def load_plugin(path: Path) -> None:
    """Run a Python file, whose decorators register its closures and models. It may import the modules beside it."""
    if not path.is_file():
        raise InputError(f"{path}: no such plug-in file.")
    try:
        with _importing_from(path.resolve().parent), _module_for(path) as module:
            exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{place}: {cause}") from None


@contextlib.contextmanager
def _module_for(path: Path) -> Iterator[types.ModuleType]:
    """A module that can be found by name while it runs, as Numba's cache and `dataclasses` expect.

    The name is the one that `import` would give it, so that what Numba has cached serves both, unless that is taken.
    """
    importlib.invalidate_caches()
    found = path.stem.isidentifier() and path.stem not in sys.modules and importlib.util.find_spec(path.stem)
    module = types.ModuleType(path.stem if found and found.origin == str(path.resolve()) else "riserflow_plugin")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    try:
        yield module
    finally:
        sys.modules.pop(module.__name__, None)


@contextlib.contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Let a plug-in import its neighbours, and keep no copy of them, so that the next load sees any edit.

    Python's own cache of bytecode would miss an edit that keeps a file's size and falls within the same second.
    """
    loaded, cached = set(sys.modules), sys.dont_write_bytecode
    if added := str(folder) not in sys.path:
        sys.path.append(str(folder))
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.dont_write_bytecode = cached
        if added:
            sys.path.remove(str(folder))
        for name in set(sys.modules) - loaded:
            if getattr(sys.modules[name], "__file__", None) == str(folder / f"{name}.py"):
                del sys.modules[name]
