"""The twin of the method `activity`. See cpp/core/methods/activity."""

import numpy as np

from jostle.base.types import Floats, Table
from jostle.engine.twin.averages import smooth
from jostle.engine.twin.samples import lengths, six_numbers
from jostle.methods.activity.step import COLUMNS, FITS, GAINS, OFFSETS, SIGNALS, SIX_NUMBERS
from jostle.methods.activity.twin import activity
from jostle.settings import STANDARD_GRAVITY
from jostle.signal.calibration import Calibration, calibration_of
from jostle.signal.streams import Streams
from jostle.storage.layout import Rows, Tables, by_name
from jostle.trip import Trip


def _envelope(time: Floats, modulus: Floats, window: int) -> Table:
    firsts = np.arange(0, len(time), window)
    least, most = np.minimum.reduceat(modulus, firsts), np.maximum.reduceat(modulus, firsts)
    return {"time": smooth(time, window), "min": least, "max": most}


def _calibration_row(calibration: Calibration) -> Rows:
    return {
        **by_name(OFFSETS, calibration.offset[None]),
        **by_name(GAINS, calibration.gain[None]),
        "fit": [FITS[calibration.per_axis]],
        "still_periods": [calibration.still_periods],
        "error_before": [calibration.error_before],
        "error_after": [calibration.error_after],
    }


def run(streams: Streams, trip: Trip) -> Tables:
    (time, total), settings = streams.total(), streams.settings
    tables = {}
    if calibration := calibration_of(streams.total(), settings, streams.quality, streams.idle):
        total = calibration.apply(total)
        tables["activity/calibration"] = _calibration_row(calibration)
    epochs = by_name(COLUMNS, activity(time, total, settings.epoch))
    modulus = lengths(total, 1 / STANDARD_GRAVITY)
    signals = [*total.T / STANDARD_GRAVITY, modulus, epochs["mean"], epochs["sd"]]
    numbers = np.array([six_numbers(values[~np.isnan(values)]) for values in signals])
    return tables | {
        "activity": epochs,
        "activity/summary": {"signal": SIGNALS, **by_name(SIX_NUMBERS, numbers)},
        "activity/envelope": _envelope(time, modulus, settings.envelope),
    }
