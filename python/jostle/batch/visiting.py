"""Does some work on each trip of a batch, where the outcome is small and nothing is journalled."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import closing
from contextvars import copy_context
from functools import partial
from typing import TypeVar

from jostle.batch.footprint import footprint
from jostle.batch.sources import Needs, Source, load, reason
from jostle.engine.parallel import ordered_map
from jostle.readers.options import ReadOptions
from jostle.storage.archive_reader import ArchiveReader
from jostle.trip import Trip

T = TypeVar("T")


def visited(
    sources: Iterable[Source], work: Callable[[Source, Trip], T], options: ReadOptions, threads: int
) -> Iterator[tuple[Source, T | str]]:
    """Each source in order, with its outcome or the reason for refusing it. It needs `linear`."""
    parsers = max(1, threads // (len(sources) or 1)) if isinstance(sources, Sized) else 1
    context = copy_context()  # which holds the engine

    def visit(source: Source) -> tuple[Source, T | str]:
        try:
            trip = load(source, reader, options, Needs(only_linear=True), parsers).trip
            return source, context.copy().run(work, source, trip)
        except Exception as error:
            return source, reason(error)

    with ArchiveReader() as reader:
        size = partial(footprint, reader=reader)
        with closing(ordered_map(visit, sources, threads, size=size)) as done:
            yield from done
