"""Counts, steps and shakes give the same rows however their stream is cut, and give them soon."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle import _core, reference
from jostle.batch.step import Step
from support import G, assert_tables_agree, noise, upward

pytestmark = pytest.mark.filterwarnings("ignore:resampled")
CHOSEN = jostle.Settings(epoch=2, threshold=20, envelope=7, runs=5)


def walk(time):
    """Bouts of 12 s and pauses of 3 s, with a cadence that rises slowly."""
    swing = np.sin(2 * np.pi * (1.7 + time / 2000) * time) * np.where(time % 15 < 12, 0.3, 0)
    return G * (upward(1 + swing) + 0.03 * noise(len(time)))


def with_gaps(rate, pieces):
    """Each piece is a pair of its duration and of the gap after it, in seconds."""
    steps = [np.append(np.full(int(size * rate), 1 / rate), gap) for size, gap in pieces]
    return np.cumsum(np.concatenate([[0, 1 / rate], *steps]))


def pushed(name, rate, time, total, cuts, chosen=CHOSEN):
    """Returns the tables that each push gives, and then those of the end."""
    step = Step(name, chosen)
    live = _core.LiveTrip([step.in_core], rate, chosen, jostle.Trip())
    pieces = zip(np.split(time, cuts), np.split(total, cuts), strict=True)
    reports = [*(live.push(*piece) for piece in pieces), live.finish()]
    return [tables for ((tables, _, _),) in reports if tables]


def joined(pushes):
    return [np.concatenate(parts).tobytes() for parts in zip(*pushes, strict=True)]


RATES = st.sampled_from([25, 30, 32, 50, 64, 90, 98.7, 100, 128, 256])
PIECES = st.lists(
    st.tuples(st.floats(0, 40), st.sampled_from([0.3, 0.9, 1.2, 4.37])), min_size=1, max_size=3
)
# The sizes of the pushes repeat until the stream ends.
SIZES = st.lists(st.sampled_from([0, 1, 2, 7, 33, 500]), max_size=5).map(lambda x: [*x, 11])


@pytest.mark.parametrize("name", ["counts", "steps", "shakes"])
@settings(max_examples=30)
@given(RATES, PIECES, SIZES)
def test_any_cutting_gives_the_same_bits(name, rate, pieces, sizes):
    total = walk(time := with_gaps(rate, pieces))
    cuts = np.cumsum(np.resize(sizes, len(time)))
    whole = pushed(name, rate, time, total, [])
    assert joined(pushed(name, rate, time, total, cuts[cuts < len(time)])) == joined(whole)


@pytest.mark.parametrize("rate", [32, 98.7, 100, 256])
@pytest.mark.parametrize(("name", "function"), [("counts", "activity_counts"), ("steps", "steps")])
def test_single_samples_give_the_rows_of_the_twin(name, function, rate):
    total = walk(time := with_gaps(rate, [(9, 0.6), (12, 7.3), (9, 0.3)]))
    (rows,) = joined(pushed(name, rate, time, total, np.arange(1, len(time))))
    found = Step(name, CHOSEN).layouts[0].unpacked(np.frombuffer(rows))
    assert max(column.sum() for key, column in found.items() if key != "start") > 30
    assert_tables_agree(found, getattr(reference, function)(time, total, epoch=2), 0)


@pytest.mark.parametrize(
    ("name", "rate", "delay"),
    [("counts", 100, 0.1), ("counts", 64, 0.7), ("counts", 98.7, 0.7), ("steps", 50, 3)],
)
def test_the_row_of_a_quiet_epoch_comes_soon_after_its_end(name, rate, delay):
    time = np.arange(int((10 + delay) * rate)) / rate
    tables, _ = pushed(name, rate, time, upward(np.full(len(time), G)), [])
    assert Step(name, CHOSEN).layouts[0].unpacked(tables[0])["start"].tolist() == [0, 2, 4, 6, 8]


def test_a_burst_comes_when_its_quiet_time_has_passed():
    time = np.arange(400) / 100
    pushes = pushed("shakes", 100, time, upward(time > 3), np.arange(1, 400))
    assert [i for i, tables in enumerate(pushes) if len(tables[1])] == [352]


@pytest.mark.parametrize("function", ["activity_counts", "steps"])
def test_a_changing_rate_is_resampled_as_by_one_spline_for_each_piece(function):
    steps = np.repeat([1 / 50, 1 / 200, 3, 1 / 100, 0.6, 1 / 40], [5000, 9000, 1, 4097, 1, 900])
    total = walk(time := np.cumsum(steps))
    found = getattr(jostle, function)(time, total, epoch=1)
    assert_tables_agree(found, getattr(reference, function)(time, total, epoch=1), 0)
