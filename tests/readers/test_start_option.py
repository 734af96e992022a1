"""--start dates the first sample of a recording that has no date."""

from datetime import UTC, date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import jostle
from jostle.demo.loggers.axivity import axivity_file
from jostle.readers.options import ReadOptions
from support import G, clock, csv_text, flags_of, in_process, noise

MOMENT = datetime(2024, 3, 1, 7, 30, tzinfo=UTC).timestamp()
WITH_OFFSET = "2024-03-01T08:30:00+01:00"
TIME = clock(120, 25)
TOTAL = 0.2 * noise(len(TIME)) + [0, 0, G]
UNDATED = csv_text("time (s),ax,ay,az", TIME, TOTAL)


def first_moment(trip):
    return trip.start + trip.total.time[0]


@pytest.mark.parametrize(
    ("start", "given", "zone"),
    [
        (WITH_OFFSET, None, "UTC+01:00"),
        (WITH_OFFSET, "Asia/Tokyo", "Asia/Tokyo"),
        ("2024-03-01T07:30Z", None, "UTC"),
        ("2024-03-01 08:30", "Europe/Paris", "Europe/Paris"),
        (datetime(2024, 3, 1, 8, 30), "Europe/Paris", "Europe/Paris"),
        (datetime(2024, 3, 1, 8, 30, tzinfo=ZoneInfo("Europe/Paris")), None, "Europe/Paris"),
        (datetime(2024, 3, 1, 2, 30, tzinfo=timezone(timedelta(hours=-5))), None, "UTC-05:00"),
        (pd.Timestamp(WITH_OFFSET), None, "UTC+01:00"),
        (pd.Timestamp("2024-03-01 08:30", tz="dateutil/Europe/Paris"), None, "Europe/Paris"),
        (np.datetime64("2024-03-01T07:30"), "UTC", "UTC"),
        (MOMENT, "Europe/Paris", "Europe/Paris"),
        (f"{MOMENT:.0f}", None, None),
    ],
)
def test_each_way_to_write_the_moment(read, start, given, zone):
    trip = read(UNDATED, start=start, timezone=given)
    assert (trip.start, trip.timezone, trip.quality.flags) == (
        MOMENT,
        zone,
        read(UNDATED).quality.flags,
    )


@pytest.mark.parametrize(
    "start", ["yesterday", "01/03/2024", "08:30", 1.7e12, True, np.nan, pd.NaT]
)
def test_what_is_no_moment_is_refused(read, start):
    with pytest.raises(ValueError, match="start must be a date and time"):
        read(UNDATED, start=start)


def test_a_missing_zone_or_time_of_day_is_flagged(read):
    trip = read(UNDATED, start=date(2024, 3, 1))
    assert trip.start == MOMENT - 7.5 * 3600 and flags_of(trip).keys() >= {"zone", "assumed"}


@pytest.mark.parametrize("zero", [35, 86_000, 5e6])
def test_a_clock_that_does_not_begin_at_zero(read, zero):
    trip = read(csv_text("time (s),ax,ay,az", zero + TIME, TOTAL), start=WITH_OFFSET)
    assert first_moment(trip) == pytest.approx(MOMENT, abs=1e-5)


def test_a_clock_that_shows_the_time_of_day_needs_only_the_date(read):
    shown = (datetime(2000, 1, 1, 8, 30) + timedelta(seconds=each) for each in TIME)
    rows = (f"{t:%H:%M:%S.%f},{x},{y},{z}\n" for t, (x, y, z) in zip(shown, TOTAL, strict=True))
    text = "time,ax,ay,az\n" + "".join(rows)
    for start in ("2024-03-01", WITH_OFFSET, MOMENT):
        trip = read(text, start=start, timezone="Europe/Paris")
        assert first_moment(trip) == MOMENT and trip.quality.flags == read(text).quality.flags
    trip = read(text, start="2024-03-01T09:30+01:00")
    assert first_moment(trip) == MOMENT + 3600 and "08:30:00" in flags_of(trip)["clock"]


@pytest.mark.parametrize("zero", [0, 9000, None])
def test_the_runs_of_a_label_follow_one_another(save, zero):
    text = csv_text("ax,ay,az,label", TOTAL, TIME // 40)
    if zero is not None:
        text = csv_text("time (s),ax,ay,az,label", zero + TIME, TOTAL, TIME // 40)
    trips = jostle.read_trips(save(text), label_column="label", rate=25, start=WITH_OFFSET)
    np.testing.assert_allclose(
        [first_moment(trip) - MOMENT for trip in trips], [0, 40, 80], atol=1e-5
    )


def test_a_recordings_own_date_wins(save, tmp_path):
    (logger := tmp_path / "wrist.cwa").write_bytes(axivity_file(TOTAL / G, rate=25))
    for path in (save(csv_text("time,ax,ay,az", 1.6e9 + TIME, TOTAL)), logger):
        own = jostle.read(path)
        jostle.ingest(path, archive := tmp_path / f"{path.name}.h5")
        for source in (path, archive, [own]):
            trips = jostle.analyze(source, methods="steps", start=WITH_OFFSET)["trips"]
            assert trips["start"][0] == own.start
            assert trips["flags"][0].count("ignored: --start") == 1


def test_files_archives_and_trips_in_memory_get_the_same_dated_cuts(save, tmp_path):
    path = save(csv_text("time (s),ax,ay,az", 20 + TIME, TOTAL), "ride.csv")
    jostle.ingest(path, undated := tmp_path / "undated.h5")
    jostle.ingest(path, dated := tmp_path / "dated.h5", start=WITH_OFFSET)
    in_memory = jostle.Trip.from_arrays(5000 + TIME, total=TOTAL, name="ride")
    cuts = save("trip,from,to\nride,2024-03-01 08:30:30,2024-03-01 08:31:30\n", "cuts.csv")
    for source in (path, undated, dated, [in_memory]):
        results = jostle.analyze(source, methods="days", start=WITH_OFFSET, trip_list=cuts)
        assert results["days"]["date"].tolist() == ["2024-03-01"]
        assert results["days"]["recorded"][0] == pytest.approx(60, abs=0.05)
        assert "ignored" not in results["trips"]["flags"][0]
    assert in_memory.start is None


@pytest.mark.parametrize("value", [WITH_OFFSET, f'"{WITH_OFFSET}"', f"{MOMENT:.0f}"])
def test_the_key_in_a_toml_file(save, value):
    config = save(f"start = {value}", "jostle.toml")
    results = jostle.analyze(save(UNDATED, "ride.csv"), methods="features", config=config)
    assert results["trips"]["start"][0] == MOMENT
    assert "undated" not in results["trips"]["flags"][0]


def test_the_flag_of_the_command(save):
    done = in_process("info", save(UNDATED), "--start", WITH_OFFSET)
    assert "2024-03-01 08:30:00 UTC+01:00" in done.stdout


def test_a_zone_that_a_stored_trip_overrules_is_flagged():
    trip = jostle.Trip.from_arrays(TIME, total=TOTAL, start=MOMENT, timezone="Europe/Paris")
    trips = jostle.analyze([trip], methods="days", timezone="Asia/Tokyo")["trips"]
    assert trips["timezone"][0] == "Europe/Paris" and "ignored: --timezone" in trips["flags"][0]


def test_stamps_change_only_when_the_option_is_given():
    released = (
        "ReadOptions(rate=50.0, units=None, gyro_units=None, gravity=None, signs=None, "
        "columns=None, gyro_columns=None, time_unit=None, date_order=None, timezone=None, "
        "counts_per_g=None, zero_counts=None, label_column=None, split_by=None, layout=None, "
        "keep_location=None)"
    )
    assert ascii(ReadOptions.of(rate=50)) == released
    assert ascii(ReadOptions.of(rate=50, start=MOMENT)) != released


def test_an_undated_trip_takes_the_zone_that_comes_with_its_start():
    trip = jostle.Trip.from_arrays(TIME, total=TOTAL, timezone="Asia/Tokyo")
    options = {"start": "2024-03-01T08:30", "timezone": "Europe/Paris"}
    trips = jostle.analyze([trip], methods="days", **options)["trips"]
    assert (trips["start"][0], trips["timezone"][0]) == (MOMENT, "Europe/Paris")


def test_an_undated_archive_is_dated_for_the_spectra_alone_and_for_info(save, tmp_path):
    path = save(csv_text("time (s),ax,ay,az", TIME, 0.3 * noise(len(TIME))), "ride.csv")
    jostle.ingest(path, archive := tmp_path / "a.h5")
    assert jostle.analyze(archive, start=MOMENT)["trips"]["start"][0] == MOMENT
    assert "2024-03-01 08:30:00" in in_process("info", archive, "--start", WITH_OFFSET).stdout
    assert "without a date" in jostle.ingest(path, archive, start=MOMENT).warnings[0]


@pytest.mark.parametrize(("zeros", "first"), [(0, 0), (150, 3), (900, 18), (1500, 30)])
def test_a_long_trip_is_dated_by_its_first_usable_sample(monkeypatch, zeros, first):
    monkeypatch.setattr("jostle.readers.assemble.dating.FIRST_ROWS", 1000)
    total = np.random.default_rng(0).normal([0, 0, 9.8], 0.1, (4000, 3))
    total[:zeros] = 0
    trip = jostle.Trip.from_arrays(np.arange(4000) / 50, total=total)
    results = jostle.analyze([trip], methods="activity", start=1.7e9)
    assert results["trips"]["start"].tolist() == [1.7e9 - first]
