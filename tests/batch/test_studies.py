"""Random studies of several people, against a model that only knows whose samples are whose."""

import shutil
from collections import Counter
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unicodedata import normalize

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import jostle
from support import csv_text, noise

PEOPLE = ["p1", "p2", "p10", "Zoë"]
MODES, NEW_MODES = ["Bus", "Vélo"], ["Tram", "Métro"]
NAMES = ["ride", "ride (2)", "back"]
LAYOUT = "{person}/{mode}/{trip}"
SETTINGS = {"clip": 2, "min_samples": 20, "window": 5, "frequency_count": 10, "threads": 1}
TIME = np.arange(200) / 8  # s; eighths are exact in binary
STRETCHES = [(0, 8), (8, 16), (16, 30)]

trips = st.tuples(st.sampled_from(PEOPLE), st.sampled_from(MODES), st.sampled_from(NAMES))
rows = st.tuples(
    st.sampled_from(["", *NEW_MODES]), st.sets(st.sampled_from(STRETCHES)), st.booleans()
)


@cache
def samples_of(trip):
    person, mode, name = trip
    seed = 100 * PEOPLE.index(person) + 10 * MODES.index(mode) + NAMES.index(name)
    return noise(len(TIME), seed).round(4)


def g_force(trip, start=0, end=30):
    """Only the recording's own first and last 2 s are left out."""
    kept = (max(start, 2) <= TIME) & (end > TIME) & (TIME[-1] - 2 >= TIME)
    return round(float(np.linalg.norm(samples_of(trip)[kept], axis=1).mean() / 9.8), 10)


def write_study(folder, study):
    """Every other person's computer stores an accent apart from its letter."""
    shutil.rmtree(folder, ignore_errors=True)
    for trip, mode in study.items():
        person, _, name = trip
        form = "NFD" if PEOPLE.index(person) % 2 else "NFC"
        path = folder / normalize(form, f"{person}/{mode}/{name}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        header = "time (s),linear_x (m/s2),linear_y (m/s2),linear_z (m/s2)"
        path.write_text(csv_text(header, TIME, samples_of(trip)))
    return folder


def numbers_of(results):
    assert not results.refused
    assert results.tags == ["person"]
    found = results["trips"]
    g = (round(each, 10) for each in found["mean_g_force"].tolist())
    return Counter(zip(results.tag("person"), found["mode"], g, strict=True))


def trip_list_and_truth(study, planned):
    """`planned` also has rows for trips that are not there, and these must change nothing."""
    table = {"trip": [], "Person": [], "mode": [], "from": [], "to": []}
    truth = Counter()
    for trip, (new_mode, stretches, upper) in planned.items():
        person, mode, name = trip
        if trip not in study and "(" in name:
            continue  # That text may be the label of this person's `ride`.
        for start, end in sorted(stretches) or [(0, None)]:
            cells = f"{study.get(trip, mode)}/{name}", person.upper() if upper else person
            for column, cell in zip(table.values(), (*cells, new_mode, start, end), strict=True):
                column.append(cell)
    for trip, mode in study.items():
        new_mode, stretches, _ = planned.get(trip, ("", (), False))
        for stretch in stretches or [()]:
            truth[trip[0], new_mode or mode, g_force(trip, *stretch)] += 1
    return table, truth


def name_in(archive, trip, by_tags):
    """The trip is found by its samples, which no label can confuse."""
    stored = jostle.open_archive(archive)
    (label,) = (n for n in stored if np.array_equal(stored[n].linear.values, samples_of(trip)))
    return f"{label}[person={trip[0]}]" if by_tags else label


@settings(max_examples=15)
@given(st.data())
def test_each_trips_numbers_come_from_its_own_samples_once(data):
    recorded = data.draw(st.lists(trips, min_size=2, max_size=8, unique=True), "recordings")
    study = {}  # the present mode of each trip that the archive should hold
    with TemporaryDirectory() as scratch:
        folder = Path(scratch) / "study"
        archive = Path(scratch) / data.draw(st.sampled_from(["a.h5", "parts"]))
        actions = st.lists(st.sampled_from(["ingest", "relabel", "remove"]), max_size=5)
        for action in ["ingest", *data.draw(actions), "ingest"]:
            if action == "ingest":
                some = data.draw(st.lists(st.sampled_from(recorded), min_size=1, unique=True))
                write_study(folder, {trip: trip[1] for trip in some})
                done = jostle.ingest(folder, archive, layout=LAYOUT, threads=1)
                assert len(done.added) == len(set(some) - set(study))
                study = {trip: trip[1] for trip in some} | study
            elif len(study) > 1:
                trip = data.draw(st.sampled_from(sorted(study)))
                name = name_in(archive, trip, data.draw(st.booleans()))
                if action == "remove":
                    jostle.remove(archive, name)
                    del study[trip]
                else:  # Each mode has one new mode, so no person has a name twice in it.
                    study[trip] = NEW_MODES[MODES.index(trip[1])]
                    jostle.relabel(archive, name, normalize("NFD", study[trip]))

        write_study(folder, study)
        planned = data.draw(st.dictionaries(st.sampled_from(recorded), rows), "rows")
        table, truth = trip_list_and_truth(study, planned)
        options = SETTINGS | {"layout": LAYOUT, "trip_list": table}
        results = Path(scratch) / "results.h5"  # The runs share it, so they also try reuse.
        for inputs in (folder, archive, [archive, folder], [folder, archive]):
            assert numbers_of(jostle.analyze(inputs, results, **options)) == truth

        listed = Path(scratch) / "listed.h5"
        for inputs in (archive, folder):
            jostle.ingest(inputs, listed, layout=LAYOUT, trip_list=table, threads=1)
            assert numbers_of(jostle.analyze(listed, results, **SETTINGS)) == truth

        gone = data.draw(st.sampled_from(sorted(study)), "excluded")
        exclude = f"{study[gone]}/{gone[2]}[person={gone[0]}]"
        _, truth = trip_list_and_truth({t: m for t, m in study.items() if t != gone}, {})
        for inputs in (folder, archive, [archive, folder]) if truth else ():
            found = jostle.analyze(inputs, results, layout=LAYOUT, exclude=exclude, **SETTINGS)
            assert numbers_of(found) == truth
