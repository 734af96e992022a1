"""Every case of recordings/layouts, through the command and against its expected.csv."""

import csv
import os
import shlex
from datetime import datetime
from itertools import groupby
from pathlib import Path

import h5py
import numpy as np
import pytest

from support import in_process

FILES_ROUNDING = 5e-4  # the expected moduli are from before it


def cases():
    listed = Path(os.environ.get("JOSTLE_TEST_DATA", "")) / "recordings/layouts/expected.csv"
    if not listed.exists():
        return [pytest.param(None, None, None, id="layouts")]
    rows = csv.DictReader(listed.read_text().splitlines())
    return [
        pytest.param(path, shlex.split(options), list(same), id=f"{path} {options}".strip())
        for (path, options), same in groupby(rows, lambda row: (row["path"], row["options"]))
    ]


def stored_streams(archive):
    with h5py.File(archive) as file:
        for mode, trips in file["trips"].items():
            for trip in trips.values():
                for name, stream in trip.items():
                    time, values = stream["time"][:], stream["values"][:]
                    start = trip.attrs.get("start", np.nan) + time[0]
                    steps = np.diff(time)
                    rate = 1 / steps[steps <= max(0.25, 5 * np.median(steps))].mean()
                    modulus = np.median(np.linalg.norm(values, axis=1))
                    yield f"{mode}/{name}", (len(time), rate, modulus, start)


def fits(found, row):
    samples, rate, modulus, start = found
    dated = row["start_utc"] and datetime.fromisoformat(row["start_utc"]).timestamp()
    return (
        samples == int(row["samples"])
        and rate == pytest.approx(float(row["rate_hz"]), rel=1e-3)
        and modulus == pytest.approx(float(row["median_modulus"]), rel=1e-3, abs=FILES_ROUNDING)
        and (not dated or start == pytest.approx(dated, abs=1e-3))
    )


@pytest.mark.parametrize(("path", "options", "rows"), cases())
def test_the_streams_are_the_expected_ones(recordings, tmp_path, path, options, rows):
    if "matlab-mobile" in path:
        pytest.importorskip("matio", reason="the extra [matlab] is not installed")
    done = in_process("ingest", recordings / "layouts" / path, "-o", tmp_path / "a.h5", *options)
    if rows[0]["stream"] == "none":
        assert done.returncode == 1
        assert Path(path).name in done.stderr
        return
    assert done.returncode == 0, done.stderr
    left = [each for each in stored_streams(tmp_path / "a.h5") if "/attitude" not in each[0]]
    for row in rows:
        same = [each for each in left if f"/{each[0]}".endswith("/" + row["stream"])]
        match = [each for each in same if fits(each[1], row)]
        assert match, same
        left.remove(match[0])
    assert left == []
