"""This module adds trips to an archive. No file is changed in place."""

import json
import os
import re
import shutil
import time
from pathlib import Path
from typing import Any

import h5py

from jostle import _core
from jostle.base.identity import has_number
from jostle.base.naming import printable
from jostle.base.tags import tags_as_json
from jostle.errors import InputError, OutputError
from jostle.storage.archive.index import INDEX, finish_with_index, pack_entry
from jostle.storage.archive.listing import link_name, list_trips, walk_trips
from jostle.storage.archive.packing import PackedStream
from jostle.storage.archive.publishing import finish_interrupted_edit
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.archive.trip_writing import new_group, write_trip
from jostle.storage.hdf5.links import follow_link
from jostle.storage.hdf5.opening import ARCHIVE, is_kind
from jostle.storage.hdf5.writing import Draft
from jostle.storage.output import Output, check_replaceable, writing
from jostle.trip import Trip

FIRST_SAVE, LONGEST_UNSAVED = 1.0, 30.0  # s; the time between saves doubles from one to the other
COPY_SHARE = 0.05  # Copying a single-file archive may take this share of the time.
PREPARED_SHARE = 0.7  # The progress bar counts this share of a trip as done before it is written.
_PART = re.compile(r"part-(\d+)\.h5")


def is_folder(path: Path, as_typed: str) -> bool:
    """Return whether the path, which may not exist yet, means a folder of parts and not a file."""
    return path.is_dir() or as_typed.endswith("/") or not (path.suffix or path.exists())


def _require_group(parent: h5py.Group, name: str) -> h5py.Group:
    """Return the group for this name, and create it if it does not exist."""
    link = link_name(name)
    if parent.id.links.exists(link.encode()):
        # Following a link to another file would change that one in place.
        outside = isinstance(parent.get(link, getlink=True), h5py.ExternalLink)
        if outside or not isinstance(follow_link(parent, link), h5py.Group):
            path = f"{parent.name.rstrip('/')}/{link}"
            raise InputError(f"the archive's {path} is not a group of that file, so it cannot grow")
    group = parent.require_group(link)
    if link != name:
        group.attrs["name"] = name
    return group


def _entries_in(path: Path) -> dict[bytes, bytes]:
    """Return the index entry of each trip by its group, from the file's index or else from HDF5."""
    with ArchiveReader() as reader:
        return {place.group: place.entry or reader.entry(place) for *_, place in list_trips(path)}


def _as_pairs(checksums: dict[str, str]) -> str:
    return " ".join(f"{name}={value}" for name, value in checksums.items())


def _next_part(folder: Path) -> Path:
    """Return the path for a new part, whose number follows the highest one in the folder."""
    matches = [_PART.fullmatch(file.name) for file in folder.iterdir()]
    highest = max((int(match[1]) for match in matches if match), default=0)
    return folder / f"part-{highest + 1:06}.h5"


class ArchiveWriter:
    """A writer that holds an archive's lock for the duration of a `with` block, and adds trips.

    A folder grows by new parts. A single file is copied, extended and renamed. With `compact`,
    each file that gets a trip has format version 2.
    """

    def __init__(self, path: Path, folder: bool, compress: bool, compact: bool = False) -> None:
        self._path, self._folder, self._compress, self._compact = path, folder, compress, compact
        self._output = Output(path / "part" if folder else path)
        self._output.shown = path
        self._draft: Draft | None = None
        self._interval, self._due = FIRST_SAVE, 0.0
        self._modes: dict[str, h5py.Group] = {}  # These groups belong to the current draft.
        self._entries: dict[bytes, bytes] = {}  # The draft's index gets these entries, by group.

    @property
    def temporary_folder(self) -> Path:
        """The folder for the temporary files of long trips, which is on the archive's disk."""
        return self._output.path.parent

    def __enter__(self) -> "ArchiveWriter":
        if self._folder and self._path.is_file():
            raise OutputError(f"{self._path} is a file, not a folder")
        if not self._folder:
            check_replaceable(self._path, "an archive", lambda path: is_kind(ARCHIVE, path))
        self._output.__enter__()
        if self._folder:
            try:
                finish_interrupted_edit(self._output)
            except BaseException:
                self._output.__exit__()
                raise
        return self

    def __exit__(self, *_: object) -> None:
        try:
            if self._draft:
                self._draft.close()
        finally:
            self._output.__exit__()

    def _begin_draft(self) -> Draft:
        """Start a draft, as a copy if a single file grows, and set the time of its save."""
        grows = not self._folder and self._path.exists() and self._path.stat().st_size > 0
        self._entries = (self._entries or _entries_in(self._path)) if grows else {}
        self._modes = {}
        started = time.monotonic()
        if grows:
            with writing(self._path):
                shutil.copyfile(self._path, self._output.draft)
        copied = time.monotonic()
        self._due = copied + max(self._interval, (copied - started) / COPY_SHARE)
        self._interval = min(2 * self._interval, LONGEST_UNSAVED)
        return Draft(self._output, ARCHIVE, self._compact)

    def add(
        self,
        trip: Trip,
        streams: dict[str, PackedStream],
        record: dict[str, Any],
        checksums: dict[str, str],
        stamp: int,
        found_in: tuple[Path, ...] = (),
        own_name: str = "",
    ) -> None:
        """Add a trip and its streams to the draft, and save the draft if that is due.

        `record` is the trip's quality record, and `checksums` are those of its recording. The other
        arguments describe its source: the `stamp` of its files, the folder that was searched and
        the recording that was `found_in` it, and its `own_name` without a namesake's number.
        """
        draft = self._draft = self._draft or self._begin_draft()
        stored = {name: stream.checksum for name, stream in streams.items()}
        texts = {
            "timezone": trip.timezone or "",
            "source": trip.source,
            "device": trip.device,
            "quality": json.dumps(record),
            "decisions": json.dumps(trip.quality.decisions) if trip.quality.decisions else "",
            "checksums": _as_pairs(stored),
            "recorded_checksums": "" if checksums == stored else _as_pairs(checksums),
            "tags": tags_as_json(trip.tags),
            "idle": "" if trip.idle is None else json.dumps(trip.idle.tolist()),
            "own_name": own_name if has_number(trip.name) else "",
            "recording_span": json.dumps(trip.recording_span) if trip.recording_span else "",
            "excerpt": json.dumps(trip.excerpt) if trip.excerpt else "",
            "stamp": f"{stamp:016x}" if stamp else "",
            "recording": self._relative_path(*found_in) if found_in else "",
        }

        def check(share: float) -> None:
            draft.check()
            _core.checkpoint(PREPARED_SHARE + (1 - PREPARED_SHARE) * share)

        with draft.editing():
            group, path = self._new_group(draft.file, trip)
            try:
                extents = write_trip(group, trip, streams, texts, self._compress, check)
            except InputError:  # Its source can no longer be read. The other trips are kept.
                del draft.file[path]
                raise
        # The index keeps only what a batch reads.
        notes = {name: record[name] for name in record if name not in ("streams", "derived")}
        texts["quality"] = json.dumps(notes) if any(notes.values()) else ""
        texts["start"] = "" if trip.start is None else str(float(trip.start))
        as_read = {name: printable(text) for name, text in texts.items()}
        self._entries[path] = pack_entry(as_read, extents)
        if time.monotonic() > self._due:
            self.save()

    def _relative_path(self, folder: Path, recording: Path) -> str:
        """Return the recording's path from the archive, or "" if the archive is outside `folder`.

        A later run on that folder finds both the archive and the recording.
        """
        archive_folder = self._output.path.parent
        if not archive_folder.is_relative_to(folder.resolve()):
            return ""
        return printable(os.path.relpath(recording.resolve(), archive_folder))

    def _new_group(self, file: h5py.File, trip: Trip) -> tuple[Any, bytes]:
        """Create the trip's low-level group, and return it with its path."""
        if not self._modes and file.id.links.exists(INDEX.encode()):
            del file[INDEX]  # The old index goes first, so that the new trips reuse its space.
        if trip.mode not in self._modes:
            self._modes[trip.mode] = _require_group(_require_group(file, "trips"), trip.mode)
        mode, link = self._modes[trip.mode], link_name(trip.name)
        path = f"/trips/{link_name(trip.mode)}/{link}".encode()
        if link != trip.name or mode.id.links.exists(link.encode()):
            return _require_group(mode, trip.name).id, path
        return new_group(mode.id, link.encode()), path

    def save(self) -> None:
        """Publish the draft, so that the trips that were added so far survive a crash."""
        if not self._draft:
            return
        with self._draft.editing():
            trips, self_contained = walk_trips(self._draft.file)
        finish_with_index(self._draft, trips, self._entries if self_contained else {})
        self._draft = None
        with writing(self._path):
            self._output.publish(_next_part(self._path) if self._folder else None)
