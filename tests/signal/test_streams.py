"""Deriving and pairing streams, and the quality record."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import jostle
from jostle import Stream
from jostle.demo.synthetic import synthetic_trip
from support import G, clock, noise, upward

WALK = synthetic_trip("Walk", 200, 1)
TIME = WALK.linear.time
TOTAL = Stream(TIME, WALK.linear.values + WALK.gravity.values)


@pytest.fixture
def analyze(tmp_path):
    def tables(trip, **options):
        results = jostle.analyze(trip, tmp_path / "r.h5", runs=3, **options)
        return {name: pd.DataFrame(table) for name, table in results.items()}

    return tables


@pytest.mark.parametrize(
    ("helper", "how", "tolerance"),
    [
        ("gravity", "gravity stream", 1e-9),
        ("attitude", "attitude", 1e-9),
        ("gyro", "tilt filter", 0.002),
        (None, "low-pass", 0.02),
    ],
)
def test_linear_is_derived_from_the_best_source(analyze, helper, how, tolerance):
    helpers = {helper: getattr(WALK, helper)} if helper else {}
    found = analyze(jostle.Trip(total=TOTAL, **helpers))["trips"].iloc[0]
    expected = jostle.trip_spectrum(*WALK.linear).band_rms
    assert how in found.derived
    assert found.band_rms_oscillation == pytest.approx(expected[1], tolerance)
    assert found.band_rms_vibration == pytest.approx(expected[2], tolerance)
    assert found.band_rms_bulk < 0.03


def test_arrays_in_the_wrong_unit_get_a_warning(tmp_path):
    for trip in (
        jostle.Trip.from_arrays(TIME, total=TOTAL.values / G),
        replace(WALK, gravity=(TIME, WALK.gravity.values / G)),
    ):
        warning, _ = jostle.analyze(trip, tmp_path / "r.h5", methods="activity").warnings
        assert "check its unit" in warning


def test_a_dead_total_is_passed_over_or_refused(analyze):
    found = analyze(replace(WALK, total=(TIME, 0 * TOTAL.values)), methods="activity")
    assert found["activity"]["mean"].min() > 0.99
    stuck = jostle.Trip(total=(TIME, upward(0 * TIME + G)), gyro=WALK.gyro)
    with pytest.raises(jostle.NothingDoneError, match="stuck sensor"):
        analyze(stuck)


def test_linear_that_holds_gravity_is_refused(analyze):
    with pytest.raises(jostle.NothingDoneError, match="still holds gravity"):
        analyze(jostle.Trip(linear=TOTAL))


@pytest.mark.parametrize("names", [("total",), ("total", "gyro"), ("linear", "attitude", "gyro")])
def test_turning_the_phone_changes_nothing(analyze, names):
    turn, streams = Rotation.from_rotvec([2.0, -1.0, 0.7]), WALK.streams | {"total": TOTAL}
    turned = {name: turn.apply(streams[name].values) for name in names if name != "attitude"}
    if "attitude" in names:
        turned["attitude"] = (Rotation.from_quat(WALK.attitude.values) * turn.inv()).as_quat()
    before, after = (
        analyze(jostle.Trip.from_arrays(TIME, start=WALK.start, **values), methods="all")
        for values in ({name: streams[name].values for name in names}, turned)
    )
    for name in ("spectra", "activity", "features", "comfort", "shakes_regions"):
        assert name == "shakes_regions" or len(before[name])
        pd.testing.assert_frame_equal(before[name], after[name], rtol=1e-6, atol=1e-9, obj=name)


def test_a_gyroscope_with_a_late_clock_is_flagged_and_only_the_overlap_used(analyze):
    trip = jostle.Trip(total=TOTAL, gyro=(TIME - 120, WALK.gyro.values), start=0)
    found = analyze(trip, methods="features")
    assert "overlap: gyro misses 120 s" in found["trips"]["flags"].item()
    shared = TIME[-1] - 120 + 0.01 >= TIME
    gyro = {"gyro": WALK.gyro.values, "gyro_time": TIME - 120, "start": 0, "timezone": "UTC"}
    overlap = jostle.hourly_features(TIME[shared], TOTAL.values[shared], **gyro)
    for name in ("f8", "f9", "f14", "f15", "f16", "f17", "f21", "f22"):
        assert found["features"][name].item() == pytest.approx(overlap[name].item(), 1e-3)
    assert found["features"].recorded.item() == pytest.approx(200, abs=0.05)


def test_holes_are_neither_stillness_nor_movement(analyze):
    time = clock(600)
    time = time[time % 20 < 18]
    total = upward(G + 3 * np.sin(2 * np.pi * 5 * time))
    found = analyze(jostle.Trip.from_arrays(time, total=total, start=0), methods="all")
    trip, hour = found["trips"].iloc[0], found["features"].iloc[0]
    assert (trip.gaps, trip.rate) == (29, pytest.approx(100))
    assert trip.gap_seconds == pytest.approx(29 * 2.01)
    assert hour.recorded == pytest.approx(540)
    assert hour.f29 > 0.99
    assert hour.f26 == pytest.approx(5, abs=0.05)


def test_times_rounded_to_a_millisecond_are_no_gaps(analyze):
    trip = jostle.Trip.from_arrays(clock(100, 60).round(3), linear=noise(6000))
    found = analyze(trip)["trips"].iloc[0]
    assert (found.gaps, round(found.rate, 2)) == (0, 60)
    assert found.jitter == pytest.approx(np.diff(trip.linear.time).std())


def test_two_minutes_a_month_apart_cost_two_minutes(analyze):
    time = TIME[:12_000] + 30 * 86400 * (TIME[:12_000] >= 60)
    trip = jostle.Trip.from_arrays(time, total=TOTAL.values[:12_000], start=0)
    found = analyze(trip, methods="all")
    assert found["trips"].status.item() == "ok"
    assert (len(found["activity"]), len(found["features"])) == (2, 2)
    assert max(map(len, found.values())) == 12_000


def test_saturation_and_repairs_are_counted(analyze):
    values = np.clip(12 * noise(6000), -2 * G, 2 * G)
    values[7, 1] = np.nan
    found = analyze(jostle.Trip.from_arrays(clock(60), linear=values))["trips"].iloc[0]
    assert found.saturated == (np.abs(np.delete(values, 7, 0)) == 2 * G).any(axis=1).sum()
    assert (found.dropped, found.samples) == (1, 5999)
    assert np.isnan(values[7, 1])


def test_the_linear_method_stores_the_series_and_flags_what_is_off(analyze):
    found = analyze(WALK, methods="linear", frame="world")
    recipe = *WALK.linear, WALK.gravity.values, WALK.attitude.values
    expected = jostle.linear_acceleration(*recipe, frame="world")
    np.testing.assert_array_equal(found["linear"][["x", "y", "z"]], expected)
    assert not found["trips"]["flags"].item()

    scalar_first = replace(WALK, attitude=(TIME, np.roll(WALK.attitude.values, 1, axis=1)))
    assert "attitude: " in analyze(scalar_first, methods="linear")["trips"]["flags"].item()
    slow = synthetic_trip("Walk", 60, 0, rate=20)
    assert "low-pass: skipped" in analyze(slow, methods="linear")["trips"]["flags"].item()


def test_calibration_on_request(analyze):
    trip = jostle.Trip.from_arrays(clock(60), total=0.01 * noise(6000) + [0, 0, 0.95 * G])
    assert analyze(trip, methods="activity")["activity"]["mean"].item() == pytest.approx(0.95, 1e-4)
    found = analyze(trip, methods="activity", calibrate=True)
    assert found["activity"]["mean"].item() == pytest.approx(1, 1e-4)
    assert found["activity_calibration"].error_before.item() == pytest.approx(0.05, 0.01)
