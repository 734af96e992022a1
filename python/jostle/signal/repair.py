"""Sorts a stream's rows, and drops and counts those that cannot be used."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.trip import Quality, Stream

REORDERED = "out of order"  # the one repair that drops nothing
STRAY_DISTANCE = 86400.0  # s between a lone timestamp and the rest
DEEPEST_STUMBLE = 5.0  # s that a clock may run back without being a second recording
DAYLIGHT_SAVING = (1800, 3600, 7200)  # s by which some zone's clocks go back
LONGEST_FALL = 1.0  # s, which is five metres
NO_DIRECTION = 1e-6  # a squared length
# Far beyond any phone or wearable (900 g, and 5000 rad/s or °/s), but short of the marker 9999.
POSSIBLE = {"linear": 9e3, "total": 9e3, "gravity": 9e3, "gyro": 5e3, "attitude": 1e3}


def repair(
    name: str, stream: Stream, quality: Quality, scale: float = 1, zeros: bool = False
) -> tuple[Stream, float]:
    """A stream of possible values at increasing times, and its peak. The input is not changed.

    `scale` takes the values to SI units. `zeros` keeps rows of zeros, for a stream that may prove
    to be linear.
    """
    peak, limit = kernels.peak(stream.values), POSSIBLE[name] / min(scale, 1)
    if not (peak <= limit and kernels.increasing(stream.time)):
        stream = _in_order(name, _possible(name, stream, limit, quality), quality)
        peak = kernels.peak(stream.values)
    if name in ("gravity", "attitude") and kernels.least_square(stream.values) < NO_DIRECTION:
        empty = np.einsum("ij,ij->i", stream.values, stream.values) < NO_DIRECTION
        stream = _without(empty, "no direction", name, stream, quality)
    if name == "total" and peak and not zeros:
        stream = without_zeros(stream, quality, name)
    kept = _unstrayed(stream.time)
    if kept.stop - kept.start < len(stream.time):
        quality.count(name, "stray time", len(stream.time) - kept.stop + kept.start)
        stream = Stream(stream.time[kept], stream.values[kept])
    return stream, peak


def without_zeros(total: Stream, quality: Quality, name: str, every: bool = False) -> Stream:
    """Loggers write 0, 0, 0 while they sleep, and no fall is that long or that clean.

    Unless `every` row is to be looked at, only runs of a second are, which a few probes find.
    """
    time, values = total
    if len(time) < 3:
        return total
    stride = 1 if every else max(1, int(LONGEST_FALL / 4 / kernels.median_step(time[:200])))
    if values[::stride][values[::stride, 0] == 0].any(axis=1).all():
        return total
    zero = np.asarray(~values.any(axis=1))
    first, last = np.flatnonzero(np.diff(zero, prepend=False, append=False)).reshape(-1, 2).T
    dropped = time[np.minimum(last, len(time) - 1)] - time[first] >= LONGEST_FALL
    if every:  # before the first report or after the last, or a blink between ordinary samples
        lengths = kernels.lengths(values, 1.0)
        beside = np.minimum(lengths[first - 1], lengths[last % len(time)])
        blink = (last - first <= 2) & (beside > 0.5 * np.median(lengths[~zero]))
        dropped |= (first == 0) | (last == len(time)) | blink
        if rows := int((last - first)[~dropped].sum()):
            quality.add(Finding.FREE_FALL, stream="total", count=rows)
    zero[zero] = np.repeat(dropped, last - first)
    return _without(zero, "all zeros", name, total, quality)


def _unstrayed(time: Floats) -> slice:
    """Leaves out one timestamp at either end that lies days from all the others."""
    if len(time) < 10:
        return slice(0, len(time))
    early, late = time[1] - time[0] > STRAY_DISTANCE, time[-1] - time[-2] > STRAY_DISTANCE
    return slice(int(early), len(time) - int(late))


def _without(rows: np.ndarray, cause: str, name: str, stream: Stream, quality: Quality) -> Stream:
    count = int(np.count_nonzero(rows))
    quality.count(name, cause, count)
    return Stream(stream.time[~rows], stream.values[~rows]) if count else stream


def _possible(name: str, stream: Stream, limit: float, quality: Quality) -> Stream:
    missing = ~(np.isfinite(stream.time) & np.isfinite(stream.values).all(axis=1))
    stream = _without(missing, "missing value", name, stream, quality)
    if kernels.peak(stream.values) <= limit:
        return stream
    impossible = np.abs(stream.values).max(axis=1) > limit
    if impossible.mean() > 0.01:
        raise InputError(
            f"physically impossible values in {name}: {impossible.mean():.0%} of the rows, up to "
            f"{kernels.peak(stream.values):.3g}; a spreadsheet may have lost the decimal marks"
        )
    return _without(impossible, "impossible value", name, stream, quality)


def _in_order(name: str, stream: Stream, quality: Quality) -> Stream:
    time, values = stream
    steps = np.diff(time)
    if (steps < 0).any():
        order = np.argsort(time, kind="stable")
        _refuse_second_pass(name, stream, order)
        quality.count(name, REORDERED, int(np.count_nonzero(steps < 0)))
        time, values = time[order], values[order]
    repeated = np.diff(time, prepend=-np.inf) == 0
    if np.count_nonzero(repeated) > max(10, len(time) / 4):
        rows = np.flatnonzero(repeated)
        if np.count_nonzero((values[rows] != values[rows - 1]).any(axis=1)) > len(time) / 4:
            raise InputError(
                f"the timestamps of {name} are too coarse: {len(rows)} of {len(time)} repeat the "
                "one before; give the sampling rate with --rate"
            )
    return _without(repeated, "repeated time", name, Stream(time, values), quality)


def _refuse_second_pass(name: str, stream: Stream, order: np.ndarray) -> None:
    """Sorting must not shuffle two recordings into each other."""
    time, values = stream
    jumps = np.flatnonzero(np.diff(time) < -DEEPEST_STUMBLE)
    if not 0 < len(jumps) <= len(time) / 100:
        return
    run = np.searchsorted(jumps, order)  # which stretch between jumps each sorted sample is from
    switches = np.flatnonzero(np.diff(run))
    mixed = (values[order[switches]] != values[order[switches + 1]]).any(axis=1)
    fresh = np.diff(time[order])[switches] > 0
    copies = np.count_nonzero(~mixed & ~fresh)
    if np.count_nonzero(mixed) - copies > 50 * len(jumps):
        row = jumps[0]
        back = time[row] - time[row + 1]
        advice = "split the file there"
        if min(abs(back - change) for change in DAYLIGHT_SAVING) < 60:
            advice += ", or give --timezone if the clocks changed"
        raise InputError(
            f"the clock of {name} runs back {back:.0f} s after sample {row + 1} "
            f"and covers the same time twice; {advice}"
        )
