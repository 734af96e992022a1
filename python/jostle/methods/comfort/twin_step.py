"""The twin of cpp/core/methods/comfort/comfort_method.cpp."""

from jostle.methods.comfort.functions import comfort_of
from jostle.signal.clipping import rows_of
from jostle.signal.plausibility import require_motion
from jostle.signal.twin.streams import TwinStreams
from jostle.storage.layout import Tables
from jostle.trip import Trip


def run(streams: TwinStreams, trip: Trip) -> Tables:
    linear, up = streams.up_at(streams.linear())
    rows = streams.clipped(linear.time)
    require_motion(linear, "linear" in streams.derived)
    comfort = comfort_of(rows_of(linear, rows), up[rows], streams.settings)
    return {"comfort": {name: [value] for name, value in vars(comfort).items()}}
