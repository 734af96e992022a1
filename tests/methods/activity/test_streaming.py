"""The core's activity is exact at any length, and does not depend on how the stream is cut."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from jostle import _core, reference
from jostle.batch.step import Step, tables_of_arrays
from jostle.engine import using
from jostle.trip import Stream
from support import G, clock, noise

UP = np.array([0, 0, G])


def tables(time, total, idle=None, **chosen):
    trip = jostle.Trip()
    trip.idle = idle
    recorded = {"total": Stream(time, total)}
    return tables_of_arrays("activity", recorded, trip, jostle.Settings(**chosen))


def in_poses(count, seed=0):
    poses = noise(count, seed)
    true = np.repeat(G * poses / np.linalg.norm(poses, axis=1, keepdims=True), 100, axis=0)
    return np.arange(len(true)) / 10, true * [1.02, 0.97, 1.01] + 0.2 + 0.01 * noise(len(true))


@settings(max_examples=40)
@given(
    st.integers(2, 20_000),
    st.sampled_from([0.3, 7, 60]),
    st.sampled_from([1, 13, 100, 9000]),
    st.lists(st.integers(0, 20_000), max_size=30),
)
def test_any_cutting_gives_the_bits_of_the_whole_trip(samples, epoch, envelope, cuts):
    time = 3 + np.cumsum(np.random.default_rng(samples).exponential(0.05, samples))
    total, chosen = noise(samples) + UP, jostle.Settings(epoch=epoch, envelope=envelope)
    step, cuts = Step("activity", chosen), sorted([*cuts, *range(50)])
    live = _core.LiveTrip([step.in_core], 20, chosen, jostle.Trip())
    pieces = zip(np.split(time, cuts), np.split(total, cuts), strict=True)
    pushes = [rows for ((rows, _, _),) in [*(live.push(*each) for each in pieces), live.finish()]]
    found = [np.concatenate(parts) for parts in zip(*pushes, strict=True)]
    expected = tables(time, total, epoch=epoch, envelope=envelope)
    for index in (0, 2):
        layout = step.layouts[index]
        assert found[index].tobytes() == layout.packed(expected[layout.group]).tobytes()
    assert not len(found[1])  # A live stream has no summary.


def assert_exact_summary(total):
    summary = tables(np.arange(len(total)) / 100, total, epoch=0.01)["activity/summary"]
    found = np.column_stack([summary[name] for name in ("min", "q1", "median", "q3", "max")])
    shares, modulus = np.linspace(0, 1, 5), np.linalg.norm(total, axis=1) / G
    for row, values in enumerate([*total.T / G, modulus, modulus]):
        expected = np.quantile(values, shares)
        np.testing.assert_allclose(found[row], expected, 2e-15, 1e-15 * np.abs(expected[1:4]).max())
        assert summary["mean"][row] == pytest.approx(values.mean(), 1e-12, 1e-12 * values.std())


@settings(max_examples=30)
@given(st.integers(2, 3000), st.sampled_from([0.3, 3, 1e9]), st.sampled_from([1, 9]))
def test_the_quartiles_of_a_short_stream_are_exact(vector_path, samples, fineness, power):
    assert_exact_summary((np.rint(fineness * noise(samples, samples)) / fineness) ** power)


@pytest.mark.parametrize("samples", [2**18, 2**18 + 1, 700_002])
def test_the_quartiles_of_a_long_stream_are_exact(samples):
    # The axes have a few distinct values, values that crowd into one bin, and values outside all.
    x, y, z = noise(samples).T
    assert_exact_summary(np.column_stack([np.rint(x) / 256, 1 + 1e-9 * y, 30 + z**3]))


@pytest.mark.parametrize("idle", [None, np.array([[33.0, 100], [300, 314.5]])])
def test_calibrated_tables_equal_the_twins(vector_path, idle):
    found = tables(*in_poses(40), idle, calibrate=True, epoch=7)
    with using("numpy"):
        expected = tables(*in_poses(40), idle, calibrate=True, epoch=7)
    assert found["activity/calibration"]["fit"].tolist() == ["per axis"]
    for each in Step("activity", jostle.Settings()).layouts:
        packed = (each.packed(side[each.group]) for side in (found, expected))
        np.testing.assert_allclose(*packed, 1e-9, 1e-11)


@settings(max_examples=40)
@given(st.integers(1, 14), st.integers(0, 999), st.integers(0, 99))
def test_the_fit_equals_its_twin_on_few_poses(count, seed, dropped):
    time, total = (each[: 100 * count + 5 - dropped] for each in in_poses(count + 1, seed))
    found, expected = (module.calibrate(time, total) for module in (jostle, reference))
    assert (found.per_axis, found.still_periods) == (expected.per_axis, expected.still_periods)
    for name in ("offset", "gain", "error_before", "error_after"):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), 1e-9, 1e-10)


@pytest.mark.parametrize(
    ("idle", "reason"),
    [(None, "never still near 1 g for 10 s"), (np.array([[0.0, 60]]), "idle sleep throughout")],
)
def test_a_trip_that_cannot_be_calibrated_is_flagged(idle, reason):
    with pytest.warns(jostle.InputWarning, match=f"left out, as .*{reason}"):
        found = tables(clock(60), noise(6000) + UP, idle, calibrate=True)
    assert not len(found["activity/calibration"]["fit"]) and len(found["activity"]["mean"]) == 1
