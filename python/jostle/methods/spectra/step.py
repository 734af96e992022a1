"""Spectra and g-force of each trip."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.batch.step import Native
from jostle.engine import load_core
from jostle.methods.spectra.functions import FAINTEST, POWER_UNITS, band_powers, spectrum_of
from jostle.methods.spectra.request import request_of
from jostle.settings import Settings
from jostle.signal.clipping import clipping_of_trip
from jostle.signal.plausibility import require_change, require_motion
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Tables, columns, counts
from jostle.trip import Quality, Trip

ONLY_LINEAR = True
AFTER_TOTAL = True  # the spectrum of a long trip needs the room
WITHOUT_IDLE = True
MOST_ABOVE_GRID = 0.5  # of the power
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
    fine = Column(
        "fine_density", "g^2/Hz", axis=FINE_FREQUENCY, points=len(settings.fine_frequencies)
    )
    peaks = [Column("frequency", "Hz"), Column("rms", "m/s^2"), Column("prominence", "1")]
    power = Column("power", spectrum_units, axis=FREQUENCY, points=len(settings.frequencies))
    return [
        Layout("trips", summary, row_per_trip=True),
        Layout("spectra", [power, fine], row_per_trip=True),
        Layout("g_force", [Column("time", "s"), Column("g_force", "g")]),
        Layout("peaks", peaks),
    ]


def flag(quality: Quality, settings: Settings, duration: float, above_grid: float) -> None:
    if above_grid > MOST_ABOVE_GRID:
        quality.add(Finding.ABOVE_GRID, share=above_grid, top=settings.frequencies[-1])
    if duration < settings.short_trip:
        quality.add(Finding.SHORT_TRIP, seconds=duration)


def native(settings: Settings) -> Native:
    make_kernel = vars(load_core())["spectra_kernel"]  # it has no twin; `run` is that
    kernel = make_kernel(request_of(settings, settings.frequencies), settings, FAINTEST)
    return Native(kernel, flag, ("above_grid",))


def check(streams: Streams) -> None:
    if "linear" not in streams.recorded:  # subtracting gravity would hide a stuck sensor
        require_change(streams.total().values)


def run(streams: Streams, trip: Trip) -> Tables:
    linear, settings = streams.linear(), streams.settings
    kept = clipping_of_trip(linear.time, settings, trip).apply(linear)
    found = spectrum_of(kept, settings.frequencies, settings)
    require_motion(kept, "linear" in streams.derived, found.mean_g_force * settings.g)
    flag(trip.quality, settings, float(linear.time[-1] - linear.time[0]), found.above_grid)
    summary = {
        "kept_samples": found.samples,
        "dt": found.dt,
        "mean_g_force": found.mean_g_force,
        "rms_g_force": found.rms_g_force,
        "peak_g_force": found.peak_g_force,
        "density_factor": found.density_factor,
        "band_rms": found.band_rms,
        "above_grid": found.above_grid,
    }
    largest = np.sort(np.argsort(-found.peaks["rms"], kind="stable")[: settings.peak_count])
    return {
        "trips": summary | band_powers(found.power, settings),
        "spectra": {"power": found.power, "fine_density": found.fine_density},
        "g_force": {"time": found.trace_time, "g_force": found.trace},
        "peaks": {name: values[largest] for name, values in found.peaks.items()},
    }
