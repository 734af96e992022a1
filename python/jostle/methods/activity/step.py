"""The tables of a trip's activity: its epochs, summary, envelope and calibration."""

from jostle.settings import Settings
from jostle.storage.layout import Column, Layout, columns, counts

UNIT = "g (9.80665 m/s^2)"
COLUMNS = ("start", "samples", "mean", "sd", "min", "max", "enmo", "mad")
SIGNALS = ("x", "y", "z", "modulus", "svm", "sd")
SIX_NUMBERS = ("min", "q1", "median", "mean", "q3", "max")
OFFSETS, GAINS = ("offset_x", "offset_y", "offset_z"), ("gain_x", "gain_y", "gain_z")
FITS = ("one gain", "per axis")


def layouts(settings: Settings) -> list[Layout]:
    epoch = [Column("start", "s"), *counts("samples"), *columns(UNIT, *COLUMNS[2:])]
    signal = Column("signal", "text", choices=SIGNALS)
    calibration = [
        *columns("m/s^2", *OFFSETS),
        *columns("1", *GAINS),
        Column("fit", "text", choices=FITS),
        *counts("still_periods"),
        *columns(UNIT, "error_before", "error_after"),
    ]
    return [
        Layout("activity", epoch),
        Layout("activity/summary", [signal, *columns(UNIT, *SIX_NUMBERS)]),
        Layout("activity/envelope", [Column("time", "s"), *columns(UNIT, "min", "max")]),
        Layout("activity/calibration", calibration),
    ]
