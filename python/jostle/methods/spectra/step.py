"""Computes a trip's spectra and g-force in a batch."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.methods.spectra.functions import POWER_UNITS, band_powers, spectrum_of
from jostle.settings import Settings
from jostle.signal.clipping import clipping_of_trip
from jostle.signal.plausibility import require_change, require_motion
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Tables, columns, counts
from jostle.trip import Quality, Trip

ONLY_LINEAR = True
FLAGS_LAST = True
WITHOUT_IDLE = True
MOST_ABOVE_GRID = 0.5  # A trip is flagged if a larger share of its power is above the grid.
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


def flag(quality: Quality, settings: Settings, duration: float, above_grid: float) -> None:
    """Flag a trip that is short, or that has most of its power above the highest frequency."""
    if above_grid > MOST_ABOVE_GRID:
        quality.add(Finding.ABOVE_GRID, share=above_grid, top=settings.frequencies[-1])
    if duration < settings.short_trip:
        quality.add(Finding.SHORT_TRIP, seconds=duration)


def check(streams: Streams) -> None:
    """Refuse a `total` that never changes, since subtracting gravity would hide that."""
    if "linear" not in streams.recorded:
        require_change(streams.total().values)


def run(streams: Streams, trip: Trip) -> Tables:
    linear, settings = streams.linear(), streams.settings
    kept = clipping_of_trip(linear.time, settings, trip).apply(linear)
    spectrum = spectrum_of(kept, settings.frequencies, settings)
    require_motion(kept, "linear" in streams.derived, spectrum.mean_g_force * settings.g)
    flag(trip.quality, settings, float(linear.time[-1] - linear.time[0]), spectrum.above_grid)
    summary = {
        "kept_samples": spectrum.samples,
        "dt": spectrum.dt,
        "mean_g_force": spectrum.mean_g_force,
        "rms_g_force": spectrum.rms_g_force,
        "peak_g_force": spectrum.peak_g_force,
        "density_factor": spectrum.density_factor,
        "band_rms": spectrum.band_rms,
        "above_grid": spectrum.above_grid,
    }
    largest = np.sort(np.argsort(-spectrum.peaks["rms"], kind="stable")[: settings.peak_count])
    return {
        "trips": summary | band_powers(spectrum.power, settings),
        "spectra": {"power": spectrum.power, "fine_density": spectrum.fine_density},
        "g_force": {"time": spectrum.trace_time, "g_force": spectrum.trace},
        "peaks": {name: values[largest] for name, values in spectrum.peaks.items()},
    }
