"""This module estimates how much memory the samples of a recording will take."""

from pathlib import Path

from jostle.readers.devices.finding import expected_samples
from jostle.readers.discover.files import Files

SAMPLE_SIZE = 32  # bytes, for a time and three values
SMALL_FILE = 1 << 16  # bytes
# Numbers take about as much memory as their text, which compresses to a third of its size.
# A zip expands more, because it may hold a logger's compact file.
EXPANSION = {".gz": 4, ".zip": 8, ".xlsx": 4, ".parquet": 4, ".npz": 4, ".mat": 4}


def _size_in_memory(path: Path) -> int:
    size = path.stat().st_size
    if size > SMALL_FILE and (samples := expected_samples(path)):
        return SAMPLE_SIZE * samples
    return size * EXPANSION.get(path.suffix.lower(), 1)


def expected_size(files: Files) -> int:
    """Return about how many bytes the recording's samples will take, without reading them."""
    return sum(map(_size_in_memory, files.contents()))
