# These parts of the core check and repair streams. See cpp/core/survey.
from jostle._typing.pipeline import SampleSource
from jostle.base.types import Floats
from jostle.settings import Settings
from jostle.trip import Trip

STRAY_DISTANCE: float
LONGEST_JUMP_BACK: float

_Repairs = list[tuple[str, str, int]]  # the stream, the cause and the number of rows
# A survey gives the measures and the checksums by stream, the repairs, the flags, the faults, and
# the error that refuses the trip.
Surveyed = tuple[
    dict[str, tuple[int, float, float, float, float, int, float, int]],
    dict[str, str],
    _Repairs,
    list[str],
    list[str],
    Exception | None,
]

def survey(
    sources: dict[str, SampleSource],
    settings: Settings,
    trip: Trip,
    only_linear: bool = False,
    short_rows: int = ...,
) -> tuple[Surveyed, dict[str, SampleSource]]: ...
def checksum(source: SampleSource, /) -> str: ...
def repair(
    name: str, time: Floats, values: Floats, scale: float, keep_zeros: bool, /
) -> tuple[SampleSource, float, _Repairs]: ...
def without_zeros(time: Floats, total: Floats, flags: list[str], /) -> SampleSource: ...
def source_of_ranges(source: SampleSource, ranges: list[tuple[int, int]], /) -> SampleSource: ...
def largest_possible(name: str, /) -> float: ...
