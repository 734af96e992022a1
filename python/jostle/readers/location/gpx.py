"""This module gives a dated recording the GPX track that lies inside it or beside it.

A track belongs to a recording if it has the recording's name, or lies in its folder or zip. If
there is no such track, any track beside the recording may be used whose time fits.
"""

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
from jostle.readers.location.gpx_points import Track, read_track
from jostle.readers.location.tables import explain_absence, fixes_between
from jostle.signal.fixes import clean_fixes
from jostle.trip import Decision, Stream, Trip

MARGIN = 10.0  # s kept on each side of the recording

Version = tuple[Path, int, int]  # a file's path, size and change time
Ends = tuple[float, float]  # s; the times of a trip's first and last sample


def _version(path: Path) -> Version:
    """Return a key for the caches, which changes when the file does."""
    stat = path.stat()
    return path, stat.st_size, stat.st_ctime_ns


@lru_cache(maxsize=1024)
def _track_at(version: Version) -> Track:
    """Read a track. It is cached, as it is first read for its span, and may serve many trips."""
    path, size, _ = version
    with path.open("rb") as file:
        return read_track(file, size)


@lru_cache(maxsize=1 << 16)
def _span_at(version: Version) -> tuple[float, float] | None:
    """Return a track's first and last Unix time, or None if it has no usable fix.

    Every recording asks this of every track beside it, so far more spans than tracks are cached.
    """
    with suppress(InputError):
        time = _track_at(version).fixes.time
        if len(time):
            return float(time[0]), float(time[-1])
    return None


def _own_tracks(files: Files, beside: list[Path]) -> Iterator[tuple[str, Track | InputError]]:
    """Yield each track that belongs to the recording, or its error, with the file's name."""
    path = files.paths[0]
    recording_names = {path.name, *map(stem, files.paths)}
    for gpx in beside:
        if gpx.stem in recording_names or gpx.parent == path:
            try:
                yield gpx.name, _track_at(_version(gpx))
            except (InputError, OSError) as error:
                yield gpx.name, InputError(getattr(error, "strerror", None) or error)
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
    """Yield each track that overlaps the Unix times from `first` to `last`, with its name."""
    for path in paths:
        with suppress(InputError, OSError):
            version = _version(path)
            span = _span_at(version)
            if span and span[0] <= last and first <= span[1]:
                yield path.name, _track_at(version)


def _overlap(one: Stream, other: Stream) -> bool:
    return bool(one.time[0] < other.time[-1] and other.time[0] < one.time[-1])


def _locate(
    trip: Trip, own: dict[str, Track | InputError], beside: list[Path], ends: Ends | None
) -> list[Flag]:
    """Give the trip its location, or else return flags that say why no track was used.

    `own` holds the tracks that belong to the recording. If it is empty, the tracks `beside` the
    recording are tried. Tracks that follow each other are joined, but no two may overlap.
    """
    if trip.start is None or trip.quality.has(Kind.ZONE):
        finding = Finding.TRACK_WITHOUT_DATE if trip.start is None else Finding.TRACK_WITHOUT_ZONE
        return [Flag.of(finding, track=" and ".join(own) or "the GPX in its folder")]
    first, last = ends or next(iter(trip.streams.values())).time[[0, -1]].tolist()
    candidates = own.items() or _tracks_between(beside, trip.start + first, trip.start + last)
    used: dict[str, Track] = {}
    faults = []
    for name, track in candidates:
        if isinstance(track, InputError):
            faults.append(Flag.of(Finding.TRACK_UNUSABLE, track=name, reason=str(track)))
            continue
        moved = Stream(track.fixes.time - trip.start, track.fixes.values)
        if not len(fixes_between(moved, first, last).time):
            faults.append(Flag.of(Finding.TRACK_AT_OTHER_TIME, track=name))
            continue
        fixes = fixes_between(moved, first - MARGIN, last + MARGIN)
        for other, earlier in used.items():
            if _overlap(fixes, earlier.fixes):
                return [Flag.of(Finding.RIVAL_TRACKS, other=other, track=name)]
        used[name] = track._replace(fixes=fixes)
    if not used:
        return faults if own else []

    time = np.concatenate([track.fixes.time for track in used.values()])
    values = np.concatenate([track.fixes.values for track in used.values()])
    trip.location = clean_fixes(Stream(time, values))
    track_names = ", ".join(used)
    evidence = "its name and its time" if own else "its time"
    trip.quality.decisions.append(Decision("location", "sensor", track_names, evidence))
    if not own:
        trip.quality.add(Finding.TRACK_BY_TIME, track=track_names)
    for name, track in used.items():
        if track.lost:
            trip.quality.add(Finding.TRACK_DAMAGED, track=name, count=track.lost)
    return []


def add_track(trip: Trip, files: Files, ends: Ends | None = None) -> None:
    """Give the trip its location from a GPX file, or flag why it has none.

    A trip that holds no streams needs its `ends`.
    """
    beside = files.tracks()
    own = dict(_own_tracks(files, beside))
    faults = _locate(trip, own, beside, ends) if own or beside else []
    if trip.location:
        trip.quality.drop(Kind.UNLOCATED)
    else:
        explain_absence(trip.quality, faults)
