import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle import reference
from support import G, assert_tables_agree, clock, in_process, noisy_trip, upward, wrist

resampled = pytest.mark.filterwarnings("ignore:resampled")


def axes(table):
    return np.column_stack([table[axis] for axis in "xyz"])


def sway(time, frequency=1.5, size=0.5):
    return G * (
        upward(np.ones(len(time)))
        + np.outer(np.sin(2 * np.pi * frequency * time), [size, size / 2, 0])
    )


@pytest.mark.parametrize("module", [jostle, reference])
def test_every_count_is_that_of_agcounts(recordings, module):
    expected = pd.read_csv(recordings / "wearables/expected-counts.csv")
    assert set(expected["rate_hz"]) == set(range(30, 101, 10))
    for (file, rate, epoch), rows in expected.groupby(["file", "rate_hz", "epoch_s"]):
        total = jostle.read(recordings / "wearables" / file).total.values
        found = module.activity_counts(np.arange(len(total)) / rate, total, epoch=epoch)
        np.testing.assert_array_equal(axes(found), axes(rows))
        np.testing.assert_array_equal(found["start"], rows["start_s"])


def test_the_command_gives_those_counts(recordings, tmp_path):
    file, expected = "actigraph-14h.gt3x", pd.read_csv(recordings / "wearables/expected-counts.csv")
    done = in_process(
        "analyze", recordings / "wearables" / file, "-o", tmp_path / "r.h5", "--methods", "counts"
    )
    assert done.returncode == 0 and "resampled" not in done.stderr
    found = jostle.open_results(tmp_path / "r.h5")["counts"]
    np.testing.assert_array_equal(axes(found), axes(expected[expected["file"] == file]))
    np.testing.assert_allclose(found["magnitude"], np.linalg.norm(axes(found), axis=1))


@pytest.mark.parametrize("rate", range(30, 101, 10))
def test_the_core_equals_the_twin_to_the_last_count(rate, vector_path):
    total = G * wrist(200 * rate + 17, rate)
    found = jostle.activity_counts(time := np.arange(len(total)) / rate, total, epoch=1)
    assert len(found["x"]) == 200 and found["x"].mean() > 10
    assert_tables_agree(found, reference.activity_counts(time, total, epoch=1), 0)


@resampled
@given(
    st.floats(20, 400), st.lists(st.integers(1, 1500), min_size=1, max_size=4), st.integers(1, 5)
)
def test_the_twin_agrees_at_any_rate_and_with_gaps(rate, sizes, epoch):
    time = np.arange(sum(sizes) + 9) / rate
    time += 3.37 * np.searchsorted(np.cumsum(sizes), np.arange(len(time)) - 8, "right")
    total = G * wrist(len(time))
    found = jostle.activity_counts(time, total, epoch=epoch)
    assert_tables_agree(found, reference.activity_counts(time, total, epoch=epoch), 0)


@pytest.mark.parametrize("rate", [20, 25, 51.2, 85.7, 98.86, 200, 800])
def test_another_rate_gives_the_counts_of_30_hz_and_a_warning(rate):
    expected = jostle.activity_counts(time := clock(120, 30), sway(time))
    with pytest.warns(jostle.InputWarning, match="resampled"):
        found = jostle.activity_counts(time := np.arange(int(120.5 * rate)) / rate, sway(time))
    np.testing.assert_allclose(axes(found), axes(expected), rtol=0.01)


def test_an_uneven_clock_is_resampled_and_milliseconds_are_not(recwarn):
    expected = jostle.activity_counts(time := clock(121, 30), total := sway(time))
    assert_tables_agree(jostle.activity_counts(np.round(time, 3), total), expected, 0)
    assert not recwarn
    time = clock(121) + np.random.default_rng(0).uniform(-0.003, 0.003, 12100)
    with pytest.warns(jostle.InputWarning, match="resampled"):
        found = jostle.activity_counts(time, sway(time))
    np.testing.assert_allclose(axes(found), axes(expected), rtol=0.01)


@resampled
@pytest.mark.parametrize("hum", [23, 29, 31, 42, 59, 61, 89])
def test_a_hum_does_not_fold_into_the_band(hum):
    time = clock(120, 197.7)
    assert not axes(jostle.activity_counts(time, sway(time, hum, 2), epoch=10))[1:-1].any()


@resampled
def test_a_rate_that_changes_keeps_the_counts():
    time = np.concatenate([clock(60, 200), 60 + clock(61, 25)])
    expected = jostle.activity_counts(even := clock(120, 30), sway(even))
    np.testing.assert_allclose(axes(jostle.activity_counts(time, sway(time))), axes(expected), 0.01)


def test_the_filter_starts_afresh_after_a_gap_and_cut_epochs_are_left_out():
    time, total = clock(100, 50), G * wrist(5000)
    kept = (time < 25) | (time >= 40)
    found = jostle.activity_counts(time[kept], total[kept], epoch=10)
    assert found["start"].tolist() == [0, 10, 40, 50, 60, 70, 80, 90]
    alone = jostle.activity_counts(time[2000:], total[2000:], epoch=10)
    np.testing.assert_array_equal(axes(found)[2:], axes(alone))


def test_what_it_cannot_count_is_an_error_in_a_call_and_skipped_in_a_batch(tmp_path):
    slow, fast = clock(200, 12.5), clock(30)
    with pytest.raises(ValueError, match=r"at least 20 Hz, and total runs at 12\.5 Hz"):
        jostle.activity_counts(slow, sway(slow))
    with pytest.raises(ValueError, match="whole seconds"):
        jostle.activity_counts(fast, sway(fast), epoch=2.5)
    trips = [
        jostle.Trip.from_arrays(time, total=sway(time), name=str(len(time)))
        for time in (slow, fast)
    ]
    results = jostle.analyze([*trips, noisy_trip()], tmp_path / "r.h5", methods="counts")
    assert not results.refused
    assert all(status.startswith("skipped") for status in results["trips"]["counts_status"])


@pytest.mark.parametrize("rate", [32, 64, 128, 256])
def test_the_core_equals_the_twin_at_powers_of_two(rate, vector_path):
    time = np.arange(200 * rate + 17) / rate
    time[-3:] += 9  # a piece of very few samples
    found = jostle.activity_counts(
        time, total := 5 * G * wrist(len(time), rate) - [0, 0, 4 * G], epoch=1
    )
    assert len(found["x"]) == 200 and found["x"].mean() > 10
    assert_tables_agree(found, reference.activity_counts(time, total, epoch=1), 0)


# From agcounts 0.2.6, for 15 s of `sway` at 1.3 Hz.
AGCOUNTS = {
    32: [[714, 325, 0], [756, 342, 0], [756, 342, 0]],
    64: [[715, 325, 0], [756, 342, 0], [756, 342, 0]],
    128: [[715, 325, 0], [756, 342, 0], [756, 342, 0]],
    256: [[715, 325, 0], [756, 342, 0], [756, 342, 0]],
}


@pytest.mark.parametrize("module", [jostle, reference])
@pytest.mark.parametrize("rate", AGCOUNTS)
def test_powers_of_two_give_the_counts_of_agcounts(module, rate):
    found = module.activity_counts(time := clock(15, rate), sway(time, 1.3), epoch=5)
    assert axes(found).tolist() == AGCOUNTS[rate]


@pytest.mark.parametrize("module", [jostle, reference])
@pytest.mark.parametrize("rate", [30, 64, 100])
@pytest.mark.parametrize(
    "rows", [np.s_[0], np.s_[777], np.s_[-1], np.s_[777:], np.s_[777:780], np.s_[500::2000]]
)
def test_stray_times_and_steps_move_no_count(module, rate, rows):
    time, total = np.round(clock(180, rate), 3), G * wrist(180 * rate, rate)
    expected = module.activity_counts(time, total)
    time[rows] += 0.002
    np.testing.assert_array_equal(axes(module.activity_counts(time, total)), axes(expected))


@pytest.mark.parametrize("module", [jostle, reference])
@pytest.mark.parametrize(
    "time",
    [
        np.round(clock(180) * 1.0002, 3),  # it drifts
        clock(180) + 0.002 * (np.arange(18000) % 100 == 0),  # too many times stray
        clock(180) + 0.1 * (np.arange(18000) // 4000),  # the strays add up
    ],
)
def test_a_clock_that_strays_too_much_is_resampled(module, time):
    with pytest.warns(jostle.InputWarning, match="resampled"):
        module.activity_counts(time, sway(time))
