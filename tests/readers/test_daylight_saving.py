"""Clocks over a change of daylight saving, and the zones that dates bring along."""

from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

import jostle
from rides import dates, first_moment, flagged, ride, table

PARIS = ZoneInfo("Europe/Paris")
TIME = np.arange(4 * 3600.0)
TOTAL = np.random.default_rng(0).normal([0, 0, 1], 0.03, (len(TIME), 3)).round(3)
CHANGES = [(datetime(2024, 3, 31), 1), (datetime(2024, 10, 27), 2)]  # and the offset before each
ACTILIFE = (
    "--- Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 date format M/d/yyyy at 1 Hz ---\n"
    "Timestamp,Accelerometer X,Accelerometer Y,Accelerometer Z"
)
R = ride(2, 50)


def unix(shown, hours):
    return shown.replace(tzinfo=timezone(timedelta(hours=hours))).timestamp()


def geneactiv(start, hours):
    titles = f"Device Type,GENEActiv\nTime Zone,GMT +0{hours}\n"
    return table(titles, dates(TIME, start=start), TOTAL, "0", "0", "25.0")


@pytest.mark.parametrize(("start", "hours"), CHANGES)
@pytest.mark.parametrize("maker", ["GENEActiv", "ActiGraph", "Axivity"])
def test_a_loggers_export_keeps_the_offset_of_its_start(read, start, hours, maker):
    text = {
        "GENEActiv": lambda: geneactiv(start, hours),
        "ActiGraph": lambda: table(ACTILIFE, dates(TIME, "%m/%d/%Y %H:%M:%S", start), TOTAL),
        "Axivity": lambda: table("", dates(TIME, start=start), TOTAL),
    }[maker]()
    trip = read(text, timezone="Europe/Paris")
    np.testing.assert_array_equal(trip.start + trip.total.time, unix(start, hours) + TIME)
    assert trip.timezone == "Europe/Paris" and not flagged(trip, "zone")
    assert flagged(trip, "clock", "daylight saving") == (maker == "Axivity")


def test_the_offset_that_a_logger_states_outweighs_the_zone(read):
    start = datetime(2024, 4, 2)  # it was set up in winter
    trip = read(geneactiv(start, 1), timezone="Europe/Paris")
    assert trip.start == unix(start, 1)
    assert flagged(trip, "zone", "set up for UTC+01:00")


@pytest.mark.parametrize(("start", "hours"), CHANGES)
@pytest.mark.parametrize("rows", [np.s_[:], np.r_[:5000, 9000:14400], np.s_[12000:]])
def test_a_phone_follows_the_change(read, start, hours, rows):
    moments = (unix(start, hours) + TIME + 1200)[rows]
    shown = [datetime.fromtimestamp(each, PARIS).replace(tzinfo=None) for each in moments]
    trip = read(
        table("time,x,y,z", list(map(str, shown)), TOTAL[: len(shown)]), timezone="Europe/Paris"
    )
    np.testing.assert_array_equal(trip.start + trip.total.time, moments)


@pytest.mark.parametrize(("start", "hours"), CHANGES)
def test_a_loggers_dates_in_an_array(start, hours):
    shown = np.datetime64(start) + TIME.astype("m8[s]")
    trip = jostle.Trip.from_arrays(shown, total=TOTAL, timezone="Europe/Paris")
    np.testing.assert_array_equal(trip.start + trip.total.time, unix(start, hours) + TIME)


class Nameless(tzinfo):
    def utcoffset(self, moment):
        return moment and timedelta(hours=-3)

    def dst(self, moment):
        return timedelta()


ZONES = [
    (tz.gettz("Europe/Paris"), "Europe/Paris"),
    (tz.gettz("America/Argentina/Salta"), "America/Argentina/Salta"),
    (PARIS, "Europe/Paris"),
    (tz.tzoffset(None, 19800), "UTC+05:30"),
    (timezone(timedelta(hours=1), "CET"), "UTC+01:00"),  # the zone CET would have summer time
]


@pytest.mark.parametrize(("where", "name"), ZONES)
@pytest.mark.parametrize("held_as", ["index", "column", "objects"])
def test_the_zone_of_dates_is_kept(where, name, held_as):
    start = datetime(2024, 7, 1, 12, tzinfo=where)
    times = pd.date_range(start, periods=len(R.time), freq="20ms")
    frame = pd.DataFrame(R.total, times, ["x", "y", "z"])
    if held_as != "index":
        times = pd.Series(times) if held_as == "column" else list(times.to_pydatetime())
        frame = {"time": times} | dict(zip("xyz", R.total.T, strict=True))
    for trip in (jostle.read_table(frame), jostle.Trip.from_arrays(times, total=R.total)):
        assert trip.timezone == name
        assert first_moment(trip) == start.timestamp()


@pytest.mark.parametrize(("where", "name"), [*ZONES, (Nameless(), "UTC-03:00"), (UTC, None)])
def test_the_zone_of_a_start_is_kept(where, name):
    start = datetime(2024, 7, 1, 12, tzinfo=where)
    trip = jostle.Trip.from_arrays(R.time, total=R.total, start=start)
    assert (trip.start, trip.timezone) == (start.timestamp(), name)
    given = jostle.Trip.from_arrays(R.time, total=R.total, start=start, timezone="Asia/Tokyo")
    assert given.timezone == "Asia/Tokyo"


@pytest.mark.parametrize(("where", "name"), [*ZONES, (tz.tzutc(), "UTC")])
def test_a_zone_may_be_given_as_an_object(where, name):
    assert jostle.Trip(timezone=where).timezone == name
