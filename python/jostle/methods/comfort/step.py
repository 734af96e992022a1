"""Computes a trip's ride comfort in a batch."""

from dataclasses import asdict

from jostle.methods.comfort.functions import comfort_of
from jostle.settings import Settings
from jostle.signal.clipping import clipping_of_trip
from jostle.signal.plausibility import require_motion
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Tables, columns
from jostle.trip import Trip


def layouts(settings: Settings) -> list[Layout]:
    doses = [Column("vdv", "m/s^1.75"), Column("msdv", "m/s^1.5")]
    return [Layout("comfort", [*columns("m/s^2", "vertical", "horizontal", "overall"), *doses])]


def run(streams: Streams, trip: Trip) -> Tables:
    linear, up = streams.up_at(streams.linear())
    clipping = clipping_of_trip(linear.time, streams.settings, trip)
    comfort = comfort_of(clipping.apply(linear), up[clipping.rows], streams.settings)
    require_motion(linear, "linear" in streams.derived)
    return {"comfort": {name: [value] for name, value in asdict(comfort).items()}}
