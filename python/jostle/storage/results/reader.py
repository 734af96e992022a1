"""This module defines `Results`, through which users and methods read a results file."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from textwrap import shorten
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.base.flags.catalogue import Verdict
from jostle.base.flags.records import Account
from jostle.base.identity import has_tags, split_tags, without_numbers
from jostle.base.keywords import KeywordWording
from jostle.base.naming import comparable, fold_case, format_count, format_duration, label
from jostle.base.rules import rules_by_name
from jostle.base.showing import Displayable, Overview, ShownTable, data_frame, table_overview
from jostle.base.types import Floats, Table
from jostle.errors import InputError
from jostle.methods import method_attributes
from jostle.settings import Settings, warnings_of_implausible, with_registered
from jostle.storage.hdf5.attributes import text_attribute
from jostle.storage.hdf5.opening import RESULTS, open_file, reading, require_kind
from jostle.storage.results.accounts import stored_accounts
from jostle.storage.results.file import ResultsFile
from jostle.storage.results.selection import Selection
from jostle.storage.results.tables import StoredTables, TablePlace
from jostle.storage.results.tag_columns import stored_tag_links
from jostle.storage.results.warnings import flag_warnings


def _read_settings(file: h5py.File) -> dict[str, Any]:
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        settings: dict[str, Any] = json.loads(text_attribute(file, "settings"))
        methods = settings["methods"]
        if isinstance(methods, list) and all(isinstance(name, str) for name in methods):
            return settings
    raise InputError("its attribute settings is missing, or is not the JSON that jostle wrote")


class Results(ResultsFile, Displayable, Mapping[str, ShownTable]):
    """The tables of a results file, by name, as in ``results["trips"]``.

    `analyze` and `open_results` return this mapping. A table is a dict of equally long arrays, and
    `units` gives the unit of each column. The file is opened for each read, so there is nothing to
    close. A read raises InputError if the file has changed since this object was made.

    Parameters
    ----------
    path : str or path-like
        A results file that `analyze` wrote.

    Attributes
    ----------
    path : pathlib.Path
        The absolute path of the file.
    version : str
        The version of jostle that wrote the file.
    methods : list of str
        The methods that were run.
    settings : dict
        The settings of the run, as they are stored. `chosen` gives them as `Settings`.
    computed, reused : int or None
        The number of trips that `analyze` computed, and the number that it took from an earlier
        run. They are None if the file was only opened.
    notes : list of str
        The warnings of the run that the file does not record. `warnings` includes them.

    Raises
    ------
    InputError
        If the file cannot be read, is not a results file, or needs a newer jostle.

    References
    ----------
    .. [1] docs/file-formats.md, "Results" and "Tables and CSV", lists the tables and their columns.

    Examples
    --------
    A synthetic trip shakes at 5 Hz for a minute, and has 100 samples a second.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> linear = np.outer(np.sin(2 * np.pi * 5 * time), [0.1, 0.2, 1.0])
    >>> results = jostle.analyze({"Bus/morning": jostle.Trip.from_arrays(time, linear=linear)})
    >>> results.labels
    ['Bus/morning']
    >>> results["trips"]["rate"].round(), results.units("trips")["rate"]
    (array([100.]), 'Hz')
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.computed: int | None = None
        self.reused: int | None = None
        self.notes: list[str] = []
        with reading(Path(path)), open_file(Path(path).absolute()) as file:
            require_kind(file, RESULTS)
            super().__init__(Path(path))
            self.version = text_attribute(file, "jostle_version", "unknown")
            self.settings: dict[str, Any] = _read_settings(file)
            self.methods: list[str] = self.settings["methods"]
            self._tables = StoredTables(file)

    def __enter__(self) -> Results:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables.by_name)

    def __len__(self) -> int:
        return len(self._tables.by_name)

    def __contains__(self, name: object) -> bool:
        return name in self._tables.by_name

    def __getitem__(self, name: str) -> ShownTable:
        return self.table(name)

    def __repr__(self) -> str:
        try:
            return super().__repr__()
        except InputError as error:
            return f"<jostle.Results: {error}>"

    def _overview(self) -> Overview:
        modes = self["modes"]
        columns = {self.grouped_by: modes["name"], "trips": modes["trips"]}
        columns["recorded"] = np.array([format_duration(seconds) for seconds in modes["duration"]])
        for name in ("mean_g_force", "comfort_overall"):
            if name in modes:
                columns[name] = modes[name]
        title = f"jostle.Results {self._shown.name}: {format_count(len(self.labels), 'trip')}"
        if refused := self.refused:
            title += f", {len(refused):,} refused"
        notes = [shorten(f"tables: {', '.join(self)}", 156, placeholder=" …")]
        if self.warnings:
            notes.append(f"{format_count(len(self.warnings), 'warning')} in .warnings")
        return table_overview(title, columns, notes)

    def table(self, name: str, trip: int | str | None = None, *, named: bool = True) -> ShownTable:
        """Read a whole table, or one trip's part of it.

        Parameters
        ----------
        name : str
            The name of the table, such as "peaks".
        trip : int or str, optional
            The trip's label, MODE/TRIP, or its row in ``trips``. By default all trips are read.
        named : bool, default True
            Whether to add the columns ``mode`` and ``name`` of each row's trip.

        Returns
        -------
        Table
            The columns by name. `units` gives their units.

        Raises
        ------
        KeyError
            If there is no such table.
        InputError
            If there is no such trip, or the table's rows do not belong to trips.
        """
        rows = self.rows(name, trip)
        return ShownTable(self._read(name, slice(rows.start, rows.stop), named)[0])

    def to_pandas(self, table: str = "trips", **wanted: Any) -> Any:
        """Read a table as a DataFrame. This needs pandas.

        Parameters
        ----------
        table : str, default "trips"
            The name of the table.
        **wanted
            The trips to keep, as for `select`. By default all are kept.

        Returns
        -------
        pandas.DataFrame
            The table's columns.
        """
        tables = self.select(**wanted) if wanted else self
        return data_frame(tables[table])

    def select(self, /, **wanted: Any) -> Selection:
        """Choose trips by mode, type and tags, as in ``select(mode=["Bus", "Tram"], person="p1")``.

        Parameters
        ----------
        **wanted
            Each keyword is ``mode``, ``type`` or the name of a tag, with one value or a list of
            values. A trip has to match every keyword.

        Returns
        -------
        Selection
            The tables of those trips.

        Raises
        ------
        InputError
            If there is no such tag, or no trip has one of the values.
        """
        return Selection(self, wanted)

    def of_trips(self, name: str, trips: NDArray[np.intp]) -> ShownTable:
        """Read the part of a table that belongs to several trips.

        Parameters
        ----------
        name : str
            The name of the table.
        trips : ndarray of int
            The trips' rows in ``trips``, in ascending order.

        Returns
        -------
        Table
            The rows of those trips, with each one's mode and trip name.
        """
        if not len(trips):
            return ShownTable(self._read(name, slice(0, 0))[0])
        parts = []
        with self.held_open():
            for consecutive in np.split(trips, np.flatnonzero(np.diff(trips) > 1) + 1):
                first, last = self.rows(name, consecutive[0]), self.rows(name, consecutive[-1])
                parts.append(self._read(name, slice(first.start, last.stop))[0])
        return ShownTable({key: np.concatenate([part[key] for part in parts]) for key in parts[0]})

    def blocks(self, name: str, cells: int = 1 << 18) -> Iterator[Table]:
        """Read a table that is too large for memory, a block of rows at a time.

        Parameters
        ----------
        name : str
            The name of the table.
        cells : int, default 262144
            The approximate number of values in a block.

        Yields
        ------
        Table
            The next rows. A table without rows gives one empty block.
        """
        first_row, _ = self._read(name, slice(0, 1))
        length = max(1, cells // (1 + sum(map(len, first_row.values()))))
        for first in range(0, max(len(self.rows(name)), 1), length):
            yield self._read(name, slice(first, first + length))[0]

    def units(self, name: str) -> dict[str, str]:
        """Return the units of a table's columns.

        Parameters
        ----------
        name : str
            The name of the table.

        Returns
        -------
        dict
            The unit of each column, such as "Hz", or "text" for a column of texts.
        """
        return self._read(name, slice(0, 0))[1]

    def rows(self, name: str, trip: int | str | None = None) -> range:
        """Return the row numbers of a table, or those that belong to one trip.

        Parameters
        ----------
        name : str
            The name of the table.
        trip : int or str, optional
            The trip's label, MODE/TRIP, or its row in ``trips``.

        Returns
        -------
        range
            The rows of the stored datasets, counted from 0.
        """
        place = self._place(name)
        index = None if trip is None else self.trip_index(trip)
        with self._file() as file:
            return self._tables.rows(place, file, index)

    def array(self, path: str, rows: Any = slice(None)) -> NDArray[Any]:
        """Read one dataset as it is stored, or some of its rows.

        Parameters
        ----------
        path : str
            The dataset's path in the file, such as "trips/rate".
        rows : int, slice or array_like, default slice(None, None, None)
            The rows to read, as an index that h5py accepts. By default all are read.

        Returns
        -------
        ndarray
            The values. Texts are given as `str`.

        Raises
        ------
        InputError
            If there is no such dataset.
        """
        with self._file() as file:
            return self._tables.array(str(path), file, rows)

    def _place(self, name: str) -> TablePlace:
        if name not in self:
            raise KeyError(f"{self._shown} has no table {name!r}, only {', '.join(self)}")
        return self._tables.by_name[name]

    def _read(self, name: str, rows: slice, named: bool = True) -> tuple[Table, dict[str, str]]:
        """Return some rows of a table, and the units of its columns."""
        place = self._place(name)
        trip_names = self._trip_names if named else {}
        with self._file() as file:
            return self._tables.read(place, file, rows, trip_names)

    @cached_property
    def _trip_names(self) -> Table:
        return {column: self.array(f"trips/{column}") for column in ("mode", "name")}

    @cached_property
    def labels(self) -> list[str]:
        """Return each trip's label, MODE/TRIP, in the order of the table ``trips``."""
        return list(map(label, self._trip_names["mode"], self._trip_names["name"]))

    def trip_index(self, trip: int | str) -> int:
        """Return a trip's row in the table ``trips``.

        Parameters
        ----------
        trip : int or str
            The trip's label, MODE/TRIP, or its row.

        Returns
        -------
        int
            The row, counted from 0.

        Raises
        ------
        InputError
            If there is no such trip.
        """
        if isinstance(trip, str) and trip in self.labels:
            return self.labels.index(trip)
        if isinstance(trip, str) and len(rows := self._rows_called(trip)) == 1:
            return rows[0]
        if isinstance(trip, str) or not 0 <= trip < len(self.labels):
            raise InputError(f"{self._shown} has no trip {trip!r}; give MODE/NAME or a row number")
        return int(trip)

    def _rows_called(self, typed: str) -> list[int]:
        """Return the rows of the trips that a label, or MODE/TRIP[TAG=VALUE], may mean."""
        name, wanted = split_tags(typed)
        spell = without_numbers if wanted else comparable
        tags = {tag: self.tag(tag) for tag in self.tags} if wanted else {}
        return [
            row
            for row, trip in enumerate(self.labels)
            if comparable(name) in (comparable(trip), spell(trip))
            and has_tags({tag: values[row] for tag, values in tags.items()}, wanted)
        ]

    def by_mode(self, values: NDArray[Any]) -> Floats:
        """Add up a number over the trips of each mode.

        Parameters
        ----------
        values : ndarray
            A number for each row of the table ``trips``.

        Returns
        -------
        ndarray
            The sum for each row of the table ``modes``.
        """
        rows = {name: row for row, name in enumerate(self.array("modes/name"))}
        sums = np.bincount([rows[mode] for mode in self._trip_names["mode"]], values, len(rows))
        return np.asarray(sums, np.float64)

    @cached_property
    def _tag_links(self) -> dict[str, str]:
        with self._file() as file:
            return stored_tag_links(file["trips"])

    @property
    def tags(self) -> list[str]:
        """Return the names of the tags that any trip has."""
        return list(self._tag_links)

    def tag(self, name: str) -> NDArray[Any]:
        """Return each trip's value of a tag.

        Parameters
        ----------
        name : str
            The tag's own name, in any letter case. Its column in ``trips`` may have another name:
            a tag ``device`` is the column ``tag_device``, since jostle has a column ``device``.

        Returns
        -------
        ndarray of str
            A text for each trip, which is "" if the trip lacks the tag.

        Raises
        ------
        InputError
            If no trip has the tag.
        """
        in_any_case = {fold_case(tag): link for tag, link in self._tag_links.items()}
        link = self._tag_links.get(name) or in_any_case.get(fold_case(name))
        if not link:
            others = f"only {', '.join(self.tags)}" if self.tags else "nor any other"
            raise InputError(f"{self._shown} has no tag {name!r}, {others}").naming(self.tags)
        return self.array(f"trips/{link}")

    def values_of(self, name: str, wanted: Iterable[str] = ()) -> NDArray[Any]:
        """Return each trip's mode, type, or value of a tag.

        Parameters
        ----------
        name : str
            This is "mode", "type" or the name of a tag. After ``group_by`` it may be "own_mode".
        wanted : iterable of str, default ()
            The values that the caller is looking for. They matter only if a tag has the same name
            as jostle's column. The tag is then used unless the column has all of these values.
            Without any, the column is used, except that a tag ``type`` is preferred if no mode key
            gave the types.

        Returns
        -------
        ndarray of str
            A text for each trip.
        """
        if name not in ("mode", "type") and (name != "own_mode" or self.grouped_by == "mode"):
            return self.tag(name)
        column = self.array(f"trips/{name}")
        if name not in map(fold_case, self.tags):
            return column
        if wanted_texts := set(map(fold_case, wanted)):
            return column if wanted_texts <= set(map(fold_case, column)) else self.tag(name)
        return self.tag(name) if name == "type" and not self.settings.get("mode_key") else column

    @property
    def grouped_by(self) -> str:
        """Return what ``modes`` and the column ``mode`` hold: "mode", or the tag in its place."""
        return str(self.settings.get("group_by") or "mode")

    @cached_property
    def chosen(self) -> Settings:
        """Return the settings with which the methods ran, as a `Settings` object."""
        known = rules_by_name(with_registered(Settings))
        values = {name: value for name, value in self.settings.items() if name in known}
        if values.get("clip") == Settings.clip:
            del values["clip"]  # The file does not say whether the user gave it.
        return Settings.of(**values)

    @cached_property
    def accounts(self) -> list[Account]:
        """Return each trip's statuses, flags and origins of derived streams, as typed values."""
        with self._file() as file:
            return stored_accounts(file["trips"], self.methods)

    def analysed(self, method: str) -> NDArray[np.bool_]:
        """Mark the trips that a method neither refused nor skipped.

        Parameters
        ----------
        method : str
            The name of a method, such as "spectra".

        Returns
        -------
        ndarray of bool
            A value for each trip.

        Raises
        ------
        InputError
            If the method was not run.
        """
        if method not in self.methods:
            raise InputError(f"{self._shown} has no results of the method {method}")
        return np.array([account.status_of(method).ok for account in self.accounts], bool)

    def skipped(self, method: str) -> Counter[str]:
        """Count the trips that a method skipped, such as those without a stream that it needs.

        Parameters
        ----------
        method : str
            The name of a method, such as "steps".

        Returns
        -------
        collections.Counter
            The number of trips for each reason.
        """
        statuses = (account.status_of(method) for account in self.accounts)
        return Counter(status.reason for status in statuses if status.verdict is Verdict.SKIPPED)

    @property
    def refused(self) -> list[tuple[str, str]]:
        """Return the label of each trip that any method refused, with the reason."""
        pairs = zip(self.labels, self.accounts, strict=True)
        return [(trip, account.status.reason) for trip, account in pairs if not account.status.ok]

    @cached_property
    def warnings(self) -> list[str]:
        """Return the warnings that the command prints, with keywords in place of its options.

        A file that was only opened gives those that follow from its contents.
        """
        warnings = self.command_warnings()
        return list(map(KeywordWording(self.users_texts), warnings)) if warnings else []

    def command_warnings(self) -> list[str]:
        """Return the warnings as the command prints them.

        Returns
        -------
        list of str
            The same as `warnings`, but they name options such as ``--rate``, and not keywords.
        """
        warnings = [*warnings_of_implausible(self.settings), *self.notes]
        for name in self.methods:
            for reason, trips in self.skipped(name).items():
                warnings.append(f"{name} was skipped for {format_count(trips, 'trip')}: {reason}")
        warnings += flag_warnings(self.accounts, self.labels)
        for warnings_of_method in method_attributes(self.methods, "summary", "warnings"):
            warnings += warnings_of_method(self)
        return warnings

    @property
    def users_texts(self) -> list[str]:
        """Return the path and the names that the user chose, which no message may reword."""
        return [str(self._shown), *self.labels, *(self.settings.get("exclude") or ())]


@public
def open_results(path: str | os.PathLike[str]) -> Results:
    """Open a results file that `analyze` wrote.

    Parameters
    ----------
    path : str or path-like
        The results file.

    Returns
    -------
    Results
        The tables by name. Each is read when it is asked for, and there is nothing to close.

    Raises
    ------
    InputError
        If the file cannot be read, is not a results file, or needs a newer jostle. This is a
        ValueError, and its message names the file.

    References
    ----------
    .. [1] docs/file-formats.md, "Results" and "Tables and CSV", lists the tables and their columns.

    Examples
    --------
    A synthetic trip shakes at 5 Hz, so its spectrum has a peak there.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> linear = np.outer(np.sin(2 * np.pi * 5 * time), [0.1, 0.2, 1.0])
    >>> _ = jostle.analyze(jostle.Trip.from_arrays(time, linear=linear), "results.h5")
    >>> peaks = jostle.open_results("results.h5")["peaks"]
    >>> round(float(peaks["frequency"][0]), 1)
    5.0
    """
    return Results(path)


def as_results(results: object) -> Results:
    """Return the results that a user gave as `Results` or as a path, or raise InputError."""
    if isinstance(results, Results):
        return results
    if isinstance(results, str | os.PathLike):
        return Results(results)
    if isinstance(results, Selection):
        raise InputError(
            "a Selection only gives tables; give the whole results, or analyze those trips alone"
        )
    raise InputError(f"results must be what analyze gives, or a path, not {type(results).__name__}")
