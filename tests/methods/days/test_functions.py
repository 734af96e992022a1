from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import jostle
from jostle import reference
from jostle.demo.wearer import Bout, synthetic_wrist
from jostle.engine import load_core, load_twin
from jostle.methods.days.twin_step import reduced_rows
from jostle.signal.streams import Streams, signals_of
from jostle.trip import Stream
from support import G, assert_tables_agree, clock, noise, upward

HOUR = 3600
NOON = {"start": datetime(2024, 5, 6, 12, tzinfo=UTC).timestamp(), "timezone": "UTC"}


def wearing(hours, *bouts, rate=2):
    bouts = [Bout(kind, HOUR * first, HOUR * last) for kind, first, last in bouts]
    return clock(HOUR * hours, rate), G * synthetic_wrist(bouts, HOUR * hours, rate).astype(float)


def without(first, last, time, total):
    kept = (time < HOUR * first) | (time >= HOUR * last)
    return time[kept], total[kept]


def hours(table, *names):
    return (np.column_stack([table[name] for name in names]) / HOUR).round(2).tolist()


@pytest.mark.parametrize("module", [jostle, reference])
def test_a_real_night_is_that_of_ggir(recordings, module):
    angle = np.radians(
        pd.read_csv(recordings / "wearables/wrist-26h-epochs.csv.gz")["angle_degrees"]
    )
    total = G * np.column_stack([np.cos(angle), 0 * angle, np.sin(angle)]).repeat(5, axis=0)
    start = NOON["start"] - 900
    found = module.sleep_periods(np.arange(len(total)), total, start=start, timezone="UTC")
    ends = (datetime.fromtimestamp(start + found[name][0], UTC) for name in ("onset", "wake"))
    assert [f"{end:%H:%M:%S}" for end in ends] == ["22:35:50", "07:51:10"]
    assert found["threshold"] == pytest.approx([0.2034], abs=1e-4)
    assert found["night"].tolist() == ["2024-05-06"]


def test_an_hour_of_stillness_is_non_wear_and_less_is_not():
    found = jostle.non_wear(
        *wearing(12, ("unworn", 1, 2), ("unworn", 4, 4.9), ("unworn", 7.1, 9.6))
    )
    assert hours(found, "start", "end") == [[1, 2], [7.25, 9.5]]


def test_non_wear_needs_two_axes_that_are_both_quiet_and_narrow():
    time = clock(HOUR, 2)
    still = upward(np.full(len(time), G))
    jolted = still.copy()
    jolted[100, :2] += 0.2 * G
    one, two = (still + 0.02 * G * noise(len(time)) * axes for axes in ([1, 0, 0], [1, 1, 0]))
    found = [len(jostle.non_wear(time, total)["start"]) for total in (still, one, two, jolted)]
    assert found == [1, 1, 0, 0]


def test_a_gap_is_neither_worn_nor_unworn():
    recording = without(3.1, 4.4, *wearing(8.1, ("unworn", 1, 9)))
    assert hours(jostle.non_wear(*recording), "start", "end") == [[1, 3.1], [4.4, 8.1]]
    assert hours(jostle.days(*recording, **NOON), "recorded", "worn") == [[6.8, 1]]
    # Stillness on both sides of a gap does not add up to an hour.
    assert not len(jostle.non_wear(*without(1.3, 1.9, *wearing(4, ("unworn", 1, 2.25))))["start"])


def test_the_longest_rest_is_the_sleep_period_and_near_blocks_join():
    bouts = ("asleep", 2, 4), ("asleep", 11, 14), ("asleep", 14.8, 19), ("asleep", 19.3, 19.7)
    found = jostle.sleep_periods(*wearing(24, *bouts), **NOON)
    np.testing.assert_allclose(hours(found, "onset", "wake"), [[11, 19]], atol=0.03)


def test_neither_a_gap_nor_long_non_wear_is_rest():
    recording = wearing(24, ("unworn", 1, 7), ("asleep", 12, 17))
    np.testing.assert_allclose(
        hours(jostle.sleep_periods(*recording, **NOON), "onset", "wake"), [[12, 17]], atol=0.03
    )
    found = jostle.sleep_periods(*without(13, 14.5, *recording), **NOON)
    np.testing.assert_allclose(hours(found, "onset", "wake"), [[14.5, 17]], atol=0.03)


def test_a_night_needs_16_worn_hours():
    recording = wearing(24, ("unworn", 0, 8.5), ("asleep", 12, 19))
    assert not len(jostle.sleep_periods(*recording, **NOON)["night"])
    assert len(jostle.sleep_periods(*recording, **NOON, valid_hours=15)["night"]) == 1


def test_an_arm_that_rests_between_two_steps_of_a_coarse_sensor_is_at_rest():
    time, total = wearing(24, rate=25)
    night = (time >= 11 * HOUR) & (time < 19 * HOUR)
    pose = np.where(time[night, None] % HOUR < HOUR / 2, [0, 221, 128.5], [221, 0, 100.5])
    total[night] = G / 256 * np.rint(pose + noise(night.sum()))
    found = jostle.sleep_periods(time, total, **NOON)
    np.testing.assert_allclose(hours(found, "onset", "wake"), [[11, 19]], atol=0.03)


def test_minutes_are_classed_by_their_enmo():
    time = clock(HOUR * 3, 1)
    level = np.repeat(
        [0.01, 0.039, 0.04, 0.099, 0.1, 0.4, -0.1], 60 * np.array([50, 10, 20, 5, 30, 15, 50])
    )
    turning = np.column_stack([np.cos(time), np.sin(time), 0 * time])
    found = jostle.days(time, G * (1 + level[:, None]) * turning, **NOON)
    assert [found[name][0] for name in ("inactive", "light", "moderate", "vigorous")] == [
        110,
        25,
        30,
        15,
    ]
    assert found["enmo"] == pytest.approx([np.maximum(level, 0).mean()])
    assert np.isnan(found["steps"]) and np.isnan(found["counts"]) and not found["valid"]


def test_enmo_is_of_worn_time_and_after_calibration():
    time, total = wearing(6, ("asleep", 0, 3), ("unworn", 4, 6), rate=1)
    expected = np.maximum(np.linalg.norm(total[: 4 * HOUR], axis=1) / G - 1, 0).mean()
    assert jostle.days(time, total, **NOON)["enmo"] == pytest.approx([expected])
    assert jostle.days(time, 1.05 * total, **NOON)["enmo"] > 3 * expected
    assert jostle.days(time, 1.05 * total, **NOON, calibrate=True)["enmo"] == pytest.approx(
        [expected], rel=0.02
    )


@pytest.mark.parametrize(
    ("zone", "date", "length"),
    [
        ("Europe/Paris", "2024-03-31", 23),
        ("America/New_York", "2024-11-03", 25),
        ("America/Havana", "2024-03-10", 23),  # there was no midnight
        ("America/Havana", "2024-11-03", 25),  # there were two
        ("Australia/Lord_Howe", "2024-04-07", 24.5),
        ("Asia/Kathmandu", "2024-02-29", 24),
    ],
)
def test_a_day_is_as_long_as_the_calendar_says(zone, date, length):
    before = np.datetime64(date) - 1
    start = datetime.fromisoformat(f"{before}T20:00").replace(tzinfo=ZoneInfo(zone)).timestamp()
    found = jostle.days(*wearing(30, rate=1), start=start, timezone=zone)
    assert found["date"].tolist() == [str(before + days) for days in range(3)]
    assert (found["recorded"] / HOUR).tolist() == [4, length, 26 - length]
    assert found["valid"].tolist() == [False, True, False]


def test_only_days_with_samples_have_a_row_however_far_apart():
    time, total = wearing(2)
    time[len(time) // 2 :] += 36524 * 86400
    assert jostle.days(time, total, **NOON)["date"].tolist() == ["2024-05-06", "2124-05-06"]


def test_the_twin_agrees(vector_path):
    recording = without(5, 5.2, *wearing(30, ("unworn", 2, 7), ("asleep", 11, 19), rate=3))
    when = {"start": NOON["start"] + 17.3, "timezone": "Asia/Kolkata"}
    for name, options in {"non_wear": {}, "sleep_periods": NOON, "days": when}.items():
        found, expected = (
            getattr(module, name)(*recording, **options) for module in (jostle, reference)
        )
        for dates in found.keys() & {"date", "night"}:
            assert found.pop(dates).tolist() == expected.pop(dates).tolist() != []
        assert_tables_agree(found, expected)


@given(st.lists(st.integers(0, 70), min_size=1, max_size=6), st.sampled_from([0.3, 3, 1e9]))
def test_the_kernels_agree_on_any_intervals_and_ties(sizes, fineness):
    total = np.rint(fineness * noise(sum(sizes) + 1, sum(sizes))) / fineness
    # Interval i has sizes[i] samples within the epoch of sleep number i.
    time = np.hstack([5 * i + np.arange(size) / 20 for i, size in enumerate([*sizes, 1])])
    total, time = np.vstack([total[:1], total]) + np.array([9, 0, 1]), np.append(-5, time)
    chosen, trip = (
        jostle.Settings(non_wear_step=7, non_wear_window=7, gap=99),
        jostle.Trip(start=47),
    )
    recorded = {"total": Stream(time, total)}
    assume(time[-1] + 5 < 10 * (len(time) - 1))  # The rate must be 0.1 Hz or more.
    method = load_core().days_method(chosen, True, True)
    ((found, _, _),) = load_core().run_methods([method], signals_of(recorded, chosen, trip))
    streams = Streams(signals_of(recorded, chosen, trip), chosen, trip)
    expected = reduced_rows(streams, 47, minutes=True, sleep=True)
    for table in range(2, 6):
        np.testing.assert_allclose(found[table], expected[table].ravel(), 1e-9, 1e-12)
    if fineness > 3 and sizes[0]:
        np.testing.assert_allclose(found[5][5:8], np.median(total[1 : sizes[0] + 1], 0))
    values = np.where(total[:, 1] > 1, np.nan, total[:, 0])
    np.testing.assert_array_equal(
        load_core().rolling_median(values, sizes[0]), load_twin().rolling_median(values, sizes[0])
    )


@pytest.mark.parametrize(("period", "pause"), [(3600, 900), (900, 200), (60, 15), (600, 590)])
def test_a_device_that_samples_in_bursts_is_judged_by_those(period, pause):
    time, total = wearing(12, ("unworn", 4, 12))
    kept = time % period < period - pause
    found = jostle.days(time[kept], total[kept], **NOON)
    assert found["worn"] == pytest.approx(found["recorded"] / 3, rel=0.1)


def test_a_period_that_may_be_partly_hidden_is_not_whole():
    def whole(time, total):
        return jostle.sleep_periods(time, total, **NOON)["whole"].tolist()

    night = wearing(24, ("asleep", 11, 19))
    assert (
        whole(*night)
        == whole(*without(3, 5, *night))
        == whole(*without(14, 14.02, *night))
        == [True]
    )
    assert whole(*without(13, 14.1, *night)) == whole(*without(16.2, 25, *night)) == [False]
    assert whole(*wearing(24, ("asleep", 8, 8.7), ("unworn", 11, 18.5))) == [False]


def test_unix_times_beside_a_start_get_a_warning():
    time, total = wearing(1)
    with pytest.warns(jostle.InputWarning, match="start=0"):
        jostle.days(time + NOON["start"], total, **NOON)
