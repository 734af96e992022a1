"""The method that counts steps, wherever the device is worn."""

from jostle.base.rules import not_negative, positive, setting, settings_group
from jostle.methods.method import Method


@settings_group
class StepsSettings:
    """The settings of the step counter. `jostle.Settings` describes them."""

    step_span: float = setting(0.1, positive, plausible=(0.005, 2, "g"))
    step_amplitude: float = setting(0.04, positive, plausible=(0.002, 1, "g"))
    step_regularity: float = setting(0.5, not_negative, plausible=(0, 1, ""))
    step_bout: float = setting(6.0, positive, plausible=(1, 600, "seconds"))
    step_pause: float = setting(5.0, not_negative, plausible=(0, 300, "seconds"))


METHOD = Method(__name__, StepsSettings, functions=("steps",), figures=("steps",), for_loggers=True)
