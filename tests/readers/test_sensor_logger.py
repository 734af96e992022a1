"""One synthetic trip in each of Sensor Logger's export formats."""

import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import jostle
from jostle.demo.exports import write_export
from jostle.demo.synthetic import synthetic_trip
from support import G, noise

FIXES = jostle.Stream(np.arange(4) + 0.5, np.add([48.8, 2.3, 5], 1e-4 * noise(4)))
TRIP = replace(synthetic_trip("Bus", 5, 0), location=FIXES)


@pytest.fixture
def export(tmp_path):
    write_export(TRIP, tmp_path / "Bus/ride", "%r")
    return tmp_path / "Bus/ride"


def tables(export):
    return {path.stem: pd.read_csv(path, dtype=str) for path in sorted(export.iterdir())}


def assert_is_the_trip(trip, signs=1):
    assert trip.streams.keys() == TRIP.streams.keys()
    assert trip.start == pytest.approx(TRIP.start, abs=1e-6)
    for name, (time, values) in TRIP.streams.items():
        np.testing.assert_array_equal(trip.streams[name].time, time)
        sign = signs if name in ("linear", "gravity") else 1
        np.testing.assert_array_equal(trip.streams[name].values, sign * values)


def assert_holds_the_trip(path):
    """And its location, on request."""
    assert_is_the_trip(plain := jostle.read(path))
    assert_is_the_trip(located := jostle.read(path, keep_location=True))
    assert plain.location is None
    for found, expected in zip(located.location, FIXES, strict=True):
        np.testing.assert_array_equal(found, expected)


def zipped(export, inside=""):
    with zipfile.ZipFile(export.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for path in export.iterdir():
            archive.write(path, inside + path.name)
            archive.writestr(f"__MACOSX/{inside}._{path.name}", b"\0\5\26\7")
    return export.with_suffix(".zip")


def test_a_folder(export):
    trip = jostle.read(export)
    assert_is_the_trip(trip)
    assert (trip.name, trip.timezone, trip.device) == ("ride", "Europe/Paris", "synthetic")


@pytest.mark.parametrize("inside", ["", "ride/"])
def test_a_zip(export, inside):
    assert_holds_the_trip(zipped(export, inside))


def test_a_zip_beside_its_folder_is_one_trip(export, tmp_path):
    zipped(export, "ride/")
    shutil.copytree(export, export.parent / "__MACOSX/ride")
    assert jostle.ingest(export.parent, tmp_path / "a.h5").added == ["Bus/ride"]
    assert jostle.analyze(export.parent, tmp_path / "r.h5", clip=0).labels == ["Bus/ride"]


def test_a_lone_csv(export, tmp_path):
    trip = jostle.read(shutil.copy(export / "Accelerometer.csv", tmp_path / "renamed.csv"))
    np.testing.assert_array_equal(trip.linear.values, TRIP.linear.values)


@pytest.mark.parametrize("indent", [None, 2])
def test_json(export, tmp_path, indent):
    records = [
        {"sensor": name, **row}
        for name, table in tables(export).items()
        for row in table.to_dict("records")
    ]
    (tmp_path / "ride.json").write_text(json.dumps(records, indent=indent))
    assert_holds_the_trip(tmp_path / "ride.json")


def test_sqlite(export, tmp_path):
    with closing(sqlite3.connect(tmp_path / "ride.sqlite")) as database:
        for name, table in tables(export).items():
            table.to_sql(name, database, index=False)
    assert_holds_the_trip(tmp_path / "ride.sqlite")


@pytest.mark.parametrize("shape", ["long", "wide"])
def test_one_combined_csv(export, tmp_path, shape):
    sensors = {name: table for name, table in tables(export).items() if name != "Metadata"}
    if shape == "long":
        table = pd.concat(table.assign(sensor=name) for name, table in sensors.items())
    else:
        keyed = (
            t.set_index(["time", "seconds_elapsed"]).add_prefix(f"{n}_") for n, t in sensors.items()
        )
        table = pd.concat(keyed, axis=1).reset_index()
    table.to_csv(tmp_path / "ride.csv", index=False)
    assert_holds_the_trip(tmp_path / "ride.csv")


@pytest.mark.parametrize(("standardised", "signs"), [("false", -1), ("true", 1)])
def test_ios_signs_are_turned_unless_standardised(export, standardised, signs):
    metadata = export / "Metadata.csv"
    metadata.write_text(metadata.read_text().replace("android,false", f"ios,{standardised}"))
    assert_is_the_trip(jostle.read(export), signs)


def test_a_wear_os_watch(export):
    for path in set(export.iterdir()) - {export / "Metadata.csv"}:
        path.rename(path.with_name(f"Watch{path.name}"))
    assert_is_the_trip(jostle.read(export))


@pytest.mark.parametrize(("watch", "standardised"), [("", "false"), ("Watch", "true")])
def test_uncalibrated_on_ios_is_in_g(export, watch, standardised):
    table = tables(export)["Gravity"].astype(dict.fromkeys("xyz", float))
    table[["x", "y", "z"]] /= -G
    shutil.rmtree(export)
    export.mkdir()
    table.to_csv(export / f"{watch}AccelerometerUncalibrated.csv", index=False)
    (export / "Metadata.csv").write_text(
        f"version,platform,standardisation\n2,ios,{standardised}\n"
    )
    np.testing.assert_allclose(jostle.read(export).total.values, TRIP.gravity.values)


def test_location_and_identifiers_stay_out_of_the_archive(export, tmp_path):
    (export / "Location.csv").write_text("time,seconds_elapsed,latitude,longitude\n1,0,48.8,2.3\n")
    (export / "Microphone.m4a").write_bytes(bytes(100))
    (export / "Metadata.csv").write_text("version,platform,device id\n3,android,SECRET-42\n")
    jostle.ingest(export, tmp_path / "a.h5")
    stored = (tmp_path / "a.h5").read_bytes()
    assert b"gravity" in stored
    assert not any(word in stored.lower() for word in (b"secret", b"latitude", b"location"))


@pytest.mark.parametrize("other", ["Location", "Magnetometer", "Compass", "WatchLocation", "Light"])
def test_other_sensors_in_a_json_export_are_left(read, other):
    values = noise(200)
    records = [
        {"sensor": sensor, "seconds_elapsed": row / 100} | dict(zip("xyz", each, strict=True))
        for sensor in (other, "Accelerometer")
        for row, each in enumerate(values.tolist())
    ]
    np.testing.assert_array_equal(read(json.dumps(records), "ride.json").linear.values, values)
    with pytest.raises(jostle.InputError, match="no acceleration"):
        read(json.dumps(records[:200]), "ride.json")
