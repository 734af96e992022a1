"""Each trip's linear acceleration, as a series."""

from math import degrees

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import MissingStreamError
from jostle.methods.linear.functions import filtered
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.signal.filters import carries
from jostle.signal.streams import Streams
from jostle.signal.timing import timing
from jostle.storage.layout import Column, Layout, Tables, by_name, columns
from jostle.trip import Stream, Trip

AFTER_TOTAL = True
MOST_LEAN = 10.0  # degrees between the rotated gravity and the vertical


def _check_lean(streams: Streams, attitude: Floats, gravity: Floats) -> None:
    if (lean := degrees(kernels.gravity_lean(attitude, gravity))) > MOST_LEAN:
        streams.quality.add(Finding.LEANING_ATTITUDE, stream="attitude", degrees=lean)


def _with_attitude(streams: Streams) -> tuple[Stream, tuple[Floats, Floats] | None]:
    accel = streams.linear()
    if not (turned := streams.paired(accel, "attitude")):
        return accel, None
    if pulled := streams.paired(turned[0], "gravity"):
        shared = turned
        if len(pulled[1]) < len(turned[1]):
            shared = streams.paired(pulled[0], "attitude") or turned
        _check_lean(streams, shared[1], pulled[1])
    # In the device's frame the attitude adds only an offset, which the high-pass removes.
    if streams.settings.frame == "device" and not streams.covers(turned[0].time, accel):
        return accel, None
    if pulled and streams.covers(pulled[0].time, turned[0]):
        return pulled[0], (pulled[1], shared[1])
    return turned[0], (kernels.up_directions(turned[1]) * STANDARD_GRAVITY, turned[1])


def layouts(settings: Settings) -> list[Layout]:
    series = [Column("time", "s"), *columns("m/s^2", *"xyz")]
    return [Layout("linear", series, row_per_sample=True)]


def run(streams: Streams, trip: Trip) -> Tables:
    accel, orientation = _with_attitude(streams)
    if not orientation and streams.settings.frame == "world":
        raise MissingStreamError("the world frame needs an attitude stream")
    steps, cutoff = timing(accel.time, streams.settings), streams.settings.lowpass
    lowpass = carries(1 / steps.dt, cutoff)
    if not lowpass:
        streams.quality.add(Finding.NO_LOW_PASS, rate=1 / steps.dt, cutoff=cutoff)
    values = filtered(accel, orientation, steps, streams.settings, lowpass=lowpass)
    return {"linear": {"time": accel.time, **by_name("xyz", values)}}
