"""This module computes hashes that tell whether an input is the same as in an earlier run.

A checksum covers the samples. A stamp covers only what the file system knows about the files, so
it needs no reading.
"""

import os
import time
from collections.abc import Iterable
from pathlib import Path

from xxhash import xxh3_64, xxh3_64_intdigest

from jostle.trip import Stream

NO_STAMP = 0
# File times advance in ticks, so a second change within the same tick would go unnoticed.
FINE_TICK, COARSE_TICK = 0.02, 3.0  # s


def checksum(stream: Stream) -> str:
    """Return the XXH3-64 hash of the times and then the values, as little-endian float64."""
    state = xxh3_64(stream.time.data)
    state.update(stream.values.data)
    return state.hexdigest()


def fingerprint(value: object) -> int:
    """Return a hash of the value's `repr`, which includes the names of its classes and fields."""
    return xxh3_64_intdigest(ascii(value).encode())


def stamp_of_trip(stamp: int, part: bytes) -> int:
    """Return the stamp of one trip in a file, from the file's stamp and the trip's HDF5 group."""
    return xxh3_64_intdigest(part, stamp)


def stamp(files: Iterable[Path], *context: object) -> int:
    """Return a hash that changes when `context` changes or any of the files is written.

    It includes each file's change time (ctime), which cannot be set back as the modification time
    can. The result is `NO_STAMP` if a file is missing, or too new for its times to be trusted.
    """
    try:
        stats = [(os.fspath(file.absolute()), file.stat()) for file in files]
    except OSError:
        return NO_STAMP
    newest = max((stat.st_ctime_ns for _, stat in stats), default=0)
    age = (time.time_ns() - newest) / 1e9
    has_coarse_ticks = newest % 10**7 == 0
    if not stats or age < 0 or (has_coarse_ticks and age < COARSE_TICK):
        return NO_STAMP
    if age < FINE_TICK:
        time.sleep(FINE_TICK - age)
    facts = [(name, s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for name, s in stats]
    return fingerprint((facts, context))
