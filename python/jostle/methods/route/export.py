"""Exports the stretches of road as GeoJSON lines, as RFC 7946 defines them."""

import json
from collections.abc import Iterator
from itertools import pairwise
from math import copysign
from typing import Any

from jostle.report.export import OtherFile
from jostle.storage.results.reader import Results

_HEAD = '{"type": "FeatureCollection", "generator": "jostle", "features": ['
_NUMBERS = ("start", "end", "distance", "speed", "rms", "peak", "peak_latitude", "peak_longitude")
DIGITS = 7  # decimals of a degree, which resolve a centimetre


def geometry(points: list[tuple[float, float]]) -> dict[str, Any]:
    """Return the GeoJSON geometry of a line through points of longitude and latitude.

    A line is cut where it crosses the date line. Otherwise it would be drawn around the earth.

    >>> geometry([(179.0, 10.0), (-179.0, 12.0)])["coordinates"]
    [[(179.0, 10.0), (180.0, 11.0)], [(-180.0, 11.0), (-179.0, 12.0)]]
    """
    lines = [points[:1]]
    for (x0, y0), (x1, y1) in pairwise(points):
        if abs(x1 - x0) > 180:
            edge = copysign(180, x0)
            y = round(y0 + (y1 - y0) * (edge - x0) / ((x1 + 2 * edge - x0) or 1), DIGITS)
            lines[-1].append((edge, y))
            lines.append([(-edge, y)])
        lines[-1].append((x1, y1))
    lines = [line for line in lines if len(set(line)) > 1] or lines[:1]
    if len(lines) > 1:
        return {"type": "MultiLineString", "coordinates": lines}
    return {"type": "LineString", "coordinates": lines[0]}


def _features(results: Results) -> Iterator[dict[str, Any]]:
    """Yield a GeoJSON feature for each stretch, with a line through its start, middle and end."""
    for block in results.blocks("route"):
        for cells in zip(*(column.tolist() for column in block.values()), strict=True):
            row = dict(zip(block, cells, strict=True))
            points = [
                (round(row[f"{at}longitude"], DIGITS), round(row[f"{at}latitude"], DIGITS))
                for at in ("start_", "", "end_")
            ]
            properties = {name: row[name] for name in ("mode", "name", *_NUMBERS)}
            yield {"type": "Feature", "geometry": geometry(points), "properties": properties}


def _lines(results: Results) -> Iterator[str]:
    yield _HEAD
    for index, feature in enumerate(_features(results)):
        separator = ",\n" if index else "\n"
        yield separator + json.dumps(feature, ensure_ascii=False, allow_nan=False)
    yield "\n]}\n"


def files(results: Results) -> list[OtherFile]:
    return [OtherFile("route.geojson", _HEAD.encode(), _lines(results))]
