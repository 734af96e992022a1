"""This module estimates a trip's memory before it is read, so a batch starts only what fits."""

from collections.abc import Iterable
from contextlib import suppress

from jostle.batch.sources.source import Source, whole_origin
from jostle.errors import InputError
from jostle.methods import METHODS
from jostle.readers.discover.files import Files
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.trip import Trip

WORKING_SIZE = 3  # Reading and repairing a trip takes at most this many times its samples' bytes.
STREAMED_SIZE = 1 << 27  # bytes that are enough for a trip that is only read in blocks
LOOK_UP_ABOVE = 1 << 22  # bytes a trip; for smaller trips, asking HDF5 takes too long.


def _sample_bytes(source: Source, reader: ArchiveReader) -> int:
    """Estimate the size of the source's times and values in memory, in bytes."""
    origin = whole_origin(source.origin)
    if isinstance(origin, Trip):
        return sum(time.nbytes + values.nbytes for time, values in origin.streams.values())
    if isinstance(origin, Place):
        share = source.archive_bytes
        return max(share, reader.size(origin, look_up=share > LOOK_UP_ABOVE))
    if isinstance(origin, Files):
        from jostle.readers.discover.sizes import expected_size

        return expected_size(origin)
    return 0


def _stays_on_disk(source: Source) -> bool:
    """Return whether the source is a stored trip or a logger's file, or a stretch of one."""
    origin = whole_origin(source.origin)
    if isinstance(origin, Files):
        from jostle.readers.recording import is_loggers_file

        return is_loggers_file(origin)
    return isinstance(origin, Place)


def footprint(
    source: Source, reader: ArchiveReader, methods: Iterable[str] = (), *, streamed: bool = False
) -> int:
    """Estimate the bytes that a source needs while it is read and the `methods` run on it.

    The methods run one after another, so the one that needs the most memory decides. `streamed`
    says that the work reads the samples only in blocks, as `ingest` and the streaming methods do.
    """
    factor = max([WORKING_SIZE, *(METHODS[name].working_size for name in methods)])
    with suppress(InputError, OSError):  # Reading the trip will report the cause.
        size = int(factor * _sample_bytes(source, reader))
        if streamed and size > STREAMED_SIZE and _stays_on_disk(source):
            return STREAMED_SIZE
        return size
    return 0
