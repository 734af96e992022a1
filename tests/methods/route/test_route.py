import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from support import assert_tables_agree, clock, noise

DEGREE = np.pi * 6_371_008.8 / 180  # m
TIME, FIXES = clock(100), np.arange(101.0)
ROAD = 0.3 * noise(len(TIME))[:, 0]


def northward(metres, time=TIME, vertical=ROAD, fixes=FIXES, module=jostle, **options):
    return module.route(time, vertical, fixes, 50 + metres / DEGREE, 0 * metres + 8, **options)


def test_a_steady_drive_in_closed_form():
    found = northward(10 * FIXES, vertical=9.8 + 2 * np.sin(2 * np.pi * 5 * TIME))
    steps = np.arange(20)
    expected = {"start": 5 * steps, "end": 5 * steps + 5, "distance": 50 * steps}
    expected |= {"latitude": 50 + (50 * steps + 25) / DEGREE, "longitude": 8, "speed": 10}
    for name, values in (expected | {"rms": 2**0.5, "peak": 2}).items():
        np.testing.assert_allclose(found[name], values, 1e-8, 1e-6, err_msg=name)


@given(st.floats(3, 92), st.sampled_from([10, 50]))
def test_a_bump_lands_within_ten_metres(moment, stretch):
    metres = 5 * FIXES + 0.1 * FIXES**2
    bump = 8 * np.exp(-(((TIME - moment) / 0.05) ** 2))
    found = northward(metres, vertical=ROAD + bump, stretch=stretch)
    row, place = found["peak"].argmax(), 5 * moment + 0.1 * moment**2
    assert (found["peak_latitude"][row] - 50) * DEGREE == pytest.approx(place, abs=2)
    assert (found["latitude"][row] - 50) * DEGREE == pytest.approx(place, abs=stretch / 2 + 2)


def lost(rows, to):
    return lambda latitude, longitude, accuracy: (
        np.where(rows, each, own)
        for each, own in zip(to(latitude), (latitude, longitude, accuracy), strict=True)
    )


DARK = (FIXES > 40) & (FIXES < 60)
TUNNELS = {
    "no value": lost(DARK, lambda _: (np.nan, np.nan, np.nan)),
    "zeros": lost(DARK, lambda _: (0, 0, 5)),
    "frozen": lost(DARK, lambda latitude: (latitude[40], 8, 5)),
    "poor": lost(DARK, lambda latitude: (latitude, 8, 31)),
    "invalid": lost(DARK, lambda latitude: (latitude, 8, -1)),
    "elsewhere": lost(DARK, lambda _: (51, 9, 5)),
}


@pytest.mark.parametrize("name", TUNNELS)
def test_a_tunnel_is_never_bridged(name):
    latitude, longitude, accuracy = TUNNELS[name](50 + 10 * FIXES / DEGREE, 8, 5)
    found = jostle.route(TIME, ROAD, FIXES, latitude, longitude, accuracy=accuracy)
    np.testing.assert_allclose(found["start"], [*range(0, 40, 5), *range(60, 100, 5)], atol=1e-6)
    np.testing.assert_allclose(found["distance"], 50 * np.arange(16), atol=1e-5)


def test_a_stop_ends_a_run_and_its_remainder_is_dropped():
    found = northward(np.interp(FIXES, [0, 13, 40, 100], [0, 130, 131, 731]))
    np.testing.assert_allclose(found["start"], [0, 5, *range(40, 100, 5)], atol=1e-6)


def test_fixes_held_in_another_sensors_rows_and_zeros_before_the_first():
    latitude = np.where(TIME < 5, 0, 50 + 10 * (TIME // 1) / DEGREE)
    found = jostle.route(TIME, ROAD, TIME, latitude, 8 * (TIME >= 5))
    np.testing.assert_allclose(found["start"], range(5, 95, 5), atol=1e-6)
    np.testing.assert_allclose(found["speed"], 10)


def test_the_date_line_and_the_pole():
    east = (179.996 + 10 * FIXES / DEGREE + 180) % 360 - 180
    found = jostle.route(TIME, ROAD, FIXES, 0 * FIXES, east)
    np.testing.assert_allclose(found["speed"], [10] * 20)
    assert (np.abs(found["longitude"]) > 179.99).all()
    past = 10 * FIXES - 505
    found = jostle.route(TIME, ROAD, FIXES, 90 - np.abs(past) / DEGREE, 180 * (past > 0))
    np.testing.assert_allclose(found["speed"], [10] * 20)


def test_a_stretch_without_all_its_acceleration_has_no_row():
    kept = (TIME > 7) & ((TIME < 21) | (TIME > 22)) & (TIME < 93)
    found = northward(10 * FIXES, TIME[kept], ROAD[kept])
    np.testing.assert_allclose(found["start"], [10, 15, *range(25, 90, 5)], atol=1e-6)


@given(st.integers(0, 2**32 - 1), st.integers(0, 80))
def test_any_fixes_give_the_twins_rows_and_only_travel(seed, count):
    random = np.random.default_rng(seed)
    fixes = np.cumsum(random.choice([0, 1, 1, 1, 1, 1, 1, 12], count)).astype(float)
    metres = np.cumsum(random.choice([0, 0.3, 15, 20, 25, 30, 500], count))
    metres[random.random(count) < 0.05] = np.nan
    found = northward(metres, fixes=fixes)
    assert_tables_agree(found, northward(metres, fixes=fixes, module=jostle.reference))
    assert ((found["speed"] >= 1) & (found["speed"] <= 110)).all()
    assert (found["start"][1:] >= found["end"][:-1] - 1e-9).all()
    for start, end, rms in zip(found["start"], found["end"], found["rms"], strict=True):
        assert rms == pytest.approx(ROAD[(start - 1e-6 <= TIME) & (end - 1e-6 > TIME)].std())


def test_fixes_on_another_clock_are_pointed_out():
    with pytest.warns(jostle.InputWarning, match="same moment"):
        assert not len(northward(10 * FIXES, fixes=FIXES + 1.7e9)["rms"])


def test_real_roads(recordings, tmp_path):
    found = jostle.analyze(
        recordings / "routes", tmp_path / "r.h5", methods="route", keep_location=True
    )
    expected = {"road-q1": (83, 0.28), "road-q2": (42, 0.61), "road-q3": (84, 0.93)}
    for name, figures in expected.items():
        rms = found.table("route", f"routes/{name}")["rms"]
        assert (len(rms), np.median(rms)) == pytest.approx(figures, rel=0.1)
    nowhere, motorway = found["trips"]["route_status"][:2]
    assert nowhere == "ok" and not found.rows("route", "routes/going-nowhere")
    assert motorway.startswith("skipped: nothing gives the direction of gravity")

    trip = jostle.read(recordings / "routes/motorway.zip", keep_location=True)
    (time, linear), (fixes, places) = trip.linear, trip.location
    table = jostle.route(time, linear[:, 2], fixes, *places.T[:2], accuracy=places[:, 2])
    assert (len(table["rms"]), np.median(table["speed"])) == pytest.approx((95, 37), rel=0.1)
