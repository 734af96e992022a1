"""A sensor that is slower than its rows, told from one that repeats by chance."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle.base.flags.catalogue import Finding
from jostle.signal.open_trip import OpenTrip
from jostle.signal.quality import survey_trip
from support import noise


def rows_per_value(values):
    opened = OpenTrip.of(jostle.Trip.from_arrays(np.arange(len(values)) / 100, linear=values))
    survey_trip(opened, jostle.Settings())
    held = [flag for flag in opened.trip.quality.records if flag.finding is Finding.HELD_VALUES]
    return held[0].values["times"] if held else None


@pytest.mark.parametrize("rows", [1.5, 2, 2.5, 4, 20])
def test_the_rows_for_each_value(rows):
    held = noise(40_000)[(np.arange(40_000) / rows).astype(int)]
    assert rows_per_value(held) == pytest.approx(rows, rel=0.01)


def test_a_sleep_does_not_lengthen_the_runs():
    held = noise(1000).repeat(4, axis=0)
    held[400:1400] = held[400]
    assert rows_per_value(held) == 4


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(0.1, 1), st.integers(100, 5000), st.booleans(), st.integers(0, 99))
def test_a_coarse_sensor_at_rest_is_not_held(spread, rows, turned, seed):
    values = np.round(spread * noise(rows, seed) + [0.2, 0.4, 64]) * 9.81 / 64
    turn = np.linalg.qr(noise(3, seed))[0] if turned else np.eye(3)
    assert rows_per_value(values @ turn) is None


def test_a_slow_ramp_a_square_wave_and_a_sleep_are_not_held():
    rows = np.arange(4000)[:, None]
    asleep = noise(4000)
    asleep[1000:3000] = asleep[1000]
    for values in (rows // 4 * np.full(3, 0.01), rows // 4 % 2 * np.ones(3), asleep):
        assert rows_per_value(values) is None


def test_the_flag_gives_the_true_rate_from_memory_and_from_an_archive(tmp_path):
    linear = noise(5000).repeat(4, axis=0)
    trip = jostle.Trip.from_arrays(np.arange(len(linear)) / 200, linear=linear)
    jostle.ingest([trip], tmp_path / "trips.h5")
    for source in ([trip], tmp_path / "trips.h5"):
        (flags,) = jostle.analyze(source)["trips"]["flags"]
        assert flags.count("held: linear repeats each value 4 times") == 1
        assert "updates at 50 Hz" in flags
