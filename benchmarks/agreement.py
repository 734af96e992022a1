"""A time is worth comparing only if the results agree. These functions check that."""

from collections.abc import Iterable
from pathlib import Path

import h5py
import numpy as np

_SPECTRA_DATASETS = (
    "spectra/power",
    "spectra/fine_density",
    "modes/power",
    "modes/fine_density",
    "trips/band_rms",
    "trips/mean_g_force",
    "g_force/g_force",
)
_METHOD_DATASETS = {
    "spectra": ("spectra/power", "trips/band_rms"),
    "linear": ("linear/z",),
    "activity": ("activity/mad", "activity/summary/q1", "activity/summary/median"),
    "features": ("features/f13", "features/f21", "features/f24", "features/f25"),
    "shakes": ("shakes/regions/end", "shakes/jerk/peak", "shakes/stability/share"),
    "comfort": ("comfort/overall", "comfort/vdv", "comfort/msdv"),
    "vibration": ("vibration/welch/vertical", "vibration/octaves/horizontal"),
    "counts": ("counts/magnitude",),
    "days": ("days/worn", "days/enmo", "days/steps"),
}


class ResultsDiffer(SystemExit):
    """Two results files disagree. Unless this is caught, the benchmark ends with the message."""


def check_spectra(
    ours: Path, theirs: Path, share_of_value: float = 1e-7, share_of_largest: float = 1e-13
) -> None:
    """A value may differ by a share of itself, plus a share of the largest value in its row."""
    with h5py.File(ours) as our_file, h5py.File(theirs) as their_file:
        for name in _SPECTRA_DATASETS:
            found = our_file[name][()]
            expected = their_file[name][()]
            largest = np.nanmax(expected, axis=-1, keepdims=True)
            allowed = np.nan_to_num(share_of_value * np.abs(expected) + share_of_largest * largest)
            if found.shape != expected.shape or not np.allclose(
                found, expected, rtol=0, atol=allowed, equal_nan=True
            ):
                raise ResultsDiffer(f"{name} differs between {ours} and {theirs}.")


def check_methods(ours: Path, theirs: Path, methods: Iterable[str]) -> None:
    """Compare the main datasets of each method. A missing or empty dataset does not agree."""
    names = [name for method in methods for name in _METHOD_DATASETS[method]]
    with h5py.File(ours) as our_file, h5py.File(theirs) as their_file:
        for name in names:
            if name not in our_file or name not in their_file or our_file[name].size == 0:
                raise ResultsDiffer(f"{name} is missing from {ours} or from {theirs}.")
            found = our_file[name][()]
            expected = their_file[name][()]
            if found.shape != expected.shape or not np.allclose(
                found, expected, rtol=1e-7, atol=1e-9, equal_nan=True
            ):
                raise ResultsDiffer(f"{name} differs between {ours} and {theirs}.")
