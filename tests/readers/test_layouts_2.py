"""Every row of recordings/layouts-2/expected.csv, through the command.

That file gives the right result in words, so its figures stand here.
"""

import csv
import shlex
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
import pytest

import jostle
from rides import first_moment, flagged
from support import G, in_process


class Read(NamedTuple):
    streams: str  # all of them; the figures are those of the first
    samples: int
    seconds: float  # from the first sample to the last
    modulus: float | None = None  # the median, in SI units
    flag: tuple[str, str] | None = None  # its kind, and words in it
    unflagged: bool = False
    start: float | None = None
    gyro_in_degrees: bool = False


class Refused(NamedTuple):
    says: str
    never: tuple[str, ...] = ()


COUNTER = Read("total", 600, 6.99, flag=("clock", "lost"))
TWO_HEADERS = Read("total gyro", 500, 499 / 104, G, gyro_in_degrees=True)
EPOCHS = Refused("counts per epoch", ("--",))
STEPS = Read("total", 400, 399 / 99.8)
MORNING = datetime(2024, 3, 1, 10, tzinfo=UTC).timestamp()
EXPECTED = {
    "counter-with-losses.txt": COUNTER,
    "counter-with-losses.txt --rate 100": COUNTER,
    "counter-with-losses.txt --rate 100 --columns 1,2,3,4": COUNTER,
    "counter-with-losses-rate-in-title.txt": COUNTER,
    "slow-linear-no-unit.csv": Read("linear", 400, 399 / 1.85, 1.36),
    "car-logger-in-degrees.csv": Read("gyro total", 600, 5.99, 0.072),
    "geneactiv-66.7-whole-seconds.bin": Read("total", 1800, 1799 * 0.015, unflagged=True),
    "two-header-rows.csv": TWO_HEADERS,
    "two-header-rows.csv --columns 1,2,3,4": TWO_HEADERS,
    "two-header-rows.csv --rate 104": TWO_HEADERS,
    "epochs.agd": EPOCHS,
    "epochs.agd --columns 2,3,4 --counts-per-g 256": EPOCHS,
    "epochs.AWD": EPOCHS,
    "epochs.AWD --rate 0.0166667 --counts-per-g 300": EPOCHS,
    "step-column-dt-last.csv": STEPS,
    "step-column-dt-last.csv --columns 4,1,2,3": STEPS,
    "step-column-as-time.csv --columns 4,1,2,3 --time-unit ms": Read("total", 1000, 5.091),
    "sensorlog-zero-unix-column.csv": Read("linear", 120, 3.57, start=MORNING),
    "small-whole-counts.csv": Refused("raw counts"),
    "small-whole-counts.csv --counts-per-g 2048": Read("linear", 900, 899 / 256, 0.11),
    "RAW_ACCELEROMETERS.txt": Read("linear", 300, 29.9, 0.034, ("assumed", "--units")),
    "RAW_ACCELEROMETERS.txt --units g": Read("linear", 300, 29.9, 0.34),
    "distance-offered-as-time.csv": Refused("--rate", ("--columns", "--time-unit")),
    "distance-offered-as-time.csv --columns 1,2,3,4": Refused("--rate", ("--time-unit",)),
    "distance-offered-as-time.csv --rate 1": Read("total", 200, 199),
    "qnan-in-location.xlsx": Read("total", 200, 1.99),
    "unisens": Refused("Unisens"),
    "three-axes.wav": Refused("WAV file", ("not a recording",)),
    "session": Read("total", 300, 2.99),
    "two-trials.mat": Refused("--split-by 'table'"),
    "two-trials.mat --split-by table": Read("total", 200, 1.99),
    "anatomical-axes.csv --columns 2,3,4": Read("total gyro", 300, 2.99, gyro_in_degrees=True),
    "swinging-total.csv --units m/s2": Read("total", 600, 5.99, flag=("assumed", "gravity")),
    "unit-with-brackets.csv": Read("total", 600, 5.99, 10.65, unflagged=True),
    "note-beside-a-row.xlsx --columns 2,3,4 --rate 50": Read("total", 200, 199 / 50),
    "phyphox-held-values.csv": Read("linear", 800, 3.995, flag=("held", "50 Hz")),
}


def assert_read(trip, expected):
    names = expected.streams.split()
    assert set(trip.streams) == set(names)
    time, values = trip.streams[names[0]]
    assert len(time) == expected.samples
    assert time[-1] - time[0] == pytest.approx(expected.seconds, rel=3e-3)
    if expected.modulus:  # the file gives two digits
        assert np.median(np.linalg.norm(values, axis=1)) == pytest.approx(expected.modulus, 0.03)
    if expected.flag:
        assert flagged(trip, *expected.flag)
    if expected.unflagged:
        assert trip.quality.flags == []
    if expected.start:
        assert first_moment(trip) == pytest.approx(expected.start, abs=1e-3)
    if expected.gyro_in_degrees:
        assert ("gyro", "unit", "deg/s") in [decision[:3] for decision in trip.quality.decisions]


def test_no_row_is_left_out(recordings):
    rows = csv.DictReader((recordings / "layouts-2/expected.csv").read_text().splitlines())
    assert {f"{row['file']} {row['options']}".strip() for row in rows} <= EXPECTED.keys()


@pytest.mark.parametrize("arguments", EXPECTED)
def test_the_result_is_the_right_one(recordings, tmp_path, arguments):
    (name, *options), expected = shlex.split(arguments), EXPECTED[arguments]
    done = in_process("ingest", recordings / "layouts-2" / name, "-o", tmp_path / "a.h5", *options)
    if isinstance(expected, Refused):
        said = " ".join(done.stderr.split())
        assert done.returncode == 1
        assert name in said
        assert expected.says in said
        assert not [words for words in expected.never if words in said]
        return
    assert done.returncode == 0, done.stderr
    with jostle.open_archive(tmp_path / "a.h5") as archive:
        assert len(archive) == (2 if "--split-by" in options else 1)
        for label in archive:
            assert_read(archive[label], expected)
