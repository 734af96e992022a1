"""This module reads the points of a GPX file's tracks, even if its XML is broken."""

import re
from typing import IO, NamedTuple
from xml.etree import ElementTree

import numpy as np

from jostle.errors import InputError
from jostle.readers.parse.table import Form, parse_texts
from jostle.signal.fixes import clean_fixes
from jostle.trip import Stream

LARGEST_FILE = 1 << 28  # bytes
_COMMENT = re.compile(r"<!--(?:(?!--).)*+-->", re.DOTALL)
_POINT_START = re.compile(r"<(?:\w+:)?trkpt\b")
_POINT_END = re.compile(r"</(?:\w+:)?trkpt\s*>")
_LATITUDE = re.compile(r"""\slat\s*=\s*["']([-+\d.eE ]+)["']""")
_LONGITUDE = re.compile(r"""\slon\s*=\s*["']([-+\d.eE ]+)["']""")
_TIME = re.compile(r"<(?:\w+:)?time>([^<]*)</")
_FIX = re.compile(r"<(?:\w+:)?fix>([^<]*)</")


class Track(NamedTuple):
    """The `fixes` of a GPX file at Unix times, and the number of points `lost` to broken XML."""

    fixes: Stream
    lost: int


class _Point(NamedTuple):
    """One point's texts. `fix` is such as "3d", or "none" if the receiver had no position."""

    time: str
    latitude: str
    longitude: str
    fix: str


def _parse_into(points: list[_Point], file: IO[bytes]) -> None:
    """Append the file's points to the list, which keeps those before any error in the XML."""
    for _, element in ElementTree.iterparse(file):
        if element.tag.rpartition("}")[2] == "trkpt":
            time, fix = element.findtext("{*}time", ""), element.findtext("{*}fix", "")
            points.append(_Point(time, element.get("lat", ""), element.get("lon", ""), fix))
            element.clear()


def _salvage_points(contents: bytes) -> tuple[list[_Point], int]:
    """Return the complete points in broken XML, and the number of the other points.

    An XML parser stops at the first error, so this function searches the text instead.
    """
    encoding = "utf-16" if contents.startswith((b"\xff\xfe", b"\xfe\xff")) else "latin-1"
    text = _COMMENT.sub("", contents.decode(encoding, errors="replace"))
    before, *sections = _POINT_START.split(text)
    points, lost = [], len(_POINT_END.findall(before))
    for section in sections:
        inside, *after_ends = _POINT_END.split(section)
        time, fix = _TIME.search(inside), _FIX.search(inside)
        latitude, longitude = _LATITUDE.search(inside), _LONGITUDE.search(inside)
        if after_ends and time and latitude and longitude:
            points.append(_Point(time[1], latitude[1], longitude[1], fix[1] if fix else ""))
        else:
            lost += 1
        lost += len(after_ends[1:])  # These points have an end tag but no start tag.
    return points, lost


def read_track(file: IO[bytes], size: int) -> Track:
    """Return the track in a GPX file of `size` bytes, or raise InputError.

    GPX states no accuracy in metres, so that column is NaN. A time without a zone is UTC.
    """
    if size > LARGEST_FILE:
        raise InputError(f"is larger than the limit of {LARGEST_FILE >> 20} MiB")
    points: list[_Point] = []
    lost = 0
    try:
        _parse_into(points, file)
    except (ElementTree.ParseError, ValueError, LookupError):
        file.seek(0)
        salvaged, lost = _salvage_points(file.read(LARGEST_FILE))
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
