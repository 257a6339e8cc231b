"""What our HDF5 files share: their header, and the checks on opening one. docs/hdf5.md gives the format."""

import contextlib
import json
import os
from collections.abc import Callable, Iterator, Mapping
from os import PathLike
from typing import IO, Any

import h5py
import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.files.findings import revived, write_findings
from riserflow.solver.case import Case, editing
from riserflow.version import VERSION

FORMAT_VERSION = 1


def write_header(file: h5py.File, content: str, case: Case, closures: Any) -> None:
    file.attrs.update(
        program="riserflow",
        program_version=VERSION,
        format_version=FORMAT_VERSION,
        content=content,
        case=json.dumps(case.to_dict()),
        readings=json.dumps(case.readings),
        provenance=json.dumps(editing.provenance(case)),
        closures=json.dumps(closures),
    )
    write_findings(file.attrs, case.readings.values())


def write_array(file: h5py.File, name: str, values: Any, attributes: Mapping[str, Any]) -> h5py.Dataset:
    values = np.asarray(values)
    text = values.dtype.kind == "U"
    dataset = file.create_dataset(name, data=values.astype(h5py.string_dtype()) if text else values)
    dataset.attrs.update(attributes)
    return dataset


def attach(dataset: h5py.Dataset, *dimensions: str) -> None:
    """Name a dataset's dimensions, as netCDF and xarray expect."""
    for axis, name in enumerate(dimensions):
        scale = dataset.file[name]
        if not scale.is_scale:
            scale.make_scale(name)
        dataset.dims[axis].attach_scale(scale)


@contextlib.contextmanager
def opened(
    path: str | PathLike[str], content: str | None = None, handle: Callable[[], IO[bytes]] | None = None
) -> Iterator[h5py.File]:
    """Open one of our files to read, by its path or a handle. Whatever is wrong with it becomes one clear line."""
    try:
        with h5py.File(handle() if handle else path, "r") as file:
            _check_header(path, file.attrs, content)
            yield file
    except InputError:
        raise
    except OSError as error:
        if error.errno:
            raise InputError(f"{path}: cannot be read: {os.strerror(error.errno)}.") from None
        cause = "is not an HDF5 file" if "signature" in str(error) else "is truncated or damaged"
        raise InputError(f"{path}: the file {cause}.") from None
    except (KeyError, ValueError, TypeError, IndexError, RuntimeError) as error:
        raise InputError(f"{path}: the file is damaged or incomplete: {error!s:.100}".replace("\n", " ")) from None


def _check_header(path: str | PathLike[str], header: Mapping[str, Any], content: str | None) -> None:
    if str(header.get("program")) != "riserflow":
        raise InputError(f"{path}: this HDF5 file was not written by riserflow.")
    if (version := int(header["format_version"])) > FORMAT_VERSION:
        raise InputError(f"{path}: its format version {version} is newer than this riserflow reads. Upgrade riserflow.")
    if content not in (None, header["content"]):
        raise InputError(f"{path}: this file holds a {header['content']}, not a {content}.")


def read_case(file: h5py.File) -> Case:
    """The case in a file's header. It opens even if it names a plug-in that is not loaded."""
    header = file.attrs
    readings = revived(header, "readings")

    try:
        return editing.restore(json.loads(header["case"]), json.loads(header.get("provenance", "{}")), readings)
    except InputError as error:
        raise ValueError(f"its case is not valid: {error}") from None
