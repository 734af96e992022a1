"""About how many bytes of samples a recording will give."""

from pathlib import Path

from jostle.readers.devices.finding import expected_samples
from jostle.readers.discover.files import Files

SAMPLE = 32  # bytes: a time and three values
SMALL = 1 << 16  # bytes
# Numbers take about the room of their text, which packs to a third. A zip may hold a logger's file.
UNPACKING = {".gz": 4, ".zip": 8, ".xlsx": 4, ".parquet": 4, ".npz": 4, ".mat": 4}


def _of_file(path: Path) -> int:
    size = path.stat().st_size
    if size > SMALL and (samples := expected_samples(path)):
        return SAMPLE * samples
    return size * UNPACKING.get(path.suffix.lower(), 1)


def expected_size(files: Files) -> int:
    return sum(map(_of_file, files.contents()))
