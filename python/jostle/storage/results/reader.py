"""Reads a results file as tables."""

from __future__ import annotations

import io
import json
import os
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from textwrap import shorten
from typing import Any, cast

import h5py
import numpy as np
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.base.flags.catalogue import Verdict
from jostle.base.flags.records import Account
from jostle.base.keywords import KeywordWording
from jostle.base.naming import counted, folded, label, spoken_duration
from jostle.base.rules import rules_of
from jostle.base.showing import Overview, Shown, ShownTable, data_frame, table_overview
from jostle.base.types import Floats, Table
from jostle.errors import InputError
from jostle.settings import Settings, implausible, with_registered
from jostle.storage.hdf5.attributes import text_attribute
from jostle.storage.hdf5.opening import RESULTS, open_file, reading, require
from jostle.storage.output import TemporaryFolder, in_worker_process, writing
from jostle.storage.results.accounts import stored_accounts
from jostle.storage.results.selection import Selection
from jostle.storage.results.tables import Opened, StoredTables, TablePlace, values_in
from jostle.storage.results.tag_columns import stored_tags
from jostle.storage.results.warnings import all_warnings


def _settings(file: h5py.File) -> dict[str, Any]:
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        settings: dict[str, Any] = json.loads(text_attribute(file, "settings"))
        methods = settings["methods"]
        if isinstance(methods, list) and all(isinstance(name, str) for name in methods):
            return settings
    raise InputError("its attribute settings is missing, or is not the JSON that jostle wrote")


def _identity(path: Path) -> tuple[int, ...]:
    stat = path.stat()
    return stat.st_ino, stat.st_size, stat.st_mtime_ns


def _is_link_to_dataset(file: Opened, name: str) -> bool:
    """Another program may have added a link, which the list of datasets does not show."""
    try:
        return bool(name) and isinstance(file[name], h5py.Dataset)
    except KeyError:
        return False


LARGEST_IN_MEMORY = 1 << 26  # bytes, of results without a path in a worker process
_HELD: ContextVar[dict[int, Opened]] = ContextVar("held_results", default={})  # noqa: B039


class Results(Shown, Mapping[str, ShownTable]):
    """Maps table names to tables, as in `results["trips"]` or `results.to_pandas("trips")`.

    The file is opened for each read, so there is nothing to close.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = self._shown = Path(path).absolute()
        # What the run that made this object did; None when a file was only opened.
        self.computed: int | None = None
        self.reused: int | None = None
        self.notes: list[str] = []  # its warnings that the file does not show
        self._folder: TemporaryFolder | None = None
        self._contents: bytes | None = None  # the whole file, if it is held in memory
        with reading(Path(path)), open_file(self.path) as file:
            require(file, RESULTS)
            self._identity = _identity(self.path)
            self.version = text_attribute(file, "jostle_version", "unknown")
            self.settings: dict[str, Any] = _settings(file)
            self.methods: list[str] = self.settings["methods"]
            self._tables = StoredTables(file)
        self._groups = self._tables.by_name

    @cached_property
    def path(self) -> Path:
        """The file. Results that are held in memory write a temporary one when it is asked for."""
        assert self._contents is not None
        self._folder = TemporaryFolder()
        path = self._folder.path / self._shown.name
        with writing(path):
            path.write_bytes(self._contents)
        return path

    @property
    def keeps(self) -> TemporaryFolder | None:
        """The temporary folder that holds the file, and goes with this object."""
        return self._folder

    @keeps.setter
    def keeps(self, folder: TemporaryFolder | None) -> None:
        self._folder = folder
        # A pool kills its workers when it is done, and their folders would stay behind.
        if folder and in_worker_process() and self.path.stat().st_size <= LARGEST_IN_MEMORY:
            self.__dict__ = self.__getstate__()

    def __getstate__(self) -> dict[str, Any]:
        """A copy of results without a path may outlive their folder, so it carries the file."""
        state = dict(self.__dict__)
        if self._folder:
            with reading(self._shown):
                state["_contents"] = self._contents or self.path.read_bytes()
            state["_folder"] = None
            del state["path"]
        return state

    def _open(self) -> h5py.File:
        if self._contents is not None:
            return h5py.File(io.BytesIO(self._contents), "r")
        return open_file(self.path)

    def _is_unchanged(self) -> bool:
        return self._contents is not None or _identity(self.path) == self._identity

    def __enter__(self) -> Results:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def _overview(self) -> Overview:
        modes, refused = self["modes"], len(self.refused)
        columns = {self.grouped_by: modes["name"], "trips": modes["trips"]}
        columns["recorded"] = np.array(list(map(spoken_duration, modes["duration"])))
        columns |= {
            name: modes[name] for name in ("mean_g_force", "comfort_overall") if name in modes
        }
        title = f"jostle.Results {self._shown.name}: {counted(len(self.labels), 'trip')}"
        notes = [shorten(f"tables: {', '.join(self)}", 156, placeholder=" …")]
        notes += [f"{counted(len(self.warnings), 'warning')} in .warnings"] * bool(self.warnings)
        return table_overview(title + f", {refused:,} refused" * bool(refused), columns, notes)

    def __repr__(self) -> str:
        try:
            return super().__repr__()
        except InputError as error:
            return f"<jostle.Results: {error}>"

    @cached_property
    def warnings(self) -> list[str]:
        """All that the command prints. Of a file that was only opened, those that it shows."""
        if not (found := self.command_warnings()):
            return found
        return list(map(KeywordWording(self.users_texts), found))

    @property
    def users_texts(self) -> list[str]:
        """The names of the user's own that a message on these results may hold."""
        return [str(self._shown), *self.labels, *(self.settings.get("exclude") or ())]

    def command_warnings(self) -> list[str]:
        """The warnings in the command's wording, which names flags and not keywords."""
        return [*implausible(self.settings), *all_warnings(self)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._groups)

    def __len__(self) -> int:
        return len(self._groups)

    def __contains__(self, name: object) -> bool:
        return name in self._groups

    def __getitem__(self, name: str) -> ShownTable:
        return self.table(name)

    @contextmanager
    def _file(self) -> Iterator[Opened]:
        with reading(self._shown):
            if held := _HELD.get().get(id(self)):
                yield held
                return
            with self._open() as file:
                if not self._is_unchanged():
                    raise InputError("it has changed since it was opened; open it again")
                yield Opened(file)

    @contextmanager
    def held_open(self) -> Iterator[None]:
        """Makes many small reads by this thread quicker."""
        with ExitStack() as stack:
            with reading(self._shown):
                file = stack.enter_context(self._open())
            if self._is_unchanged():
                stack.callback(_HELD.reset, _HELD.set(_HELD.get() | {id(self): Opened(file)}))
            yield

    def _place(self, name: str) -> TablePlace:
        if name not in self._groups:
            raise KeyError(f"{self._shown} has no table {name!r}, only {', '.join(self)}")
        return self._groups[name]

    def array(self, path: str, rows: Any = slice(None)) -> NDArray[Any]:
        """One dataset as it is stored, such as "trips/rate", or some of its rows."""
        name = "/".join(part for part in str(path).split("/") if part not in ("", "."))
        with self._file() as file:
            if name not in self._tables.places and not _is_link_to_dataset(file, name):
                raise InputError(self._no_such_dataset(name))
            return values_in(file[name], rows)

    def _no_such_dataset(self, name: str) -> str:
        """Lists the datasets of the group that was meant, or else the groups."""
        places = self._tables.places
        groups = dict.fromkeys(place.group for place in places.values())
        group = name if name in groups else name.rpartition("/")[0]
        hint = "".join(f" (did you mean {near}?)" for near in get_close_matches(name, places, 1))
        if group in groups:
            own = [path.rpartition("/")[2] for path in places if places[path].group == group]
            return f"it has no dataset {name!r}{hint}; {group} holds {', '.join(own)}"
        return f"it has no dataset {name!r}{hint}; give GROUP/NAME, from {', '.join(groups)}"

    @cached_property
    def _names(self) -> Table:
        return {column: self.array(f"trips/{column}") for column in ("mode", "name")}

    @cached_property
    def labels(self) -> list[str]:
        """Each trip as MODE/NAME."""
        return list(map(label, *self._names.values()))

    def by_mode(self, values: NDArray[Any]) -> Floats:
        """Sums a number for each trip into one for each row of `modes`."""
        rows = {name: row for row, name in enumerate(self.array("modes/name"))}
        sums = np.bincount([rows[mode] for mode in self._names["mode"]], values, len(rows))
        return np.asarray(sums, np.float64)

    @cached_property
    def _tag_links(self) -> dict[str, str]:
        with self._file() as file:
            return stored_tags(file["trips"])

    @property
    def tags(self) -> list[str]:
        """The names of the tags that any trip has."""
        return list(self._tag_links)

    def tag(self, name: str) -> NDArray[Any]:
        """Each trip's value of a tag, or "". In `trips`, a tag such as `device` is `tag_device`."""
        links = {folded(tag): link for tag, link in self._tag_links.items()}
        if not (link := self._tag_links.get(name) or links.get(folded(name))):
            others = f"only {', '.join(self.tags)}" if links else "nor any other"
            raise InputError(f"{self._shown} has no tag {name!r}, {others}").naming(self.tags)
        return self.array(f"trips/{link}")

    def values_of(self, name: str, wanted: Iterable[str] = ()) -> NDArray[Any]:
        """Each trip's "mode", "type" or value of a tag.

        A tag may have one of those names too. It is meant if only it has the `wanted` values.
        Without any, a tag `type` is meant unless a mode key gave the types.
        """
        is_own = name in ("mode", "type") or (name == "own_mode" and self.grouped_by != "mode")
        if not is_own:
            return self.tag(name)
        own = self.array(f"trips/{name}")
        if name not in map(folded, self.tags):
            return own
        asked = set(map(folded, wanted))
        if asked:
            return own if asked <= set(map(folded, own)) else self.tag(name)
        return self.tag(name) if name == "type" and not self.settings.get("mode_key") else own

    def select(self, /, **wanted: Any) -> Selection:
        """The trips with all of these: `select(mode=["Bus", "Tram"], person="p1")`."""
        return Selection(self, wanted)

    def to_pandas(self, table: str = "trips", **wanted: Any) -> Any:
        """A table as a DataFrame. `wanted` chooses trips, as for `select`."""
        return data_frame((self.select(**wanted) if wanted else self)[table])

    @property
    def grouped_by(self) -> str:
        """What `modes` and the column `mode` hold: "mode", or the tag that took its place."""
        return str(self.settings.get("group_by") or "mode")

    @cached_property
    def chosen(self) -> Settings:
        """The methods' settings as an object."""
        known = rules_of(with_registered(Settings))
        values = {name: each for name, each in self.settings.items() if name in known}
        if values.get("clip") == Settings.clip:
            del values["clip"]  # The file does not say whether it was given.
        return Settings.of(**values)

    @cached_property
    def accounts(self) -> list[Account]:
        """Each trip's statuses, flags and origins of derived streams, as typed values."""
        with self._file() as file:
            return stored_accounts(file["trips"], self.methods)

    def analysed(self, method: str) -> NDArray[np.bool_]:
        """For each trip, whether this method neither refused nor skipped it."""
        if method not in self.methods:
            raise InputError(f"{self._shown} has no results of the method {method}")
        return np.array([account.status_of(method).ok for account in self.accounts], bool)

    def skipped(self, method: str) -> Counter[str]:
        """How many trips this method skipped, by the reason."""
        statuses = (account.status_of(method) for account in self.accounts)
        return Counter(status.reason for status in statuses if status.verdict is Verdict.SKIPPED)

    @property
    def refused(self) -> list[tuple[str, str]]:
        """The label and reason of each trip that any method refused."""
        return [
            (trip, account.status.reason)
            for trip, account in zip(self.labels, self.accounts, strict=True)
            if not account.status.ok
        ]

    def trip_index(self, trip: int | str) -> int:
        """The row of a trip given as MODE/NAME, or as that row."""
        if isinstance(trip, str) and trip in self.labels:
            return self.labels.index(trip)
        if isinstance(trip, str) or not 0 <= trip < len(self.labels):
            raise InputError(f"{self._shown} has no trip {trip!r}; give MODE/NAME or a row number")
        return int(trip)

    def rows(self, name: str, trip: int | str | None = None) -> range:
        """The rows of a table, or those of one trip."""
        path = self._place(name).group
        index = None if trip is None else self.trip_index(trip)
        with self._file() as file:
            if f"{path}/trip" in self._tables.places:
                owners = file[f"{path}/trip"]
                owners = owners[:] if index is not None and len(owners) < 1 << 16 else owners
                return (
                    range(len(owners))
                    if index is None
                    else range(bisect_left(owners, index), bisect_left(owners, index + 1))
                )
            if path != "trips" and f"{path}/name" in self._tables.places:
                if index is not None:
                    raise InputError(f"the table {name} has no rows by trip")
                return range(len(file[f"{path}/name"]))
        return range(len(self.labels)) if index is None else range(index, index + 1)

    def table(self, name: str, trip: int | str | None = None, *, named: bool = True) -> ShownTable:
        """A whole table, or one trip's part of it. `named` adds each row's mode and trip name."""
        rows = self.rows(name, trip)
        return ShownTable(self._read(name, slice(rows.start, rows.stop), named)[0])

    def of_trips(self, name: str, trips: NDArray[np.intp]) -> ShownTable:
        """The rows of these trips, which are in order."""
        with self.held_open():
            runs = np.split(trips, np.flatnonzero(np.diff(trips) > 1) + 1) if len(trips) else []
            ends = [(self.rows(name, run[0]).start, self.rows(name, run[-1]).stop) for run in runs]
            parts = [self._read(name, slice(*each))[0] for each in ends or [(0, 0)]]
        return ShownTable({key: np.concatenate([part[key] for part in parts]) for key in parts[0]})

    def blocks(self, name: str, cells: int = 1 << 18) -> Iterator[Table]:
        """A table too large for memory, in pieces of about `cells` values."""
        step = max(1, cells // sum(map(len, self._read(name, slice(0, 1))[0].values()), 1))
        for first in range(0, max(len(self.rows(name)), 1), step):
            yield self._read(name, slice(first, first + step))[0]

    def units(self, name: str) -> dict[str, str]:
        return self._read(name, slice(0, 0))[1]

    def _read(self, name: str, rows: slice, named: bool = True) -> tuple[Table, dict[str, str]]:
        place, names = self._place(name), self._names if named else {}
        with self._file() as file:
            return self._tables.read(place, file, rows, names)


@public
def open_results(path: str | os.PathLike[str]) -> Results:
    """Opens what `analyze` wrote. Raises ValueError naming the file if it is anything else."""
    return Results(path)


def as_results(results: Results | str | os.PathLike[str]) -> Results:
    if isinstance(given := cast(object, results), Selection):
        raise InputError(
            "a Selection only gives tables; give the whole results, or analyze those trips alone"
        )
    if not isinstance(given, Results | str | os.PathLike):
        raise InputError(
            f"results must be what analyze gives, or a path, not {type(given).__name__}"
        )
    return results if isinstance(results, Results) else Results(results)
