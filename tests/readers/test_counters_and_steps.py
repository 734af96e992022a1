"""Tables without a clock of their own: counters, columns of steps, and the advice for them."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jostle.readers.infer.clock.counters import sample_numbers
from rides import UNIX, assert_stream, dates, first_moment, flagged, ride, table

R = ride(6, 100)
ROWS = np.arange(len(R.time))
KEPT = np.flatnonzero(ROWS % 7 != 2)
AXES = "x (m/s2),y (m/s2),z (m/s2)"
STEPS = np.random.default_rng(0).choice([9, 10, 10, 11], len(ROWS))  # ms
DISTANCE = np.random.default_rng(0).uniform(4, 7, len(ROWS)).cumsum()


@pytest.mark.parametrize(
    "title",
    [
        "Acquisition frequency: 100 Hz",
        "Sampling frequency: 100 Hz",
        "# Logging rate (Hz) = 100",
        "Abtastfrequenz: 0,1 kHz",
        "Fréquence d'échantillonnage : 100 Hz",
    ],
)
@pytest.mark.parametrize("name", ["PacketCounter", "seq", "Sample #"])
def test_a_counter_shows_lost_samples_whatever_the_title_calls_the_rate(read, title, name):
    trip = read(table(f"{title}\n{name},{AXES}", KEPT + 1.0, R.total[KEPT]))
    assert_stream(trip.total, R.time[KEPT], R.total[KEPT])
    assert flagged(trip, "clock", f"{len(ROWS) - len(KEPT)} of {len(ROWS)} samples were lost")


@pytest.mark.parametrize(
    ("name", "columns"), [("counter", None), ("counter", "1,2,3,4"), ("n", "1,2,3,4")]
)
def test_one_count_is_one_sample_at_the_given_rate(read, name, columns):
    trip = read(table(f"{name},{AXES}", KEPT, R.total[KEPT]), rate=100, columns=columns)
    assert_stream(trip.total, R.time[KEPT], R.total[KEPT])
    assert name == "n" or not flagged(trip, "ignored")


def test_a_rare_name_for_the_rate_yields_to_a_usual_one(read):
    trip = read(table(f"Frame rate: 30 Hz\nSample rate: 100 Hz\n{AXES}", R.total))
    assert_stream(trip.total, R.time, R.total)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.sets(st.integers(1, 598), max_size=40), st.integers(1, 5), st.integers(0, 255))
def test_lost_packets_of_any_size_with_a_counter_of_one_byte(lost, size, first):
    places = np.array([n for n in range(600 * size) if n // size not in lost])
    np.testing.assert_array_equal(sample_numbers((places // size + first) % 256.0), places)


@pytest.mark.parametrize(
    "counts", [ROWS % 100, ROWS * 2, np.where(ROWS == 50, 9999, ROWS), ROWS * 0, ROWS // 90]
)
def test_a_counter_that_shows_no_loss_leaves_the_times_even(read, counts):
    trip = read(table(f"counter,{AXES}", counts, R.total), rate=100)
    np.testing.assert_array_equal(trip.total.time, ROWS / 100)
    assert not trip.quality.flags


def test_a_counter_sorts_swapped_rows_and_drops_one_written_twice(read):
    for rows in (np.r_[:50, 51, 50, 52:600], np.r_[:51, 50:600]):
        trip = read(table(f"counter,{AXES}", rows, R.total[rows]), rate=100)
        assert_stream(trip.total, R.time, R.total)


def test_numbers_that_another_sensor_took_are_not_lost(read):
    sensors = np.resize(["acc", "acc", "gyro"], len(ROWS))
    values = np.where((sensors == "acc")[:, None], R.total, R.gyro)
    trip = read(table("seq,sensor,x,y,z", ROWS, sensors, values), rate=100)
    np.testing.assert_allclose(np.diff(trip.total.time), 0.01)


@pytest.mark.parametrize(
    ("name", "scale", "options"),
    [
        ("dt", 1, {}),
        ("Δt", 1000, {}),
        ("dt", 0.001, {}),
        ("dt", 1, {"columns": "4,1,2,3"}),
        ("lag", 1, {"columns": "4,1,2,3", "time_unit": "ms"}),
        ("time (ms)", 1, {}),
    ],
)
def test_a_column_of_steps_is_summed(read, name, scale, options):
    trip = read(table(f"{AXES},{name}", R.total, STEPS * scale), **options)
    assert_stream(trip.total, STEPS.cumsum() / 1000, R.total)
    unit_is_known = "time_unit" in options or "ms" in name or scale < 1
    assert flagged(trip, "assumed", "steps") != unit_is_known


def test_a_delta_that_counts_from_the_first_row_is_not_summed(read):
    assert_stream(read(table(f"{AXES},delta t (s)", R.total, R.time)).total, R.time, R.total)


def test_a_shuffled_clock_is_not_taken_for_steps(read):
    rows = np.random.default_rng(0).permutation(200)
    trip = read(table(f"time (ms),{AXES}", rows, R.total[rows]))
    assert_stream(trip.total, ROWS[:200] / 1000, R.total[:200])


@pytest.mark.parametrize(
    ("name", "cells"), [("len", DISTANCE), ("k", DISTANCE), ("n", ROWS), ("dist", ROWS * 0.25)]
)
def test_a_distance_or_a_row_number_is_not_offered_as_the_time(read, name, cells):
    with pytest.raises(ValueError, match=r"rate=$"):
        read(table(f"{name},{AXES}", cells, R.total))
    with pytest.raises(ValueError, match='try columns="2,3,4"'):
        read(table(f"{name},p,q,r", cells, R.total))


@pytest.mark.parametrize("cells", [R.time, ROWS * 10, UNIX + R.time])
def test_a_column_that_is_offered_gives_the_true_clock(read, cells):
    text = table(f"k,when,{AXES}", DISTANCE, cells, R.total)
    with pytest.raises(ValueError, match="'when' is the time") as refusal:
        read(text)
    columns = re.search(r'columns="([\d,]+)"', str(refusal.value))[1]
    assert_stream(read(text, columns=columns).total, R.time, R.total)


@pytest.mark.parametrize(("name", "cells"), [("len", DISTANCE), ("n", ROWS), ("seq", ROWS + 9)])
def test_a_chosen_column_that_is_no_time_asks_only_for_the_rate(read, name, cells):
    text = table(f"{name},{AXES}", cells, R.total)
    with pytest.raises(ValueError, match=r"rate=$") as refusal:
        read(text, columns="1,2,3,4")
    assert "time_unit" not in str(refusal.value)
    assert_stream(read(text, columns="1,2,3,4", rate=100).total, R.time, R.total)


def test_a_zone_is_not_offered_for_a_clock_that_starts_again(read):
    time = np.r_[ROWS[:300], ROWS[:300] + 0.5] / 10
    with pytest.raises(ValueError, match=r"split the file there$"):
        read(table(f"time (s),{AXES}", time, R.total))


def test_a_date_is_found_behind_many_other_times(read):
    others = ",".join(f"clock {n} time (s)" for n in range(8))
    columns = dates(R.time, "%Y-%m-%dT%H:%M:%S.%fZ"), R.time + 5000, R.total, np.zeros((600, 8))
    trip = read(table(f"loggingTime,time (s),{AXES},{others}", *columns))
    assert first_moment(trip) == pytest.approx(UNIX, abs=1e-4)


def test_a_unix_time_that_stands_at_zero_until_its_first_report(read):
    unix = np.where(ROWS < 3, 0, UNIX + R.time)
    trip = read(table(f"time (s),{AXES},unix", R.time, R.total, unix))
    assert first_moment(trip) == pytest.approx(UNIX, abs=1e-4)
    stale = np.where(ROWS < 3, 0, UNIX - 500)
    assert read(table(f"time (s),{AXES},unix", R.time, R.total, stale)).start is None
