"""Computes a trip's filtered linear acceleration in a batch."""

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

FLAGS_LAST = True
MOST_LEAN = 10.0  # degrees between the rotated gravity and the vertical


def _with_attitude(streams: Streams) -> tuple[Stream, tuple[Floats, Floats] | None]:
    """Return the acceleration with its gravity and attitude, or with None if those cannot be used.

    The trip gets a flag if its attitude does not turn the recorded gravity to the vertical.
    """
    accel = streams.linear()
    with_attitude = streams.paired(accel, "attitude")
    if not with_attitude:
        return accel, None
    part, attitude = with_attitude
    if with_gravity := streams.paired(part, "gravity"):
        inner, gravity = with_gravity
        inner_attitude = attitude
        if len(gravity) < len(attitude):
            _, inner_attitude = streams.paired(inner, "attitude") or with_attitude
        lean = degrees(kernels.gravity_lean(inner_attitude, gravity))
        if lean > MOST_LEAN:
            streams.quality.add(Finding.LEANING_ATTITUDE, stream="attitude", degrees=lean)
    # In the device's frame the attitude adds only an offset, which the high-pass removes.
    if streams.settings.frame == "device" and not streams.covers(part.time, accel):
        return accel, None
    if with_gravity and streams.covers(inner.time, part):
        return inner, (gravity, inner_attitude)
    return part, (kernels.up_directions(attitude) * STANDARD_GRAVITY, attitude)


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
