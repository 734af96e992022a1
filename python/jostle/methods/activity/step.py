"""Computes a trip's activity in a batch: its epochs, summary, envelope and calibration."""

import numpy as np

from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.methods.activity.functions import COLUMNS
from jostle.settings import Settings
from jostle.signal.calibration import Calibration, calibration_of
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Rows, Tables, by_name, columns, counts
from jostle.trip import Stream, Trip

UNIT = "g (9.80665 m/s^2)"
SIGNALS = ("x", "y", "z", "modulus", "svm", "sd")
SIX_NUMBERS = ("min", "q1", "median", "mean", "q3", "max")
OFFSETS, GAINS = ("offset_x", "offset_y", "offset_z"), ("gain_x", "gain_y", "gain_z")
FITS = ("one gain", "per axis")


def _summary(total: Floats, epochs: Table) -> Rows:
    """Return the six numbers of each signal. Those of SVM and SD are over the epochs."""
    numbers = list(kernels.signal_summaries(total))
    for values in (epochs["mean"], epochs["sd"]):
        numbers.append(kernels.six_numbers(values[~np.isnan(values)]))
    return {"signal": SIGNALS, **by_name(SIX_NUMBERS, np.array(numbers))}


def _calibration_row(calibration: Calibration) -> Rows:
    return {
        **by_name(OFFSETS, calibration.offset[None]),
        **by_name(GAINS, calibration.gain[None]),
        "fit": [FITS[calibration.per_axis]],
        "still_periods": [calibration.still_periods],
        "error_before": [calibration.error_before],
        "error_after": [calibration.error_after],
    }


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


def run(streams: Streams, trip: Trip) -> Tables:
    total, settings = streams.total(), streams.settings
    tables = {}
    if calibration := streams.once(calibration_of):
        total = Stream(total.time, calibration.apply(total.values))
        tables["activity/calibration"] = _calibration_row(calibration)
    epochs = by_name(COLUMNS, kernels.activity(*total, settings.epoch))
    envelope = kernels.envelope(*total, settings.envelope)
    return tables | {
        "activity": epochs,
        "activity/summary": _summary(total.values, epochs),
        "activity/envelope": by_name(("time", "min", "max"), envelope),
    }
