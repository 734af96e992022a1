"""One synthetic table, and ways to look at what a container makes of it."""

import io
import json
from contextlib import ExitStack

import numpy as np
import pandas as pd

from jostle.readers.parse.content import open_content

ROWS = 300
XYZ = np.random.default_rng(0).normal([0, 0, 9.8], 0.5, (ROWS, 3)).round(6)
SECONDS = np.arange(ROWS) / 50
DATES = pd.date_range("2024-03-05 11:15", periods=ROWS, freq="20ms", tz="Europe/Paris")
UNIX = DATES[0].timestamp() + SECONDS
LABELS = ["walk", "none", "vélo/bus"] * (ROWS // 3)
FRAME = pd.DataFrame({"t": SECONDS, **dict(zip("xyz", XYZ.T, strict=True)), "activity": LABELS})
SAMPLES = [dict(zip("xyz", row, strict=True)) for row in XYZ.tolist()]
PACKETS = range(0, ROWS, 4)


def tables(contents):
    """As from inside a zip, unless a path is given."""
    if isinstance(contents, dict | list):
        contents = json.dumps(contents)
    if isinstance(contents, str):
        contents = contents.encode()
    with ExitStack() as resources:
        if isinstance(contents, bytes):
            return open_content("ride", lambda: io.BytesIO(contents), None, resources)
        return open_content("ride", lambda: contents.open("rb"), contents, resources)


def column(table, name, day_first=True):
    return table.read([("clock", [table.header.index(name)])], day_first).groups[0].sum(axis=1)


def labels(table, name):
    codes, texts = table.labels(table.header.index(name))
    assert len(set(texts)) == len(texts)
    return [texts[code] for code in codes]


def assert_axes(table, pattern="{}", expected=XYZ):
    found = np.column_stack([column(table, pattern.format(axis)) for axis in "xyz"])
    np.testing.assert_array_equal(found, expected)


def assert_dates(table, name):
    np.testing.assert_allclose(column(table, name), UNIX, rtol=0, atol=1e-6)
