"""Limits on what a file may unpack to, so that a small file cannot use up the memory."""

from jostle.errors import InputError
from jostle.trip import MOST_SAMPLES

MOST_UNPACKED = 128 << 30  # bytes. A week of five streams at 100 Hz is about 35 GiB.
MOST_IN_MEMORY = 2 << 30  # bytes of a file inside a zip that cannot be read as a stream
HIGHEST_RATIO = 200  # Compression makes real recordings about ten times smaller at most.
ALWAYS_ALLOWED = 64 << 20  # bytes. Up to this unpacked size, the ratio does not matter.
MOST_COLUMNS = 4096  # in a Parquet, Arrow, MATLAB or NumPy file
DEEPEST = 32  # levels of structs and cells


def check_unpacked(unpacked: int, packed: int) -> None:
    """Refuse a file of `packed` bytes if the `unpacked` bytes are too many."""
    if unpacked > MOST_UNPACKED:
        raise InputError(f"it unpacks to more than the limit of {MOST_UNPACKED >> 30} GiB")
    if unpacked > max(ALWAYS_ALLOWED, HIGHEST_RATIO * packed):
        raise InputError(f"it unpacks to more than the limit of {HIGHEST_RATIO} times its size")


def check_rows(rows: int) -> None:
    """Refuse a table that has too many rows."""
    if rows > MOST_SAMPLES:
        raise InputError(f"more rows than the limit of {MOST_SAMPLES:,}; split the recording")


def check_columns(columns: int) -> None:
    """Refuse a file that has too many columns or variables."""
    if columns > MOST_COLUMNS:
        raise InputError(f"more columns or variables than the limit of {MOST_COLUMNS}")


def check_depth(depth: int) -> None:
    """Refuse a file whose values are nested too deeply."""
    if depth > DEEPEST:
        raise InputError(f"nested deeper than the limit of {DEEPEST} levels")
