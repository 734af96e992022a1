# Written from the registry of methods by `make stubs`.
from jostle.methods.spectra.twin import power_spectrum as power_spectrum
from jostle.methods.spectra.twin import trip_spectrum as trip_spectrum
from jostle.methods.spectra.twin import integrated_power as integrated_power
from jostle.methods.linear.twin import linear_acceleration as linear_acceleration
from jostle.methods.activity.twin import activity as activity
from jostle.methods.shakes.twin import shake_regions as shake_regions
from jostle.methods.shakes.twin import random_starts as random_starts
from jostle.methods.shakes.twin import shake_stability as shake_stability
from jostle.methods.comfort.twin import ride_comfort as ride_comfort
from jostle.methods.vibration.twin import welch as welch
from jostle.methods.vibration.twin import spectrogram as spectrogram
from jostle.methods.vibration.twin import octave_bands as octave_bands
from jostle.methods.days.twin import rolling_median as rolling_median
from jostle.methods.route.twin import roughness_in as roughness_in
from jostle.methods.route.twin import vertical_motion as vertical_motion
