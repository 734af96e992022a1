"""Each trip's shakes: regions, events, the jerk's envelope and the stability map."""

import numpy as np

from jostle.engine import kernels
from jostle.errors import MissingStreamError
from jostle.methods.shakes.functions import Jerk, bursts_of, jerk_of, regions_of, stability_of
from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Rows, Tables, by_name, columns, counts
from jostle.trip import Stream, Trip

STABILITY_FACTORS = (0.5, 0.75, 1, 1.5, 2, 3, 4)  # of the threshold, if no list is set
FINEST_BLOCKS = 1000  # a short trip's jerk is kept in smaller blocks, so that its shape shows


def _acceleration(streams: Streams) -> Stream:
    """`total`, unless it has to be derived and gravity is missing for some or all of the trip."""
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
    """Only the samples where a share changes, which are few."""
    scaled = sorted({settings.threshold * factor for factor in STABILITY_FACTORS})
    thresholds, rows = settings.stability_thresholds or scaled, []
    found = stability_of(jerk, thresholds, settings)
    for threshold, (changes, shares) in zip(thresholds, found, strict=True):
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
