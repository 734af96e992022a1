"""Sorts a stream's rows, and drops and counts those that cannot be used."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.signal.spans import true_runs
from jostle.trip import Quality, Stream

REORDERED = "out of order"  # This is the only repair that drops no rows.
STRAY_DISTANCE = 86400.0  # s between a lone timestamp and the rest
LONGEST_JUMP_BACK = 5.0  # s that a clock may run back without being a second recording
DAYLIGHT_SAVING = (1800, 3600, 7200)  # s by which some zone's clocks go back
LONGEST_FALL = 1.0  # s; a free fall of that duration covers five metres
NO_DIRECTION = 1e-6  # A vector with a smaller squared length has no direction.
# No phone or wearable reaches 900 g, or 5000 rad/s or °/s. The marker 9999 lies above these limits.
POSSIBLE = {"linear": 9e3, "total": 9e3, "gravity": 9e3, "gyro": 5e3, "attitude": 1e3}


def repair(
    name: str, stream: Stream, quality: Quality, scale: float = 1, zeros: bool = False
) -> tuple[Stream, float]:
    """Return a stream of possible values at increasing times, and its largest absolute value.

    The input is not changed. `scale` is the factor that takes the values to SI units. `zeros` keeps
    rows of zeros, for a stream that may prove to be linear.
    """
    peak = kernels.peak(stream.values)
    limit = POSSIBLE[name] / min(scale, 1)
    if not (peak <= limit and kernels.increasing(stream.time)):
        stream = _sort_by_time(name, _drop_impossible(name, stream, limit, quality), quality)
        peak = kernels.peak(stream.values)
    if name in ("gravity", "attitude") and kernels.least_square(stream.values) < NO_DIRECTION:
        empty = np.einsum("ij,ij->i", stream.values, stream.values) < NO_DIRECTION
        stream = _drop_rows(empty, "no direction", name, stream, quality)
    if name == "total" and peak and not zeros:
        stream = without_zeros(stream, quality, name)
    kept = _rows_without_strays(stream.time)
    if kept.stop - kept.start < len(stream.time):
        quality.count(name, "stray time", len(stream.time) - kept.stop + kept.start)
        stream = Stream(stream.time[kept], stream.values[kept])
    return stream, peak


def without_zeros(total: Stream, quality: Quality, name: str, every: bool = False) -> Stream:
    """Drop the rows of 0, 0, 0 that a logger writes while it sleeps.

    No real free fall is that long, or that free of noise. By default only runs of a second or more
    are dropped, which a few probes can find. With `every`, all rows are examined. Then zeros at
    either end are dropped too, and so are one or two such rows between ordinary samples.
    """
    time, values = total
    if len(time) < 3:
        return total
    stride = 1 if every else max(1, int(LONGEST_FALL / 4 / kernels.median_step(time[:200])))
    if values[::stride][values[::stride, 0] == 0].any(axis=1).all():
        return total
    zero = np.asarray(~values.any(axis=1))
    first, last = true_runs(zero).T
    dropped = time[np.minimum(last, len(time) - 1)] - time[first] >= LONGEST_FALL
    if every:
        lengths = kernels.lengths(values, 1.0)
        beside = np.minimum(lengths[first - 1], lengths[last % len(time)])
        dropout = (last - first <= 2) & (beside > 0.5 * np.median(lengths[~zero]))
        dropped |= (first == 0) | (last == len(time)) | dropout
        if rows := int((last - first)[~dropped].sum()):
            quality.add(Finding.FREE_FALL, stream="total", count=rows)
    zero[zero] = np.repeat(dropped, last - first)
    return _drop_rows(zero, "all zeros", name, total, quality)


def _rows_without_strays(time: Floats) -> slice:
    """Return the rows without a first or last timestamp that lies over a day from the others."""
    if len(time) < 10:
        return slice(0, len(time))
    early, late = time[1] - time[0] > STRAY_DISTANCE, time[-1] - time[-2] > STRAY_DISTANCE
    return slice(int(early), len(time) - int(late))


def _drop_rows(rows: np.ndarray, cause: str, name: str, stream: Stream, quality: Quality) -> Stream:
    """Drop the rows that the mask `rows` marks, and count them under `cause`."""
    count = int(np.count_nonzero(rows))
    quality.count(name, cause, count)
    return Stream(stream.time[~rows], stream.values[~rows]) if count else stream


def _drop_impossible(name: str, stream: Stream, limit: float, quality: Quality) -> Stream:
    """Drop the rows with a missing value, or with a value beyond `limit`."""
    missing = ~(np.isfinite(stream.time) & np.isfinite(stream.values).all(axis=1))
    stream = _drop_rows(missing, "missing value", name, stream, quality)
    if kernels.peak(stream.values) <= limit:
        return stream
    impossible = np.abs(stream.values).max(axis=1) > limit
    if impossible.mean() > 0.01:
        raise InputError(
            f"physically impossible values in {name}: {impossible.mean():.0%} of the rows, up to "
            f"{kernels.peak(stream.values):.3g}; a spreadsheet may have lost the decimal marks"
        )
    return _drop_rows(impossible, "impossible value", name, stream, quality)


def _sort_by_time(name: str, stream: Stream, quality: Quality) -> Stream:
    """Sort the rows by time, and drop those that repeat a time."""
    time, values = stream
    if backward := int(np.count_nonzero(np.diff(time) < 0)):
        order = np.argsort(time, kind="stable")
        _refuse_second_pass(name, stream, order)
        quality.count(name, REORDERED, backward)
        time, values = time[order], values[order]
    repeated = np.diff(time, prepend=-np.inf) == 0
    if np.count_nonzero(repeated) > max(10, len(time) / 4):
        rows = np.flatnonzero(repeated)
        if np.count_nonzero((values[rows] != values[rows - 1]).any(axis=1)) > len(time) / 4:
            raise InputError(
                f"the timestamps of {name} are too coarse: {len(rows)} of {len(time)} repeat the "
                "one before; give the sampling rate with --rate"
            )
    return _drop_rows(repeated, "repeated time", name, Stream(time, values), quality)


def _refuse_second_pass(name: str, stream: Stream, order: np.ndarray) -> None:
    """Refuse a stream that covers the same time twice, since sorting would mix two recordings.

    `order` holds the indices that sort the stream by time.
    """
    time, values = stream
    jumps = np.flatnonzero(np.diff(time) < -LONGEST_JUMP_BACK)
    if not 0 < len(jumps) <= len(time) / 100:
        return
    run = np.searchsorted(jumps, order)  # This counts the jumps before each sorted sample.
    switches = np.flatnonzero(np.diff(run))
    new_value = (values[order[switches]] != values[order[switches + 1]]).any(axis=1)
    new_time = np.diff(time[order])[switches] > 0
    copies = np.count_nonzero(~new_value & ~new_time)
    if np.count_nonzero(new_value) - copies > 50 * len(jumps):
        row = jumps[0]
        back = time[row] - time[row + 1]
        advice = "split the file there"
        if min(abs(back - change) for change in DAYLIGHT_SAVING) < 60:
            advice += ", or give --timezone if the clocks changed"
        raise InputError(
            f"the clock of {name} runs back {back:.0f} s after sample {row + 1} "
            f"and covers the same time twice; {advice}"
        )
