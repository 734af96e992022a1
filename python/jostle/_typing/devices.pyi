# These parts of the core decode loggers' files. See cpp/devices.
from collections.abc import Iterable, Sequence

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
    blocks: int
    start: float
    def filled(self) -> Floats: ...
    def take_samples(
        self, offset: Sequence[float], matrix: Sequence[float], /
    ) -> tuple[Floats, Floats, Floats]: ...

def decode_axivity(pieces: Iterable[bytes], most: int, gyro_range: float, /) -> DeviceLog: ...
def decode_geneactiv(pieces: Iterable[bytes], most: int, rate: float, /) -> DeviceLog: ...
def decode_actigraph_activity(pieces: Iterable[bytes], most: int, rate: float, /) -> DeviceLog: ...
def decode_actigraph_log(pieces: Iterable[bytes], most: int, most_filled: int, /) -> DeviceLog: ...
