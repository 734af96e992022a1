"""Warnings for times that are not seconds, and for gravity where it does not belong."""

from contextlib import suppress

import numpy as np
import pytest

import jostle
from jostle import InputWarning, reference
from support import G, clock, noise, upward

pytestmark = pytest.mark.filterwarnings("error::jostle.InputWarning")

TIME = clock(60)
LINEAR, GRAVITY = 0.05 * noise(6000), upward(0 * TIME + G)
TOTAL, LEVEL = LINEAR + GRAVITY, np.tile([0, 0, 0, 1], (6000, 1))
WITHOUT_GRAVITY = {
    "trip_spectrum": lambda f, t, a: f(t, a),
    "power_spectrum": lambda f, t, a: f(a, t[1] - t[0]),
    "ride_comfort": lambda f, t, a: f(t, a, [0, 0, 1]),
    "linear_acceleration": lambda f, t, a: f(t, a, GRAVITY, LEVEL),
}
WITH_GRAVITY = {
    "activity": lambda f, t, a: f(t, a),
    "calibrate": lambda f, t, a: f(t, a),
    "tilt": lambda f, t, a: f(t, a, LINEAR),
    "hourly_features": lambda f, t, a: f(t, a, LINEAR, start=0, timezone="UTC"),
}
CALLS = WITHOUT_GRAVITY | WITH_GRAVITY
CALLS["shake_regions"] = lambda f, t, a: f(t, a)
CALLS["shake_stability"] = lambda f, t, a: f(t, a, [500])


def call(name, time, accel, library=jostle):
    with suppress(jostle.InputError):  # a slip may also end in a refusal
        CALLS[name](getattr(library, name), time, accel)


def proper(name):
    return LINEAR if name in WITHOUT_GRAVITY else TOTAL


@pytest.mark.parametrize("name", CALLS)
def test_proper_input_gets_no_warning(name):
    call(name, TIME, proper(name))
    call(name, TIME + 1.7e9, proper(name))


@pytest.mark.parametrize(("factor", "unit"), [(1e3, "milli"), (1e6, "micro"), (1e9, "nano")])
@pytest.mark.parametrize("name", CALLS)
def test_times_in_another_unit(name, factor, unit):
    with pytest.warns(InputWarning, match=rf"{unit}seconds \(100 Hz\)") as caught:
        call(name, TIME * factor, proper(name))
    assert [each.filename for each in caught] == [__file__]


def test_unix_milliseconds_at_a_high_rate():
    with pytest.warns(InputWarning, match="Unix time in milliseconds"):
        call("trip_spectrum", 1.7e12 + np.arange(6000) / 2, LINEAR)


@pytest.mark.parametrize("library", [jostle, reference])
@pytest.mark.parametrize("name", WITHOUT_GRAVITY)
def test_gravity_left_in(name, library):
    with pytest.warns(InputWarning, match="still holds gravity") as caught:
        call(name, TIME, TOTAL, library)
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize("name", WITH_GRAVITY)
def test_a_total_that_is_none(name):
    for accel, words in (
        (LINEAR, "lacks gravity"),
        (TOTAL / G, "in g"),
        (TOTAL * 102, "not in m/s²"),
    ):
        with pytest.warns(InputWarning, match=words):
            call(name, TIME, accel)


@pytest.mark.parametrize("name", ["trip_spectrum", "shake_regions"])
def test_acceleration_in_g(name):
    with pytest.warns(InputWarning, match="in g"):
        call(name, TIME, TOTAL / G)


def test_the_result_is_that_of_the_input_as_given():
    with pytest.warns(InputWarning):
        found = jostle.power_spectrum(TOTAL, 10)
    expected = 100 * (np.abs(np.fft.rfft(TOTAL, axis=0)) ** 2).sum(axis=1)
    np.testing.assert_allclose(found.power, expected, 1e-7, 1e-13 * expected.max())


def test_odd_but_proper_input_gets_no_warning():
    jostle.shake_regions(np.arange(6000), TOTAL, 10)
    jostle.shake_regions(TIME, TOTAL / G, 50)
    jostle.activity(np.arange(6000), TOTAL)
    jostle.activity(TIME, G * np.column_stack([np.sin(20 * TIME), np.cos(20 * TIME), 0 * TIME]))
    jostle.trip_spectrum(TIME, 2 * noise(6000) + np.array([0, 0, 1]))
    jostle.trip_spectrum(TIME, upward(1.5 * np.sin(0.5 * TIME)))
    jostle.linear_acceleration(TIME, TOTAL, GRAVITY, LEVEL, frame="world")


def test_a_gyroscope_that_stops_early():
    with pytest.warns(InputWarning, match="gyro misses 30 s"):
        jostle.hourly_features(
            TIME, TOTAL, LINEAR[:3000], gyro_time=TIME[:3000], start=0, timezone="UTC"
        )


def test_a_batch_has_flags_instead(tmp_path):
    trip = jostle.Trip.from_arrays(TIME, total=TOTAL / G, gyro=LINEAR)
    (row,) = jostle.analyze(trip, tmp_path / "r.h5", methods="all", runs=1)["trips"]["flags"]
    assert "scale: " in row
