"""Ride comfort and motion-sickness dose, ISO 2631-1 weighted."""

from dataclasses import dataclass
from math import inf

from jostle.base.rules import number, setting, several
from jostle.methods.method import Method

_corner = number("a positive number or inf", lambda x: x > 0)
_weighting = several(lambda value: inf if value == "inf" else _corner(value), 9)  # JSON has no inf


@dataclass(frozen=True)
class ComfortSettings:
    # ISO 2631-1 weightings: f1, f2, f3, f4, Q4, f5, Q5, f6, Q6
    wk: tuple[float, ...] = setting(
        (0.4, 100.0, 12.5, 12.5, 0.63, 2.37, 0.91, 3.35, 0.91),
        _weighting,
        plausible=(0.001, 1000, "Hz"),
    )
    wd: tuple[float, ...] = setting(
        (0.4, 100.0, 2.0, 2.0, 0.63, inf, 1.0, inf, 1.0), _weighting, plausible=(0.001, 1000, "Hz")
    )
    wf: tuple[float, ...] = setting(
        (0.08, 0.63, inf, 0.25, 0.86, 0.0625, 0.8, 0.1, 0.8),
        _weighting,
        plausible=(0.001, 1000, "Hz"),
    )


METHOD = Method(
    __name__,
    ComfortSettings,
    functions=("ride_comfort",),
    figures=("comfort", "motion_sickness"),
    classes=("Comfort",),
    working_size=5.5,
)
