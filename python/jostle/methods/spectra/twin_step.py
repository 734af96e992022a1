"""The twin of cpp/core/methods/spectra/spectra_method.cpp."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.methods.spectra.functions import band_powers, spectrum_of
from jostle.methods.spectra.step import MOST_ABOVE_GRID
from jostle.signal.clipping import rows_of
from jostle.signal.plausibility import require_change, require_motion
from jostle.signal.twin.streams import TwinStreams
from jostle.storage.layout import Tables
from jostle.trip import Trip


def run(streams: TwinStreams, trip: Trip) -> Tables:
    streams.leave_out_idle()
    derived = "linear" not in streams.recorded
    if derived:  # Subtracting gravity would hide that `total` never changes.
        require_change(streams.total().values)
    linear, settings = streams.linear(), streams.settings
    kept = rows_of(linear, streams.clipped(linear.time))
    found = spectrum_of(kept, settings.frequencies, settings)
    require_motion(kept, derived)
    if found.above_grid > MOST_ABOVE_GRID:
        trip.quality.add(Finding.ABOVE_GRID, share=found.above_grid, top=settings.frequencies[-1])
    if (duration := float(linear.time[-1] - linear.time[0])) < settings.short_trip:
        trip.quality.add(Finding.SHORT_TRIP, seconds=duration)
    largest = np.sort(np.argsort(-found.peaks["rms"], kind="stable")[: settings.peak_count])
    return {
        "trips": vars(found) | {"kept_samples": found.samples} | band_powers(found.power, settings),
        "spectra": vars(found),
        "g_force": {"time": found.trace_time, "g_force": found.trace},
        "peaks": {name: values[largest] for name, values in found.peaks.items()},
    }
