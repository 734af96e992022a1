"""A wearer's tables do not depend on how the samples or the reduced rows are cut."""

from types import ModuleType

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle import _core
from jostle.batch.step import Step, tables_of_arrays
from jostle.demo.wearer import Bout, synthetic_wrist
from jostle.engine import using
from jostle.methods import METHODS
from jostle.methods.days import reduced
from jostle.methods.days.step import Follower
from jostle.methods.method import Method
from jostle.trip import Stream
from support import G, clock

HOUR = 3600
NOON = 1729936800.0  # in Paris, on the day before the clocks go back


def wrist(seconds, rate, bouts, gaps=()):
    time, total = clock(seconds, rate), G * synthetic_wrist(bouts, seconds, rate).astype(float)
    for start, length in gaps:
        kept = (time < start) | (time >= start + length)
        time, total = time[kept], total[kept]
    return time, total


def followed(time, total, rate, cuts, trip, chosen):
    """Returns the tables of each push, and then those of the end."""
    live = _core.LiveTrip([Step("days", chosen).in_core], rate, chosen, trip)
    follower, pushes = Follower(trip, chosen), []
    for piece in zip(np.split(time, cuts), np.split(total, cuts), strict=True):
        ((rows, _, _),) = live.push(*piece)
        pushes.append(follower.add(rows) if any(table.size for table in rows) else {})
    return [*pushes, follower.finish(live.finish()[0][0])]


def bits(pushes, chosen):
    return {
        each.group: b"".join(each.packed(push.get(each.group)).tobytes() for push in pushes)
        for each in Step("days", chosen).layouts
    }


def whole(time, total, trip, chosen):
    return tables_of_arrays("days", {"total": Stream(time, total)}, trip, chosen)


MOMENTS = st.integers(1, 4 * 80).map(lambda quarter: 900.0 * quarter) | st.floats(10, 80 * HOUR)
LENGTHS = st.sampled_from([30, 899, 900, 1000, HOUR, 2.5 * HOUR, 4 * HOUR, 30 * HOUR])
PERIODS = st.lists(st.tuples(MOMENTS, LENGTHS), max_size=4)


@settings(max_examples=12)
@given(
    PERIODS, PERIODS, st.sampled_from([0, 17.3]), st.integers(0, 99), st.sampled_from([900, 450])
)
def test_any_cutting_gives_the_bits_of_the_whole_trip(unworn, gaps, late, seed, block):
    bouts = [Bout("asleep", (11 + day) * HOUR, (19 + day) * HOUR) for day in (0, 24, 48)]
    bouts += [Bout("unworn", start, start + length) for start, length in unworn]
    time, total = wrist(80 * HOUR, 0.5, bouts, gaps)
    trip = jostle.Trip(start=NOON + late, timezone="Europe/Paris")
    chosen = jostle.Settings(valid_hours=5, non_wear_step=block)
    random = np.random.default_rng(seed)
    cuts = np.sort(
        [*random.integers(0, len(time), 80), *random.integers(len(time)) + np.arange(40)]
    )
    found = followed(time, total, 0.5, cuts, trip, chosen)
    assert bits(found, chosen) == bits([whole(time, total, trip, chosen)], chosen)


@settings(max_examples=10)
@given(st.lists(st.integers(0, 19_000), max_size=60))
def test_steps_and_counts_wait_for_their_day(cuts):
    time, total = wrist(600, 32, [Bout("on foot", 100, 420, 1.8)], [(200, 3)])
    trip = jostle.Trip(start=86400 - 240.5)
    chosen = jostle.Settings(non_wear_step=30, non_wear_window=30)
    expected = whole(time, total, trip, chosen)
    assert expected["days"]["steps"].min() > 200 and expected["days"]["counts"].min() > 1000
    assert bits(followed(time, total, 32, sorted(cuts), trip, chosen), chosen) == bits(
        [expected], chosen
    )


def test_rows_come_when_the_manual_says():
    time, total = wrist(
        40 * HOUR, 1, [Bout("unworn", HOUR, 3 * HOUR), Bout("asleep", 11 * HOUR, 19 * HOUR)]
    )
    ends = np.arange(120, len(time), 120)
    pushes = followed(time, total, 1, ends, jostle.Trip(start=12 * HOUR), jostle.Settings())

    def delays(table, end):
        both = zip(ends, pushes, strict=False)
        return np.hstack([now - end(push[table]) for now, push in both if table in push]) / 60

    for found in (
        delays("days/minutes", lambda rows: rows["start"] + 60),
        delays("non_wear", lambda rows: rows["end"]),
        delays("days", lambda rows: np.where(rows["date"] == "1970-01-01", 12, 36) * HOUR),
        delays("sleep", lambda rows: np.full(len(rows["night"]), 24 * HOUR)),
    ):
        assert 60 <= found.min() <= found.max() <= 80


def test_a_stream_without_samples_has_no_rows():
    pushes = followed(np.empty(0), np.empty((0, 3)), 1, [], jostle.Trip(start=0), jostle.Settings())
    assert pushes == [{}, {}]


def test_a_long_trip_is_read_in_parts(monkeypatch):
    bouts = [Bout("asleep", 11 * HOUR, 19 * HOUR), Bout("unworn", 22 * HOUR, 100 * HOUR)]
    recording = wrist(110 * HOUR, 0.125, bouts, [(hour * HOUR, 120) for hour in range(1, 20)])
    trip, chosen = jostle.Trip(start=NOON, timezone="Europe/Paris"), jostle.Settings(sleep_epoch=30)
    with using("numpy"):
        twin = whole(*recording, trip, chosen)
    expected = whole(*recording, trip, chosen)
    monkeypatch.setattr(reduced, "PART", 301)
    assert bits([whole(*recording, trip, chosen)], chosen) == bits([expected], chosen)
    assert (expected["non_wear"]["end"] - expected["non_wear"]["start"]).tolist() == [78 * HOUR]
    for layout in Step("days", chosen).layouts:
        found, wanted = (layout.packed(each[layout.group]) for each in (expected, twin))
        np.testing.assert_allclose(found, wanted, 1e-9, 1e-12)


@pytest.mark.parametrize("engine", ["native", "numpy"])
def test_another_method_adds_a_column(monkeypatch, engine):
    daily = ModuleType("tally.daily")
    daily.amounts = lambda streams: (streams.total().time[::-1], np.ones(len(streams.total().time)))

    class Tally(Method):
        def part(self, name):
            return daily if name == "daily" else None

        def has(self, part):
            return part == "daily"

    monkeypatch.setitem(METHODS, "tally", Tally("tally"))
    with using(engine):
        found = whole(*wrist(2 * HOUR, 1, []), jostle.Trip(start=23.5 * HOUR), jostle.Settings())
    assert found["days"]["tally"].tolist() == [1800, 5400]
