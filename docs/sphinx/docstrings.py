"""Fits our NumPy-style docstrings to autodoc."""

import enum
import functools
import inspect
import re
from typing import Any

from sphinx.application import Sphinx

#: Names that share one description, as in "low, high : float".
SHARED = re.compile(r"^\s*(\w+, )+\w+(?= : )")


def join_shared_names(app: Sphinx, what: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    """Sphinx would take the first name for a type. A zero-width space lets the line break after each slash."""
    lines[:] = [SHARED.sub(lambda names: names[0].replace(", ", "/\u200b"), line) for line in lines]


def skip_fields(app: Sphinx, what: str, name: str, member: Any, skip: bool, options: Any) -> bool:
    """A class's docstring lists its fields already."""
    return skip or not (
        inspect.isfunction(member) or isinstance(member, property | functools.cached_property | enum.Enum)
    )


def setup(app: Sphinx) -> dict[str, bool]:
    # Before napoleon, whose priority is 500.
    app.connect("autodoc-process-docstring", join_shared_names, priority=400)
    app.connect("autodoc-skip-member", skip_fields)
    return {"parallel_read_safe": True}
