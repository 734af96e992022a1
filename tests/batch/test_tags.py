import csv
import json
from dataclasses import replace

import h5py
import pytest

import jostle
from jostle.batch.analyze import analysis
from jostle.batch.ingest import ingestion
from jostle.batch.sources.inputs import list_sources
from jostle.demo.exports import write_export
from jostle.demo.synthetic import synthetic_trip
from support import contents, noisy_trip, run

ODD = ["a/b", "a%2Fb", "/", ".", "..", "=1+1", "é", "e\u0301", "x,y", 'say "hi"', "a\nb", "tags"]


def tagged(name="trip", seed=0, samples=6000, **tags):
    return replace(noisy_trip(name, seed=seed, samples=samples), tags=tags)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "tags", [None, ["a"], {"a": 1}, {"a": None}, {"": "x"}, {1: "x"}, {"a": "\0"}, {"a" * 1001: ""}]
)
def test_tags_are_checked(tags):
    with pytest.raises(jostle.InputError, match="tags must be a mapping"):
        jostle.Trip(tags=tags)


def test_tags_pass_through_archives_to_every_view(tmp_path):
    trips = [tagged("a", person="p1", seat="back"), tagged("b", person="p2"), tagged("c", seat="")]
    first, second, results = (tmp_path / name for name in ("a.h5", "b", "r.h5"))
    jostle.ingest(trips, first)
    assert run("ingest", first, "-o", second).returncode == 0
    assert run("analyze", second, "-o", results).returncode == 0
    assert run("export", results, "-o", tmp_path / "csv").returncode == 0
    with h5py.File(first) as file:
        assert json.loads(file["trips/Bus/b"].attrs["tags"]) == {"person": "p2"}
        assert "tags" not in file["trips/Bus/c"].attrs
    with h5py.File(results) as file:
        assert file["trips/person"].asstr()[:].tolist() == ["p1", "p2", ""]
    assert [row["seat"] for row in rows_of(tmp_path / "csv/trips.csv")] == ["back", "", ""]
    for shown in ([second], [second, "--verify"], [results]):
        assert "  tag      person = p1\n  tag      seat = back\n" in run("info", *shown).stdout


def test_any_text_stays_text(tmp_path):
    tags = {name: name for name in ODD} | {"long": "x" * 100_000}
    jostle.ingest(tagged(**tags), archive := tmp_path / "a.h5")
    jostle.analyze(archive, tmp_path / "r.h5")
    results = jostle.analyze(archive, tmp_path / "r.h5")
    assert results.reused == 1
    assert {name: results.tag(name)[0] for name in results.tags} == tags
    assert {name: results["trips"][name][0] for name in tags} == tags
    jostle.export_csv(results, tmp_path)
    (row,) = rows_of(tmp_path / "trips.csv")
    for name in ("'=1+1" if name == "=1+1" else name for name in ODD):
        assert row[name] == name
        assert name in [each["column"] for each in rows_of(tmp_path / "columns.csv")]
    with pytest.raises(jostle.InputError, match="has no tag 'person', only"):
        results.tag("person")


@pytest.mark.parametrize("methods", ["all", "activity"])
def test_a_tag_named_like_any_own_column_changes_none(tmp_path, methods):
    trip = synthetic_trip("Bus", 60, 0)
    everything = jostle.analyze(trip, tmp_path / "all.h5", methods="all")
    own = {*everything["trips"], "band_rms", "trip"}
    plain = jostle.analyze(trip, tmp_path / "plain.h5", methods=methods)
    tags = {name: f"my {name}" for name in (*own, "tag_rate")}
    results = jostle.analyze(replace(trip, tags=tags), tmp_path / "r.h5", methods=methods)
    assert plain.tags == []
    assert contents(results.path).items() > contents(plain.path).items()
    assert {name: results.tag(name)[0] for name in results.tags} == tags
    added = results["trips"].keys() - plain["trips"].keys()
    assert added == {f"tag_{name}" for name in tags}
    assert results["trips"]["tag_tag_rate"][0] == "my rate"


def test_refused_trips_keep_their_tags(tmp_path):
    jostle.ingest([tagged("broken", person="p1"), tagged("fine")], archive := tmp_path / "a.h5")
    with h5py.File(archive, "r+") as file:
        del file["trips/Bus/broken/linear/values"]
    results = jostle.analyze([archive, tagged("short", samples=99, person="p3")], tmp_path / "r.h5")
    assert [name for name, _ in results.refused] == ["Bus/broken", "Bus/short"]
    assert results.tag("person").tolist() == ["p1", "", "p3"]


@pytest.fixture
def given(monkeypatch):
    """The tags of every source."""
    tags = {}

    def listed(*arguments):
        return [each._replace(tags=dict(tags)) for each in list_sources(*arguments)]

    for module in (analysis, ingestion):
        monkeypatch.setattr(module, "list_sources", listed)
    return tags


def test_a_sources_tags_overrule_and_are_never_stale(tmp_path, given):
    jostle.ingest(tagged(person="own", seat="back"), archive := tmp_path / "a.h5")
    for person, reused in [("p1", 0), ("p1", 1), ("p2", 0)]:
        given["person"] = person
        results = jostle.analyze(archive, tmp_path / "r.h5")
        found = results.tag("person")[0], results.tag("seat")[0], results.reused
        assert found == (person, "back", reused)
    given["person"] = ""
    assert jostle.analyze(archive, tmp_path / "r.h5").tags == ["seat"]


def test_the_same_files_with_other_tags_are_not_passed_over_in_silence(tmp_path, given):
    write_export(noisy_trip(), tmp_path / "in/Bus/ride")

    def ingest(**tags):
        given.clear()
        given.update(tags)
        done = jostle.ingest(tmp_path / "in", tmp_path / "a.h5")
        return done.added, done.unchanged, " ".join(done.warnings)

    assert ingest(person="p1") == (["Bus/ride"], [], "")
    for tags in ({}, {"person": "p1", "seat": "back"}):
        added, _, warning = ingest(**tags)
        assert not added
        assert "keeps its tags (person = p1)" in warning
    added, _, warning = ingest(person="p2")
    assert added == ["Bus/ride (2)"]
    assert "the very samples of Bus/ride (person = p1)" in warning
    assert ingest(person="p2") == ([], ["Bus/ride (2)"], "")


def test_namesakes_with_other_tags_are_other_trips(tmp_path):
    trips = [tagged(person="p1"), tagged(person="p2"), tagged(seed=1, person="p3")]
    jostle.ingest(trips * 2, archive := tmp_path / "a.h5")
    labels, people = ["Bus/trip", "Bus/trip (2)", "Bus/trip (3)"], ["p1", "p2", "p3"]
    for inputs in (archive, trips * 2):
        for gone in range(3):
            results = jostle.analyze(inputs, tmp_path / "r.h5", exclude=labels[gone])
            assert results.labels == labels[:gone] + labels[gone + 1 :]
            assert results.tag("person").tolist() == people[:gone] + people[gone + 1 :]
    once = jostle.analyze([tagged(), trips[0]], tmp_path / "r.h5")
    assert once.tag("person").tolist() == ["p1"]
