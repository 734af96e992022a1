# These parts of the core decode loggers' files. See cpp/devices.
from collections.abc import Iterable, Sequence
from pathlib import Path

from jostle._typing.pipeline import SampleSource
from jostle.base.types import Floats

class DeviceLog:
    rate: float
    stored: int
    damaged: int
    misplaced: int
    cut_short: bool
    counts_per_g: float
    unfilled: float
    time_log: bytes
    wearer_time_log: bytes
    samples: int
    start: float
    def filled(self) -> Floats: ...
    def take_sources(
        self, offset: Sequence[float], matrix: Sequence[float], /
    ) -> dict[str, SampleSource]: ...

def decode_axivity(pieces: Iterable[bytes], most: int, gyro_range: float, /) -> DeviceLog: ...
def decode_geneactiv(pieces: Iterable[bytes], most: int, rate: float, /) -> DeviceLog: ...
def decode_actigraph_activity(pieces: Iterable[bytes], most: int, rate: float, /) -> DeviceLog: ...
def decode_actigraph_log(pieces: Iterable[bytes], most: int, most_filled: int, longest_fill: int, /) -> DeviceLog: ...
def temporary_folder() -> Path: ...

# These cut a stretch out of any source. See cpp/core/sources/stretch.hpp.
def time_extent(source: SampleSource, /) -> tuple[float, float, bool]: ...
def stretch_between(
    source: SampleSource, start: float, end: float, in_order: bool, /
) -> SampleSource: ...
