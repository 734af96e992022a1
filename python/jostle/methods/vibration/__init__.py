"""The method for vibration: Welch's spectrum, the spectrogram and octave bands."""

from jostle.base.rules import positive, setting, settings_group, whole
from jostle.methods.method import Method


@settings_group
class VibrationSettings:
    """The settings of vibration. `jostle.Settings` describes them."""

    segment: float = setting(
        4.0,
        positive,
        ("S", "Seconds in a segment of vibration."),
        plausible=(0.01, 1000, "seconds"),
    )
    fraction: int = setting(
        3, whole(1, 96), ("N", "Bands in an octave."), plausible=(1, 96, "bands in an octave")
    )


METHOD = Method(
    __name__,
    VibrationSettings,
    functions=("octave_bands", "spectrogram", "welch"),
    figures=("mode_octaves", "octave_bands", "spectrogram", "welch"),
    classes=("Spectrogram", "Welch"),
    why_not_live="its octave bands come from one transform of the whole trip",
    working_size=6,
)
