"""The track in a GPX file that lies beside a dated recording."""

from functools import lru_cache
from pathlib import Path
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile, is_zipfile

import numpy as np

from jostle.errors import InputError
from jostle.readers.files import Files, stem
from jostle.readers.formats.table import Form, parse_texts
from jostle.readers.location.tables import during
from jostle.signal.fixes import clean_fixes
from jostle.signal.quality import flag_kind
from jostle.trip import Decision, Stream, Trip

LARGEST = 1 << 28  # bytes
MARGIN = 10.0  # s kept on each side of the recording


def _track(file: IO[bytes], size: int) -> Stream:
    """At Unix times. GPX states no accuracy in metres, and its times are UTC unless they say."""
    if size > LARGEST:
        raise InputError(f"is larger than the limit of {LARGEST >> 20} MiB")
    points = []
    try:
        for _, element in ElementTree.iterparse(file):
            if element.tag.rpartition("}")[2] == "trkpt":
                place = element.get("lat", ""), element.get("lon", "")
                points.append((element.findtext("{*}time", ""), *place))
                element.clear()
    except (ElementTree.ParseError, ValueError, LookupError):
        if not points:  # a logger that ran out of battery leaves its tags open
            raise InputError("is not valid XML") from None
    if not points:
        raise InputError("holds no track")
    (time, form), *places = (parse_texts(texts) for texts in zip(*points, strict=True))
    if not form & (Form.ZONED_DATE | Form.LOCAL_DATE):
        raise InputError("has no times")
    values = [*(cells[:, 0] for cells, _ in places), np.full(len(points), np.nan)]
    return clean_fixes(Stream(time.sum(axis=1), np.column_stack(values)))


@lru_cache(maxsize=64)
def _track_at(path: Path, size: int, changed: int) -> Stream:
    """Every recording in a folder looks at every track there."""
    with path.open("rb") as file:
        return _track(file, size)


def _in_zip(path: Path) -> dict[str, Stream | InputError]:
    found: dict[str, Stream | InputError] = {}
    with ZipFile(path) as archive:
        for member in archive.infolist():
            if member.filename.lower().endswith(".gpx") and "__MACOSX" not in member.filename:
                try:
                    with archive.open(member) as file:
                        found[member.filename] = _track(file, member.file_size)
                except InputError as error:
                    found[member.filename] = error
    return found


def _read(paths: list[Path]) -> dict[str, Stream | InputError]:
    found: dict[str, Stream | InputError] = {}
    for path in paths:
        try:
            found[path.name] = _track_at(path, (stat := path.stat()).st_size, stat.st_ctime_ns)
        except (InputError, OSError) as error:
            found[path.name] = InputError(getattr(error, "strerror", None) or error)
    return found


def _chosen(tracks: dict[str, Stream | InputError], trip: Trip, own: bool) -> dict[str, Stream]:
    """Those with fixes during the trip. A fault is flagged only of the recording's `own`."""
    time, found, faults = next(iter(trip.streams.values())).time, {}, {}
    for name, track in tracks.items():
        if isinstance(track, InputError):
            faults[name] = f"it {track}"
        elif trip.start is None:
            faults[name] = "the recording has no date"
        elif "zone" in map(flag_kind, trip.quality.flags):
            faults[name] = "the recording's time zone is unknown (--timezone)"
        else:
            moved = Stream(track.time - trip.start, track.values)
            if len(during(moved, time[0], time[-1]).time):
                found[name] = during(moved, time[0] - MARGIN, time[-1] + MARGIN)
            else:
                faults[name] = "it shares no time with the acceleration"
    for name, fault in faults.items() if own and not found else ():
        trip.quality.flag("ignored", f"{name}, as {fault}")
    return found


def add_track(trip: Trip, files: Files) -> None:
    """From a file of the recording's name or inside it, or else from the one that fits its time."""
    path, beside = files.paths[0], files.tracks()
    namesakes = {path.name, *map(stem, files.paths)}
    own = [each for each in beside if each.parent == path or each.stem in namesakes]
    tracks = _read(own) | (_in_zip(path) if path.is_file() and is_zipfile(path) else {})
    found = _chosen(tracks or _read(beside), trip, bool(tracks))
    spans = np.array(sorted(track.time[[0, -1]].tolist() for track in found.values()))
    if len(found) > 1 and (spans[1:, 0] < spans[:-1, 1]).any():
        details = f"{' and '.join(found)}, as they cover the same time; name one as the recording"
        trip.quality.flag("ignored", details)
    elif found:
        joined = Stream(*map(np.concatenate, zip(*found.values(), strict=True)))
        trip.location, named = clean_fixes(joined), ", ".join(found)
        evidence = "its name and its time" if tracks else "its time"
        trip.quality.decisions.append(Decision("location", "sensor", named, evidence))
        if not tracks:
            trip.quality.flag("assumed", f"the location is that of {named}, which fits its time")
