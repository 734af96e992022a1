"""This module runs a function on each trip of a batch. It keeps no journal of the outcomes."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import closing
from contextvars import copy_context
from functools import partial
from pathlib import Path
from tempfile import gettempdir
from typing import TypeVar

from jostle.batch.sources.footprint import footprint
from jostle.batch.sources.source import Needs, Source, open_source, reason
from jostle.engine.parallel import ordered_map
from jostle.engine.supervision import Supervision
from jostle.readers.options import ReadOptions
from jostle.signal.open_trip import OpenTrip
from jostle.storage.archive.reader import ArchiveReader

T = TypeVar("T")


def map_over_trips(
    sources: Iterable[Source],
    work: Callable[[Source, OpenTrip], T],
    options: ReadOptions,
    threads: int,
) -> Iterator[tuple[Source, T | str]]:
    """Yield each source in order, with the result of `work` or the reason for refusing it.

    If a trip recorded `linear`, its other streams may not be read.
    """
    parsers = max(1, threads // (len(sources) or 1)) if isinstance(sources, Sized) else 1
    context = copy_context()  # The threads need the caller's choice of engine.

    def visit(source: Source, alone: bool = threads == 1) -> tuple[Source, T | str]:
        try:
            needs = Needs(only_linear=True)
            with supervision.watching():
                opened = open_source(source, reader, options, needs, 1 if alone else parsers)
                return source, context.copy().run(work, source, opened)
        except Exception as error:
            if isinstance(error, MemoryError) and not alone:
                raise  # It is tried again when no other trip is in progress.
            return source, reason(error)

    with ArchiveReader() as reader, Supervision(Path(gettempdir()), lambda _: None) as supervision:
        size = partial(footprint, reader=reader)
        again = partial(visit, alone=True)
        with closing(ordered_map(visit, sources, threads, size=size, again=again)) as done:
            yield from done
