"""What a device's module gives: a test of a file's first bytes, and a decoder."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from jostle import _core
from jostle.base.flags.records import Flag
from jostle.readers.devices.source import Source
from jostle.readers.infer.evidence import Evidence

Matrix = tuple[float, ...]  # 3 by 3, row by row


def diagonal(x: float, y: float, z: float) -> Matrix:
    return x, 0, 0, 0, y, 0, 0, 0, z


class Calibration(NamedTuple):
    """g = matrix × (counts − offset)"""

    matrix: Matrix = diagonal(1, 1, 1)
    offset: tuple[float, ...] = (0, 0, 0)


class Decoded(NamedTuple):
    """Its texts are stored and printed, so none may come from a field about the wearer."""

    log: _core.DeviceLog
    model: str
    piece: str  # what the format calls the unit that damage spoils
    unit: Evidence[str]
    clock: Evidence[str]
    calibration: Calibration = Calibration()
    utc_offset: int | None = None  # s; of the local time at the start
    on_utc: bool = False  # the clock shows UTC, and not the local time
    epoch: float = 0  # s since 1970 on the clock, if the samples carry no times
    set_up: datetime | None = None  # on the clock, when that was last set
    flags: tuple[Flag, ...] = ()


class Device(NamedTuple):
    maker: str  # with which the name of every model starts
    extension: str
    recognises: Callable[[Source], bool]
    expected_samples: Callable[[Source], int]  # roughly, and without decoding
    decode: Callable[[Source], Decoded]

    @property
    def format(self) -> str:
        return f"{self.maker}'s {self.extension}"
