"""`Live` gives the rows of a batch, however the samples are cut into pushes."""

import tracemalloc
import warnings
from collections import defaultdict
from datetime import UTC, datetime
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle.demo.synthetic import synthetic_trip
from support import G, clock, noise, upward

pytestmark = pytest.mark.filterwarnings("ignore::jostle.InputWarning")
START = datetime(2024, 3, 5, 9, 57, 10, tzinfo=UTC).timestamp()  # The walk crosses an hour.
DATE = {"start": START, "timezone": "Europe/Paris"}
ALL = "linear,activity,features,shakes,counts,steps,days"
OPTIONS = {"epoch": 10, "runs": 5, "threshold": 60, "envelope": 20}


@cache
def walk(seconds=400, rate=50):
    """A synthetic walk with a gap."""
    trip = synthetic_trip("Walk", seconds, 1, rate=rate)
    time = np.arange(len(trip.linear.time)) / rate
    kept = (time < 100) | (time > 104.3)
    total = trip.linear.values + trip.gravity.values
    return time[kept], {"total": total[kept], "gyro": trip.gyro.values[kept]}


def pushed(live, time, streams, cuts=()):
    """All rows of each table, and for each the time of the push that gave them."""
    parts, arrivals = defaultdict(list), defaultdict(list)
    edges = [0, *sorted(cuts), len(time)]
    for first, last in pairwise(edges):
        rows = live.push(time[first:last], **{name: v[first:last] for name, v in streams.items()})
        for name, table in rows.items():
            parts[name].append(table)
            arrivals[name] += [time[last - 1]] * len(next(iter(table.values())))
    for name, table in live.finish().items():
        parts[name].append(table)
    tables = {
        name: {column: np.concatenate([part[column] for part in each]) for column in each[0]}
        for name, each in parts.items()
    }
    return tables, arrivals


def bits(tables):
    return {
        (name, column): values.tolist() if values.dtype == object else values.tobytes()
        for name, table in tables.items()
        for column, values in table.items()
    }


def assert_as_in_a_batch(found, results, of_windows):
    expected = {
        name: table
        for name, table in results.items()
        if "trip" in table and len(table["trip"]) and name not in ("quality", "activity_summary")
    }
    assert found.keys() == expected.keys()
    for name, table in found.items():
        tolerance = of_windows if name in ("linear", "features") else 1e-12
        for column, values in table.items():
            wanted = expected[name][column]
            if values.dtype.kind == "f":
                np.testing.assert_allclose(values, wanted, tolerance, tolerance, err_msg=column)
            else:
                assert values.tolist() == wanted.tolist(), (name, column)


@cache
def in_one_push():
    return pushed(jostle.Live(ALL, rate=50, **DATE, **OPTIONS), *walk())[0]


@settings(max_examples=12, deadline=None)
@given(st.lists(st.integers(0, len(walk()[0])), max_size=40), st.integers(0, 19_000))
def test_any_cutting_gives_the_same_bits(cuts, singly_from):
    cuts = [*cuts, *range(singly_from, singly_from + 120)]
    found, _ = pushed(jostle.Live(ALL, rate=50, **DATE, **OPTIONS), *walk(), cuts)
    assert bits(found) == bits(in_one_push())


@pytest.mark.parametrize("names", [["total"], ["total", "gyro"]])
@pytest.mark.parametrize("date", [DATE, {}])
def test_the_rows_are_those_of_a_batch(names, date):
    time, streams = walk()
    streams = {name: streams[name] for name in names}
    methods = ALL if date else "features,shakes"
    found, _ = pushed(jostle.Live(methods, rate=50, **date, **OPTIONS), time, streams, [7, 9000])
    trip = jostle.Trip.from_arrays(time, **streams, **date)
    results = jostle.analyze(trip, methods=methods, **OPTIONS)
    assert not date or (len(found["features"]["f1"]), found["steps"]["steps"].sum() > 500) == (
        2,
        True,
    )
    assert_as_in_a_batch(found, results, 1e-3 if "gyro" in names else 1e-5)


def test_a_clock_with_jitter_is_resampled_for_counts_as_in_a_batch():
    time, streams = walk()
    time = time + np.random.default_rng(0).uniform(-0.004, 0.004, len(time))
    with pytest.warns(jostle.InputWarning, match="resampled"):
        found, _ = pushed(jostle.Live("counts", rate=50), time, {"total": streams["total"]})
    expected = jostle.activity_counts(time, streams["total"])
    assert found["counts"]["start"].tolist() == expected["start"].tolist()
    np.testing.assert_allclose(found["counts"]["magnitude"], expected["magnitude"], rtol=5e-3)


def test_rows_come_within_the_documented_delays():
    time = clock(4000, 30)
    total = upward(G + 0 * time) + 0.01 * noise(len(time))
    total[3000, 0] += 20
    live = jostle.Live(ALL, rate=30, **DATE, epoch=10)
    found, arrivals = pushed(live, time, {"total": total}, range(15, len(time), 15))
    ends = {
        "activity": (found["activity"]["start"] + 10, 0),
        "counts": (found["counts"]["start"] + 10, 0.1),
        "steps": (found["steps"]["start"] + 10, 3),
        "shakes_events": (found["shakes_events"]["time"], 0.04),
        "shakes_bursts": (found["shakes_bursts"]["end"], 0.7),
        "linear": (found["linear"]["time"], 90),
        "features": (found["features"]["start"] + 3600 - START, 60),
    }
    for name, (end, delay) in ends.items():
        due = end[end + delay + 0.5 < time[-1]]
        assert 0 < len(due) <= len(arrivals[name]), name
        assert (arrivals[name][: len(due)] - due).max() <= delay + 0.51, name


def test_memory_does_not_grow():
    live = jostle.Live("linear,features,counts", rate=20, start=START)
    total = upward(np.full(20 * 1800, G)) + noise(20 * 1800)
    tracemalloc.start()
    peaks = []
    for half_hour in range(8):
        tracemalloc.reset_peak()
        live.push(1800 * half_hour + clock(1800, 20), total=total)
        peaks.append(tracemalloc.get_traced_memory()[1])
    tracemalloc.stop()
    assert max(peaks[5:]) < 1.1 * max(peaks[:5])


@pytest.mark.parametrize("method", ["spectra", "comfort", "vibration", "route", "all"])
def test_a_method_that_needs_the_whole_trip_is_refused_with_the_reason(method):
    with pytest.raises(jostle.SettingError, match=r"cannot run live, as .* whole trip"):
        jostle.Live(method, rate=100)


@pytest.mark.parametrize(
    ("method", "keywords", "message"),
    [
        ("activity", {"rate": 100, "calibrate": True}, "still periods"),
        ("counts", {"rate": 10}, "at least 20 Hz"),
        ("days", {"rate": 100}, "no start time"),
        ("steps", {"rate": 100, "epoch": 0.5}, "whole seconds"),
        ("steps", {"rate": 0}, "rate must be"),
        ([], {"rate": 100}, "methods must be"),
    ],
)
def test_what_cannot_work_is_refused_at_once(method, keywords, message):
    with pytest.raises(jostle.InputError, match=message):
        jostle.Live(method, **keywords)


def test_a_refused_push_changes_nothing():
    time, streams = walk()
    live = jostle.Live(ALL, rate=50, **DATE, **OPTIONS)
    with pytest.raises(jostle.InputError, match="needs total"):
        live.push(time[:5], linear=streams["total"][:5])
    first = live.push(time[0], **{name: values[0] for name, values in streams.items()})
    good = {name: values[1:9] for name, values in streams.items()}
    for bad_time, bad, message in [
        (time[:8], good, "must increase"),
        (time[8:0:-1], good, "must increase"),
        (time[1:9], good | {"gyro": np.full((8, 3), np.nan)}, "finite"),
        (time[1:9], good | {"total": np.full((8, 3), 9999)}, "impossible"),
        (time[1:9], good | {"total": np.ones((7, 3))}, "shape"),
        (time[1:9], {"total": good["total"]}, "same streams"),
    ]:
        with pytest.raises(jostle.InputError, match=message):
            live.push(bad_time, **bad)
    found, _ = pushed(live, time[1:], {name: values[1:] for name, values in streams.items()})
    assert (first, bits(found)) == ({}, bits(in_one_push()))
    with pytest.raises(jostle.InputError, match="has finished"):
        live.finish()


def test_the_caller_may_reuse_its_arrays():
    time, streams = walk()
    live, buffer = jostle.Live("counts", rate=50, epoch=10), np.empty((10, 4))
    counts = []
    for first in range(0, 3000, 10):
        buffer[:, 0], buffer[:, 1:] = time[first : first + 10], streams["total"][first : first + 10]
        counts += list(live.push(buffer[:, 0], total=buffer[:, 1:]).get("counts", {}).get("z", []))
    assert counts == in_one_push()["counts"]["z"][:6].tolist()


@pytest.mark.parametrize(
    ("method", "time", "scale", "message"),
    [
        ("activity", clock(30, 50), 1, "50 Hz, but rate is 100"),
        ("activity", 1000 * clock(30), 1, "times in seconds"),
        ("activity", clock(30), 1 / G, "seems to be in g"),
        ("counts", clock(4000, 100.04), 1, "100.04 Hz"),
    ],
)
def test_a_wrong_rate_or_unit_gets_a_warning(method, time, scale, message):
    total = scale * (upward(G + 0 * time) + 0.1 * noise(len(time)))
    with pytest.warns(jostle.InputWarning, match=message):
        pushed(jostle.Live(method, rate=100), time, {"total": total}, range(0, len(time), 700))


def test_good_samples_get_no_warning():
    warnings.simplefilter("error")
    time, streams = walk()
    found, _ = pushed(jostle.Live("activity,counts,steps", rate=50), time, streams, [1, 50, 4000])
    assert len(found["counts"]["x"]) == 5
    assert jostle.Live("steps", rate=50).finish() == {}


def test_dates_are_times_too():
    time, streams = walk()
    dates = np.datetime64(int(START), "s") + np.rint(1e9 * time).astype("m8[ns]")
    index = pd.DatetimeIndex(dates, tz="UTC").tz_convert("Europe/Paris")
    live = jostle.Live("features,steps", rate=50, epoch=10)
    found, _ = pushed(live, index, streams, [1, 77, 5000])
    expected = {name: in_one_push()[name] for name in ("features", "steps")}
    assert found["steps"]["steps"].tolist() == expected["steps"]["steps"].tolist()
    for column in ("start", "f1", "f13"):
        np.testing.assert_allclose(found["features"][column], expected["features"][column], 1e-9)


def test_a_date_given_twice_or_a_leap_of_the_clock_gets_a_warning():
    live = jostle.Live("days", rate=50, start=START)
    with pytest.warns(jostle.InputWarning, match="start=0"):
        live.push(START, total=[0, 0, G])
    with pytest.warns(jostle.InputWarning, match="jumps ahead"):
        live.push(START + 1e6, total=[0, 0, G])
