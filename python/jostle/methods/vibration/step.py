"""Describes the tables of a trip's Welch spectrum, octave bands and spectrogram."""

from jostle.settings import Settings
from jostle.storage.layout import Column, Layout, columns

AXES, DIRECTIONS = ("x", "y", "z"), ("vertical", "horizontal")
TIME_CELLS, FREQUENCY_CELLS = 400, 128
DENSITY = "m^2/s^4/Hz"


def layouts(settings: Settings) -> list[Layout]:
    cells = Column("density", DENSITY, labels=tuple(map(str, range(FREQUENCY_CELLS))))
    edges = columns("Hz", "centre", "low", "high")
    densities = columns(DENSITY, *AXES, *DIRECTIONS)
    grid = [*columns("s", "start", "end"), *columns("Hz", "frequency", "frequency_step")]
    return [
        Layout("vibration/welch", [Column("frequency", "Hz"), *densities]),
        Layout("vibration/octaves", [*edges, *columns("m/s^2", "rms", *AXES, *DIRECTIONS)]),
        Layout("vibration/spectrogram", [*grid, cells]),
    ]
