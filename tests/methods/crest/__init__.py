from dataclasses import dataclass

from jostle.base.rules import positive, setting
from jostle.methods.method import Method


@dataclass(frozen=True)
class CrestSettings:
    crest_limit: float = setting(
        9.0,
        positive,
        option=("X", "Crest factor of a jolting trip."),  # This gives --crest-limit X.
        plausible=(1, 100, ""),  # A value outside this range gets a warning. It has no unit.
    )


METHOD = Method(__name__, CrestSettings)
