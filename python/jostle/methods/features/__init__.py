"""The method that computes hourly motion features, after D. Kelly."""

from jostle.base.rules import not_negative, positive, setting, settings_group
from jostle.methods.method import Method


@settings_group
class FeaturesSettings:
    """The settings of the hourly features. `jostle.Settings` describes them."""

    moving_window: float = setting(1.0, positive, plausible=(0.05, 60, "seconds"))
    moving_threshold: float = setting(0.35, not_negative, plausible=(0.01, 10, "m/s²"))
    moving_hold: float = setting(2.0, not_negative, plausible=(0, 300, "seconds"))
    peak_resolution: float = setting(0.1, positive, plausible=(0.001, 5, "Hz"))


METHOD = Method(
    __name__, FeaturesSettings, functions=("hourly_features",), figures=("hourly_features",)
)
