"""Joins a dated recording to the GPX track that lies inside or beside it."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from zipfile import ZipFile, is_zipfile

import numpy as np

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Flag
from jostle.errors import InputError
from jostle.readers.discover.files import Files, stem
from jostle.readers.location.absence import explain_absence
from jostle.readers.location.gpx_points import Track, read_track
from jostle.readers.location.tables import during
from jostle.signal.fixes import clean_fixes
from jostle.trip import Decision, Stream, Trip

MARGIN = 10.0  # s kept on each side of the recording

Version = tuple[str, int, int]  # a file's path, size and change time


def _version(path: Path) -> Version:
    stat = path.stat()
    return os.fspath(path), stat.st_size, stat.st_ctime_ns


@lru_cache(maxsize=1024)
def _track_at(version: Version) -> Track:
    """A track is first read for its span, and one long track may serve many recordings."""
    path, size, _ = version
    with Path(path).open("rb") as file:
        return read_track(file, size)


@lru_cache(maxsize=1 << 16)
def _span_at(version: Version) -> tuple[float, float] | None:
    """Every recording asks this of every track in its folder, so the answer outlives the track."""
    with suppress(InputError):
        if len(time := _track_at(version).fixes.time):
            return float(time[0]), float(time[-1])
    return None


def _own_tracks(files: Files, beside: list[Path]) -> Iterator[tuple[str, Track | InputError]]:
    """Those of the recording's name, and those inside it."""
    path = files.paths[0]
    namesakes, is_folder = {path.name, *map(stem, files.paths)}, path.is_dir()
    for each in beside:
        if each.stem in namesakes or (is_folder and each.parent == path):
            try:
                yield each.name, _track_at(_version(each))
            except (InputError, OSError) as error:
                yield each.name, InputError(getattr(error, "strerror", None) or error)
    if path.is_file() and is_zipfile(path):
        with ZipFile(path) as archive:
            for member in archive.infolist():
                if member.filename.lower().endswith(".gpx") and "__MACOSX" not in member.filename:
                    try:
                        with archive.open(member) as file:
                            yield member.filename, read_track(file, member.file_size)
                    except InputError as error:
                        yield member.filename, error


def _tracks_between(paths: list[Path], first: float, last: float) -> Iterator[tuple[str, Track]]:
    for path in paths:
        with suppress(InputError, OSError):
            span = _span_at(version := _version(path))
            if span and span[0] <= last and first <= span[1]:
                yield path.name, _track_at(version)


def _overlap(one: Stream, other: Stream) -> bool:
    return bool(one.time[0] < other.time[-1] and other.time[0] < one.time[-1])


def _join(trip: Trip, own: dict[str, Track | InputError], beside: list[Path]) -> list[Flag]:
    """Gives the trip its location, or returns the tracks that were not used, with the causes."""
    named = " and ".join(own) or "the GPX in its folder"
    if trip.start is None:
        return [Flag.of(Finding.TRACK_WITHOUT_DATE, track=named)]
    if trip.quality.has(Kind.ZONE):
        return [Flag.of(Finding.TRACK_WITHOUT_ZONE, track=named)]
    first, last = next(iter(trip.streams.values())).time[[0, -1]].tolist()
    candidates = own.items() or _tracks_between(beside, trip.start + first, trip.start + last)
    found: dict[str, Track] = {}
    faults = []
    for name, track in candidates:
        if isinstance(track, InputError):
            faults.append(Flag.of(Finding.TRACK_UNUSABLE, track=name, reason=str(track)))
            continue
        moved = Stream(track.fixes.time - trip.start, track.fixes.values)
        if not len(during(moved, first, last).time):
            faults.append(Flag.of(Finding.TRACK_AT_OTHER_TIME, track=name))
            continue
        fixes = during(moved, first - MARGIN, last + MARGIN)
        for other, earlier in found.items():
            if _overlap(fixes, earlier.fixes):
                return [Flag.of(Finding.RIVAL_TRACKS, other=other, track=name)]
        found[name] = track._replace(fixes=fixes)
    if not found:
        return faults if own else []

    streams = (track.fixes for track in found.values())
    trip.location = clean_fixes(Stream(*map(np.concatenate, zip(*streams, strict=True))))
    named, evidence = ", ".join(found), "its name and its time" if own else "its time"
    trip.quality.decisions.append(Decision("location", "sensor", named, evidence))
    if not own:
        trip.quality.add(Finding.TRACK_BY_TIME, track=named)
    for name, track in found.items():
        if track.lost:
            trip.quality.add(Finding.TRACK_DAMAGED, track=name, count=track.lost)
    return []


def add_track(trip: Trip, files: Files) -> None:
    """From a file of the recording's name or inside it, or else from the one that fits its time."""
    beside = files.tracks()
    own = dict(_own_tracks(files, beside))
    faults = _join(trip, own, beside) if own or beside else []
    if trip.location:
        trip.quality.drop(Kind.UNLOCATED)
    else:
        explain_absence(trip.quality, faults)
