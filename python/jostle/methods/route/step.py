"""Computes a trip's stretches of road in a batch."""

from jostle.engine import kernels
from jostle.errors import MissingStreamError
from jostle.methods.route.functions import PLACES, route_of
from jostle.settings import Settings
from jostle.signal.fixes import why_unlocated
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Tables, columns
from jostle.trip import Trip

LOCATION = True


def layouts(settings: Settings) -> list[Layout]:
    others = (f"{at}{name}" for at in PLACES if at for name in ("latitude", "longitude"))
    where = [Column("distance", "m"), *columns("degrees", "latitude", "longitude")]
    what = [Column("speed", "m/s"), *columns("m/s^2", "rms", "peak")]
    when = columns("s", "start", "end")
    return [Layout("route", [*when, *where, *what, *columns("degrees", *others)])]


def run(streams: Streams, trip: Trip) -> Tables:
    if not trip.location or not len(trip.location.time):
        raise MissingStreamError(why_unlocated(trip))
    linear, up = streams.up_at(streams.linear())
    vertical = kernels.vertical_motion(*linear, up, "linear" in streams.derived)
    return {"route": route_of(linear.time, vertical, trip.location, streams.settings)}
