"""The method that finds regions of strong jerk, after A. Y. Vasilyev."""

from typing import Any

from jostle.base.rules import (
    not_negative,
    optional,
    positive,
    setting,
    settings_group,
    several,
    whole,
)
from jostle.methods.method import Method


def _count_or_auto(value: Any) -> int | str:
    try:
        return "auto" if isinstance(value, str) and value == "auto" else whole(1)(value)
    except ValueError as error:
        raise ValueError(f"'auto' or {error}") from None


@settings_group
class ShakesSettings:
    """The settings of the shake regions. `jostle.Settings` describes them."""

    threshold: float = setting(
        500.0,
        not_negative,
        ("M/S3", "Jerk that counts as a shake."),
        plausible=(0.1, 100_000, "m/s³"),
    )
    regions: int | str = setting(
        5, _count_or_auto, ("N|auto", "Shake regions in each trip."), plausible=(1, 1000, "regions")
    )
    quiet: float | None = setting(None, optional(positive), plausible=(0.01, 300, "seconds"))
    stability_thresholds: tuple[float, ...] | None = setting(
        None, optional(several(not_negative, increasing=True)), plausible=(0.1, 100_000, "m/s³")
    )
    runs: int = setting(100, whole(1, 10**6), plausible=(1, 100_000, "runs"))
    seed: int = setting(0, whole(0))


METHOD = Method(
    __name__,
    ShakesSettings,
    takes_linear=True,
    functions=("shake_regions", "shake_stability"),
    figures=("shake_regions", "shake_stability"),
)
