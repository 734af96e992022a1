"""The memory that a trip will take, told before it is read, so that a batch takes on what fits."""

from collections.abc import Iterable
from contextlib import suppress

from jostle.batch.sources.source import Source, uncut
from jostle.errors import InputError
from jostle.methods import METHODS
from jostle.readers.discover.files import Files
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.trip import Trip

WORKING_SIZE = 3  # times its samples, that a trip takes at most while it is read and cleaned
LOOKED_UP = 1 << 22  # bytes; of a trip with less of its archive, asking HDF5 costs too much


def _sample_bytes(source: Source, reader: ArchiveReader) -> int:
    origin = uncut(source.origin)
    if isinstance(origin, Trip):
        return sum(time.nbytes + values.nbytes for time, values in origin.streams.values())
    if isinstance(origin, Place):
        return max(source.share, reader.size(origin, look_up=source.share > LOOKED_UP))
    if isinstance(origin, Files):
        from jostle.readers.discover.sizes import expected_size

        return expected_size(origin)
    return 0


def footprint(source: Source, reader: ArchiveReader, methods: Iterable[str] = ()) -> int:
    """In bytes. The `methods` run one after another, so the one that takes most decides."""
    times = max([WORKING_SIZE, *(METHODS[name].working_size for name in methods)])
    with suppress(InputError, OSError):  # reading it will give the cause
        return int(times * _sample_bytes(source, reader))
    return 0
