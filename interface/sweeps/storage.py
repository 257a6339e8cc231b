"""A sweep as an HDF5 file that survives being killed.

The whole file is laid out before the first point is solved. After that only the bytes of its arrays change,
written in place, so no kill can leave HDF5's own structures half-written. A chunk is marked done last.
"""

import contextlib
import math
import os
import shutil
from pathlib import Path
from typing import Any, Self

import h5py
import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.files import hdf5
from riserflow.files.atomic import drafting, writing
from riserflow.solver.steady.solve import closures_used
from riserflow.solver.studies.sweeps.columns import Columns, outputs
from riserflow.solver.studies.sweeps.engine import coordinates
from riserflow.solver.studies.sweeps.plan import Plan
from riserflow.version import VERSION

_DONE = "progress/done"


def is_finished(path: Path, study: str) -> bool:
    """Whether a file holds the whole of this study."""
    with contextlib.suppress(InputError), hdf5.opened(path, "sweep") as file:
        return bool(file.attrs["study"] == study and file[_DONE][()].all())
    return False


class SweepFile:
    """A sweep's file, new or resumed, at a claimed `target`. `missing` lists the chunks still to be solved."""

    def __init__(self, path: Path, target: Path, plan: Plan, study: str, overwrite: bool) -> None:
        self._path, spans = path, plan.spans
        if overwrite or not target.exists():
            _create(path, target, plan, study)
        try:
            with hdf5.opened(path, "sweep") as file:
                if file.attrs["study"] != study or len(file[_DONE]) != len(spans):
                    raise InputError(f"{path}: it holds a different study: {_difference(file, plan)}.")
                self._offsets = {name: file[name].id.get_offset() for name in (*outputs(plan.contents), _DONE)}
                if None in self._offsets.values():
                    raise InputError(f"{path}: it has been repacked, and cannot be resumed.")
                self.missing = [span for span, done in zip(spans, file[_DONE][()], strict=True) if not done]
        except InputError as error:
            raise InputError(f"{error} Choose another file, or replace it with --overwrite (overwrite=True).") from None
        self._chunk_size = len(spans[0])
        with writing(path):
            self._file = target.open("rb+")

    def write(self, span: range, columns: Columns) -> None:
        """Store a finished chunk. The status goes in after the figures, so a half-written point stays pending."""
        with writing(self._path):
            for name in sorted(columns, key=lambda name: name == "status"):
                self._file.seek(self._offsets[name] + span.start * columns[name][:1].nbytes)
                self._file.write(columns[name].tobytes())
            self._file.seek(self._offsets[_DONE] + span.start // self._chunk_size)
            self._file.write(b"\1")
            self._file.flush()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        with writing(self._path), self._file:
            self._file.flush()
            os.fsync(self._file.fileno())


def _difference(file: h5py.File, plan: Plan) -> str:
    """The first thing in which a file's study differs from a plan's."""
    if (version := file.attrs["program_version"]) != VERSION:
        return f"riserflow {version} began it, and the answers of {VERSION} may differ. `riserflow show` still opens it"
    if hdf5.read_case(file) != plan.case:
        return "its case is another"
    for key, values in plan.axes.items():
        if key not in file or not np.array_equal(_stored(file[key]), values):
            return f"it does not have these values of {key}"
    return "it has other keys or outputs, or the code of a closure or of riserflow has changed since it was begun"


def _stored(dataset: h5py.Dataset) -> Any:
    return (dataset.asstr() if dataset.dtype.hasobject else dataset)[()]


def _create(path: Path, target: Path, plan: Plan, study: str) -> None:
    columns = outputs(plan.contents)
    size = plan.count * sum(np.dtype(each.dtype).itemsize * math.prod(each.inner.values()) for each in columns.values())
    size += sum(values.nbytes for values in plan.axes.values()) + 200_000
    with writing(path), drafting(target) as draft:
        if size > (free := shutil.disk_usage(draft.parent).free):
            raise InputError(f"{path}: the sweep needs {size / 1e6:.3g} MB, and the disk has {free / 1e6:.3g} MB free.")
        # Through a Python file, a failed write is an ordinary OSError.
        with draft.open("rb+") as handle, h5py.File(handle, "w") as file:
            hdf5.write_header(file, "sweep", plan.case, closures_used(plan.case))
            file.attrs.update(plan.attributes, study=study)
            _lay_out(file, plan)


def _lay_out(file: h5py.File, plan: Plan) -> None:
    if not plan.grid:
        hdf5.write_array(file, "point", np.arange(plan.count), {"long_name": "row of the table of points"})
    if plan.profile_points:
        hdf5.write_array(file, "node", np.arange(plan.profile_points), {"long_name": "row of the profile"})
    for name, (dimension, values, attributes) in coordinates(plan).items():
        dataset = hdf5.write_array(file, name, values, attributes)
        if dimension != name:
            hdf5.attach(dataset, dimension)
    for name, spec in outputs(plan.contents).items():
        sizes = plan.sizes | spec.inner
        # Filling every array now takes the disk space at the start, and marks each point as pending.
        early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        dataset = file.create_dataset(name, tuple(sizes.values()), spec.dtype, fillvalue=spec.blank, dcpl=early)
        dataset.attrs.update(spec.attributes | ({} if plan.grid else {"coordinates": " ".join(plan.axes)}))
        hdf5.attach(dataset, *sizes)
    file.create_dataset(_DONE, data=np.zeros(len(plan.spans), "i1"))
