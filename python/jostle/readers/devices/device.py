"""This module defines what the module of each device provides, and what its decoder returns."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from jostle import _core
from jostle.base.flags.records import Flag
from jostle.readers.devices.source import LoggerFile
from jostle.readers.infer.evidence import Evidence


def diagonal(x: float, y: float, z: float) -> tuple[float, ...]:
    """Return the 3 by 3 matrix with this diagonal, row by row."""
    return x, 0, 0, 0, y, 0, 0, 0, z


class CountsToG(NamedTuple):
    """The conversion of raw counts: acceleration in g = matrix × (counts − offset)."""

    matrix: tuple[float, ...] = diagonal(1, 1, 1)  # 3 by 3, row by row
    offset: tuple[float, ...] = (0, 0, 0)


class Decoded(NamedTuple):
    """The contents of a logger's file.

    Its texts are stored and printed, so none of them may come from a field about the wearer.

    Attributes
    ----------
    log
        The samples as counts, with their times.
    model
        The name of the logger's model.
    block_word
        The format's word for a block of samples, such as "page". Damage spoils whole blocks.
    unit, clock
        The decisions on the unit and on the clock, in words.
    scale
        The conversion of the counts to g.
    utc_offset
        The offset from UTC of the local time at the start, in seconds, if the file states it.
    on_utc
        The clock shows UTC, and not the local time.
    clock_zero
        What the clock showed at the log's time 0, in seconds since 1970. Only a format whose
        samples carry no times needs it.
    set_up
        What the clock showed when it was last set.
    flags
        What the device's module found odd.
    """

    log: _core.DeviceLog
    model: str
    block_word: str
    unit: Evidence[str]
    clock: Evidence[str]
    scale: CountsToG = CountsToG()
    utc_offset: int | None = None
    on_utc: bool = False
    clock_zero: float = 0
    set_up: datetime | None = None
    flags: Sequence[Flag] = ()


class Device(NamedTuple):
    """One maker's file format, with the functions that recognise and decode it."""

    maker: str  # The name of every model starts with it.
    extension: str
    recognises: Callable[[LoggerFile], bool]
    expected_samples: Callable[[LoggerFile], int]  # It estimates their number without decoding.
    decode: Callable[[LoggerFile, int], Decoded]  # It stops once it has more samples than that.

    @property
    def format(self) -> str:
        """Return the format's name for messages, such as "Axivity's .cwa"."""
        return f"{self.maker}'s {self.extension}"
