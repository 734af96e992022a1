"""The twin of a trip's shakes: regions, events, peaks of jerk and the stability map."""

from dataclasses import replace

import numpy as np

from jostle.errors import MissingStreamError
from jostle.methods.shakes.twin import _jerk, shake_regions, shake_stability
from jostle.signal.timing import mean_timing
from jostle.signal.twin.streams import TwinStreams
from jostle.storage.layout import Tables, by_name
from jostle.trip import Stream, Trip


def _acceleration(streams: TwinStreams) -> Stream:
    """Return `total`, or `linear` if `total` cannot be derived for the whole trip."""
    try:
        total = streams.total()
    except MissingStreamError:
        return streams.linear()
    if "total" in streams.recorded or streams.covers(total.time, streams.linear()):
        return total
    return streams.linear()


def run(streams: TwinStreams, trip: Trip) -> Tables:
    settings, (time, accel) = streams.settings, _acceleration(streams)
    longest_step = mean_timing(time, settings).longest_step
    jerk = _jerk(time, accel, longest_step)
    events = jerk > settings.threshold
    blocks = np.arange(0, len(time), min(settings.envelope, len(time) // 1000 + 1))
    scaled = np.unique(settings.threshold * np.array([0.5, 0.75, 1, 1.5, 2, 3, 4]))
    thresholds = np.array(settings.stability_thresholds or scaled)
    stability = shake_stability(time, accel, thresholds, settings, longest_step)
    regions, bursts = (
        by_name(("start", "end", "events", "peak"), shake_regions(time, accel, each, longest_step))
        for each in (settings, replace(settings, regions="auto"))
    )
    return {
        "shakes/regions": regions,
        "shakes/bursts": bursts,
        "shakes/events": {"time": time[events], "jerk": jerk[events]},
        "shakes/jerk": {"time": time[blocks], "peak": np.fmax.reduceat(jerk, blocks)},
        "shakes/stability": by_name(("threshold", "time", "share"), stability),
    }
