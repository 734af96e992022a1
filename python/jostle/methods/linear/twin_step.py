"""The twin of cpp/core/methods/linear/linear_method.cpp."""

from math import degrees

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.engine.twin.rotation import gravity_lean, up_directions
from jostle.methods.linear.twin import linear_acceleration
from jostle.settings import STANDARD_GRAVITY
from jostle.signal.filters import carries
from jostle.signal.timing import timing
from jostle.signal.twin.streams import TwinStreams
from jostle.storage.layout import Tables, by_name
from jostle.trip import Stream, Trip

MOST_LEAN = 10.0  # degrees between the rotated gravity and the vertical


def _with_attitude(streams: TwinStreams) -> tuple[Stream, tuple[Floats, Floats] | None]:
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
        lean = degrees(gravity_lean(inner_attitude, gravity))
        if lean > MOST_LEAN:
            streams.quality.add(Finding.LEANING_ATTITUDE, stream="attitude", degrees=lean)
    # In the device's frame the attitude adds only an offset, which the high-pass removes.
    if streams.settings.frame == "device" and not streams.covers(part.time, accel):
        return accel, None
    if with_gravity and streams.covers(inner.time, part):
        return inner, (gravity, inner_attitude)
    return part, (up_directions(attitude) * STANDARD_GRAVITY, attitude)


def run(streams: TwinStreams, trip: Trip) -> Tables:
    accel, orientation = _with_attitude(streams)
    if not orientation and streams.settings.frame == "world":
        raise Reason.WORLD_WITHOUT_ATTITUDE.skip()
    rate, cutoff = 1 / timing(accel.time, streams.settings).dt, streams.settings.lowpass
    lowpass = carries(rate, cutoff)
    if not lowpass:
        streams.quality.add(Finding.NO_LOW_PASS, rate=rate, cutoff=cutoff)
    gravity, attitude = orientation or (None, None)
    values = linear_acceleration(*accel, gravity, attitude, streams.settings, lowpass)
    return {"linear": {"time": accel.time, **by_name("xyz", values)}}
