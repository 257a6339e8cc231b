"""Writing a case file that reads back as the same case."""

from os import PathLike
from typing import Any

import tomli_w

from riserflow.files.atomic import write_bytes
from riserflow.reading.case_file import FORMAT_VERSION
from riserflow.reading.toml import STRAY_SPACES
from riserflow.solver.case import Case, keys_of, require_case, resolve
from riserflow.solver.case.fields import Table


def save_case(case: Case, path: str | PathLike[str]) -> None:
    """Write a case file with every value, defaults too, so that it does not depend on later defaults.

    Parameters
    ----------
    case : Case
        Its values are written in SI, each with its unit.
    path : str or path
        The TOML file to write.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> riserflow.save_case(case, "mine.toml")
    >>> riserflow.load_case("mine.toml") == case
    True
    """
    require_case(case)
    typed = _typed(case)
    # An open outlet must follow the lift and the site when the file is edited.
    if case.riser.outlet_pressure == resolve.open_outlet_pressure(case):
        del typed["riser"]["outlet_pressure"]
    text = tomli_w.dumps({"format_version": FORMAT_VERSION} | typed)
    # Reading makes stray spaces plain, so those of a name are escaped.
    write_bytes(path, STRAY_SPACES.sub(lambda found: f"\\u{ord(found[0]):04x}", text).encode())


def _typed(table: Table) -> dict[str, Any]:
    typed = {}
    for name, key in keys_of(type(table)).items():
        value = getattr(table, name)
        if value in (None, ()) or (value == "" and name != "name"):
            continue
        if key.table is not None:
            value = [_typed(entry) for entry in value] if key.repeated else _typed(value)
        elif key.number is not None and key.number.unit:
            # A compressor's pressure that is not marked could be taken for gauge.
            value = f"{value!r} {key.number.unit}{' abs' * (key.number.kind == 'pressure')}"
        typed[name] = value
    return typed
