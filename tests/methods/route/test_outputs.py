"""Where a location goes with the option, and that it goes nowhere without."""

import json
import re
from dataclasses import replace

import h5py
import numpy as np
import pytest
from geojson_pydantic import FeatureCollection
from matplotlib.figure import Figure

import jostle
from jostle.demo.exports import write_export
from jostle.demo.journey import COBBLES, POTHOLE, synthetic_journey
from support import contents, in_process

NAME = '</svg><b>"$x^$\\'


@pytest.fixture(scope="module")
def bus():
    return replace(synthetic_journey().between(280, 760), mode="Bus")


@pytest.fixture(scope="module")
def export(bus, tmp_path_factory):
    write_export(bus, folder := tmp_path_factory.mktemp("export") / "ride")
    return folder


def holds_a_place(path, bus):
    """As float64 or as text. Without the decimal point, a figure's own numbers could fit."""
    data, fixes = path.read_bytes(), bus.location.values[::20, :2]
    stored = any(value.tobytes() in data for value in fixes.flat)
    return stored or bool(
        re.search(rb"(?<![\d.])(45\.0[01]|44\.9[89])\d{3}.{1,20}-(29\.9|30\.0)\d{4}", data)
    )


@pytest.mark.parametrize("option", [[], ["--keep-location"]])
def test_only_the_option_lets_a_place_out(export, bus, tmp_path, monkeypatch, option):
    monkeypatch.chdir(tmp_path)
    commands = [
        ["ingest", export, "-o", "a.h5", *option],
        ["analyze", export, "-o", "direct.h5", "--methods", "route", *option],
        ["analyze", "a.h5", "-o", "r.h5", "--methods", "spectra,route"],
        ["report", "r.h5", "-o", "r.html"],
        ["export", "r.h5", "-o", "tables"],
        ["info", "a.h5", "--verify"],
        ["info", export, *option],
    ]
    done = [in_process(*command) for command in commands]
    assert [each.returncode for each in done] == [0] * len(commands)
    (log := tmp_path / "log").write_text("".join(each.stdout + each.stderr for each in done))
    assert not holds_a_place(log, bus)
    expected = {"a.h5", "direct.h5", "r.h5", "r.html", "route.csv", "route.geojson"}
    holders = {path.name for path in tmp_path.rglob("*.*") if holds_a_place(path, bus)}
    assert holders == (expected if option else set())
    for name in ("direct.h5", "r.h5"):
        assert bool(jostle.open_results(name).rows("route")) == bool(option)
    assert ("holds locations" in (tmp_path / "r.html").read_text()) == bool(option)
    assert ("only with --keep-location" in log.read_text()) != bool(option)


def test_a_stored_location_stays_put_unless_it_is_asked_for(bus, tmp_path):
    jostle.ingest(bus, tmp_path / "plain.h5")
    jostle.ingest(bus, located := tmp_path / "located.h5", keep_location=True)
    jostle.ingest(located, tmp_path / "copy.h5")
    assert contents(tmp_path / "copy.h5") == contents(tmp_path / "plain.h5")
    assert not holds_a_place(tmp_path / "copy.h5", bus)
    assert "route" not in jostle.analyze(located, tmp_path / "r.h5", methods="all", runs=1)
    again = jostle.ingest(bus, tmp_path / "plain.h5", keep_location=True)
    assert again.unchanged and "without its location" in again.warnings[0]
    with h5py.File(located, "r+") as file:
        np.testing.assert_array_equal(
            file["trips/Bus/commute/location/values"], bus.location.values
        )
        file["trips/Bus/commute/location/values"][3, 0] = 1
    assert "checksum of location" in in_process("info", located, "--verify").stderr


def test_rows_are_not_reused_once_the_option_is_gone(export, tmp_path):
    options = {"results": tmp_path / "r.h5", "methods": "route"}
    assert jostle.analyze(export, **options, keep_location=True).rows("route")
    assert jostle.analyze(export, **options, keep_location=True).reused == 1
    assert not jostle.analyze(export, **options).rows("route")


def test_a_stretch_of_a_trip_takes_only_its_own_fixes(bus, tmp_path):
    listed = {"trip": ["commute"], "from": [300], "to": [350]}
    jostle.ingest(bus, tmp_path / "a.h5", trip_list=listed, keep_location=True)
    with h5py.File(tmp_path / "a.h5") as file:
        assert file["trips/Bus/commute/location/time"][:].tolist() == list(range(300, 350))


@pytest.mark.parametrize("engine", ["native", "numpy"])
def test_the_cobbles_and_the_pothole_are_found(bus, tmp_path, engine):
    table = jostle.analyze(bus, tmp_path / "r.h5", methods="route", engine=engine)["route"]
    roughest = np.argsort(-table["rms"])[:4]
    assert (table["end"][roughest] > COBBLES[0]).all() and (
        table["start"][roughest] < COBBLES[1]
    ).all()
    row = table["peak"].argmax()
    place = bus.location.values[bus.location.time == POTHOLE][0, :2]
    found = table["peak_latitude"][row], table["peak_longitude"][row]
    assert np.linalg.norm(found - place) * 111_195 < 10


def test_geojson_across_the_date_line_and_names_that_stay_text(bus, tmp_path):
    time, fixes = bus.location
    east = (fixes[:, 1] - np.median(fixes[:, 1])) % 360 - 180
    moved = replace(bus, name=NAME, location=(time, np.column_stack([fixes[:, 0], east])))
    results = jostle.analyze(moved, tmp_path / "r.h5", methods="route")
    for _ in range(2):
        paths = jostle.export_csv(results, tmp_path / "tables")
    text = next(path for path in paths if path.name == "route.geojson").read_text()
    features = FeatureCollection.model_validate_json(text).features
    assert [each.properties["rms"] for each in features] == results["route"]["rms"].tolist()
    assert {each.properties["name"] for each in features} == {NAME}
    assert {each.geometry.type for each in features} == {"LineString", "MultiLineString"}
    for shape in (each["geometry"] for each in json.loads(text)["features"]):
        for line in shape["coordinates"] if "Multi" in shape["type"] else [shape["coordinates"]]:
            assert np.ptp(line, axis=0).max() < 0.001 and np.abs(line).max() <= 180

    page = jostle.write_report(results, tmp_path / "r.html")[0].read_text()
    assert "<b>" not in page and "&lt;/svg&gt;&lt;b&gt;" in page and "://" not in page

    ax = jostle.plot.route(results, Figure().add_subplot())
    assert ax.get_aspect() == 1
    assert [text.get_text() for text in ax.texts] == [*map(str, range(1, 11)), "1 km; north is up"]
    assert np.ptp(ax.lines[-1].get_xdata()) == pytest.approx(1000)
    drawn = np.concatenate([line.get_xydata() for line in ax.lines if line.get_linewidth() > 2])
    assert np.nanmedian(np.linalg.norm(np.diff(drawn, axis=0), axis=1)) == pytest.approx(
        25, rel=0.01
    )
