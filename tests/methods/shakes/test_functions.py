from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle import _core, reference
from support import assert_tables_agree, clock, noise, upward


@pytest.fixture(scope="module")
def paper(recordings):
    accel = np.loadtxt(recordings / "methods/shakes.txt")
    return np.arange(len(accel)), accel


def spans(table):
    return list(zip(table["start"], table["end"], strict=True))


def with_events_at(times, samples):
    steps = np.zeros(samples)
    steps[np.array(times, int) + 1] = 1
    return np.arange(samples), upward(np.cumsum(steps))


@pytest.mark.parametrize("module", [jostle, reference])
def test_the_papers_regions(paper, module):
    found = module.shake_regions(*paper, 10)
    assert found["events"].sum() == 277
    assert spans(found) == [(56, 100), (172, 220), (282, 346), (417, 541), (640, 680)]
    assert spans(module.shake_regions(*paper, 40))[-1] == (499, 665)
    assert spans(module.shake_regions(*paper, 45))[-1] == (499, 532)
    assert len(module.shake_regions(*paper, 10, regions="auto")["start"]) == 6


@given(st.sets(st.integers(0, 400), min_size=1, max_size=12), st.integers(1, 5))
def test_no_split_has_a_smaller_sum_of_squares(times, regions):
    events = np.array(sorted(times))

    def cost(edges):
        return sum(events[a:b].var() * (b - a) for a, b in pairwise([0, *edges, len(events)]))

    found = jostle.shake_regions(*with_events_at(events, 402), 0.5, regions=regions)
    assert len(found["start"]) == min(regions, len(events))
    splits = combinations(range(1, len(events)), len(found["start"]) - 1)
    assert cost(np.cumsum(found["events"])[:-1]) == pytest.approx(min(map(cost, splits)))


def test_many_events_on_a_unix_clock_equal_the_twin():
    time, accel = np.cumsum(noise(4000)[:, 0] ** 2 / 1000 + 0.005), noise(4000, 1)
    expected = reference.shake_regions(time, accel, 400, regions=9)
    assert_tables_agree(jostle.shake_regions(time, accel, 400, regions=9), expected)
    late = jostle.shake_regions(time + 1.7e9, accel, 400, regions=9)
    np.testing.assert_allclose(late["start"] - 1.7e9, expected["start"], atol=1e-6)


def test_a_step_across_a_gap_is_no_event():
    time, accel = np.concatenate([clock(1), 2 + clock(1)]), upward(np.repeat([0, 900], 100))
    assert spans(jostle.shake_regions(time, accel, 1)) == []
    assert jostle.shake_regions(clock(2), accel, 1)["peak"] == pytest.approx([90_000])


def test_stability_is_sure_of_clear_bursts_and_repeats_by_seed():
    time, accel = with_events_at([*range(10, 20), *range(200, 210), *range(380, 390)], 402)
    shares = jostle.shake_stability(time, accel, [0.5, 2], regions=3)
    assert shares.shape == (2, 402)
    assert (shares[0, [10, 15, 205, 389]] == 1).all()
    assert 0 < shares[0, 100] < 0.5
    assert not shares[0, :10].any()
    assert not shares[1].any()
    np.testing.assert_array_equal(jostle.shake_stability(time, accel, [0.5, 2], regions=3), shares)
    assert (jostle.shake_stability(time, accel, [0.5], regions=3, seed=1)[0] != shares[0]).any()


@pytest.mark.parametrize("seed", [0, 3, 2**32 - 1, 2**32, 2**53])
@pytest.mark.parametrize(
    ("events", "clusters"),
    [
        *[(1, 1), (6, 5), (300, 1), (20_000, 16), (90, 17)],
        # NumPy changes its algorithm between these.
        *[(10_000, 900), (10_001, 200), (10_001, 201), (10_001, 10_001)],
        (10**7, 300),  # Here some draws are rejected.
    ],
)
def test_runs_start_where_a_choice_for_each_would(events, clusters, seed):
    random = np.random.default_rng(seed)
    expected = [random.choice(events, clusters, replace=False) for _ in range(40)]
    np.testing.assert_array_equal(_core.random_starts(events, clusters, 40, seed), expected)


@given(
    st.integers(1, 400),
    st.sampled_from([10, 30, 100]),
    st.sampled_from([1, 3, 20, "auto"]),
    st.lists(st.sampled_from([0, 2, 3, 4, 9]), min_size=1, max_size=3),
)
def test_the_twin_agrees_with_gaps_and_any_thresholds(samples, rate, regions, levels):
    time = np.cumsum(np.where(noise(samples, 2)[:, 0] > 2.2, 7.7, 1 / rate))
    accel, thresholds = noise(samples), rate * np.array(levels)
    found, expected = (
        (
            each.shake_regions(time, accel, thresholds[0], regions=regions),
            each.shake_stability(time, accel, thresholds, regions=regions, runs=9),
        )
        for each in (jostle, reference)
    )
    assert_tables_agree(found[0], expected[0], 1e-14)
    assert found[1].shape == (len(levels), samples)
    np.testing.assert_array_equal(found[1], expected[1])
