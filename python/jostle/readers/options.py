"""This module holds the options with which a user states what a file does not say."""

from dataclasses import dataclass, fields
from typing import Any, Self

from jostle.base.rules import build, one_of, optional, positive, setting, several, text
from jostle.base.zones import zone_name
from jostle.readers.discover.layout import layout_rule
from jostle.readers.start_option import start_rule

_FIRST_OPTIONS = 16  # jostle 0.1.0 had this many fields. A new field goes at the end.


def _units(value: Any) -> Any:
    spelling = value.lower().replace("^", "").replace("²", "2") if isinstance(value, str) else value
    return one_of("g", "m/s2", "mg", "cm/s2", "mm/s2", "ft/s2")(spelling)


def _column(value: Any) -> str:
    """Return a column's name or number as text."""
    return text(str(value))


@dataclass(frozen=True, repr=False)
class ReadOptions:
    """The options for reading recordings.

    An option only fills in what a file leaves open, so one folder may mix kinds of file.
    `columns` is x, y, z, with or without the time before them, as names or as numbers from 1.
    `zero_counts` is the value of unsigned counts at 0 g. `start` is the time of the first sample
    of an undated recording, as ISO 8601 text or Unix seconds.
    """

    rate: float | None = setting(None, optional(positive))  # Hz
    units: str | None = setting(None, optional(_units))
    gyro_units: str | None = setting(None, optional(one_of("rad/s", "deg/s")))
    gravity: str | None = setting(None, optional(one_of("included", "removed")))
    signs: str | None = setting(None, optional(one_of("android", "ios")))
    columns: tuple[str, ...] | None = setting(None, optional(several(_column, 3, 4)))
    gyro_columns: tuple[str, ...] | None = setting(None, optional(several(_column, 3)))
    time_unit: str | None = setting(
        None, optional(one_of("s", "ms", "us", "ns", "min", "h", "day"))
    )
    date_order: str | None = setting(None, optional(one_of("dmy", "mdy")))
    timezone: str | None = setting(None, optional(zone_name))
    counts_per_g: float | None = setting(None, optional(positive))
    zero_counts: float | None = setting(None, optional(positive))
    label_column: str | None = setting(None, optional(_column))
    split_by: str | None = setting(None, optional(_column))
    layout: str | None = setting(None, optional(layout_rule))
    keep_location: bool | None = setting(None, optional(one_of(True, False)))
    start: str | float | None = setting(None, optional(start_rule))

    def __repr__(self) -> str:
        """List the options, but a newer one only if it is set, as stored stamps hash this text."""
        values = [(field.name, getattr(self, field.name)) for field in fields(self)]
        newer = [(name, value) for name, value in values[_FIRST_OPTIONS:] if value is not None]
        shown = (f"{name}={value!r}" for name, value in values[:_FIRST_OPTIONS] + newer)
        return f"ReadOptions({', '.join(shown)})"

    @classmethod
    def of(cls, **changes: Any) -> Self:
        """Return the options with these values. Raise SettingError if one is unknown or invalid."""
        return build(cls, changes)
