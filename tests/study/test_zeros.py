"""`compare` loses no zero."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import jostle
from jostle.study.statistics import ordinary_test
from support import G, clock, in_process, noise, upward

WALKS = {  # seconds on foot of each person's two trips
    "Few": [(0, 0), (0, 30), (0, 0), (40, 20), (0, 10)],
    "Many": [(30, 40), (20, 50), (40, 40), (50, 30), (20, 30)],
    "None": [(0, 0)] * 5,
    "Nil": [(0, 0)] * 5,
}


def amounts(seed, count, mean):
    random = np.random.default_rng(seed)
    return (random.exponential(mean, count) * (random.random(count) < 0.7))[:, None]


def scipys(a, b, paired):
    return stats.ttest_rel(a, b) if paired else stats.ttest_ind(a, b, equal_var=False)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(3, 40), st.floats(0.05, 20), st.booleans())
def test_ordinary_means_equal_scipys(seed, count, mean, paired):
    a, b = amounts(seed, count, mean), amounts(seed + 1000, count if paired else 15, 1)
    a[0], b[1] = mean, 1
    ratios, differences = ordinary_test(a, b, 0.95, paired)
    expected = scipys(a, b, paired)
    np.testing.assert_allclose(ratios.p, expected.pvalue, 1e-8)
    np.testing.assert_allclose(differences[3:], expected.confidence_interval(), 1e-7)
    np.testing.assert_allclose(ratios.ratio, a.mean() / b.mean())
    assert ratios.low <= ratios.ratio <= ratios.high
    assert (ratios.low <= 1 <= ratios.high) == (ratios.p >= 0.05)
    for bound in (ratios.low, ratios.high):
        if 0 < bound < np.inf:
            np.testing.assert_allclose(scipys(a, bound * b, paired).pvalue, 0.05, 1e-6)


def test_the_paired_interval_is_fiellers_closed_form():
    b = amounts(1, 30, 5)
    a = 0.5 * b + amounts(2, 30, 1)
    cover = np.cov(a.T, b.T) / 30 * stats.t.ppf(0.975, 29) ** 2
    terms = np.outer(*[[a.mean(), b.mean()]] * 2) - cover
    roots = np.sort(np.roots([terms[1, 1], -2 * terms[0, 1], terms[0, 0]]))
    np.testing.assert_allclose(np.ravel(ordinary_test(a, b, 0.95, True)[0][1:3]), roots)


def test_the_interval_covers_the_true_ratio():
    a, b = (amounts(seed, 40 * 2000, mean).reshape(40, -1) for seed, mean in ((1, 3), (2, 6)))
    ratios, _ = ordinary_test(a, b, 0.95, False)
    assert 0.93 < np.mean((ratios.low <= 0.5) & (ratios.high >= 0.5)) < 0.97


@pytest.fixture(scope="module")
def walks(tmp_path_factory):
    time, trips = clock(60, 25), []
    for mode, people in WALKS.items():
        for person, own in enumerate(people):
            for seconds in own:
                total = upward(G + 3 * np.sin(2 * np.pi * 1.8 * time) * (time < seconds))
                total += 0.01 * noise(len(time), len(trips))
                fields = {"name": str(len(trips)), "mode": mode, "tags": {"person": str(person)}}
                trips.append(jostle.Trip.from_arrays(time, total=total, **fields))
    return jostle.analyze(trips, tmp_path_factory.mktemp("walks") / "r.h5", methods="steps")


def steps(walks, mode):
    by_trip = np.bincount(walks["steps"]["trip"], walks["steps"]["steps"])
    rows = walks["trips"]["mode"] == mode
    return np.array([by_trip[rows & (walks.tag("person") == str(n))] for n in range(5)])


def first_row(found):
    return {name: column[0] for name, column in found.measures.items()}


@pytest.mark.parametrize("option", [None, "unit", "pair_by"])
@pytest.mark.parametrize("names", [("Few", "Many"), ("None", "Many"), ("Few", "None")])
def test_nobody_is_left_out(walks, names, option):
    a, b = (steps(walks, name).mean(1) if option else steps(walks, name).ravel() for name in names)
    row = first_row(jostle.compare(walks, *names, **({option: "person"} if option else {})))
    expected = scipys(a, b, option == "pair_by")
    assert (row["measure"], row["count_a"], row["count_b"]) == ("trip_steps", len(a), len(b))
    assert row["ratio"] == (pytest.approx(a.mean() / b.mean()) if b.any() else np.inf)
    assert row["p"] == pytest.approx(expected.pvalue)
    bounds = row["difference_low"], row["difference_high"]
    assert bounds == pytest.approx(tuple(expected.confidence_interval()))
    assert np.isnan(row["low"]) == ("None" in names)


def test_the_method_declares_it_even_if_no_value_is_zero(walks):
    row = first_row(jostle.compare(walks, "3", "1", by="person"))
    assert row["ordinary"]
    time = clock(60, 25)
    trips = {
        f"{mode}/{pace}": jostle.Trip.from_arrays(
            time, total=upward(G + 3 * np.sin(pace * time)) + 0.01 * noise(len(time))
        )
        for mode, paces in (("a", (8, 16)), ("b", (11, 12)))
        for pace in paces
    }
    found = jostle.compare(jostle.analyze(trips, methods="steps"), "a", "b")
    assert found.measures["ordinary"].tolist() == [True, False, False, False]


def test_groups_of_zeros_in_words_and_on_the_page(walks, tmp_path):
    done = in_process("compare", walks.path, "Many", "None", "-o", tmp_path / "page.html")
    mean = steps(walks, "Many").mean()
    sentence = done.stdout.splitlines()[-1]
    assert sentence.startswith(
        f"The mean trip_steps is {mean:.1f} for Many and 0 for None, a difference of "
    )
    for text in (done.stdout, (tmp_path / "page.html").read_text()):
        assert all(part in text for part in (sentence, "∞", "Many minus None", f"{mean:.1f}, 0"))
    assert jostle.compare(walks, "None", "Nil").sentence == (
        "The mean trip_steps is 0 for None and 0 for Nil. There is no interval, because the values "
        "do not vary."
    )


def test_a_zero_that_no_method_expects_is_kept_too():
    time, trips = clock(60, 50), {}
    for number in range(8):
        linear = noise(len(time), number) * ([0, 0, 1] if number < 2 else 1)
        gravity = upward(np.full(len(time), G))
        trip = jostle.Trip.from_arrays(time, linear=linear, gravity=gravity)
        trips[f"{'ab'[number // 4]}/{number}"] = trip
    results = jostle.analyze(trips, methods="comfort")
    found, values = jostle.compare(results, "a", "b"), results["comfort"]["horizontal"]
    row = found.measures["measure"].tolist().index("comfort_horizontal")
    assert found.measures["ratio"][row] == pytest.approx(values[:4].mean() / values[4:].mean())
    assert "ordinary means are compared for comfort_horizontal." in found.notes[0]
    assert any("comfort_horizontal is 0 for 2 trips" in each for each in results.warnings)
