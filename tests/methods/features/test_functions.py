from datetime import datetime
from math import pi
from warnings import catch_warnings
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from scipy.special import ellipe

import jostle
from jostle import reference
from jostle.demo.synthetic import synthetic_trip
from support import G, assert_tables_agree, clock, noise, upward

ELEVEN = datetime(2024, 6, 3, 11, tzinfo=ZoneInfo("Asia/Kolkata")).timestamp()


def one_hour(time, total, gyro):
    table = jostle.hourly_features(time, total, gyro, start=ELEVEN, timezone="Asia/Kolkata")
    return {name: column.item() for name, column in table.items()}


def assert_features(found, expected, tolerance=0.005):
    assert {name: found[name] for name in expected} == pytest.approx(expected, tolerance, tolerance)


def wave(time, frequency):
    return np.sin(2 * pi * frequency * time)


def test_bouncing_while_turning_about_the_vertical():
    time = clock(600, 200)
    total, gyro = upward(G + 3 * wave(time, 2.03)), upward(1 + 0.5 * wave(time, 0.71))
    expected = {
        **{"start": ELEVEN, "recorded": 600, "f1": 11 / 24, "f25": 600, "f29": 1, "f26": 2.03},
        **{"f2": G, "f3": 4.5, "f4": 1.5, "f5": 0, "f6": G - 3, "f7": G + 3, "f20": 3 * 2**0.5},
        **{"f10": 0, "f11": 0, "f12": G, "f13": 4.5, "f18": 1, "f23": 3 * 2 * pi * 2.03, "f24": 0},
        **{"f8": 1, "f9": 0.125, "f14": 0, "f15": 0, "f16": 1, "f17": 0.125},
        **{"f21": 0.5 * 2**0.5, "f22": 0},
    }
    found = one_hour(time, total, gyro)
    assert found.pop("f26") == pytest.approx(expected.pop("f26"), abs=0.05)
    assert_features(found, expected)
    assert np.isnan([found["f34"], found["f35"]]).all()


def test_bouncing_while_rolling():
    time = clock(600, 200)
    rate, angle = 1 + 0.5 * wave(time, 0.1), time - 0.5 * np.cos(0.2 * pi * time) / (0.2 * pi)
    turns = Rotation.from_rotvec(np.outer(angle, [1, 0, 0]))
    total = turns.inv().apply(upward(G + 3 * wave(time, 2.03)))
    expected = {"f14": 1, "f15": 0.125, "f22": 0.5 * 2**0.5, "f24": 1, "f16": 0, "f13": 4.5}
    assert_features(one_hour(time, total, np.outer(rate, [1, 0, 0])), expected)


def test_swaying_sideways():
    time = clock(600, 200)
    sway = 8 * wave(time, 3.07)
    total = np.column_stack([sway, 0 * time, G + 3 * np.cos(4 * pi * 3.07 * time)])
    # The horizontal length is |sin θ|, and its covariance with cos 2θ is -2/(3π).
    correlation = -2 / (3 * pi) / (0.5 * (0.5 - 4 / pi**2)) ** 0.5
    expected = {"f10": 16 / pi, "f11": 64 * (0.5 - 4 / pi**2), "f19": correlation}
    assert_features(one_hour(time, total, 0 * total), expected)

    total[:, 2] = G
    mean_modulus = 2 / pi * G * ellipe(-((8 / G) ** 2))
    assert_features(one_hour(time, total, 0 * total), {"f2": mean_modulus})


def test_skewness_and_three_peaks():
    time = clock(600)
    cosines = [np.cos(2 * pi * frequency * time) for frequency in (4, 2, 9)]
    total = upward(G + 3 * cosines[0] + 2 * cosines[1] + cosines[2])
    found = one_hour(time, total, 0 * total)
    assert_features(found, {"f5": 0.75 * 3 * 2**2 / 7**1.5})
    assert [found[name] for name in ("f26", "f27", "f28")] == pytest.approx([4, 2, 9], abs=0.05)


def test_inactive_periods_are_cut_at_gaps():
    lengths = np.array([10, 20, 40, 90])
    time = np.concatenate([200 * index + clock(length) for index, length in enumerate(lengths)])
    found = one_hour(time, upward(np.full(len(time), G)), np.zeros((len(time), 3)))
    expected = {"recorded": 160, "f29": 0, "f30": 950, "f31": 40, "f32": 35}
    assert_features(found, expected | {"f33": 950 / 35}, 1e-9)
    assert np.isnan([found[f"f{number}"] for number in range(2, 29)]).all()


def test_movement_lingers_for_the_window_and_the_hold():
    time = clock(300)
    total = upward(G + 5 * wave(time, 5) * ((time >= 100) & (time < 150)))
    found = one_hour(time, total, 0 * total)
    assert found["f25"] == pytest.approx(52.8, abs=0.2)
    assert found["f29"] == pytest.approx(found["f25"] / 300)
    assert found["f31"] == pytest.approx((300 - found["f25"]) / 2)


@pytest.mark.parametrize(
    ("zone", "day", "hours"),
    [
        ("Europe/Paris", (2024, 3, 31), [0, 1, *range(3, 24)]),
        ("Europe/Paris", (2024, 10, 27), [0, 1, 2, *range(2, 24)]),
        ("Asia/Kathmandu", (2024, 10, 27), range(24)),
    ],
)
def test_a_day_has_the_hours_of_its_clock(zone, day, hours):
    midnight = datetime(*day, tzinfo=ZoneInfo(zone)).timestamp()
    time = clock(3600 * len(hours), 5)
    total = upward(np.full(len(time), G))
    table = jostle.hourly_features(time, total, None, start=midnight, timezone=zone)
    np.testing.assert_allclose(table["f1"], np.array(hours) / 24)
    np.testing.assert_array_equal(table["start"], midnight + 3600 * np.arange(len(hours)))
    np.testing.assert_allclose(table["f31"], 3600)


def test_two_minutes_a_month_apart_give_two_rows():
    time = np.concatenate([clock(60), 30 * 86400 + clock(60)])
    total = noise(12_000) + np.array([0, 0, G])
    table = jostle.hourly_features(time, total, None, start=0, timezone="UTC")
    np.testing.assert_allclose(table["recorded"], [60, 60])
    assert np.isnan(table["f8"]).all()
    np.testing.assert_allclose(table["f12"], G, 0.01)


def test_a_gyroscope_with_its_own_clock_is_paired_by_time():
    time, gyro_time = clock(100), 0.003 + clock(100, 57)
    total, gyro = upward(G + 3 * wave(time, 2)), upward(gyro_time / 100)
    table = jostle.hourly_features(time, total, gyro, start=0, timezone="UTC", gyro_time=gyro_time)
    assert table["f16"].item() == pytest.approx(0.5, abs=0.005)


def test_a_walk_across_an_hour_equals_the_twin(vector_path):
    trip = synthetic_trip("Walk", 150, 3, rate=50)
    arguments = trip.linear.time, trip.linear.values + trip.gravity.values, trip.gyro.values
    found, expected = (
        module.hourly_features(*arguments, start=3530, timezone="UTC")
        for module in (jostle, reference)
    )
    assert len(found["start"]) == 2
    assert_tables_agree(found, expected, 1e-7)


@pytest.mark.parametrize("engine", [jostle, reference], ids=["core", "twin"])
@pytest.mark.parametrize(
    ("day", "hours", "minutes"),
    [
        ((2024, 4, 7), [0, 1, 1, 2, 3], [60, 60, 30, 60, 30]),
        ((2024, 10, 6), [0, 1, 2, 3, 4], [60, 60, 30, 60, 30]),
    ],
)
def test_a_change_of_half_an_hour_gives_a_short_hour(engine, day, hours, minutes):
    midnight = datetime(*day, tzinfo=ZoneInfo("Australia/Lord_Howe")).timestamp()
    time = clock(4 * 3600, 2)
    total = upward(np.full(len(time), G))
    table = engine.hourly_features(time, total, start=midnight, timezone="Australia/Lord_Howe")
    np.testing.assert_allclose(table["f1"] * 24, hours)
    np.testing.assert_allclose(table["recorded"] / 60, minutes)
    np.testing.assert_array_equal(np.diff(table["start"]) / 60, minutes[:-1])


@pytest.mark.parametrize("engine", [jostle, reference], ids=["core", "twin"])
@pytest.mark.parametrize("zone", ["UTC", "Europe/Paris"])
def test_a_start_in_milliseconds_is_refused(engine, zone):
    with pytest.raises(jostle.InputError, match=r"1.7e\+12 is not a Unix time in seconds"):
        engine.hourly_features(clock(10), upward(np.full(1000, G)), start=1.7e12, timezone=zone)


@settings(max_examples=15)
@given(
    seed=st.integers(0, 999),
    window=st.sampled_from([0.01, 0.3, 1]),
    hold=st.sampled_from([0, 0.1, 2]),
    gyro_share=st.sampled_from([0, 0.5, 1]),
    start=st.sampled_from([-1e9 - 830, 0.25, 1711846770]),
)
def test_movement_near_the_threshold_equals_the_twin(
    vector_path, seed, window, hold, gyro_share, start
):
    random = np.random.default_rng(seed)
    time = np.cumsum(random.uniform(0.02, 0.06, 1500) + 3 * (random.random(1500) < 0.002))
    strength = np.repeat(random.choice([0.05, 0.38, 0.44, 0.5, 2], 15), 100)
    total = noise(1500, seed) * strength[:, None] + [0, 0, G]
    options = {"moving_window": window, "moving_hold": hold, "start": start}
    if known := int(1500 * gyro_share):
        options |= {"gyro": 0.5 * noise(known), "gyro_time": time[:known]}
    with catch_warnings(action="ignore"):
        found, expected = (
            module.hourly_features(time, total, timezone="Europe/Paris", **options)
            for module in (jostle, reference)
        )
    assert_tables_agree(found, expected, 1e-7)
