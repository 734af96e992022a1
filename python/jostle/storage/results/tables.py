"""This module reads the datasets of a results file as flat tables."""

from bisect import bisect_left
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Table
from jostle.errors import InputError
from jostle.storage.hdf5.attributes import as_text, text_attribute
from jostle.storage.results.tag_columns import header_of

SEARCHED_ON_DISK = 1 << 16  # rows; a shorter column `trip` is read whole before it is searched


class TablePlace(NamedTuple):
    """The place where a table is stored.

    A table consists of the datasets of one `group` that have the same `axis`. That is the path of
    the dataset that lists their frequencies, or "" if their values are not by frequency.
    """

    group: str
    axis: str = ""

    @property
    def wide(self) -> bool:
        """Return whether each frequency gets a column, which it does if the axis is in the group.

        In any other table with an axis, each frequency gets a row.
        """
        return self.axis.startswith(f"/{self.group}/")

    @property
    def name(self) -> str:
        """Return the name of the table.

        >>> axis = "/spectra/fine_frequency"
        >>> TablePlace("spectra", axis).name, TablePlace("modes", axis).name
        ('fine_spectra', 'modes_fine_spectra')
        """
        axis_group, _, axis = self.axis.strip("/").rpartition("/")
        parts = ["" if self.wide else self.group, axis.removesuffix("frequency") + axis_group]
        return "_".join(filter(None, parts)).replace("/", "_")


class CachedFile(dict[str, Any]):
    """An open file's groups and datasets by path. Each is looked up in HDF5 only once."""

    def __init__(self, file: h5py.File) -> None:
        self._file = file

    def __missing__(self, path: str) -> Any:
        return self.setdefault(path, self._file[path])


class _StoredColumn(NamedTuple):
    """One dataset of a table. It has one header, or one for each band or frequency."""

    path: str
    headers: list[str]
    units: str


def values_in(dataset: h5py.Dataset, rows: Any = slice(None)) -> NDArray[Any]:
    """Return these rows of a dataset, with any texts decoded."""
    return np.asarray(dataset.asstr()[rows] if dataset.dtype.kind == "O" else dataset[rows])


def _headers(name: str, dataset: h5py.Dataset, by_band: bool) -> list[str]:
    """Return the dataset's one header, or a header for each band if it has a second dimension."""
    if dataset.ndim < 2 or not by_band:
        return [header_of(name, dataset)]
    bands = np.ravel(dataset.attrs.get("columns", ()))
    if dataset.shape[1:] != bands.shape:
        raise InputError(f"the attribute columns of {dataset.name} does not name each column")
    return [f"{name}_{as_text(band)}" for band in bands]


class StoredTables:
    """The list of a file's tables, with the means to read them.

    `by_name` gives the place of each table. The object does not keep the file open, so each
    method is given the open file.
    """

    def __init__(self, file: h5py.File) -> None:
        self._places: dict[str, TablePlace] = {}  # The key is a dataset's path.
        self._columns: dict[TablePlace, list[_StoredColumn]] = {}
        file.visititems(self._add_dataset)
        self._axes = {place.axis for place in self._places.values()}
        stored = (place for path, place in self._places.items() if f"/{path}" not in self._axes)
        self.by_name = {place.name: place for place in (TablePlace("trips"), *stored)}

    def _add_dataset(self, path: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset):
            self._places[path] = TablePlace(path.rpartition("/")[0], text_attribute(item, "axis"))

    def _columns_at(self, place: TablePlace, file: CachedFile) -> list[_StoredColumn]:
        if place not in self._columns:
            frequencies = file[place.axis][:].tolist() if place.wide else []
            by_frequency = [f"{frequency!r} Hz" for frequency in frequencies]
            columns = []
            for link in file[place.group]:
                path = f"{place.group}/{link}"
                if self._places.get(path) == place and f"/{path}" not in self._axes:
                    headers = by_frequency or _headers(link, file[path], by_band=not place.axis)
                    units = text_attribute(file[path], "units")
                    columns.append(_StoredColumn(path, headers, units))
            self._columns[place] = columns
        return self._columns[place]

    def rows(self, place: TablePlace, file: CachedFile, trip: int | None) -> range:
        """Return the rows of a table, or those that belong to the given row of `trips`."""
        if f"{place.group}/trip" in self._places:
            owners = file[f"{place.group}/trip"]
            if trip is None:
                return range(len(owners))
            owners = owners[:] if len(owners) < SEARCHED_ON_DISK else owners
            return range(bisect_left(owners, trip), bisect_left(owners, trip + 1))
        if place.group != "trips" and f"{place.group}/name" in self._places:
            if trip is not None:
                raise InputError(f"the table {place.name} has no rows by trip")
            return range(len(file[f"{place.group}/name"]))
        return range(len(file["trips/name"])) if trip is None else range(trip, trip + 1)

    def read(
        self, place: TablePlace, file: CachedFile, rows: slice, trip_names: Table
    ) -> tuple[Table, dict[str, str]]:
        """Return these rows of a table, and the units of its columns.

        `trip_names` is empty, or has the columns `mode` and `name` of `trips`. Those are added to
        a table whose rows belong to trips.
        """
        name_path, trip_path = f"{place.group}/name", f"{place.group}/trip"
        table: Table = {}
        row_per_frequency = place.axis != "" and not place.wide
        if row_per_frequency:
            names, frequency = values_in(file[name_path], rows), file[place.axis][:]
            table["name"] = np.repeat(names, len(frequency))
            table["frequency"] = np.tile(frequency, len(names))
        elif trip_names and name_path not in self._places:
            owners = file[trip_path][rows] if trip_path in self._places else rows
            table = {header: values[owners] for header, values in trip_names.items()}
        units = {header: "Hz" if header == "frequency" else "text" for header in table}
        for column in self._columns_at(place, file):
            values = values_in(file[column.path], rows)
            parts = [values.ravel()] if row_per_frequency or values.ndim == 1 else values.T
            table.update(zip(column.headers, parts, strict=True))
            units.update(dict.fromkeys(column.headers, column.units))
        return table, units

    def array(self, path: str, file: CachedFile, rows: Any) -> NDArray[Any]:
        """Return these rows of one dataset, or raise InputError with the names that do exist."""
        path = "/".join(part for part in path.split("/") if part not in ("", "."))
        # Another program may have added a link to a dataset, which `_places` does not list.
        is_dataset = path in self._places
        if path and not is_dataset:
            with suppress(KeyError):
                is_dataset = isinstance(file[path], h5py.Dataset)
        if not is_dataset:
            raise InputError(self._no_such_dataset(path))
        return values_in(file[path], rows)

    def _no_such_dataset(self, path: str) -> str:
        """Return a message that lists the datasets of the intended group, or else the groups."""
        message = f"it has no dataset {path!r}"
        if similar := get_close_matches(path, self._places, 1):
            message += f" (did you mean {similar[0]}?)"
        members: dict[str, list[str]] = {}
        for dataset, place in self._places.items():
            members.setdefault(place.group, []).append(dataset.rpartition("/")[2])
        group = path if path in members else path.rpartition("/")[0]
        if group in members:
            return f"{message}; {group} holds {', '.join(members[group])}"
        return f"{message}; give GROUP/NAME, from {', '.join(members)}"
