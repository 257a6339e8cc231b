"""A benchmark as an HDF5 file."""

from os import PathLike

import h5py

from riserflow.files import hdf5
from riserflow.files.atomic import write_bytes
from riserflow.files.images import image_of
from riserflow.solver.quantities import Dataset
from riserflow.solver.studies.sweeps.columns import name_statuses


def write_benchmark(coded: Dataset, path: str | PathLike[str]) -> None:
    """The Dataset has its status in codes, as the file keeps it."""

    def fill(file: h5py.File) -> None:
        file.attrs.update(coded.attrs)
        if others := [str(name) for name in coded.coords if name not in coded.dims]:
            file.attrs["coordinates"] = " ".join(others)
        for name, variable in coded.variables.items():
            hdf5.write_array(file, str(name), variable.to_numpy(), variable.attrs)
        for name in coded.variables.keys() - set(coded.dims):
            hdf5.attach(file[name], *map(str, coded[name].dims))
        file.attrs["variables"] = " ".join(map(str, coded.data_vars))

    write_bytes(path, image_of(fill))


def read_benchmark(path: str | PathLike[str]) -> Dataset:
    import xarray

    with hdf5.opened(path, "benchmark"), xarray.open_dataset(path, engine="h5netcdf", decode_timedelta=False) as saved:
        return name_statuses(saved[saved.attrs.pop("variables").split()].load())
