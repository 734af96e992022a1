"""`open_archive` gives the trips of an archive by label, and reads each one on request."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from copy import copy
from difflib import get_close_matches
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from jostle.arguments.public import public
from jostle.base.flags.catalogue import Finding
from jostle.base.identity import Names, has_tags, split_tags, tag_values, without_numbers
from jostle.base.naming import comparable, fold_case, format_count, label
from jostle.base.showing import Displayable, Overview, table_overview
from jostle.batch.sources.source import Source, sources_in_archive
from jostle.batch.sources.stretches import failed_checksums
from jostle.errors import InputError
from jostle.readers.discover.discovery import discover
from jostle.readers.options import ReadOptions
from jostle.storage.archive.listing import ListedTrip, Place, list_trips
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.fingerprints import checksum
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.storage.results.selection import mark_wanted
from jostle.trip import Trip


def _archive_files(path: Path) -> list[Path]:
    """Return the files of an archive, which is one file or a folder of parts."""
    if not path.is_dir():
        return [path]
    files = [
        file for file in discover(path) if isinstance(file, Path) and not is_kind(RESULTS, file)
    ]
    if not files:
        raise InputError(f"{path}: it holds no archive; ingest makes one from recordings")
    return files


class Archive(Displayable, Mapping[str, Trip]):
    """A read-only mapping from the labels "MODE/TRIP" to the trips of an archive.

    `open_archive` returns it. A `Trip` is read from the file each time that you ask for it. You may
    also name a trip with its tags, as in ``archive["Bus/ride[person=p2]"]``. No file stays open, so
    there is nothing to close. `analyze` and `ingest` take an archive as their input.

    Parameters
    ----------
    path : str or path-like
        The file or the folder that `ingest` wrote.

    Attributes
    ----------
    path : pathlib.Path
        The absolute path of the archive.

    References
    ----------
    .. [1] docs/file-formats.md, "Archive".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = {f"{mode}/ride": synthetic_trip(mode, 30, seed=0) for mode in ("Bus", "Car")}
    >>> _ = jostle.ingest(trips, "archive.h5")
    >>> archive = jostle.open_archive("archive.h5")
    >>> archive.modes
    {'Bus': 1, 'Car': 1}
    >>> list(archive.select(mode="Car"))
    ['Car/ride']
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()
        self._listed: dict[str, ListedTrip] = {}
        names = Names()  # Labels may repeat, if a user has put two archives in one folder.
        for file in _archive_files(self.path):
            for trip in list_trips(file):
                name = names.take(trip.mode, trip.name)
                self._listed[label(trip.mode, name)] = trip._replace(name=name)

    @property
    def modes(self) -> dict[str, int]:
        """The number of trips of each mode."""
        return dict(Counter(trip.mode for trip in self._listed.values()))

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and bool(self._matching_trips(name))

    def __enter__(self) -> Archive:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def _overview(self) -> Overview:
        title = f"jostle.Archive {self.path.name}: {format_count(len(self), 'trip')}"
        firsts = {trip.mode: name for name, trip in reversed(self._listed.items())}
        modes = self.modes
        columns = {"mode": list(modes), "trips": list(modes.values())}
        return table_overview(title, columns | {"first": [firsts[mode] for mode in modes]})

    def select(self, /, **wanted: Any) -> Archive:
        """Choose trips by their mode and tags, without reading any samples.

        Parameters
        ----------
        **wanted
            The keyword ``mode`` or the name of a tag, with one value or a list of values, as for
            `Results.select`. A trip has to match every keyword.

        Returns
        -------
        Archive
            A view of the same files that holds only the chosen trips.

        Raises
        ------
        InputError
            If no trip has one of the values.
        """
        trips = self._listed.values()
        if wanted.keys() - {"mode"}:
            with ArchiveReader() as reader:
                tags = [tag_values(reader.tags(trip.place)) for trip in trips]
        chosen = np.ones(len(self), bool)
        for name, values in wanted.items():
            if name == "mode":
                chosen &= mark_wanted(name, [trip.mode for trip in trips], values)
            else:
                chosen &= mark_wanted(name, [own.get(fold_case(name), "") for own in tags], values)
        selection = copy(self)
        vars(selection).pop("_families", None)
        selection._listed = dict(compress(self._listed.items(), chosen))
        return selection

    def sources(self, options: ReadOptions) -> Iterator[Source]:
        """List the trips for a batch, from the files as they are now.

        Parameters
        ----------
        options : ReadOptions
            The reading options of the batch.

        Yields
        ------
        Source
            The mode, the name and the place of one trip.
        """
        names = {(trip.place.file, trip.place.group): trip.name for trip in self._listed.values()}
        for file in dict.fromkeys(file for file, _ in names):
            for source in sources_in_archive(file, options):
                assert isinstance(source.origin, Place)
                if name := names.get((source.origin.file, source.origin.group)):
                    yield source._replace(name=name, unnumbered=source.own_name)

    @cached_property
    def _families(self) -> dict[str, list[ListedTrip]]:
        """The trips, grouped by their label without the numbers of namesakes."""
        families: dict[str, list[ListedTrip]] = {}
        for name, trip in self._listed.items():
            families.setdefault(without_numbers(name), []).append(trip)
        return families

    def _matching_trips(self, typed: str) -> list[ListedTrip]:
        """Return the trips that a label or a text MODE/TRIP[TAG=VALUE] may mean."""
        if typed in self._listed:
            return [self._listed[typed]]
        for trip in self._families.get(without_numbers(typed), []):
            if comparable(label(trip.mode, trip.name)) == comparable(typed):
                return [trip]
        bare, wanted = split_tags(typed)
        if not wanted:
            return []
        matches = []
        with ArchiveReader() as reader:
            for trip in self._families.get(without_numbers(bare), []):
                names = trip.name, reader.own_name(trip.name, trip.place)
                labels = [comparable(label(trip.mode, name)) for name in names]
                if comparable(bare) in labels and has_tags(reader.tags(trip.place), wanted):
                    matches.append(trip)
        return matches

    def listed(self, name: str) -> ListedTrip:
        """Find where a trip is stored, without reading its samples.

        Parameters
        ----------
        name : str
            The label "MODE/TRIP", which may be followed by tags, as in "Bus/ride[person=p2]".

        Returns
        -------
        Listed
            The trip's ``mode``, its ``name``, and its ``place`` in a file.

        Raises
        ------
        KeyError
            If the name matches no trip or several. The message suggests the likeliest label.
        """
        matches = self._matching_trips(str(name))
        if len(matches) == 1:
            return matches[0]
        if matches:
            labels = " or ".join(label(trip.mode, trip.name) for trip in matches[:3])
            raise KeyError(
                f"in {self.path}, {name!r} may be {labels}; give its label, or more tags."
            )
        if split_tags(str(name))[1]:
            raise KeyError(f"{self.path} has no trip {name!r}; jostle info lists the trips.")
        near = [key for key, trip in self._listed.items() if trip.name == name]
        near = near or get_close_matches(str(name), self._listed, 1)
        hint = f"did you mean {near[0]!r}?" if near else "give it as MODE/TRIP."
        raise KeyError(f"{self.path} has no trip {name!r}; {hint}")

    def __getitem__(self, name: str) -> Trip:
        mode, trip_name, place = self.listed(name)
        with ArchiveReader() as reader:
            location, intact, _ = reader.location(place)
            decisions = reader.decisions(place)
            opened = reader.open(place)  # It is last, so that no error keeps its file locked.
        opened.trip.location = location
        trip = opened.whole()
        trip.mode, trip.name, trip.quality.decisions = mode, trip_name, decisions
        checksums = {name: checksum(stream) for name, stream in trip.streams.items()}
        if damaged := failed_checksums(opened, checksums) + ([] if intact else ["location"]):
            trip.quality.add(Finding.CHANGED, streams=damaged)
        return trip


@public
def open_archive(path: str | os.PathLike[str]) -> Archive:
    """Open an archive that `ingest` wrote.

    Parameters
    ----------
    path : str or path-like
        The archive's file or folder.

    Returns
    -------
    Archive
        A mapping from "MODE/TRIP" to a `Trip`. No samples are read until you ask for a trip.

    Raises
    ------
    InputError
        If the path is not an archive. This error is a ValueError.

    References
    ----------
    .. [1] docs/file-formats.md, "Archive".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> _ = jostle.ingest({"Bus/ride": synthetic_trip("Bus", 30, seed=0)}, "archive.h5")
    >>> trip = jostle.open_archive("archive.h5")["Bus/ride"]
    >>> trip.mode, round(trip.linear.time[-1] - trip.linear.time[0])
    ('Bus', 30)
    """
    return Archive(path)
