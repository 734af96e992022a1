import numpy as np
import pytest
from scipy.special import softmax

import jostle
from jostle.demo.synthetic import synthetic_trip
from jostle.journeys.model import Examples, fit_model
from support import in_process, noise


def rides(*modes, count=3, first=0):
    return [
        synthetic_trip(mode, 100, first + 10 * number + seed, rate=50)
        for number, mode in enumerate(modes)
        for seed in range(count)
    ]


def test_the_fit_finds_the_known_odds_of_two_normal_populations():
    examples = [
        Examples("a", noise(20_000, 0, 2), 1),
        Examples("b", noise(5000, 1, 2) + np.array([1, 0]), 1),
    ]
    points = np.array([[0.5, 0], [1.5, 2], [-1, -1]])
    expected = softmax(np.column_stack([0 * points[:, 0], points[:, 0] - 0.5]), axis=1)
    np.testing.assert_allclose(fit_model(examples).probabilities(points), expected, atol=0.02)


def test_own_modes_are_learnt_scored_and_used(tmp_path):
    jostle.ingest(rides("Bus", "Train", "Walk"), archive := tmp_path / "a.h5")
    linear = np.concatenate(
        [trip.linear.values for trip in rides("Train", "Bus", count=1, first=77)]
    )
    day = jostle.Trip.from_arrays(np.arange(len(linear)) / 50, linear=linear)
    assert jostle.split(day, learn_from=archive)["mode"].tolist() == ["Train", "Bus"]

    jostle.ingest(day, tmp_path / "day.h5")
    (config := tmp_path / "s.toml").write_text('learn_from = "a.h5"\npage = false')
    done = in_process("split", tmp_path / "day.h5", "-o", tmp_path / "l.csv", "--config", config)
    assert "With whole trips left out, 100% of the time in 9 trips" in done.stdout
    assert "the score is rough" in done.stderr
    assert not (tmp_path / "l.html").exists()


def test_the_score_of_meaningless_labels_is_that_of_chance():
    """Each trip has quirks of its own, so a score that shared trips would be far higher."""
    trips = rides("Car", count=24)
    for number, trip in enumerate(trips):
        trip.mode = "ABCD"[number % 4]
    score = jostle.learn_modes(trips).score
    assert score.right < 0.45
    assert list(score.confusions(0))


@pytest.mark.parametrize(
    ("trips", "cause"),
    [
        (rides("Bus", "Car")[:4], "too few trips for an honest score: Car has only one"),
        (rides("Bus"), r"2 to 50 modes, and has 1 \(Bus\)"),
        ([*rides("Bus", count=2), *rides("Car", count=1) * 2], "samples of another trip"),
    ],
)
def test_too_few_trips_are_refused_with_the_reason(trips, cause, tmp_path):
    with pytest.raises(jostle.InputError, match=cause):
        jostle.split_journeys(trips, tmp_path / "l.csv", learn_from=trips)
    assert not list(tmp_path.iterdir())
