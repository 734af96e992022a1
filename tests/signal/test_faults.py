"""The flags `stuck` and `spike`."""

import numpy as np
import pytest

import jostle
from jostle.signal.open_trip import OpenTrip
from jostle.signal.quality import survey_trip
from support import G, clock, noise

TIME = clock(120)
UP = np.array([0, 0, G])


def flags(time=TIME, **streams):
    opened = OpenTrip.of(jostle.Trip.from_arrays(time, **streams))
    survey_trip(opened, jostle.Settings())
    return opened.trip.quality.flags


def rounded(values, steps_per_g):
    return np.round(values / G * steps_per_g) / steps_per_g * G


@pytest.mark.parametrize("steps_per_g", [2**30, 256, 64])
def test_a_sensor_that_freezes(steps_per_g):
    total = rounded(noise(12_000) + UP, steps_per_g)
    total[3000:8000] = total[3000]
    assert flags(total=total) == [
        "stuck: total stands still on every axis from 30.0 to 80.0 s (50 s in all)"
    ]


def test_idle_sleep_that_repeats_the_last_value():
    total = rounded(0.02 * noise(12_000) + UP, 256)
    for first in range(1000, 11_000, 2000):
        total[first : first + 1500] = total[first]
    (flag,) = flags(total=total)
    assert flag.startswith("stuck: total stands still on every axis from 10.0 to 25.0 s, 30.0")
    assert flag.endswith("and 2 more (75 s in all)")


def test_one_axis_that_stands_still():
    linear, gyro = noise(12_000), noise(12_000, 1)
    linear[:, 1], gyro[6000:, 2] = 0.3, 0
    assert flags(linear=linear, gyro=gyro) == [
        "stuck: linear stands still on y from 0.0 to 120.0 s (the whole time)",
        "stuck: gyro stands still on z from 60.0 to 120.0 s (60 s in all)",
    ]


@pytest.mark.parametrize("level", [0.015, 0.02, 0.03, 0.1])
def test_a_coarse_sensor_at_rest_is_not_stuck(level):
    motion = noise(12_000) * np.maximum(level, np.exp(-np.minimum(TIME, 120 - TIME)))[:, None]
    assert flags(total=rounded(motion + UP, 64)) == []


def test_short_zeros_and_a_ringing_jolt_are_no_faults():
    linear = noise(12_000)
    linear[500:700] = 0
    linear[6000:6100, 2] += 120 * G * np.exp(-20 * TIME[:100]) * np.cos(2 * np.pi * 18 * TIME[:100])
    assert flags(linear=linear) == []


@pytest.mark.parametrize("row", [0, 1, 6543, 11_999])
def test_a_spike(row):
    linear = 5 * noise(12_000)
    linear[row, 1] = -120 * G
    assert flags(linear=linear) == [
        f"spike: linear jumps for one sample to -1177 m/s² on y at {row / 100:.2f} s"
    ]


def test_an_archive_and_its_recording_get_the_same_flags(tmp_path):
    linear = noise(12_000)
    linear[3000:8000], linear[9000, 0] = linear[3000], 120 * G
    jostle.ingest(jostle.Trip.from_arrays(TIME, linear=linear), archive := tmp_path / "a.h5")
    direct, stored = (
        list(jostle.analyze(source, tmp_path / f"{index}.h5").accounts[0].flags)
        for index, source in enumerate([jostle.Trip.from_arrays(TIME, linear=linear), archive])
    )
    assert direct == stored
    assert [flag.split(":")[0] for flag in stored] == ["stuck", "spike", "short"]


def test_real_recordings_raise_no_alarm(recordings):
    for path in sorted(recordings.glob("trips/*/*")):
        for name, stream in jostle.read(path).streams.items():
            if name in ("linear", "total"):
                kinds = [flag.split(":")[0] for flag in flags(stream.time, **{name: stream.values})]
                assert kinds == ["rate"] * (path.name == "metro-4"), path
    wrist = jostle.read(recordings / "methods/wrist-8h-12.5hz-g.csv.gz", rate=12.5, units="g").total
    assert flags(wrist.time, total=wrist.values) == []
