"""The method that computes the g-force and power spectra, after Z. Subin."""

from functools import cached_property, lru_cache
from math import ceil, floor, inf, log2
from typing import TYPE_CHECKING

from jostle.base.rules import (
    not_negative,
    one_of,
    optional,
    positive,
    setting,
    settings_group,
    several,
    text,
    whole,
)
from jostle.errors import SettingError
from jostle.methods.method import Method

if TYPE_CHECKING:
    from jostle.base.types import Floats


@settings_group
class SpectraSettings:
    """The settings of the spectra. `jostle.Settings` describes them."""

    short_trip: float = setting(300.0, not_negative, plausible=(10, 86_400, "seconds"))
    g: float = setting(9.8, positive, plausible=(1, 11, "m/s²"))
    window: int = setting(
        100, whole(1), ("N", "Values in a smoothing block."), plausible=(1, 100_000, "values")
    )
    frequency_low: float = setting(0.1, positive, plausible=(1e-6, 1000, "Hz"))
    frequency_high: float = setting(10**1.5, positive, plausible=(0.5, 50_000, "Hz"))
    frequency_count: int = setting(1000, whole(2, 10**6), plausible=(2, 100_000, "frequencies"))
    frequency: tuple[float, ...] | None = setting(
        None, optional(several(not_negative, increasing=True)), plausible=(0, 50_000, "Hz")
    )
    scaling: str = setting(
        "energy",
        one_of("energy", "density"),
        ("energy|density", "S grows with duration; the density does not."),
    )
    band_edges: tuple[float, ...] = setting(
        (10**-0.5, 10**0.75), several(positive, increasing=True), plausible=(0.0001, 20_000, "Hz")
    )
    band_names: tuple[str, ...] | None = setting(None, optional(several(text)))
    outlier_score: float = setting(3.5, positive, plausible=(1, 100, "robust standard deviations"))
    precision: str = setting(
        "double", one_of("double", "single"), ("double|single", "Precision of the spectra's FFT.")
    )
    fine_steps: int = setting(24, whole(1, 1000), plausible=(1, 200, "centres in an octave"))
    fine_bins: int = setting(8, whole(1, 10**9), plausible=(1, 10_000, "bins"))
    peak_neighbours: int = setting(3, whole(1, 10**9), plausible=(1, 200, "centres"))
    peak_background: int = setting(12, whole(1, 10**9), plausible=(1, 1000, "centres"))
    peak_prominence: float = setting(4.0, positive, plausible=(1, 10_000, ""))
    peak_count: int = setting(8, whole(1, 10**9), plausible=(1, 1000, "peaks"))

    def check(self) -> None:
        if self.frequency_low >= self.frequency_high:
            raise SettingError("frequency_low must be below frequency_high")
        count = len(self.band_edges) + 1
        if self.band_names and not len(self.band_names) == len(set(self.band_names)) == count:
            raise SettingError(f"band_names must be {count} different names, to fit band_edges")

    @cached_property
    def frequencies(self) -> "Floats":
        """The frequencies in Hz at which the spectra of trips are compared."""
        return _grid(self.frequency, self.frequency_low, self.frequency_high, self.frequency_count)

    @cached_property
    def fine_frequencies(self) -> "Floats":
        """The centre frequencies of the fine spectrum, in Hz."""
        return _centres(self.frequency_low, self.frequency_high, self.fine_steps)

    @cached_property
    def bands(self) -> list[tuple[str, float, float]]:
        """The name of each band, with its lower and upper edge in Hz."""
        edges = (0.0, *self.band_edges, inf)
        names = self.band_names or ("bulk", "oscillation", "vibration")
        if len(names) != len(edges) - 1:
            names = tuple(f"band{i}" for i in range(1, len(edges)))
        return list(zip(names, edges, edges[1:], strict=False))


@lru_cache(maxsize=8)
def _grid(given: tuple[float, ...] | None, low: float, high: float, count: int) -> "Floats":
    """Return the `given` frequencies, or else a logarithmic grid, as a read-only array."""
    import numpy as np

    grid = np.array(given) if given else np.logspace(np.log10(low), np.log10(high), count)
    grid.flags.writeable = False
    return grid


@lru_cache(maxsize=8)
def _centres(low: float, high: float, steps: int) -> "Floats":
    """Return the frequencies from `low` to `high` at `steps` to an octave, counted from 1 Hz.

    If the range is too narrow to hold one, return the next one above it.
    """
    import numpy as np

    first = ceil(steps * log2(low) - 1e-9)
    last = floor(steps * log2(high) + 1e-9)
    centres = np.exp2(np.arange(first, max(first, last) + 1) / steps)
    centres.flags.writeable = False
    return centres


METHOD = Method(
    __name__,
    SpectraSettings,
    why_not_live="its spectrum is one transform of the whole trip",
    functions=(
        "g_force",
        "integrated_power",
        "log_mean",
        "power_spectrum",
        "smooth",
        "spectral_peaks",
        "trip_spectrum",
    ),
    figures=(
        "band_rms",
        "fine_spectra",
        "fine_trip_spectra",
        "g_force",
        "mode_spectra",
        "trip_spectra",
        "type_spectra",
    ),
    classes=("Spectrum", "TripSpectrum"),
)
