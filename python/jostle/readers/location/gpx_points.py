"""The points of a GPX file's tracks, even if its XML is broken."""

import re
from typing import IO, NamedTuple
from xml.etree import ElementTree

import numpy as np

from jostle.errors import InputError
from jostle.readers.parse.table import Form, parse_texts
from jostle.signal.fixes import clean_fixes
from jostle.trip import Stream

LARGEST = 1 << 28  # bytes
_COMMENT = re.compile(r"<!--(?:(?!--).)*+-->", re.DOTALL)
_POINT_START = re.compile(r"<(?:\w+:)?trkpt\b")
_POINT_END = re.compile(r"</(?:\w+:)?trkpt\s*>")
_LATITUDE, _LONGITUDE = (
    re.compile(rf"""\s{name}\s*=\s*["']([-+\d.eE ]+)["']""") for name in ("lat", "lon")
)
_TIME, _FIX = (re.compile(rf"<(?:\w+:)?{name}>([^<]*)</") for name in ("time", "fix"))


class Track(NamedTuple):
    fixes: Stream  # at Unix times
    lost: int  # points that an error in the XML has spoilt


class _Point(NamedTuple):
    time: str
    latitude: str
    longitude: str
    fix: str  # such as "3d"; with "none" the receiver did not know where it was


def _parse_into(points: list[_Point], file: IO[bytes]) -> None:
    for _, element in ElementTree.iterparse(file):
        if element.tag.rpartition("}")[2] == "trkpt":
            time, fix = element.findtext("{*}time", ""), element.findtext("{*}fix", "")
            points.append(_Point(time, element.get("lat", ""), element.get("lon", ""), fix))
            element.clear()


def _salvaged(contents: bytes) -> tuple[list[_Point], int]:
    """The whole points, and the number of the others. An XML parser stops at the first error."""
    encoding = "utf-16" if contents.startswith((b"\xff\xfe", b"\xfe\xff")) else "latin-1"
    text = _COMMENT.sub("", contents.decode(encoding, errors="replace"))
    before, *pieces = _POINT_START.split(text)
    points, lost = [], len(_POINT_END.findall(before))
    for piece in pieces:
        inside, *after_ends = _POINT_END.split(piece)
        time, fix = _TIME.search(inside), _FIX.search(inside)
        latitude, longitude = _LATITUDE.search(inside), _LONGITUDE.search(inside)
        if after_ends and time and latitude and longitude:
            points.append(_Point(time[1], latitude[1], longitude[1], fix[1] if fix else ""))
        else:
            lost += 1
        lost += len(after_ends[1:])  # points whose start is gone
    return points, lost


def read_track(file: IO[bytes], size: int) -> Track:
    """GPX states no accuracy in metres, and its times are UTC unless they say otherwise."""
    if size > LARGEST:
        raise InputError(f"is larger than the limit of {LARGEST >> 20} MiB")
    points: list[_Point] = []
    lost = 0
    try:
        _parse_into(points, file)
    except (ElementTree.ParseError, ValueError, LookupError):
        file.seek(0)
        salvaged, lost = _salvaged(file.read(LARGEST))
        points = max(salvaged, points, key=len)
        if not points:
            raise InputError("is not valid XML") from None
    if not points:
        raise InputError("holds no track")
    points = [point for point in points if point.fix.strip().lower() != "none"]
    if not points:
        raise InputError("marks every point as having no fix")
    times, latitudes, longitudes, _ = zip(*points, strict=True)
    time, form = parse_texts(times)
    if not form & (Form.ZONED_DATE | Form.LOCAL_DATE):
        raise InputError("has no times")
    places = [parse_texts(texts)[0][:, 0] for texts in (latitudes, longitudes)]
    values = np.column_stack([*places, np.full(len(points), np.nan)])
    return Track(clean_fixes(Stream(time.sum(axis=1), values)), lost)
