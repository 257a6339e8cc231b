"""From a case file, or from values typed in Python or on the command line, to a validated Case."""

import contextlib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from riserflow import cases
from riserflow.closures.registry import plain_name
from riserflow.closures.support.errors import InputError, suggest
from riserflow.reading.conversion import Converter, key_name
from riserflow.reading.overrides import is_height, override
from riserflow.reading.text import decode, read_bytes, refusal
from riserflow.reading.toml import parse_toml
from riserflow.solver.case import Ambient, Case, editing, require_case, resolve
from riserflow.solver.case.ambient import sets_the_ambient
from riserflow.solver.case.fields import Key, Table
from riserflow.solver.case.tables import Gas, Liquid, Riser, Site, Solids
from riserflow.solver.findings import finding_in

FORMAT_VERSION = 1
LARGEST_FILE = 1_000_000

_AMBIENT_TABLES: dict[str, type[Table]] = {"site": Site, "liquid": Liquid, "solids": Solids, "gas": Gas}


def load_case(source: str | PathLike[str], changes: Mapping[str, Any] | None = None) -> Case:
    """Read a case file, or a bundled case by its name.

    Parameters
    ----------
    source : str or path
        A TOML file, or a name that `riserflow cases` lists.
    changes : dict, optional
        New values by dotted key, as in `change_case`. They may complete or mend the file.

    Returns
    -------
    Case
        Validated and immutable, in SI.

    Raises
    ------
    InputError
        It lists all of the file's problems.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("gravel-dredge", {"riser.lift": "10 ft"})
    >>> round(case.riser.lift, 3)
    3.048
    """
    path = _locate(source)
    text = decode(read_bytes(path, LARGEST_FILE), str(source))
    if not text.strip():
        raise InputError(f"{source}: the file is empty.")
    try:
        case, left = _read_file(*parse_toml(text), path.stem, changes or {})
    except InputError as error:
        raise refusal(source, error.problems) from None
    return change_case(case, left) if left else case


def _read_file(
    data: dict[str, Any], problems: list[str], name: str, changes: Mapping[str, Any]
) -> tuple[Case, Mapping[str, Any]]:
    """The file's case, with those changes made that it needs to be one, and the changes that are left."""

    def read() -> Case:
        return _read(data, name, Converter(bare_is_si=False, problems=problems))

    if changes:
        with contextlib.suppress(InputError):
            return read(), changes
        # A new height keeps the others as `change_case` would, if the file has enough of its own.
        heights = {key: value for key, value in changes.items() if is_height(key)}
        override(data, {key: value for key, value in changes.items() if key not in heights})
        with contextlib.suppress(InputError):
            return read(), heights
        override(data, heights)
    return read(), {}


def make_case(data: Mapping[str, Any] | None = None, /, **tables: Any) -> Case:
    """Build a case from dictionaries that are laid out like a case file.

    A number is in SI, and text has its unit. `help(riserflow.Case)` lists the tables, and `help(riserflow.Riser)`
    the keys of one. A list of tables, such as the sections, may be a DataFrame.

    Parameters
    ----------
    data : dict, optional
        The whole case, as `Case.to_dict` gives it.
    **tables : dict
        Its tables by name, and its `name` and `description`.

    Returns
    -------
    Case
        Validated and immutable, in SI.

    Raises
    ------
    InputError
        It lists every problem.

    Examples
    --------
    >>> import riserflow
    >>> riser = {"diameter": "4 in", "injector_depth": "20 m", "lift": 3.0}
    >>> case = riserflow.make_case(riser=riser, air={"flow": "72 kg/h"})
    >>> round(case.riser.diameter, 4), round(case.air.flow, 3)
    (0.1016, 0.02)
    """
    if data is not None and not isinstance(data, Mapping):
        raise InputError("make_case takes dictionaries. To read a file, use load_case.")
    return _read({**(data or {}), **tables}, "", Converter(bare_is_si=True))


def change_case(case: Case, changes: Mapping[str, Any]) -> Case:
    """Copy a case, with some keys changed.

    Parameters
    ----------
    case : Case
        It is left as it is.
    changes : dict
        New values by dotted key. A number is in SI, text has its unit, and None clears a key. Entries of a list
        count from 1, as in "riser.section.2.diameter". Setting one of two alternatives, such as `air.flow` and
        `compressor.curve`, clears the other.

    Returns
    -------
    Case
        The copy, validated.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> changed = riserflow.change_case(case, {"air.flow": "7.2 kg/h", "riser.lift": 1.5})
    >>> round(changed.air.flow, 4), changed.riser.lift
    (0.002, 1.5)
    """
    require_case(case)
    if not isinstance(changes, Mapping):
        raise InputError('The changes must be a dictionary, as in {"riser.lift": "4 m"}.')
    reader = Converter(bare_is_si=True)
    typed: dict[str, tuple[Any, Key]] = {}
    for dotted, value in changes.items():
        try:
            dotted, key = editing.find_key(dotted)
        except InputError as error:
            reader.problems += error.problems
        else:
            typed[dotted] = value, key
    for whole in typed:
        if part := next((each for each in typed if each.startswith(f"{whole}.")), None):
            reader.problems.append(f"{whole} and {part} cannot both be set at once.")
    reader.ambient = _ambient_after(case, {} if reader.problems else typed)
    found = reader.values(typed)
    if reader.problems:
        raise InputError(*reader.problems)
    _read_again(case, found, reader)
    return editing.replace(case, found, reader.readings, reader.tied)


def _ambient_after(case: Case, typed: Mapping[str, tuple[Any, Key]]) -> Ambient:
    """The site's air, the gas and the densities, once these changes are made."""
    trial = Converter(bare_is_si=True)
    found = trial.values({dotted: each for dotted, each in typed.items() if sets_the_ambient(dotted)})
    if not found or trial.problems:
        return resolve.ambient_of(case)
    changed = editing.with_values(case, found)
    return _ambient({name: editing.plain(getattr(changed, name)) for name in _AMBIENT_TABLES}, bare_is_si=True)


def _read_again(case: Case, changes: dict[str, Any], reader: Converter) -> None:
    """Add to the changes what was typed as gauge, as a volume of air or by mass, if they alter what that means."""
    moved = {dotted: each for dotted, each in editing.still_tied(case, changes).items() if each.tie.follows(changes)}
    again = {dotted: reader.again(each, dotted) for dotted, each in moved.items()}
    if reader.problems:
        raise InputError(*reader.problems)
    # The same air flow keeps its rating.
    rating = "air.rated_pressure"
    if "air.flow" in again and rating not in again | changes and case.air.rated_pressure is not None:
        again[rating] = case.air.rated_pressure
        reader.readings |= {rating: case.readings[rating]} if rating in case.readings else {}
    changes |= again


def _locate(source: str | PathLike[str]) -> Path:
    path, bundled = Path(source), cases.paths()
    try:
        if path.is_file() or (path.exists() and str(source).lower() not in bundled):
            return path
    except OSError:
        return path
    if str(source).lower() in bundled:
        return bundled[str(source).lower()]
    raise InputError(f"{source}: no such file or bundled case. {suggest(path.stem, bundled)}")


def _read(data: Mapping[str, Any], name: str, reader: Converter) -> Case:
    """The case in a whole file's data, or an InputError with all of its problems."""
    data = dict(data)
    for key in [key for key in data if key_name(key) == "format_version"]:
        version = data.pop(key)
        if type(version) is not int or not 0 < version < 1000:
            reader.problems.append(f"format_version must be {FORMAT_VERSION}, without quotes.")
        elif version > FORMAT_VERSION:
            raise InputError(f"format_version = {version} is not known here. Upgrade riserflow.")
    reader.ambient = _ambient(data, reader.bare_is_si)
    found = {"name": name, "riser": {}, "air": {}} | reader.table(data, Case, "")
    if isinstance(found["riser"], dict):
        _place_the_surface(found["riser"], reader)
    try:
        case = editing.build(found, reader.readings, tied=reader.tied)
    except InputError as error:
        reader.problems += [each for each in error.problems if not _is_echo(each, reader.spoiled)]
    if reader.problems:
        raise InputError(*reader.problems)
    return case


def _ambient(data: Mapping[str, Any], bare_is_si: bool) -> Ambient:
    """The site and the densities are read first, since other values depend on them. Faults are reported later."""
    trial = Converter(bare_is_si)
    tables: dict[str, Any] = {}
    found = trial.table({key: value for key, value in data.items() if key_name(key) in _AMBIENT_TABLES}, Case, "")
    for name, table in _AMBIENT_TABLES.items():
        given = found.get(name, {}) if name not in trial.spoiled else {}
        usable = {key: value for key, value in given.items() if f"{name}.{key}" not in trial.spoiled}
        if "kind" in usable:
            usable["kind"] = plain_name(str(usable["kind"]))
        tables[name] = table.model_construct(**usable)
    return resolve.ambient_of(Case.model_construct(**tables))


def _is_echo(problem: str, spoiled: set[str]) -> bool:
    """Whether a problem only follows from a value that could not be read."""
    parts = finding_in(problem).values.get("place", "").split(".")
    return any(".".join(parts[: end + 1]) in spoiled for end in range(len(parts)))


def _place_the_surface(riser: dict[str, Any], reader: Converter) -> None:
    if not riser.keys() & Riser.shorthand.keys():
        return
    sizes = {key: riser.pop(key) for key in (*Riser.shorthand, "injector_depth", "lift") if key in riser}
    try:
        if not any(f"riser.{key}" in reader.spoiled for key in sizes):
            riser["injector_depth"], riser["lift"] = editing.depth_and_lift(sizes)
            return
    except InputError as error:
        reader.problems += error.problems
    reader.spoiled |= {"riser.injector_depth", "riser.lift"}
