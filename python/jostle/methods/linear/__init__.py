"""The method that derives linear acceleration from a device's motion, after M. Goñi."""

from jostle.base.rules import filter_order, one_of, positive, setting, settings_group
from jostle.methods.method import Method


@settings_group
class LinearSettings:
    """The settings of linear acceleration. `jostle.Settings` describes them."""

    frame: str = setting(
        "device", one_of("device", "world"), ("device|world", "Axes of the linear acceleration.")
    )
    lowpass: float = setting(20.0, positive, plausible=(0.5, 5000, "Hz"))
    lowpass_order: int = setting(4, filter_order, plausible=(1, 12, ""))
    highpass: float = setting(0.3, positive, plausible=(0.001, 20, "Hz"))
    highpass_order: int = setting(3, filter_order, plausible=(1, 12, ""))


METHOD = Method(
    __name__,
    LinearSettings,
    functions=("linear_acceleration",),
    figures=("linear_acceleration",),
    takes_linear=True,
)
