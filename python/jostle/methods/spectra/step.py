"""The tables of a trip's spectra and g-force. cpp/core/methods/spectra fills them."""

from jostle.methods.spectra.functions import POWER_UNITS
from jostle.settings import Settings
from jostle.storage.layout import Column, Layout, columns, counts

ONLY_LINEAR = True
FLAGS_LAST = True
MOST_ABOVE_GRID = 0.5  # The core flags a trip that has a larger share of its power above the grid.
FREQUENCY, FINE_FREQUENCY = "/spectra/frequency", "/spectra/fine_frequency"


def layouts(settings: Settings) -> list[Layout]:
    bands = tuple(name for name, _, _ in settings.bands)
    spectrum_units, band_units = POWER_UNITS[settings.scaling]
    summary = [
        *counts("kept_samples"),
        Column("dt", "s"),
        *columns("g", "mean_g_force", "rms_g_force", "peak_g_force"),
        Column("density_factor", "(g^2/Hz) / (W/kg s)"),
        Column("band_rms", "g", labels=bands),
        Column("band_power", band_units, labels=bands),
        Column("band_from", "Hz", labels=bands),
        Column("band_to", "Hz", labels=bands),
        Column("above_grid", "share"),
    ]
    points = len(settings.fine_frequencies)
    fine = Column("fine_density", "g^2/Hz", axis=FINE_FREQUENCY, points=points)
    peaks = [Column("frequency", "Hz"), Column("rms", "m/s^2"), Column("prominence", "1")]
    power = Column("power", spectrum_units, axis=FREQUENCY, points=len(settings.frequencies))
    return [
        Layout("trips", summary, row_per_trip=True),
        Layout("spectra", [power, fine], row_per_trip=True),
        Layout("g_force", [Column("time", "s"), Column("g_force", "g")]),
        Layout("peaks", peaks),
    ]
