"""Makes the tables of a wearer's days and nights, and their means, from the core's rows."""

from collections.abc import Mapping, Sequence

import numpy as np

from jostle.base.types import Floats, Table
from jostle.base.zones import zone
from jostle.methods.days.daily_sums import LEVELS, amounts_of, summed_by_day
from jostle.methods.days.local_days import Calendar
from jostle.methods.days.reduced import AMOUNTS
from jostle.methods.days.wearer import Wearer, joined
from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, PackedRows, Rows, Tables, columns, counts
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


class Follower:
    """Takes the core's rows as they come, and returns the rows of the tables that are final.

    `amounts` has the rows of the columns that other methods add in Python; see `amounts_of`.
    """

    def __init__(
        self, trip: Trip, settings: Settings, amounts: Mapping[str, Floats] | None = None
    ) -> None:
        assert trip.start is not None  # The core has skipped a trip without one.
        self._calendar = Calendar(trip.start, zone(trip.timezone or "UTC"))
        self._wearer = Wearer(self._calendar, settings, amounts or {})
        self._so_far: dict[str, Table] = {}  # the days and the nights, for their means

    def add(self, rows: Sequence[PackedRows]) -> Tables:
        return self._completed(self._wearer.add(rows, ended=False))

    def finish(self, rows: Sequence[PackedRows]) -> Tables:
        tables = self._completed(self._wearer.add(rows, ended=True))
        if not self._so_far:  # A live stream may end without a sample.
            return tables
        return {**tables, "wearers": _wearer_row(self._so_far["days"], self._so_far["sleep"])}

    def _completed(self, tables: dict[str, Table]) -> Tables:
        if sleep := tables.get("sleep"):
            sleep["duration"] = sleep["wake"] - sleep["onset"]
            for name in ("onset", "wake"):
                local = self._calendar.on_the_clock(sleep[name])
                sleep[f"{name}_clock"] = np.rint(local).astype(np.int64)
            self._so_far = joined([self._so_far, {"days": tables.get("days", {}), "sleep": sleep}])
        return tables


def finish(rows: Sequence[PackedRows], streams: Streams, trip: Trip) -> Tables:
    return Follower(trip, streams.settings, amounts_of(streams, but=AMOUNTS)).finish(rows)
