"""Computes a trip's hourly features in a batch."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.methods.features.functions import FEATURES, features_of
from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Tables
from jostle.trip import Trip


def layouts(settings: Settings) -> list[Layout]:
    features = (Column(name, units) for name, (_, units) in FEATURES.items())
    return [Layout("features", [Column("start", "Unix s"), Column("recorded", "s"), *features])]


def run(streams: Streams, trip: Trip) -> Tables:
    if trip.start is None:
        table = features_of(streams, 0.0 - streams.total().time[0], "UTC")
        table["f1"][:] = np.nan
        streams.quality.add(Finding.HOURS_UNDATED)
    else:
        table = features_of(streams, trip.start, trip.timezone or "UTC")
        if not trip.timezone:
            streams.quality.add(Finding.HOURS_IN_UTC)
    return {"features": table}
