"""Figures of the results. Each takes results (or their path) and an optional `ax`, and returns it.

A `trip` is MODE/NAME or a row of the trips table; by default it is the first that has the data.
"""

from jostle.plot.activity import activity_envelope, activity_sd, activity_svm
from jostle.plot.bars import band_rms, comfort, motion_sickness
from jostle.plot.features import hourly_features
from jostle.plot.series import g_force, linear_acceleration
from jostle.plot.shakes import shake_regions, shake_stability
from jostle.plot.spectra import mode_spectra, trip_spectra, type_spectra

__all__ = [
    "activity_envelope",
    "activity_sd",
    "activity_svm",
    "band_rms",
    "comfort",
    "g_force",
    "hourly_features",
    "linear_acceleration",
    "mode_spectra",
    "motion_sickness",
    "shake_regions",
    "shake_stability",
    "trip_spectra",
    "type_spectra",
]
