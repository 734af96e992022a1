"""The survey of one stream, in plain NumPy on whole arrays. See cpp/core/survey."""

from math import ceil

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.reasons import Reason
from jostle.engine.twin.rate import changing_rate
from jostle.engine.twin.samples import timing
from support import G

POSSIBLE = {"linear": 9e3, "total": 9e3, "gravity": 9e3, "gyro": 5e3, "attitude": 1e3}


def true_runs(mask):
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def refuse_second_pass(name, time, values, order):
    jumps = np.flatnonzero(np.diff(time) < -5)
    if not 0 < len(jumps) <= len(time) / 100:
        return
    switches = np.flatnonzero(np.diff(np.searchsorted(jumps, order)))
    new_value = (values[order[switches]] != values[order[switches + 1]]).any(axis=1)
    copies = ~new_value & (np.diff(time[order])[switches] == 0)
    if new_value.sum() - copies.sum() > 50 * len(jumps):
        back = time[jumps[0]] - time[jumps[0] + 1]
        saving = min(abs(back - change) for change in (1800, 3600, 7200)) < 60
        raise Reason.SECOND_PASS.refusal(
            stream=name, back=back, sample=jumps[0] + 1, daylight_saving=saving
        )


def repair(name, time, values, quality):
    def drop(rows, cause):
        nonlocal time, values
        quality.count(name, cause, rows.sum())
        time, values = time[~rows], values[~rows]

    drop(~(np.isfinite(time) & np.isfinite(values).all(axis=1)), "missing value")
    sizes = np.abs(values).max(axis=1)
    if (impossible := sizes > POSSIBLE[name]).sum() > 0.01 * len(time):
        share = impossible.mean()
        raise Reason.IMPOSSIBLE_VALUES.refusal(stream=name, share=share, peak=sizes.max())
    drop(impossible, "impossible value")

    order = np.argsort(time, kind="stable")
    refuse_second_pass(name, time, values, order)
    quality.count(name, "out of order", (np.diff(time) < 0).sum())
    time, values = time[order], values[order]
    repeated = np.diff(time, prepend=-np.inf) == 0
    new_values = (repeated[1:] & (values[1:] != values[:-1]).any(axis=1)).sum()
    if repeated.sum() > 10 and new_values > len(time) / 4:
        raise Reason.COARSE_TIMES.refusal(stream=name, repeats=repeated.sum(), samples=len(time))
    drop(repeated, "repeated time")

    if name in ("gravity", "attitude"):
        drop((values**2).sum(axis=1) < 1e-6, "no direction")
    zero = ~values.any(axis=1)
    if name == "total" and len(time) >= 3 and not zero.all():
        stride = max(1, int(0.25 / np.median(np.diff(time[:200]))))
        first, last = true_runs(zero).T
        is_long = time[np.minimum(last, len(time) - 1)] - time[first] >= 1
        zero[zero] = np.repeat(is_long, last - first) & zero[::stride].any()
        drop(zero, "all zeros")
    if len(time) >= 10:
        stray = np.zeros(len(time), bool)
        stray[[0, -1]] = np.diff(time)[[0, -1]] > 86400
        drop(stray, "stray time")
    return time, values


def saturated(values, least):
    extreme = (values == values.max(0, initial=least)) | (values == values.min(0, initial=-least))
    held = extreme[2:] & (values[2:] == values[1:-1]) & (values[2:] == values[:-2])
    return (extreme & held.any(axis=0)).any(axis=1).sum()


def rows_per_value(values):
    middle = values[max(0, len(values) // 2 - 100) :][:200]
    if 4 * (middle[1:] == middle[:-1]).all(axis=1).sum() < len(middle):
        return None
    runs = []
    for first in range(0, len(values) - 1, max(2000, len(values) // 16)):
        window = values[first : first + 2000]
        jumps = np.abs(np.diff(window, axis=0)).max(axis=1)
        large = jumps[jumps > 0] > 4 * resolution(np.sort(window, axis=0))
        runs += np.diff(np.flatnonzero(jumps))[large[:-1] & large[1:]].tolist()
    if len(runs) < 30:
        return None
    runs = np.array(runs)[runs <= 10 * np.median(runs)]
    rows = runs.mean()
    return rows if rows >= 1.4 and runs.var() < rows * (rows - 1) / 2 else None


def resolution(values):
    changes = np.abs(np.diff(values, axis=0))
    return changes[changes > 0].min(initial=np.inf)


def stuck_runs(values, axis, least, margin, coarse):
    """Axis 3 stands for all axes."""
    same = values[1:] == values[:-1]
    runs = true_runs(same.all(axis=1) if axis == 3 else same[:, axis]) + np.array([0, 1])
    for first, last in runs[runs[:, 1] - runs[:, 0] >= least]:
        start = max(first - margin, 0)
        step = resolution(values[start : last + margin])
        if axis == 3:
            sides = values[start : first + 1], values[last - 1 : last + margin]
            rests = any(len(side) > 1 and np.ptp(side, 0).max() <= 2.5 * step for side in sides)
            is_stuck = step < coarse or not rests
        else:
            changes = (~same[first : last - 1]).any(axis=1).sum()
            moves = np.ptp(values[first:last], axis=0).max() > 16.5 * step
            always = last - first == len(values)
            is_stuck = 4 * changes >= least and (moves or (always and step < coarse))
        if is_stuck:
            yield first, last


def spikes(values, least):
    padded = np.pad(values, [(5, 5), (0, 0)], constant_values=np.nan)
    others = np.array([padded[shift:][: len(values)] for shift in range(11) if shift != 5])
    low, high = np.fmin.reduce(others), np.fmax.reduce(others)
    far = np.maximum(values - high, low - values) > 12 * (high - low)
    return np.argwhere(far & (np.abs(values) >= least) & (len(values) > 5))


def flag_faults(name, time, values, dt, idle, settings, quality):
    asleep = np.zeros(len(time), bool)
    for start, end in () if idle is None else idle - 1e-6:
        asleep |= (time >= start) & (time < end)
    if asleep.any():
        quality.add(Finding.IDLE_SLEEP, stream=name, seconds=asleep.sum() * dt, share=asleep.mean())
    if held := rows_per_value(values):
        quality.add(Finding.HELD_VALUES, stream=name, times=held, rate=1 / (held * dt))
    least = max(20, ceil(min(settings.stuck / dt - 1e-3, len(time))))
    margin = max(5, round(min(0.5 / dt, len(time))))
    for axis in (3, 0, 1, 2):
        runs = stuck_runs(values, axis, least, margin, 0.01 if name == "gyro" else 0.1)
        if runs := [(first, last) for first, last in runs if (~asleep[first:last]).sum() >= least]:
            spans = [(time[first], time[last - 1]) for first, last in runs]
            rows = np.diff(runs).sum()
            quality.add(
                Finding.STUCK,
                stream=name,
                span=(spans[0][0], spans[-1][1]),
                axis=axis,
                spans=spans[:3],
                count=len(runs),
                seconds=rows * dt,
                always=rows == len(time) and len(runs) == 1,
            )
    if len(found := spikes(values, settings.spike * (0.3 if name == "gyro" else 1))):
        listed = [(values[row, axis], axis, time[row]) for row, axis in found[:3]]
        span = tuple(time[found[[0, -1], 0]])
        quality.add(Finding.SPIKES, stream=name, span=span, spikes=listed, count=len(found))


def survey(name, time, values, idle, settings, quality):
    """Return the clean times and values, and their measures. Two rows must be left."""
    time, values = repair(name, time, values, quality)
    median = np.median(np.linalg.norm(values[:: len(time) // 500 + 1], axis=1))
    if name in ("total", "gravity") and not 0.5 < median / G < 4:
        quality.add(Finding.ODD_MODULUS, stream=name, median=median)
    dt, jitter, gaps, gap_seconds, longest = timing(time, settings.gap, settings.gap_steps)
    window = settings.rate_window, settings.rate_tolerance
    rates = changing_rate(time, dt, longest if gaps else np.inf, *window)
    if rates and name in ("linear", "total"):
        quality.add(Finding.CHANGING_RATE, stream=name, low=rates[0], high=rates[1], mean=1 / dt)
    clipped = 0
    if name in ("linear", "total", "gyro"):
        flag_faults(name, time, values, dt, idle, settings, quality)
        clipped = saturated(values, 1.6 if name == "gyro" else 15)
    middle = np.median(np.diff(time[max(0, len(time) // 2 - 250) :][:501]))
    measures = len(time), np.ptp(time), 1 / dt, 1 / middle, jitter, gaps, gap_seconds, clipped
    return time, values, measures
