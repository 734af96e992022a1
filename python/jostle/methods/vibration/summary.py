"""Averages the octave bands of each mode."""

from collections.abc import Iterator

import numpy as np

from jostle.batch.averages import average_data, averages
from jostle.methods.vibration.step import DIRECTIONS
from jostle.settings import Settings
from jostle.storage.layout import Column, FinishedDataset
from jostle.storage.results.gathered import GatheredTrips

CENTRES = "/vibration/frequency"


def summarise(
    gathered: GatheredTrips, types: dict[str, list[int]], settings: Settings
) -> Iterator[FinishedDataset]:
    layout, _ = gathered.layout_with("vibration/octaves", "centre")
    centres, places = np.unique(gathered.column(layout.group, "centre"), return_inverse=True)
    if not len(centres):
        return
    yield FinishedDataset("vibration", Column("frequency", "Hz"), centres)
    trip_of_row = np.repeat(np.arange(len(gathered.trips)), gathered.rows(layout))
    for name in ("rms", *DIRECTIONS):
        values = np.full((len(gathered.trips), len(centres)), np.nan)
        values[trip_of_row, places] = gathered.column(layout.group, name)
        means = averages(values[rows] for rows in gathered.modes.values())
        column = Column(f"octave_{name}", "m/s^2", axis=CENTRES, points=len(centres))
        yield from average_data("modes", column, means, settings.confidence)
        count = column._replace(name=f"octave_{name}_count", units="count")
        yield FinishedDataset("modes", count, means.counts)
