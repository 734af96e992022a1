"""Trip lists and grouping, against trips that are cut and labelled with NumPy."""

from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jostle
from jostle.batch.sources.inputs import list_sources
from jostle.batch.sources.stretches import with_cuts_together
from jostle.batch.sources.trip_list import apply_trip_list
from jostle.readers.options import ReadOptions
from jostle.storage.archive.reader import ArchiveReader
from support import contents, csv_text, in_process, noise, noisy_trip

START = datetime(2024, 3, 5, 9, 0, tzinfo=UTC).timestamp()  # 10:00 in Paris
DAY = replace(noisy_trip("day", samples=30_000), start=START, timezone="Europe/Paris")
OTHERS = [noisy_trip("ride", "Bus", seed=1), noisy_trip("ride", "Car", seed=2)]


def g_force(start, end, clip=0):
    """The first and last 20 s of the recording go, and `clip` seconds at the stretch's ends."""
    time, values = DAY.linear
    rows = (time >= start) & (time < end)
    if not clip:
        rows &= (time >= 20) & (time <= time[-1] - 20)
    return jostle.trip_spectrum(time[rows], values[rows], clip=clip).mean_g_force


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    jostle.ingest([DAY, *OTHERS], path := tmp_path_factory.mktemp("listing") / "a.h5")
    return path


@pytest.fixture
def analyse(archive, tmp_path):
    def run(table, inputs=archive, **options):
        if isinstance(table, str | bytes):
            raw, table = table.encode() if isinstance(table, str) else table, tmp_path / "list.csv"
            table.write_bytes(raw)
        return jostle.analyze(inputs, tmp_path / "r.h5", trip_list=table, **options)

    return run


@given(st.floats(-5, 9), st.floats(0.01, 15), st.booleans())
def test_between_keeps_the_samples_of_a_half_open_stretch(start, length, shuffled):
    times = np.random.default_rng(0).permutation(40) / 4 if shuffled else np.arange(40) / 4
    trip = jostle.Trip(linear=(times, noise(40)), gyro=(times[::2], noise(20)), tags={"a": "b"})
    if not ((times >= start) & (times < start + length)).any():
        with pytest.raises(jostle.InputError, match="has no samples from"):
            trip.between(start, start + length)
        return
    part = trip.between(start, start + length)
    assert part.tags == trip.tags
    for name, (clock, values) in trip.streams.items():
        rows = [row for row, each in enumerate(clock) if start <= each < start + length]
        assert np.array_equal(part.streams[name].time, clock[rows])
        assert np.array_equal(part.streams[name].values, values[rows])


def test_between_takes_dates():
    for start in (
        "2024-03-05 10:01",
        "2024-03-05T09:01Z",
        datetime(2024, 3, 5, 10, 1),
        np.datetime64("2024-03-05T10:01:00.000000000"),
        pd.Timestamp("2024-03-05 10:01"),
        timedelta(minutes=1),
        np.timedelta64(1, "m"),
    ):
        assert DAY.between(start).linear.time[[0, -1]].tolist() == [60, 299.99]
    with pytest.raises(jostle.InputError, match="has no date"):
        OTHERS[0].between("2024-03-05 10:01")
    with pytest.raises(jostle.InputError, match="end must be seconds"):
        DAY.between(0, np.nan)


LIST = """trip,from,to,mode,confidence,who
day,200,,Walk,0.9,<b>
day,0,100,Tram,,'=1+1
day,100,200,,,
Car/ride,,,Taxi,,p2
"""


@pytest.mark.parametrize("way", ["archive", "memory", "generator", "ingest"])
def test_a_list_relabels_tags_and_cuts(analyse, archive, tmp_path, way):
    trips = [DAY, *OTHERS]
    if way == "ingest":
        (listed := tmp_path / "l.csv").write_text(LIST)
        for added in (5, 0):
            done = in_process("ingest", archive, "-o", tmp_path / "b.h5", "--trip-list", listed)
            assert (f"{added} trips added" in done.stdout, done.stderr) == (True, "")
        results = analyse(None, tmp_path / "b.h5")
    else:
        results = analyse(LIST, {"archive": archive, "memory": trips}.get(way, iter(trips)))
    assert results.labels == ["Bus/day-2", "Bus/ride", "Taxi/ride", "Tram/day-1", "Walk/day-3"]
    assert results.tags == ["who"]
    assert results.tag("who").tolist() == ["", "", "p2", "=1+1", "<b>"]
    found = results["trips"]
    expected = [g_force(100, 200), g_force(0, 100), g_force(200, 300, clip=20)]
    assert found["mean_g_force"][[0, 3, 4]].tolist() == expected
    assert ["model-labelled" in flags for flags in found["flags"]] == [False] * 4 + [True]
    assert not [warning for warning in results.notes if "list" in warning]


@pytest.mark.parametrize(
    "text",
    [
        "Trip;From;To\r\nDAY.zip;60,0;180,0\r\n;;\r\n",
        "sep=;\nMy rides\n\ntrip;from (min);to [min]\nBus\\day;1;3\n",
        '\ufefftrip,from,to,\n day ,"60,0",2m 60s,\n',
        "trip\tfrom\tto\nday\t10:01\t10:03:00\n".encode("utf-16"),
        "trip,from,to\nday,10:01 AM,10:03 AM\n",
        "trip,from,to\nday,0:01:00,0:03:00\n",
        "trip,from,to\nday,1:00,3:00\n",
        "trip,from,to\nday,03/05/2024 10:01,03/05/2024 10:03\n",
        "trip,from,to\nday,05/03/2024 10:01,5.3.2024 10:03\n",
        "trip,from,to\nday,2024-03-05T09:01:00Z,180\n",
        f"trip,from,to\nday,{START + 60},{START + 180}\n",
        f"trip,from,to\nday,{45356 + 601 / 1440},{45356 + 603 / 1440}\n",
        {"trip": ["day"], "from": np.array([60]), "to": [180.0], "mode": [None]},
        pd.DataFrame({"trip": ["day"], "from": pd.to_datetime(["2024-03-05 10:01"]), "to": 180}),
    ],
    ids=lambda text: ascii(text)[:60],
)
def test_a_stretch_however_it_is_written(analyse, text):
    results = analyse(text, DAY)
    assert results["trips"]["mean_g_force"].tolist() == [g_force(60, 180)]
    assert results.labels == ["Bus/day"]


def test_a_workbook_with_typed_cells(analyse, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (
        ["Trip", "From", "To", "Rider", "Day"],
        ["day", 0, 60.125, 7, datetime(2024, 3, 5)],
        ["day", time(10, 1, 1), datetime(2024, 3, 5, 10, 3), 1.5],
        ["day", timedelta(minutes=3), None, "é"],
    ):
        sheet.append(row)
    book.save(tmp_path / "list.xlsx")
    results = analyse(tmp_path / "list.xlsx", DAY)
    found = sorted(zip(results.tag("Rider"), results["trips"]["mean_g_force"], strict=True))
    assert found == [("1.5", g_force(61, 180)), ("7", g_force(0, 60.125)), ("é", g_force(180, 300))]
    assert results.tag("Day")[0] == "2024-03-05"
    assert results.tag("Rider").tolist() == ["7", "1.5", "é"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,mode\nday,Tram", "needs the column trip"),
        ("trip,from,to\nday,Central,Airport", "row 2: in the column 'from', 'Central' is neither"),
        ("trip,from,to\nday,90,30", "row 2: it ends at 30"),
        ("trip;from;to\nday;1.200;2.400", "decimal mark or a thousands separator"),
        ("trip,from,to\nday,60,5,180,5", "row 2: it has more cells than the header"),
        ("trip,mode\nday,Tram\nBus/day,Car", "rows 2 and 3 give 'Bus/day' the mode"),
        ("trip,a,a\nday,1,2", "the column 'a' twice"),
        ('trip,note\nday,"open\nCar/ride,b\n', "never closed"),
    ],
)
def test_a_list_that_cannot_be_trusted_stops_the_run(analyse, tmp_path, text, message):
    with pytest.raises(jostle.SettingError, match=rf"list\.csv: .*{message}"):
        analyse(text)
    assert not (tmp_path / "r.h5").exists()


def test_rows_that_do_not_fit_are_named(analyse):
    results = analyse(
        "trip,from,to,mode\nride,,,Tram\nnone,,,\n,,,Tram\nday,0,100\nday,50,900\n"
        "Car/ride,500,600\nBus/ride,2024-03-05 10:00,"
    )
    said = "\n".join(results.warnings)
    for part in (
        "'ride' in row 2 is not used, as it may be Bus/ride or Car/ride",
        "'none' in row 3 matches no trip",
        "no trip is named in row 4",
        "rows 5 and 6 overlap",
    ):
        assert part in said
    refused = dict(results.refused)
    assert "has no date" in refused["Bus/ride"]
    assert "from 500 to 600, but it runs from 0.0 to 60.0 s" in refused["Car/ride"]
    assert "cut: the trip list asks for it from 50 to 900" in results["trips"]["flags"][1]


def test_a_time_of_day_that_comes_twice_is_refused_and_midnight_is_crossed(analyse):
    times = np.arange(0, 30 * 3600, 10.0)
    long = replace(DAY, linear=None, total=(times, noise(len(times)) + np.array([0, 0, 9.8])))
    results = analyse("trip,from,to\nday,11:00,12:00\nday,23:00,1:00", long, methods="activity")
    assert "more than one way; give the date" in dict(results.refused)["Bus/day-1"]
    assert results["activity"]["samples"].sum() == 720
    assert results["activity"]["start"][0] == 13 * 3600


def test_a_tag_in_the_row_tells_namesakes_apart(analyse, tmp_path):
    for seed, person in enumerate(("p1", "p2")):
        (path := tmp_path / "in" / person / "Bus/ride.csv").parent.mkdir(parents=True)
        path.write_text(csv_text("time,ax,ay,az", *noisy_trip(seed=seed).linear))
    options = {"inputs": tmp_path / "in", "layout": "{person}/{mode}/{trip}", "units": "m/s2"}
    results = analyse("trip,Person,seat\nride,p2,back", **options)
    assert (results.tags, results.tag("seat").tolist()) == (["person", "seat"], ["", "back"])
    results = analyse("trip,seat\nBus/ride,front\nBus/ride (2),back", **options)
    assert results.tag("seat").tolist() == ["front", "back"]
    assert "add the column person" in analyse("trip,seat\nBus/ride,back", **options).warnings[0]


def test_reuse_follows_the_list_and_a_trip_is_read_once(analyse, tmp_path, monkeypatch):
    reads, read = [], ArchiveReader.open
    monkeypatch.setattr(ArchiveReader, "open", lambda *given: reads.append(1) or read(*given))
    rows = "trip,from,to,mode,who\n" + "".join(f"day,{n}0,{n + 5}0,,\n" for n in range(0, 30, 5))
    assert analyse(rows, threads=3, exclude=["Bus/ride", "Car/ride"]).computed == 6
    assert len(reads) == 1
    assert analyse(rows).computed == 2
    for old, new, computed in [
        ("0,50,,", "0,50,Tram,", 0),
        (",100,,", ",99,,", 1),
        (",\n", ",x\n", 1),
    ]:
        results = analyse(rows := rows.replace(old, new, 1))
        assert results.computed == computed
        assert contents(results.path) == contents(analyse(rows, fresh=True).path)
    assert analyse(None).labels == ["Bus/day", "Bus/ride", "Car/ride"]


def test_a_cluster_gets_each_trips_stretches_in_one_task(analyse, archive, tmp_path, monkeypatch):
    from distributed import Client

    expected = contents(analyse(LIST).path)
    sources = list_sources(archive, ReadOptions(), None, None, [])
    sources = apply_trip_list(sources, tmp_path / "list.csv", ReadOptions(), [])
    tasks = with_cuts_together(([each] for each in sources), lambda source: source.origin)
    assert list(map(len, tasks)) == [3, 1, 1]
    monkeypatch.chdir(archive.parent)
    with Client(
        processes=False,
        n_workers=1,
        dashboard_address="127.0.0.1:0",
        protocol="tcp://",
        host="127.0.0.1",
    ) as client:
        assert contents(analyse(LIST, "a.h5", scheduler=client, fresh=True).path) == expected


def test_a_tag_takes_the_place_of_the_mode(analyse, archive, tmp_path):
    rows = "trip,Rider\nBus/ride,$a$\nCar/ride,$a$"
    analyse(rows)
    results = analyse(rows, group_by="rider")
    assert (results.computed, results.grouped_by) == (0, "Rider")
    assert results.labels == ["$a$/Bus/ride", "$a$/Car/ride", "no Rider/day"]
    assert results["trips"]["own_mode"].tolist() == ["Bus", "Car", "Bus"]
    assert "the tag Rider is missing from 1 trip" in results.warnings[0]
    relabelled = [replace(trip, mode="$a$", name=trip.mode) for trip in OTHERS]
    plain = jostle.analyze([*relabelled, replace(DAY, mode="no Rider")], tmp_path / "p.h5")
    found, expected = (
        {name: each for name, each in contents(path).items() if name.startswith("modes/")}
        for path in (results.path, plain.path)
    )
    assert found == expected
    for gone in ("$a$/Car/ride", "Car/ride"):
        assert len(analyse(rows, group_by="Rider", exclude=gone).labels) == 2
    (tmp_path / "c.toml").write_text('trip_list = "list.csv"\ngroup_by = "seat"')
    done = in_process("analyze", archive, "-o", tmp_path / "r.h5", "--config", tmp_path / "c.toml")
    assert (done.returncode, "no trip has the tag 'seat'" in done.stderr) == (2, True)
