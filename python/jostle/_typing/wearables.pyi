# These parts of the core serve all the methods of wearables. See cpp/core/stages.
from collections.abc import Sequence

from jostle._typing.pipeline import TripMethod
from jostle.base.types import Floats
from jostle.settings import Settings

def fit_calibration(
    time: Floats, total: Floats, idle: Sequence[Sequence[float]], settings: Settings, /
) -> tuple[Sequence[float], Sequence[float], bool, int, float, float]: ...
def days_method(settings: Settings, minutes: bool, sleep: bool, /) -> TripMethod: ...
