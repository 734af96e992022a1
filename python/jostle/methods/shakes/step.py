"""Computes a trip's shakes in a batch: regions, events, peaks of jerk and the stability map."""

import numpy as np

from jostle.engine import kernels
from jostle.errors import MissingStreamError
from jostle.methods.shakes.functions import Jerk, bursts_of, jerk_of, regions_of, stability_of
from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Rows, Tables, by_name, columns, counts
from jostle.trip import Stream, Trip

STABILITY_FACTORS = (0.5, 0.75, 1, 1.5, 2, 3, 4)  # times `threshold`, if no thresholds are set
FINEST_BLOCKS = 1000  # A short trip's jerk is kept in up to this many blocks, to show its shape.


def _acceleration(streams: Streams) -> Stream:
    """Return `total`, or `linear` if `total` cannot be derived for the whole trip."""
    try:
        total = streams.total()
    except MissingStreamError:
        return streams.linear()
    if "total" in streams.recorded or streams.covers(total.time, streams.linear()):
        return total
    return streams.linear()


def layouts(settings: Settings) -> list[Layout]:
    time, jerk = Column("time", "s"), Column("jerk", "m/s^3")
    region = [*columns("s", "start", "end"), *counts("events"), Column("peak", "m/s^3")]
    return [
        Layout("shakes/regions", region),
        Layout("shakes/bursts", region),
        Layout("shakes/events", [time, jerk]),
        Layout("shakes/jerk", [time, Column("peak", "m/s^3")]),
        Layout("shakes/stability", [Column("threshold", "m/s^3"), time, Column("share", "1")]),
    ]


def _stability(jerk: Jerk, settings: Settings) -> Rows:
    """Return the stability map. It has rows only for the few samples where a share changes."""
    scaled = sorted({settings.threshold * factor for factor in STABILITY_FACTORS})
    thresholds = settings.stability_thresholds or scaled
    by_threshold = stability_of(jerk, thresholds, settings)
    rows = []
    for threshold, (changes, shares) in zip(thresholds, by_threshold, strict=True):
        rows.append([np.full(len(changes), threshold), jerk.time[changes], shares])
    return by_name(("threshold", "time", "share"), np.hstack(rows).T)


def run(streams: Streams, trip: Trip) -> Tables:
    settings = streams.settings
    jerk = jerk_of(_acceleration(streams), settings)
    size = min(settings.envelope, len(jerk.time) // FINEST_BLOCKS + 1)
    peaks = kernels.block_peaks(jerk.values, size)
    events = jerk.above(settings.threshold)
    return {
        "shakes/regions": regions_of(jerk, settings),
        "shakes/bursts": bursts_of(jerk, settings),
        "shakes/events": {"time": events.time, "jerk": events.values},
        "shakes/jerk": {"time": jerk.time[::size], "peak": peaks},
        "shakes/stability": _stability(jerk, settings),
    }
