"""The method for ride comfort and the motion sickness dose, weighted as in ISO 2631-1."""

from math import inf

from jostle.base.rules import number, setting, settings_group, several
from jostle.methods.method import Method

_positive_or_inf = number("a positive number or inf", lambda x: x > 0)


def _weighting(*default: float) -> tuple[float, ...]:
    """Declare a frequency weighting by its f1, f2, f3, f4, Q4, f5, Q5, f6 and Q6."""
    # JSON has no infinity, so stored settings hold it as a text.
    rule = several(lambda value: inf if value == "inf" else _positive_or_inf(value), 9)
    return setting(default, rule, plausible=(0.001, 1000, "Hz"))


@settings_group
class ComfortSettings:
    """The settings of ride comfort. `jostle.Settings` describes them."""

    wk: tuple[float, ...] = _weighting(0.4, 100.0, 12.5, 12.5, 0.63, 2.37, 0.91, 3.35, 0.91)
    wd: tuple[float, ...] = _weighting(0.4, 100.0, 2.0, 2.0, 0.63, inf, 1.0, inf, 1.0)
    wf: tuple[float, ...] = _weighting(0.08, 0.63, inf, 0.25, 0.86, 0.0625, 0.8, 0.1, 0.8)


METHOD = Method(
    __name__,
    ComfortSettings,
    functions=("ride_comfort",),
    figures=("comfort", "motion_sickness"),
    classes=("Comfort",),
    why_not_live="its weightings are applied to one transform of the whole trip",
    working_size=5.5,
)
