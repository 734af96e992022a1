"""How much a file may unpack to."""

from jostle.errors import InputError

MOST_UNPACKED = 128 << 30  # bytes; a week of five streams at 100 Hz is about 35 GiB
MOST_IN_MEMORY = 2 << 30  # bytes of a file inside a zip that cannot be read as a stream
# Real recordings shrink about tenfold at most. The ratio is only held against large contents.
HIGHEST_RATIO, ALWAYS_ALLOWED = 200, 64 << 20
MOST_COLUMNS = 4096  # in a Parquet, Arrow, MATLAB or NumPy file
DEEPEST = 32  # levels of structs and cells


def check_unpacked(unpacked: int, packed: int) -> None:
    if unpacked > MOST_UNPACKED:
        raise InputError(f"it unpacks to more than the limit of {MOST_UNPACKED >> 30} GiB")
    if unpacked > max(ALWAYS_ALLOWED, HIGHEST_RATIO * packed):
        raise InputError(f"it unpacks to more than the limit of {HIGHEST_RATIO} times its size")


def check_columns(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(f"more columns or variables than the limit of {MOST_COLUMNS}")


def check_depth(depth: int) -> None:
    if depth > DEEPEST:
        raise InputError(f"nested deeper than the limit of {DEEPEST} levels")
