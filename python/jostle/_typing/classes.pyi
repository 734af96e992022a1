# Written from the registry of methods by `make stubs`.
from jostle.methods.spectra.functions import Spectrum as Spectrum
from jostle.methods.spectra.functions import TripSpectrum as TripSpectrum
from jostle.methods.comfort.functions import Comfort as Comfort
from jostle.methods.vibration.functions import Spectrogram as Spectrogram
from jostle.methods.vibration.functions import Welch as Welch
