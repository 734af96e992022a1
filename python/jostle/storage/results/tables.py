"""How the datasets of a results file make flat tables."""

from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Table
from jostle.errors import InputError
from jostle.storage.hdf5.attributes import as_text, text_attribute
from jostle.storage.results.tag_columns import header_of


class TablePlace(NamedTuple):
    """Where a table is stored. Datasets by frequency form a table for each axis."""

    group: str
    axis: str = ""

    @property
    def wide(self) -> bool:
        """Beside their axis they get a column for each frequency, and elsewhere a row."""
        return self.axis.startswith(f"/{self.group}/")

    @property
    def name(self) -> str:
        """The axis /G/fine_frequency gives fine_G beside it, and modes_fine_G in /modes."""
        home, _, axis = self.axis.strip("/").rpartition("/")
        by_axis = axis.removesuffix("frequency") + home
        return "_".join(filter(None, ("" if self.wide else self.group, by_axis))).replace("/", "_")


class Opened(dict[str, Any]):
    """A file's groups and datasets by path, each looked up once."""

    def __init__(self, file: h5py.File) -> None:
        self._file = file

    def __missing__(self, path: str) -> Any:
        return self.setdefault(path, self._file[path])


class _Column(NamedTuple):
    path: str
    headers: list[str]  # one, unless it has a value for each band or frequency
    units: str


def values_in(dataset: h5py.Dataset, rows: Any = slice(None)) -> NDArray[Any]:
    return np.asarray(dataset.asstr()[rows] if dataset.dtype.kind == "O" else dataset[rows])


def _headers(name: str, dataset: h5py.Dataset, by_band: bool) -> list[str]:
    if dataset.ndim < 2 or not by_band:
        return [header_of(name, dataset)]
    labels = np.ravel(dataset.attrs.get("columns", ()))
    if dataset.shape[1:] != labels.shape:
        raise InputError(f"the attribute columns of {dataset.name} does not name each column")
    return [f"{name}_{as_text(each)}" for each in labels]


class StoredTables:
    def __init__(self, file: h5py.File) -> None:
        self.places: dict[str, TablePlace] = {}  # by each dataset's path
        self._columns: dict[TablePlace, list[_Column]] = {}
        file.visititems(self._note)
        self._axes = {place.axis for place in self.places.values()}
        stored = (place for path, place in self.places.items() if f"/{path}" not in self._axes)
        self.by_name = {place.name: place for place in (TablePlace("trips"), *stored)}

    def _note(self, path: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset):
            self.places[path] = TablePlace(path.rpartition("/")[0], text_attribute(item, "axis"))

    def _columns_at(self, place: TablePlace, file: Opened) -> list[_Column]:
        if place not in self._columns:
            frequencies = file[place.axis][:].tolist() if place.wide else []
            paths = (f"{place.group}/{link}" for link in file[place.group])
            self._columns[place] = [
                _Column(
                    path,
                    [f"{frequency!r} Hz" for frequency in frequencies]
                    or _headers(path.rpartition("/")[2], file[path], not place.axis),
                    text_attribute(file[path], "units"),
                )
                for path in paths
                if self.places.get(path) == place and f"/{path}" not in self._axes
            ]
        return self._columns[place]

    def read(
        self, place: TablePlace, file: Opened, rows: slice, names: Table
    ) -> tuple[Table, dict[str, str]]:
        """The columns and their units. `names` are the trips' modes and names, if wanted."""
        own_names, owned = (f"{place.group}/{each}" for each in ("name", "trip"))
        found: list[tuple[str, NDArray[Any], str]] = []
        if long := place.axis and not place.wide:
            labels, frequency = values_in(file[own_names], rows), file[place.axis][:]
            found.append(("name", np.repeat(labels, len(frequency)), "text"))
            found.append(("frequency", np.tile(frequency, len(labels)), "Hz"))
        elif names and own_names not in self.places:
            owners = file[owned][rows] if owned in self.places else rows
            found += [(column, names[column][owners], "text") for column in names]
        for path, headers, units in self._columns_at(place, file):
            values = values_in(file[path], rows)
            parts = [values.ravel()] if long or values.ndim == 1 else values.T
            found += zip(headers, parts, [units] * len(headers), strict=True)
        return {column: values for column, values, _ in found}, {
            column: units for column, _, units in found
        }
