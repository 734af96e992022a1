"""The twin of a trip's hourly features. See cpp/core/methods/features/features_method.cpp."""

import numpy as np

from jostle.base.flags.catalogue import Finding, GravitySource
from jostle.base.flags.records import Origin
from jostle.base.types import Floats
from jostle.base.zones import zone
from jostle.methods.features.functions import FEATURES
from jostle.methods.features.twin_features import hourly_features
from jostle.methods.features.twin_hours import clock_hours
from jostle.signal.tilt import tilt_of
from jostle.signal.twin.streams import TwinStreams
from jostle.storage.layout import Tables, by_name
from jostle.trip import Stream, Trip


def _total_up_and_gyro(streams: TwinStreams) -> tuple[Stream, Floats, Floats | None]:
    """Return `total`, and the up direction and the rotation rate at its times.

    The rotation rate is None without a gyroscope, and NaN where the gyroscope has no samples.
    """
    total = streams.total()
    paired = streams.paired(total, "gyro")
    if not paired:
        return *streams.up_at(total), None
    with_gyro, rates = paired
    if streams.covers(with_gyro.time, total):
        streams.derived["up"] = Origin.of("up", [GravitySource.TILT_FILTER])
        return with_gyro, tilt_of(with_gyro, rates, streams.settings).up, rates
    total, up = streams.up_at(total, best=GravitySource.TILT_FILTER)
    gyro = np.full_like(up, np.nan)
    gyro[np.isin(total.time, with_gyro.time)] = rates
    return total, up, gyro


def run(streams: TwinStreams, trip: Trip) -> Tables:
    dated = trip.start is not None
    start = 0.0 - streams.total().time[0] if trip.start is None else trip.start
    total, up, gyro = _total_up_and_gyro(streams)
    timezone = trip.timezone if dated else None
    hours = clock_hours(total.time, start, zone(timezone or "UTC"))
    rows = hourly_features(*total, up, gyro, hours[:, :2] - start, streams.settings)
    if dated:
        rows[:, 1] = hours[:, 2] / 24  # f1
    if not timezone:
        streams.quality.add(Finding.HOURS_IN_UTC if dated else Finding.HOURS_UNDATED)
    return {"features": {"start": hours[:, 0]} | by_name(("recorded", *FEATURES), rows)}
