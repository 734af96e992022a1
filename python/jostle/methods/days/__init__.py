"""The method that describes a wearer's days: wear time, intensity and the sleep period."""

from jostle.base.rules import (
    not_negative,
    number,
    positive,
    setting,
    settings_group,
    several,
    whole,
)
from jostle.errors import SettingError
from jostle.methods.method import Method

_seconds = number("from 1 to 86400 seconds", lambda x: 1 <= x <= 86400)


@settings_group
class DaysSettings:
    """The settings of days, non-wear and sleep. `jostle.Settings` describes them."""

    valid_hours: float = setting(
        16.0,
        number("from 0 to 24", lambda x: 0 <= x <= 24),
        ("H", "Worn hours that a day or a night needs."),
        plausible=(1, 24, "hours"),
    )
    intensity_limits: tuple[float, ...] = setting(
        (0.04, 0.1, 0.4), several(positive, 3, increasing=True), plausible=(0.005, 2, "g")
    )

    non_wear_window: float = setting(3600.0, _seconds, plausible=(300, 21_600, "seconds"))
    non_wear_step: float = setting(900.0, _seconds, plausible=(30, 7200, "seconds"))
    non_wear_sd: float = setting(0.013, positive, plausible=(0.0005, 0.1, "g"))
    non_wear_range: float = setting(0.15, positive, plausible=(0.005, 1, "g"))
    non_wear_axes: int = setting(2, whole(1, 3), plausible=(1, 3, "axes"))

    sleep_epoch: float = setting(5.0, _seconds, plausible=(1, 120, "seconds"))
    sleep_smoothing: float = setting(300.0, _seconds, plausible=(30, 3600, "seconds"))
    sleep_percentile: float = setting(
        10.0, number("from 0 to 100", lambda x: 0 <= x <= 100), plausible=(1, 75, "percent")
    )
    sleep_factor: float = setting(15.0, positive, plausible=(1, 200, ""))
    sleep_limits: tuple[float, ...] = setting(
        (0.13, 0.5), several(positive, 2, increasing=True), plausible=(0.01, 20, "degrees")
    )
    sleep_block: float = setting(1800.0, not_negative, plausible=(120, 21_600, "seconds"))
    sleep_join: float = setting(3600.0, not_negative, plausible=(150, 28_800, "seconds"))
    sleep_non_wear: float = setting(10800.0, not_negative, plausible=(600, 172_800, "seconds"))

    def check(self) -> None:
        ratio = self.non_wear_window / self.non_wear_step
        if ratio % 1 != 0 or ratio > 100:
            raise SettingError("non_wear_window must be 1 to 100 whole times non_wear_step")


METHOD = Method(
    __name__,
    DaysSettings,
    functions=("days", "non_wear", "sleep_periods"),
    figures=("actogram",),
    for_loggers=True,
    borrows=("counts", "steps"),
)
