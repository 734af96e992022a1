"""Ways to tell that an input is the one seen before."""

import os
import time
from collections.abc import Iterable
from pathlib import Path

from xxhash import xxh3_64, xxh3_64_intdigest

from jostle.trip import Stream

NO_STAMP = 0
# A file's times move in ticks, so one changed within a tick of its stamp would look unchanged.
FINE_TICK, COARSE_TICK = 0.02, 3.0  # s


def checksum(stream: Stream) -> str:
    """XXH3-64 of the times, then the values, as little-endian float64."""
    state = xxh3_64(stream.time.data)
    state.update(stream.values.data)
    return state.hexdigest()


def fingerprint(value: object) -> int:
    return xxh3_64_intdigest(ascii(value).encode())


def of_part(stamp: int, part: bytes) -> int:
    """The stamp of one trip in a file."""
    return xxh3_64_intdigest(part, stamp)


def stamp(files: Iterable[Path], *context: object) -> int:
    """Changes with any write: a file's change time, unlike its date, cannot be set back."""
    try:
        stats = [(os.fspath(file.absolute()), file.stat()) for file in files]
    except OSError:
        return NO_STAMP
    newest = max((stat.st_ctime_ns for _, stat in stats), default=0)
    age = (time.time_ns() - newest) / 1e9
    if not stats or age < 0 or (newest % 10**7 == 0 and age < COARSE_TICK):
        return NO_STAMP
    if age < FINE_TICK:
        time.sleep(FINE_TICK - age)
    facts = [(name, s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for name, s in stats]
    return fingerprint((facts, context))
