"""Writes a synthetic Axivity file (.cwa)."""

from datetime import datetime

import numpy as np

from jostle.demo.loggers.encoding import START, WEARER, Array, as_counts, clock_seconds

_BLOCK = np.dtype(
    [
        *[("marker", "S4"), ("fraction", "<u2"), ("session", "<u4"), ("sequence", "<u4")],
        *[("time", "<u4"), ("scales", "<u2"), ("temperature", "<u2"), ("events", "u1")],
        *[("battery", "u1"), ("rate", "u1"), ("layout", "u1"), ("dated", "<i2"), ("count", "<u2")],
        *[("data", "u1", 480), ("checksum", "<u2")],
    ]
)


def _pack_10_bits(counts: Array) -> Array:
    """Pack each sample into 32 bits: 10 for each axis, and 2 for a shared exponent."""
    largest = np.maximum(counts, ~counts).max(axis=1)
    exponent = sum((largest >= limit).astype("<i2") for limit in (512, 1024, 2048))
    x, y, z = (((counts[:, axis] >> exponent) & 1023).astype("<u4") for axis in range(3))
    return np.asarray(x | y << 10 | z << 20 | np.asarray(exponent, "<u4") << 30)


def _pack_times(seconds: Array) -> Array:
    """Pack each time into 32 bits: the year from 2000, month, day, hour, minute and second."""
    moments = seconds.astype(np.int64).astype("M8[s]")
    years, months, days = (moments.astype(f"M8[{unit}]") for unit in "YMD")
    time = (moments - days).astype(int)
    date = (years.astype(int) - 30) << 9 | (months - years).astype(int) + 1 << 5
    date |= (days - months).astype(int) + 1
    return np.asarray(date << 17 | time // 3600 << 12 | time // 60 % 60 << 6 | time % 60)


def axivity_file(
    total: Array,
    start: datetime = START,
    rate: float = 100,
    *,
    gyro: Array | None = None,
    packed: bool = True,
    whole_seconds: bool = False,
) -> bytes:
    """Return the bytes of a .cwa.

    `rate` is the true rate, which must be near 3200 Hz divided by a power of two. `gyro` is in °/s.
    With `packed`, a sample without a gyroscope takes 32 bits. With `whole_seconds`, the times of
    the blocks have no fraction.
    """
    if gyro is not None:
        rows, layout = np.hstack([as_counts(gyro, 32.768, 16), as_counts(total, 4096, 16)]), 0x62
    elif packed:
        rows, layout = _pack_10_bits(as_counts(total, 256, 13))[:, None], 0x30
    else:
        rows, layout = as_counts(total, 256, 16), 0x32
    size = 480 // rows[0].nbytes  # samples in a block
    halvings = round(np.log2(3200 / rate))
    blocks = np.zeros(-(-len(rows) // size), _BLOCK)
    first = np.arange(len(blocks)) * size
    padded = np.pad(rows, ((0, -len(rows) % size), (0, 0)))
    blocks["data"] = np.ascontiguousarray(padded).view("u1").reshape(-1, 480)
    blocks["marker"] = b"AX\xfc\x01"
    blocks["layout"] = layout
    blocks["rate"] = 0x4F - halvings
    blocks["sequence"] = first // size
    blocks["count"] = np.minimum(size, len(rows) - first)
    blocks["scales"] = 0 if gyro is None else 4 << 13 | 3 << 10
    blocks["temperature"] = 260
    fraction, second = np.modf(clock_seconds(start) + (first + size) / rate)
    ticks = np.floor(fraction * 32768)
    if whole_seconds:
        blocks["dated"] = size - np.rint(fraction * rate)
    else:
        blocks["dated"] = size - np.floor(ticks / 32768 * 3200 / 2**halvings)
        blocks["fraction"] = ticks + 32768
    blocks["time"] = _pack_times(second)
    blocks["events"] = first == 0
    blocks["checksum"] = -blocks.view("<u2").reshape(-1, 256).sum(axis=1, dtype="<u2")

    header = bytearray(b"MD\xfc\x03".ljust(64, b"\0") + f"_sn={WEARER}".encode().ljust(960))
    header[4], header[35] = (0, 0) if gyro is None else (0x64, 3)
    header[36] = 0x4F - halvings
    return bytes(header) + blocks.tobytes()
