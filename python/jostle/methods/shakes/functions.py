"""Jerk, its regions and their stability, on arrays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.showing import ShownTable
from jostle.base.types import Floats, Table
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.methods.shakes.starts import random_starts
from jostle.settings import TIMING, Settings
from jostle.signal.slips import check_metric, check_time
from jostle.signal.timing import timing
from jostle.trip import Stream

# By default a burst ends after a spell without events that is longer than both of these.
QUIET_SECONDS, QUIET_STEPS = 0.5, 20


class Jerk(NamedTuple):
    time: Floats
    values: Floats  # m/s³; NaN before a gap and at the end

    def above(self, threshold: float) -> Jerk:
        events = np.flatnonzero(self.values > threshold)
        return Jerk(self.time[events], self.values[events])


def jerk_of(accel: Stream, settings: Settings) -> Jerk:
    return Jerk(accel.time, kernels.jerk(*accel, timing(accel.time, settings).longest_step))


def _checked_jerk(
    time: ArrayLike, accel: ArrayLike, settings: Settings, metric: bool = False
) -> Jerk:
    """A threshold of the caller's own may be in any unit, so only the default is `metric`."""
    time = arrays.increasing("time", time)
    accel, step = arrays.axes("accel", accel, len(time)), check_time(time, slow=True)
    if metric:
        check_metric("accel", accel, step)
    return jerk_of(Stream(time, accel), settings)


@overload
def shake_regions(
    time: TimedValues, *, threshold: float = ..., regions: int | str = ..., **settings: Any
) -> ShownTable: ...
@overload
def shake_regions(
    time: Times,
    accel: ArrayLike,
    threshold: float = ...,
    *,
    regions: int | str = ...,
    **settings: Any,
) -> ShownTable: ...
@public
@obeys(TIMING, "threshold regions quiet")
def shake_regions(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    threshold: float = default(Settings.threshold),
    *,
    regions: int | str = default(Settings.regions),
    **settings: Any,
) -> ShownTable:
    """Splits the times at which jerk exceeds `threshold` into regions, by exact k-means.

    `regions="auto"` splits at quiet spells instead. Columns: start, end, events and peak jerk.
    """
    chosen = chosen_settings(shake_regions, threshold=threshold, regions=regions, **settings)
    time, accel = times_and_values(time, accel, "accel")
    metric = chosen.threshold == Settings.threshold
    return ShownTable(regions_of(_checked_jerk(time, accel, chosen, metric), chosen))


def _burst_edges(events: Floats, time: Floats, settings: Settings) -> NDArray[np.int64]:
    if len(events) < 2:
        return np.arange(len(events) + 1)
    quiet = settings.quiet or max(QUIET_SECONDS, QUIET_STEPS * kernels.median_step(time))
    return np.concatenate([[0], np.flatnonzero(np.diff(events) > quiet) + 1, [len(events)]])


def _between(events: Jerk, edges: NDArray[np.int64]) -> Table:
    return {
        "start": events.time[edges[:-1]],
        "end": events.time[edges[1:] - 1],
        "events": np.diff(edges),
        "peak": np.maximum.reduceat(events.values, edges[:-1]),
    }


def bursts_of(jerk: Jerk, settings: Settings) -> Table:
    """The regions of `regions="auto"`."""
    events = jerk.above(settings.threshold)
    return _between(events, _burst_edges(events.time, jerk.time, settings))


def regions_of(jerk: Jerk, settings: Settings) -> Table:
    if not isinstance(settings.regions, int):
        return bursts_of(jerk, settings)
    events = jerk.above(settings.threshold)
    if len(events.time) <= settings.regions:
        return _between(events, np.arange(len(events.time) + 1))
    return _between(events, kernels.exact_clusters(events.time, settings.regions))


@overload
def shake_stability(
    time: TimedValues,
    *,
    thresholds: ArrayLike | None = ...,
    regions: int | str = ...,
    runs: int = ...,
    seed: int = ...,
    **settings: Any,
) -> Floats: ...
@overload
def shake_stability(
    time: Times,
    accel: ArrayLike,
    thresholds: ArrayLike | None = ...,
    *,
    regions: int | str = ...,
    runs: int = ...,
    seed: int = ...,
    **settings: Any,
) -> Floats: ...
@public
@obeys(TIMING, "stability_thresholds regions quiet runs seed")
def shake_stability(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    thresholds: ArrayLike | None = None,
    *,
    regions: int | str = default(Settings.regions),
    runs: int = default(Settings.runs),
    seed: int = default(Settings.seed),
    **settings: Any,
) -> Floats:
    """For each threshold and sample, the share of k-means runs that put the sample in a region.

    Each run starts from events drawn at random. With "auto" there is one centre for each burst.
    Without `thresholds`, the setting `stability_thresholds` gives them.
    """
    chosen = chosen_settings(shake_stability, regions=regions, runs=runs, seed=seed, **settings)
    time, accel = times_and_values(time, accel, "accel")
    thresholds = chosen.stability_thresholds if thresholds is None else thresholds
    if thresholds is None:
        raise InputError("give thresholds, or the setting stability_thresholds")
    thresholds = arrays.series("thresholds", np.atleast_1d(thresholds))
    if not len(thresholds) or thresholds.min() < 0:
        raise InputError("thresholds must be one or more numbers of at least 0")
    jerk = _checked_jerk(time, accel, chosen)
    return np.array(
        [
            np.repeat(shares, np.diff(rows, append=len(jerk.time)))
            for rows, shares in stability_of(jerk, thresholds.tolist(), chosen)
        ]
    )


def stability_of(
    jerk: Jerk, thresholds: Sequence[float], settings: Settings
) -> Iterator[tuple[NDArray[np.int64], Floats]]:
    """For each threshold, the first sample and those where the share changes, and their shares."""
    candidates = jerk.above(min(thresholds))
    for threshold in thresholds:
        events = candidates.time[candidates.values > threshold]
        if not len(events):
            yield np.zeros(1, np.int64), np.zeros(1)
            continue
        if isinstance(settings.regions, int):
            clusters = min(settings.regions, len(events))
        else:
            clusters = len(_burst_edges(events, jerk.time, settings)) - 1
        starts = random_starts(len(events), clusters, settings.runs, settings.seed)
        rows, shares = kernels.cluster_coverage(events, events[starts], jerk.time).T
        yield rows.astype(np.int64), shares
