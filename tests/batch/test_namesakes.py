"""Several people each have a `Bus/ride`. The right trip is known by the size of its samples."""

import csv
import shutil
import sys
from dataclasses import replace
from unicodedata import normalize

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle.base.identity import TagIndex, may_be_one_trip
from jostle.demo.synthetic import synthetic_trip
from support import csv_text, in_process, noise

LAYOUT = "{person}/{mode}/{trip}"
TIME = np.arange(600) / 10


def ride(number, mode="Bus", name="ride", **tags):
    """Each of its accelerations is `number` g long."""
    values = noise(len(TIME), number)
    values *= 9.8 * number / 100 / np.linalg.norm(values, axis=1, keepdims=True)
    tags = {"person": f"p{number}"} | tags
    return jostle.Trip.from_arrays(TIME, linear=values, mode=mode, name=name, tags=tags)


def write(folder, *numbers):
    for number in numbers:
        path = folder / f"p{number}/Bus/ride.csv"
        path.parent.mkdir(parents=True)
        header = "time (s),linear_x (m/s2),linear_y (m/s2),linear_z (m/s2)"
        path.write_text(csv_text(header, *ride(number).linear))
    return folder


def analyse(inputs, **options):
    return jostle.analyze(inputs, clip=0, min_samples=20, short_trip=0, **options)


def whose(results, column="person"):
    """For each trip, the number of its samples and its value in the column."""
    numbers = np.rint(100 * results["trips"]["mean_g_force"]).astype(int).tolist()
    return sorted(zip(numbers, results["trips"][column], strict=True))


def people_in(archive):
    return {name: trip.tags["person"] for name, trip in jostle.open_archive(archive).items()}


def without_own_names(archive):
    """An archive need not have that attribute, and the first of this format have none."""
    with h5py.File(archive, "r+") as file:
        for trip in file["trips/Bus"].values():
            trip.attrs.pop("own_name", None)
    return archive


@pytest.fixture(params=["recordings", "archive", "archive without own names", "generator"])
def inputs(request, tmp_path):
    """A function that gives the rides of these people."""

    def make(*numbers):
        if request.param == "generator":
            return {"inputs": map(ride, numbers)}
        shutil.rmtree(tmp_path / "study", ignore_errors=True)
        folder = write(tmp_path / "study", *numbers)
        if request.param == "recordings":
            return {"inputs": folder, "layout": LAYOUT}
        jostle.ingest(folder, archive := tmp_path / "a.h5", layout=LAYOUT)
        return {"inputs": archive if request.param == "archive" else without_own_names(archive)}

    return make


def test_each_row_cuts_its_own_persons_recording(inputs):
    table = {"trip": ["Bus/ride"] * 3, "Person": ["p3", "P1", "p2"], "to": [30, 10, 20]}
    results = analyse(**inputs(1, 2, 3), trip_list=table)
    assert whose(results) == [(1, "p1"), (2, "p2"), (3, "p3")]
    assert whose(results, "samples") == [(1, 100), (2, 200), (3, 300)]
    assert (results.tags, results.warnings) == (["person"], [])


@pytest.mark.parametrize("present", [(1,), (1, 3)])
@pytest.mark.parametrize("change", [{"to": [10]}, {"mode": ["Tram"]}, {"seat": ["back"]}])
def test_the_row_of_a_missing_person_is_not_used(inputs, present, change):
    table = {"trip": ["Bus/ride"], "person": ["p2"]} | change
    results = analyse(**inputs(*present), trip_list=table)
    assert whose(results) == [(number, f"p{number}") for number in present]
    assert (set(results["trips"]["samples"]), set(results["trips"]["mode"])) == ({600}, {"Bus"})
    assert results.tags == ["person"]
    assert "matches no trip, as none of that name has person = p2" in results.warnings[0]


def test_a_row_that_only_changes_a_tag_corrects_it(tmp_path):
    trips = [ride(1, name="first"), ride(2, name="second"), replace(ride(3), tags={})]
    jostle.ingest(trips, archive := tmp_path / "a.h5")
    table = {"Trip": ["second", "ride"], "Person": ["p1", "p3"]}
    for given_as in (trips, archive):
        results = analyse(given_as, trip_list=table)
        assert (results.tags, whose(results)) == (["person"], [(1, "p1"), (2, "p1"), (3, "p3")])
        assert "changes the trip's person = p2 to Person = p1" in results.warnings[0]
    roster = analyse(ride(1), trip_list={"trip": ["ride"] * 2, "person": ["p1", "p2"]})
    assert whose(roster) == [(1, "p1")]


def test_labels_with_numbers_still_work(inputs):
    table = {"trip": ["Bus/ride", "Bus/ride (3)"], "seat": ["front", "back"]}
    results = analyse(**inputs(1, 2, 3), trip_list=table)
    assert whose(results, "seat") == [(1, "front"), (2, ""), (3, "back")]
    assert results.labels == ["Bus/ride", "Bus/ride (2)", "Bus/ride (3)"]


def test_a_row_without_the_person_is_never_guessed_in_silence(tmp_path):
    jostle.ingest([ride(1), ride(2)], archive := tmp_path / "a.h5")
    table = {"trip": ["Bus/ride"], "to": [10]}
    results = analyse(archive, trip_list=table)
    assert whose(results, "samples") == [(1, 600), (2, 600)]
    assert "add the column person" in results.warnings[0]
    jostle.remove(archive, "Bus/ride")
    assert "mean Bus/ride (2) (person = p2)" in analyse(archive, trip_list=table).warnings[0]
    by_number = analyse(archive, trip_list={"trip": ["Bus/ride", "Bus/ride (2)"], "to": [10, 20]})
    assert whose(by_number, "samples") == [(2, 200)]


@pytest.mark.parametrize("prepare", [lambda path: path, without_own_names])
def test_ingesting_again_after_an_edit_adds_nobody_twice(tmp_path, prepare):
    folder, archive = write(tmp_path / "study", 1, 2, 3), tmp_path / "a.h5"
    jostle.ingest(folder, archive, layout=LAYOUT)
    jostle.relabel(prepare(archive), "Bus/ride", "Tram")
    jostle.remove(archive, "Bus/ride[person=p2]")
    shutil.rmtree(folder / "p2")
    for _ in range(2):  # The second time, the files are new and so have to be read.
        assert jostle.ingest(folder, archive, layout=LAYOUT).added == []
        folder = shutil.copytree(folder, tmp_path / f"copy of {folder.name}")
    assert people_in(archive) == {"Bus/ride (3)": "p3", "Tram/ride": "p1"}


def test_an_archive_beside_its_trips_counts_each_once(tmp_path):
    trips = [replace(ride(number), gyro=(TIME, noise(len(TIME)))) for number in (1, 2, 3)]
    jostle.ingest(trips[::-1], archive := tmp_path / "a.h5")
    for both in ([archive, *trips], [*trips, archive]):
        everyone = analyse(both)
        assert whose(everyone) == [(1, "p1"), (2, "p2"), (3, "p3")]
        for label, person in zip(everyone.labels, everyone.tag("person"), strict=True):
            for name in (label, f"Bus/ride[person={person}]"):
                left = analyse(both, exclude=name).tag("person")
                assert sorted([*left, person]) == ["p1", "p2", "p3"]


def test_an_exclusion_by_number_says_whom_it_means(tmp_path):
    results = analyse(write(tmp_path, 1, 2, 3), layout=LAYOUT, exclude="Bus/ride (2)")
    assert results.labels == ["Bus/ride", "Bus/ride (3)"]
    assert "Bus/ride[person=p2] always means it" in results.warnings[0]


def test_relabel_numbers_a_name_that_another_person_has(tmp_path):
    jostle.ingest([ride(1, "Tram"), ride(2), ride(3)], archive := tmp_path / "a.h5")
    done = in_process("relabel", archive, "Bus/ride[person=p2]", "Bus/ride (2)", "--mode", "Tram")
    assert (done.returncode, done.stdout) == (0, f"{archive}: now Tram/ride (3), Tram/ride (2)\n")
    assert people_in(archive) == {"Tram/ride": "p1", "Tram/ride (2)": "p3", "Tram/ride (3)": "p2"}
    results = analyse(archive, trip_list={"trip": ["Tram/ride"], "person": ["p2"], "to": [10]})
    assert whose(results, "samples") == [(1, 600), (2, 100), (3, 600)]
    with pytest.raises(jostle.InputError, match=r"has no trip 'Tram/ride\[person=p4"):
        jostle.remove(archive, "Tram/ride[person=p4]")


def test_legs_stay_with_their_person_when_another_is_added(tmp_path):
    def journey(number):
        trip = synthetic_trip("Bus", 60 + 20 * number, number)
        return replace(trip, name="ride", tags={"person": f"p{number}", "from": "home"})

    jostle.split_journeys([journey(2), journey(3)], legs := tmp_path / "legs.csv", page=False)
    with legs.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {(row["trip"], row["person"]) for row in rows} == {("Bus/ride", f"p{n}") for n in (2, 3)}
    results = jostle.analyze([journey(1), journey(2), journey(3)], trip_list=legs)
    seconds = dict.fromkeys(results.tag("person"), 0)
    for person, trip_seconds, flags in zip(
        results.tag("person"),
        *(results["trips"][name] for name in ("duration", "flags")),
        strict=True,
    ):
        seconds[person] += trip_seconds
        assert ("model-labelled" in flags) == (person != "p1")
    assert seconds == pytest.approx({"p1": 80, "p2": 100, "p3": 120}, abs=1)


def test_an_accent_is_one_letter_however_it_is_stored(tmp_path):
    typed, stored = "Vélo", normalize("NFD", "Vélo")
    trips = [ride(1, typed, **{typed: typed}), ride(2, stored, **{stored: stored})]
    with h5py.File(own := tmp_path / "own.h5", "w") as file:
        for part, array in ride(3).linear._asdict().items():
            file[f"trips/{stored}/other/linear/{part}"] = array
    table = {"trip": [f"{typed}/other"], stored: [stored]}
    results = analyse([*trips, own], trip_list=table, mode_key={stored: "Bike"})
    assert (results["modes"]["name"].tolist(), results["modes"]["type"][0]) == ([typed], "Bike")
    assert (results.tags, results.tag(typed).tolist()) == ([typed, "person"], [typed] * 3)
    jostle.ingest(trips, own)
    assert jostle.open_archive(own).modes == {typed: 3}


def calls_in(work):
    count = 0

    def note(*_):
        nonlocal count
        count += 1

    sys.setprofile(note)
    try:
        work()
    finally:
        sys.setprofile(None)
    return count


def test_the_work_grows_in_step_with_the_number_of_namesakes(tmp_path):
    def study(people):
        trips = [ride(number) for number in range(1, people + 1)]
        table = {"trip": ["Bus/ride"] * people, "person": [t.tags["person"] for t in trips]}
        for _ in range(2):
            jostle.ingest(trips, tmp_path / f"{people}.h5", threads=1)
        analyse([tmp_path / f"{people}.h5", *trips], trip_list=table, threads=1)

    study(1)
    few, some, many = (calls_in(lambda: study(people)) for people in (20, 40, 160))  # noqa: B023
    assert (many - some) / 120 < 1.15 * (some - few) / 20


TAGS = st.dictionaries(st.sampled_from("abc"), st.sampled_from("12"))


@given(st.lists(TAGS, max_size=8), st.lists(TAGS, min_size=1, max_size=4))
def test_the_index_of_tags_agrees_with_a_plain_search(stored, asked):
    index = TagIndex()
    for count, tags in enumerate(stored, 1):
        index.add(tags, count)
        for wanted in asked:
            known = dict(enumerate(stored[:count], 1))
            shared = {
                number: len(own.keys() & wanted.keys())
                for number, own in known.items()
                if all(own[name] == wanted[name] for name in own.keys() & wanted.keys())
            }
            most = max(shared.values(), default=0)
            assert index.agreeing(wanted) == list(shared)
            assert index.best(wanted) == ([n for n in shared if shared[n] == most], most)
            assert index.alike(wanted) == [n for n in known if may_be_one_trip(known[n], wanted)]


def test_a_tag_called_type_can_be_compared_and_so_can_the_types():
    kinds = [("Bus", "old"), ("Bus", "new"), ("Tram", "old"), ("Tram", "new")]
    trips = [ride(2**n, mode, type=kind) for n, (mode, kind) in enumerate(kinds)]
    results = analyse(trips, mode_key={"Bus": "Road", "Tram": "Rail"})
    for groups, ratio in [(("new", "old"), 2), (("Rail", "Road"), 4)]:
        measures = jostle.compare(results, *groups, by="type").measures
        assert measures["ratio"][0] == pytest.approx(ratio)
    assert results.select(type="new").labels == ["Bus/ride (2)", "Tram/ride (2)"]


def test_a_label_that_may_change_its_meaning_is_warned_of(tmp_path):
    table = {"trip": ["Bus/ride (2)"], "to": [10]}
    results = analyse(write(tmp_path / "in", 1, 2, 3), layout=LAYOUT, trip_list=table)
    assert "means the trip with person = p2, but may mean another" in results.warnings[0]
    jostle.ingest(tmp_path / "in", archive := tmp_path / "a.h5", layout=LAYOUT)
    assert analyse(archive, trip_list=table).warnings == []
    with pytest.warns(jostle.InputWarning, match="this is the one with person = p1"):
        jostle.remove(archive, "Bus/ride")
    assert (
        "Bus/ride is now the trip with person = p4" in jostle.ingest(ride(4), archive).warnings[0]
    )
    assert jostle.ingest(ride(5), archive).warnings == []


@pytest.mark.parametrize("methods", ["spectra", "spectra,vibration"])
def test_only_stretches_of_the_same_recording_overlap(tmp_path, methods):
    bus, tram = (
        replace(ride(number, mode, person="p1"), source="ride.csv", gyro=(TIME, noise(len(TIME))))
        for number, mode in [(1, "Bus"), (2, "Tram")]
    )
    table = {"trip": ["Tram/ride"] * 2, "from": [0, 30], "to": [30, 60]}
    jostle.ingest(bus, archive := tmp_path / "a.h5")
    assert jostle.ingest(tram, archive, trip_list=table).warnings == []
    assert analyse(archive, methods=methods).warnings == []
    (warning,) = analyse([archive, tram], methods=methods).warnings
    assert warning.startswith("Tram/ride and Tram/ride-1 share samples of one recording")
    assert "Tram/ride shares time with Tram/ride-1" in jostle.ingest(tram, archive).warnings[0]


def test_a_stretch_overlaps_the_rounded_copy_of_its_recording(tmp_path):
    tram = replace(ride(2, "Tram", person="p1"), source="ride.csv")
    table = {"trip": ["Tram/ride"] * 2, "from": [0, 30], "to": [30, 60]}
    jostle.ingest(tram, tmp_path / "cut.h5", trip_list=table)
    jostle.ingest(tram, tmp_path / "rounded.h5", compact=True)
    (warning,) = analyse([tmp_path / "cut.h5", tmp_path / "rounded.h5"]).warnings
    assert warning.startswith("Tram/ride and Tram/ride-1 share samples of one recording")


def test_start_dates_the_recording_of_a_stored_stretch(tmp_path):
    table = {"trip": ["ride"] * 2, "from": [10, 40], "to": [30, 60], "confidence": ["", "0.9"]}
    trip, archive = replace(ride(1), source="ride.csv"), tmp_path / "a.h5"
    jostle.ingest(trip, archive, trip_list=table | {"mode": ["Bus", "Bus"]})
    assert analyse(archive, start=1.7e9)["trips"]["start"].tolist() == [1.7e9] * 2
    jostle.ingest(trip, dated := tmp_path / "b.h5", start=1.7e9)
    assert "with another date" in jostle.ingest(trip, dated, start=1.6e9).warnings[0]


def test_results_and_archives_find_a_namesake_however_it_is_typed(tmp_path):
    jostle.ingest([ride(1, "Vélo"), ride(2, "Vélo")], archive := tmp_path / "a.h5")
    assert list(jostle.open_archive(archive).select(Person="p2")) == ["Vélo/ride (2)"]
    names = ["Vélo/ride[person=p2]", normalize("NFD", "Vélo/ride (2)"), "Vélo/ride[Person=p1]"]
    assert list(map(analyse(archive).trip_index, names)) == [1, 1, 0]
