"""Computes a wearer's days and nights in a batch, and their means."""

import numpy as np

from jostle.base.types import Floats, Table
from jostle.base.zones import zone
from jostle.errors import MissingStreamError
from jostle.methods.days.daily_sums import LEVELS, days_of, minutes_of, summed_by_day
from jostle.methods.days.functions import non_wear_of
from jostle.methods.days.local_days import Calendar
from jostle.methods.days.sleep import sleep_of
from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Rows, Tables, columns, counts
from jostle.trip import Trip

ENMO = Column("enmo", "g (9.80665 m/s^2)")


def _averaged_columns() -> list[Column]:
    """Return the columns of the table of days that are averaged for each wearer."""
    sums = columns("count", *summed_by_day())
    return [Column("worn", "s"), ENMO, *columns("min", *LEVELS), *sums]


def layouts(settings: Settings) -> list[Layout]:
    date = Column("date", "local date", calendar="D")
    valid = Column("valid", "0 or 1", whole=True)
    local = [Column(f"{name}_clock", "local time", calendar="s") for name in ("onset", "wake")]
    sleep = [*columns("s", "onset", "wake", "duration"), *local, Column("threshold", "degree")]
    wearer = [
        *counts("days", "valid_days"),
        *_averaged_columns(),
        *counts("nights"),
        Column("sleep", "s"),
    ]
    return [
        Layout("days", [date, Column("recorded", "s"), *_averaged_columns(), valid]),
        Layout("days/minutes", [*columns("s", "start", "worn"), ENMO]),
        Layout("non_wear", columns("s", "start", "end")),
        Layout("sleep", [date._replace(name="night"), *sleep, valid._replace(name="whole")]),
        Layout("wearers", wearer),
    ]


def _mean(values: Floats) -> list[float]:
    return [values.mean() if len(values) else np.nan]


def _wearer_row(days: Table, sleep: Table) -> Rows:
    """Return the means over the valid days, and over the sleep periods that were seen whole."""
    valid = days["valid"]
    return {
        "days": [len(valid)],
        "valid_days": [valid.sum()],
        **{column.name: _mean(days[column.name][valid]) for column in _averaged_columns()},
        "nights": [sleep["whole"].sum()],
        "sleep": _mean(sleep["duration"][sleep["whole"]]),
    }


def run(streams: Streams, trip: Trip) -> Tables:
    if trip.start is None:
        raise MissingStreamError("it has no start time")
    calendar = Calendar(trip.start, zone(trip.timezone or "UTC"))
    minutes = minutes_of(streams, calendar)
    days, sleep = days_of(streams, calendar, minutes), sleep_of(streams, calendar)
    sleep["duration"] = sleep["wake"] - sleep["onset"]
    for name in ("onset", "wake"):
        sleep[f"{name}_clock"] = np.rint(calendar.on_the_clock(sleep[name])).astype(np.int64)
    return {
        "days": days,
        "days/minutes": minutes._asdict(),
        "non_wear": non_wear_of(streams),
        "sleep": sleep,
        "wearers": _wearer_row(days, sleep),
    }
