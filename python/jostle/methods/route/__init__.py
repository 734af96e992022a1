"""The method that measures roughness along a route."""

from jostle.base.rules import not_negative, number, positive, setting, settings_group, several
from jostle.methods.method import Method


@settings_group
class RouteSettings:
    """The settings of a route. `jostle.Settings` describes them."""

    stretch: float = setting(
        50.0,
        number("from 1 to 1e6", lambda x: 1 <= x <= 1e6),
        ("M", "Metres in a row of route."),
        plausible=(2, 10_000, "metres"),
    )
    fix_accuracy: float = setting(30.0, positive, plausible=(1, 1000, "metres"))
    fix_interval: float = setting(10.0, positive, plausible=(0.5, 600, "seconds"))
    speed_limits: tuple[float, ...] = setting(
        (1.0, 110.0), several(not_negative, 2, increasing=True), plausible=(0, 200, "m/s")
    )


METHOD = Method(
    __name__,
    RouteSettings,
    functions=("route",),
    figures=("route",),
    only_by_name=True,
    why_not_live="it needs the location of the whole trip",
)
