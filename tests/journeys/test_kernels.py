from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from scipy.spatial.transform import Rotation

from jostle.engine import load_core, load_twin
from jostle.journeys.windows import FEATURES
from support import clock, noise, upward

CORE, TWIN = load_core(), load_twin()


def features(time, linear, engine=CORE):
    rows = engine.window_features(time, linear, np.median(np.diff(time)), 60.0)
    return dict(zip(("time", *FEATURES), rows.T, strict=True))


@pytest.mark.parametrize("rate", [20, 51.3, 400])
def test_the_features_equal_the_twins_across_gaps(rate, vector_path):
    time = clock(150, rate)
    time += 5 * (time > 30) + 100 * (time > 90) + 70 * (time > 92)
    linear = noise(len(time)) + upward(3 + np.sin(11 * time))
    found, expected = features(time, linear), features(time, linear, TWIN)
    assert len(found["time"]) in (44 + 27, 44 + 28)  # the 2 s between the long gaps have none
    for name in found:
        np.testing.assert_allclose(found[name], expected[name], 1e-9, 1e-9, err_msg=name)


def test_a_level_is_the_logarithm_of_scipys_welch_power():
    linear = signal.lfilter([1], [1, -0.8], noise(3000), axis=0)
    frequency, density = signal.welch(linear[60 * 17 : 60 * 25], 30, nperseg=120, axis=0)
    expected = density[(frequency >= 1.5) & (frequency < 2.25)].sum() / 4
    found = features(clock(100, 30), linear)
    assert found["time"][20] == pytest.approx(42)
    assert np.exp(found["level_1.5"][20]) == pytest.approx(expected, rel=0.005)


def test_a_tone_along_a_line_and_noise_in_all_directions():
    time = clock(60, 50)
    tone = features(
        time, np.outer(np.sin(4 * np.pi * time) + np.sin(8 * np.pi * time), [0.6, 0, 0.8])
    )
    assert np.exp(tone["level_3.25"]) == pytest.approx(0.5, rel=0.01)
    assert min(tone["rhythm_low"].min(), tone["rhythm_high"].min()) > 0.95
    for name in ("directness_middle", "alignment_high"):
        assert tone[name] == pytest.approx(1, abs=0.05), name
    hiss = features(time, noise(len(time)))
    assert hiss["directness_high"] == pytest.approx(1 / 3, abs=0.05)
    assert hiss["rhythm_high"].max() < 0.3


@given(st.integers(0, 2**32 - 1))
def test_turning_the_phone_changes_no_feature(seed):
    time, linear = clock(20, 50), noise(1000, seed) * [3, 1, 0.2]
    turned = linear @ Rotation.random(None, seed).as_matrix() * [1, 1, (-1) ** seed]
    np.testing.assert_allclose(
        *(list(features(time, each).values()) for each in (linear, turned)), 0, 1e-9
    )


@pytest.mark.parametrize("engine", [CORE, TWIN], ids=["core", "twin"])
@given(
    st.integers(0, 2**32 - 1), st.integers(0, 6), st.integers(1, 3), st.sampled_from([0, 0.5, 2])
)
def test_the_path_is_the_best_of_all(engine, seed, rows, labels, cost):
    scores = noise(rows, seed, labels)

    def worth(path):
        return scores[np.arange(rows), list(path)].sum() - cost * np.count_nonzero(np.diff(path))

    path = engine.likeliest_path(scores, cost)
    assert len(path) == rows
    if rows:
        assert worth(path) == pytest.approx(max(map(worth, product(range(labels), repeat=rows))))
