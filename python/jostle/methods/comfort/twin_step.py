"""The twin of cpp/core/methods/comfort/comfort_method.cpp."""

from jostle.methods.comfort.functions import comfort_of
from jostle.signal.clipping import clipping_of_trip
from jostle.signal.plausibility import require_motion
from jostle.signal.streams import Streams
from jostle.storage.layout import Tables
from jostle.trip import Trip


def run(streams: Streams, trip: Trip) -> Tables:
    linear, up = streams.up_at(streams.linear())
    clipping = clipping_of_trip(linear.time, streams.settings, trip)
    require_motion(linear, "linear" in streams.derived)
    comfort = comfort_of(clipping.apply(linear), up[clipping.rows], streams.settings)
    return {"comfort": {name: [value] for name, value in vars(comfort).items()}}
