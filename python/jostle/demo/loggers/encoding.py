"""The conversions that the writers of loggers' files share."""

from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
START = datetime(2024, 3, 4, 9, 30)
WEARER = "Synthetic Wearer"


def as_counts(values: Array, per_unit: float, bits: int) -> Array:
    """Round values to a sensor's counts, and limit them to a signed number of `bits`."""
    limit = 2 ** (bits - 1)
    return np.clip(np.rint(values * per_unit), -limit, limit - 1).astype("<i2")


def clock_seconds(clock: datetime) -> float:
    """Return the reading of a clock without a zone, in seconds from 1970."""
    return (clock - datetime(1970, 1, 1)).total_seconds()


def offset_text(hours: float, sign: str) -> str:
    """Write a UTC offset as HH:MM. `sign` is put before an offset that is not negative."""
    return f"{'-' if hours < 0 else sign}{int(abs(hours)):02}:{round(abs(hours) % 1 * 60):02}"


def pack_12_bits(rows: Array) -> Array:
    """Pack each row of 12-bit counts into bytes, with the highest bit first."""
    pairs = (np.pad(rows, ((0, 0), (0, rows.shape[1] % 2))) & 4095).reshape(len(rows), -1, 2)
    a, b = pairs[..., 0], pairs[..., 1]
    packed = np.stack([part.astype("u1") for part in (a >> 4, a << 4 | b >> 8, b)], axis=-1)
    return packed.reshape(len(rows), -1)[:, : -(-rows.shape[1] * 3 // 2)]
