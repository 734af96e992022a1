import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import jostle
from jostle.study.statistics import geometric_test, holm
from support import in_process, noise, noisy_trip

HUM = signal.butter(4, [4, 11], "bandpass", fs=100, output="sos")


def ride(mode, number, level=1.0, hum=0.0, **tags):
    trip = noisy_trip(f"ride-{number}", mode, 9000, number)
    values = trip.linear.values + hum * signal.sosfilt(HUM, noise(9000, 500 + number), axis=0)
    return replace(trip, linear=jostle.Stream(trip.linear.time, level * values), tags=tags)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Five riders with phones of their own. The last takes no tram."""
    random, trips = np.random.default_rng(0), []
    for number in range(27):
        mode, rider = "Bus" if number < 15 else "Tram", number % (5 if number < 15 else 4)
        level = 1.04**rider * random.lognormal(0, 0.02)
        tags = {"rider": f"p{rider}", "seat": "ab"[number % 2]}
        trips.append(ride(mode, number, level, 2.0 * (mode == "Bus"), **tags))
    trips += [ride("<b>Ferry", 30), ride("Cab", 31, 2.0), ride("Cab", 32, 2.1)]
    key = {"Bus": "Road", "Cab": "Road"}
    return jostle.analyze(trips, tmp_path_factory.mktemp("study") / "r.h5", mode_key=key)


def logs(study, mode, column="trips/mean_g_force", rider=None):
    rows = study.array("trips/mode") == mode
    return np.log(study.array(column)[rows & (study.tag("rider") == rider) if rider else rows])


def assert_equals(table, expected, row=slice(None)):
    interval = expected.confidence_interval()
    np.testing.assert_allclose(table["p"][row], expected.pvalue, 1e-7)
    np.testing.assert_allclose(table["low"][row], np.exp(interval.low), 1e-7)
    np.testing.assert_allclose(table["high"][row], np.exp(interval.high), 1e-7)
    np.testing.assert_allclose(table["ratio"][row], np.exp(np.mean(interval, axis=0)), 1e-7)


@given(st.integers(2, 30), st.integers(2, 30), st.floats(0.01, 3), st.integers(0, 99))
def test_both_tests_equal_scipys(count_a, count_b, spread, seed):
    a, b = spread * noise(count_a, seed) + 0.3, noise(count_b, seed + 100)
    holed = np.insert(a, 1, np.nan, axis=0)
    welch = geometric_test(holed, b, 0.95, paired=False)
    assert_equals(welch._asdict(), stats.ttest_ind(a, b, equal_var=False))
    a, b = a[:count_b], b[:count_a]
    assert_equals(geometric_test(a, b, 0.95, paired=True)._asdict(), stats.ttest_rel(a, b))


def test_holm_steps_down_and_stops():
    p = np.array([0.04, np.nan, 0.012, 0.016, 0.03])
    assert holm(p, 0.05).tolist() == [False, False, True, True, False]


def test_trips_as_samples(study):
    found = jostle.compare(study, "Tram", "Bus")
    names = found.measures["measure"].tolist()
    assert {"mean_g_force", "peak_g_force", "band_rms_bulk", "duration"} <= set(names)
    for name in ("mean_g_force", "band_rms_oscillation"):
        a, b = (np.log(study["trips"][name][study["trips"]["mode"] == m]) for m in ("Tram", "Bus"))
        assert_equals(found.measures, stats.ttest_ind(a, b, equal_var=False), names.index(name))
    a, b = (logs(study, mode, "spectra/fine_density") for mode in ("Tram", "Bus"))
    assert_equals(found.spectrum, stats.ttest_ind(a, b, equal_var=False))
    assert (found.measures["count_a"][0], found.measures["count_b"][0]) == (12, 15)
    frequency, differs = found.spectrum["frequency"], found.spectrum["differs"]
    assert differs[(frequency > 4) & (frequency < 11)].all()
    p = stats.ttest_ind(a, b, equal_var=False).pvalue
    adjusted = np.maximum.accumulate(np.sort(p) * np.arange(199, 0, -1))
    np.testing.assert_array_equal(differs, p <= np.sort(p)[adjusted <= 0.05].max())


def test_units_and_pairs(study):
    a, b = (
        [logs(study, m, rider=f"p{i}").mean() for i in range(n)]
        for m, n in (("Tram", 4), ("Bus", 5))
    )
    apart = jostle.compare(study, "Tram", "Bus", unit="rider")
    assert_equals(apart.measures, stats.ttest_ind(a, b, equal_var=False), 0)
    assert "Pairing by rider" in apart.notes[0]
    paired = jostle.compare(study, "Tram", "Bus", pair_by="rider")
    assert_equals(paired.measures, stats.ttest_rel(a, b[:4]), 0)
    assert paired.notes == ["Left out, as in only one group: rider p4."]


def test_units_within_pairs(study):
    def mean(mode, seat):
        rows = (study.array("trips/mode") == mode) & (study.tag("seat") == seat)
        values, riders = np.log(study.array("trips/mean_g_force")[rows]), study.tag("rider")[rows]
        return np.mean([values[riders == rider].mean() for rider in set(riders)])

    expected = stats.ttest_rel(*([mean(mode, seat) for seat in "ab"] for mode in ("Tram", "Bus")))
    found = jostle.compare(study, "Tram", "Bus", pair_by="seat", unit="rider")
    assert_equals(found.measures, expected, 0)


def test_groups_by_type_and_by_tag(study):
    assert jostle.compare(study, "road", "Tram", by="type").measures["count_a"][0] == 17
    assert jostle.compare(study.path, "p4", "p0", by="rider").measures["count_b"][0] == 6


def test_too_few_samples_are_said_to_be(study):
    one = jostle.compare(study, "<b>Ferry", "Cab")
    assert one.sentence == (
        "<b>Ferry shakes 0.48 times as much as Cab. There is no interval, because <b>Ferry has "
        "only one trip."
    )
    assert np.isnan(one.measures["low"]).all()
    assert not one.spectrum["differs"].any()
    assert "only two samples of Cab" in jostle.compare(study, "Bus", "Cab").sentence


@pytest.mark.parametrize(
    ("names", "options", "cause"),
    [
        (("Tram", "Train"), {}, "no mode 'Train', only <b>Ferry, Bus, Cab, Tram"),
        (("Tram", "tram"), {}, "both groups are 'Tram'"),
        (("Tram", "Bus"), {"unit": "driver"}, "no tag 'driver', only rider, seat"),
        (("Tram", "Cab"), {"unit": "rider"}, "no trip of Cab .* has the tag 'rider'"),
        (("p0", "p1"), {"by": "rider", "pair_by": "rider"}, "no rider has trips of both"),
    ],
)
def test_refusals_name_the_cause(study, names, options, cause):
    with pytest.raises(jostle.InputError, match=cause):
        jostle.compare(study, *names, **options)


def test_unlike_recordings_are_pointed_out(tmp_path):
    trips = [
        noisy_trip(mode=mode, samples=samples) for mode, samples in (("a", 6000), ("b", 18000))
    ]
    (note,) = jostle.compare(jostle.analyze(trips, tmp_path / "r.h5"), "a", "b").notes
    assert note.startswith("The trips differ in duration")


def test_one_population_seldom_differs_anywhere(tmp_path):
    levels = np.random.default_rng(1).lognormal(0, 0.1, 200)
    trips = (ride("Bus", number, level) for number, level in enumerate(levels))
    fine = np.log(jostle.analyze(trips, tmp_path / "r.h5").array("spectra/fine_density"))
    random, marked = np.random.default_rng(2), 0
    for _ in range(600):
        a, b = np.split(fine[random.choice(200, 14, replace=False)], [6])
        marked += holm(geometric_test(a, b, 0.95, paired=False).p, 0.05).any()
    assert marked <= 0.05 * 600


def test_the_command_ends_in_a_sentence_and_writes_a_page(study, tmp_path):
    done = in_process("compare", study.path, "Tram", "Bus", "-o", tmp_path / "page.html")
    *table, sentence = done.stdout.splitlines()[1:]
    assert done.returncode == 0
    assert max(map(len, table)) <= 80
    assert sentence == str(jostle.compare(study, "Tram", "Bus"))
    a, b = logs(study, "Tram"), logs(study, "Bus")
    low, high = np.exp(stats.ttest_ind(a, b, equal_var=False).confidence_interval())
    ratio = np.exp(a.mean() - b.mean())
    assert sentence.startswith(
        f"Tram shakes {ratio:.2f} times as much as Bus, {low:.2f} to {high:.2f};"
    )
    assert sentence.endswith("from 3.5 to 13 Hz.")
    assert all(words in (tmp_path / "page.html").read_text() for words in (sentence, "<svg"))

    in_process("compare", study.path, "<b>Ferry", "Bus", "-o", tmp_path / "page.html")
    assert "<b>" not in (tmp_path / "page.html").read_text()


def test_results_of_format_1_compare_without_a_spectrum(tmp_path):
    old = shutil.copy(Path(__file__).parents[1] / "fixtures/format-1/results.h5", tmp_path)
    found = jostle.compare(old, *jostle.open_results(old).array("modes/name")[:2])
    assert "comfort_overall" in found.measures["measure"]
    assert not len(found.spectrum["frequency"])
    assert "no fine spectra" in jostle.write_comparison(found, tmp_path / "p.html").read_text()
