"""A gyroscope, gravity or attitude that covers only part of the acceleration."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle import Stream
from jostle.signal.streams import Streams, signals_of
from support import G, clock, noise, upward

TIME = clock(200, 50)
LINEAR = upward(3 * np.sin(2 * np.pi * 2 * TIME))
GRAVITY = upward(0 * TIME + G)
TOTAL = Stream(TIME, LINEAR + GRAVITY)
HELPERS = {
    "gravity": GRAVITY,
    "attitude": np.tile([0.0, 0, 0, 1], (len(TIME), 1)),
    "gyro": upward(0 * TIME + 0.5),
}
PARTS = {
    "early": TIME < 70,
    "late": TIME > 130,
    "holes": TIME % 50 < 40,
    "blink": abs(TIME - 90) > 0.4,
}


def helper(name, rows):
    return {name: Stream(TIME[rows], HELPERS[name][rows])}


@pytest.fixture
def analyze(tmp_path):
    def tables(methods="all", options=(), **streams):
        trip = jostle.Trip(start=0, **streams)
        results = jostle.analyze(trip, tmp_path / "r.h5", methods=methods, runs=1, **dict(options))
        return {name: pd.DataFrame(table) for name, table in results.items()}

    return tables


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("name", HELPERS)
def test_the_whole_trip_is_analysed(analyze, name, part):
    found = analyze(total=TOTAL, **helper(name, PARTS[part]))
    trip = found["trips"].iloc[0]
    assert f"overlap: {name} misses" in trip["flags"]
    assert ", else a low-pass of total" in trip.derived
    assert trip.kept_samples == pytest.approx(8000, abs=1)
    assert trip.rms_g_force * 9.8 == pytest.approx(3 * 0.5**0.5, 1e-3)
    assert found["activity"].samples.sum() == len(found["linear"]) == len(TIME)
    assert found["features"].recorded.item() == pytest.approx(200)
    whole = jostle.ride_comfort(TIME, LINEAR, [0, 0, 1])
    assert found["comfort"].vdv.item() == pytest.approx(whole.vdv, 1e-3)


@pytest.mark.parametrize("engine", ["native", "numpy"])
def test_the_gyroscopes_features_come_from_the_overlap(analyze, engine):
    found = analyze("features", {"engine": engine}, total=TOTAL, **helper("gyro", PARTS["early"]))
    hour = found["features"].iloc[0]
    assert (hour.f8, hour.f9, hour.f16) == pytest.approx((0.5, 0, 0.5), abs=1e-6)
    assert (hour.f25, hour.f26) == pytest.approx((200, 2), 0.01)


def test_sources_that_disagree_leave_no_step(analyze):
    rows, offset = PARTS["holes"], np.array([0.5, 0, 0])
    found = analyze("spectra", total=TOTAL, gravity=(TIME[rows], GRAVITY[rows] + offset))
    stepped = jostle.trip_spectrum(TIME, LINEAR - np.outer(rows, offset))
    assert found["trips"].band_rms_vibration.item() < stepped.band_rms[2] / 100


@given(st.lists(st.floats(0, 200), min_size=4, max_size=4), st.floats(0, 200))
def test_each_source_is_kept_where_it_is_the_best(edges, gap):
    kept, (a, b, c, d) = abs(TIME - gap) > 1, edges
    first, second = (
        ((a > TIME) | (b + 3 < TIME) | (TIME < 5)),
        ((c > TIME) | (d + 3 < TIME) | (TIME < 5)),
    )
    recorded = helper("attitude", second) | {
        "total": Stream(TIME[kept], TOTAL.values[kept]),
        "gravity": Stream(TIME[first], 1.1 * GRAVITY[first]),
    }
    chosen, trip = jostle.Settings(), jostle.Trip()
    time, linear = Streams(signals_of(recorded, chosen, trip), chosen, trip).linear()
    rows = np.searchsorted(TIME, time)
    level = (TOTAL.values[rows] - linear)[:, 2] / G
    assert len(time) >= kept.sum() - 4 * 101
    np.testing.assert_allclose(level[first[rows]], 1.1)
    assert np.abs(np.diff(level)[np.diff(rows) == 1]).max() < 0.02


def test_only_what_cannot_do_without_is_shortened(analyze):
    linear, rows = Stream(TIME, LINEAR + 0.1 * noise(len(TIME))), PARTS["early"]
    found = analyze(options={"frame": "world"}, linear=linear, **helper("attitude", rows))
    assert max(found["linear"].time.max(), found["activity_envelope"].time.max()) < 70.1
    assert min(found["shakes_jerk"].time.max(), found["g_force"].time.max() + 20) > 198
    both = helper("gravity", rows) | helper("attitude", slice(None))
    assert len(analyze("linear", {"frame": "world"}, linear=linear, **both)["linear"]) == len(TIME)


def test_a_moment_at_each_end_is_cut_off(analyze):
    found = analyze(total=TOTAL, **helper("gyro", (TIME > 1.5) & (TIME < 198.5)))
    assert "else" not in found["trips"].derived.item()
    assert found["features"].recorded.item() == pytest.approx(197, abs=0.1)
