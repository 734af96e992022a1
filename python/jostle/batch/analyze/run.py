"""Gets every source a record in the journal, on threads or on a cluster."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import closing
from itertools import islice
from typing import Any

from jostle.base.progress import progress_bar
from jostle.batch.analyze.examination import Examined
from jostle.batch.analyze.plain_trips import examine_all
from jostle.batch.job import Job
from jostle.batch.sources.footprint import footprint
from jostle.batch.sources.source import Source, Task
from jostle.engine.parallel import ordered_map
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.results.gathered import Finished
from jostle.storage.results.journal import NO_DIGEST, Journal, Outcome, Record

LARGEST_TASK = 64  # trips; handing over one short trip costs as much as analysing it
TASKS_PER_WORKER = 64  # at least, so that the workers finish together


def _finished(source: Source, stamp: int, record: Record) -> Finished:
    return Finished(source.mode, source.name, stamp, record, source.own_name)


class Run:
    def __init__(self, job: Job, journal: Journal, threads: int, cluster: Any) -> None:
        self._job, self._journal, self._threads, self._cluster = job, journal, threads, cluster
        self._finished: list[Finished | None] = []
        self.first_new = journal.size  # records before this offset are reused ones

    def finish(self, sources: Iterable[Source], progress: bool) -> list[Finished]:
        """In the order of `sources`."""
        total = len(sources) if isinstance(sources, Sized) else None
        work = self._on_threads if self._cluster is None else self._on_cluster
        with progress_bar("Analysing", total, progress) as advance:
            work(self._changed(sources, advance), total, advance)
        finished, self._finished = self._finished, []
        return [trip for trip in finished if trip]

    def _changed(
        self, sources: Iterable[Source], advance: Callable[[int], None]
    ) -> Iterator[tuple[int, Source]]:
        for place, source in enumerate(sources):
            live = isinstance(source.origin, Place) and source.origin.being_written
            record = None if live else self._journal.by_stamp.get(source.tagged_stamp)
            self._finished.append(record and _finished(source, source.tagged_stamp, record))
            if record:
                advance(1)
            else:
                yield place, source

    def _keep(self, done: Sequence[tuple[int, Source, Examined]]) -> None:
        new = [(stamp, each) for _, _, (stamp, each) in done if isinstance(each, Outcome)]
        records = iter(self._journal.append_all(new))
        for place, source, (stamp, each) in done:
            record = next(records) if isinstance(each, Outcome) else self._journal.by_digest[each]
            self._finished[place] = _finished(source, stamp, record)

    def _on_threads(
        self,
        sources: Iterator[tuple[int, Source]],
        total: int | None,
        advance: Callable[[int], None],
    ) -> None:
        """A trip that fails beside others may have lacked memory, so it is tried again alone."""
        threads = self._threads
        parsers = max(1, threads // (total or threads))  # threads that few trips leave idle
        # Listed sources cost nothing to queue, and then one long trip holds no other thread up.
        tasks, ahead = _tasks(sources, total, threads), 64 if total else 2
        if failed := self._examine(tasks, threads, parsers, ahead, advance):
            self._examine(([item] for item in failed), 1, 1, 1, advance)

    def _examine(
        self,
        tasks: Iterable[Task],
        threads: int,
        parsers: int,
        ahead: int,
        advance: Callable[[int], None],
    ) -> Task:
        """Returns the sources that deserve another try. On one thread there are none."""
        job, known = self._job, self._journal.by_digest
        failed: Task = []
        stopped = threading.Event()

        def work(task: Task) -> None:
            for some in examine_all([source for _, source in task], job, reader, known, parsers):
                if stopped.is_set():
                    return
                settled = []
                for number, examined in some:
                    if threads > 1 and _may_go_better(examined):
                        failed.append(task[number])
                    else:
                        settled.append((*task[number], examined))
                self._keep(settled)
                advance(len(settled))

        def size(task: Task) -> int:
            return max(footprint(source, reader, job.methods) for _, source in task)

        done = ordered_map(work, tasks, threads, ahead, size=size if threads > 1 else None)
        with ArchiveReader(recycle=True) as reader, closing(done):
            try:
                for _ in done:
                    pass
            finally:
                stopped.set()
        return failed

    def _on_cluster(
        self,
        sources: Iterator[tuple[int, Source]],
        total: int | None,
        advance: Callable[[int], None],
    ) -> None:
        from jostle.batch.analyze.cluster import connected, examine_on

        with connected(self._cluster) as client:
            tasks = _tasks(sources, total, max(1, sum(client.nthreads().values())))
            with closing(
                examine_on(client, tasks, self._job, list(self._journal.by_digest))
            ) as done:
                for each in done:
                    self._keep([each])
                    advance(1)


def _may_go_better(examined: Examined) -> bool:
    """An outcome has no digest if its failure need not come from the trip's samples.

    That includes any failure to read, as libraries report a lack of memory in ways of their own.
    """
    return isinstance(examined.outcome, Outcome) and examined.outcome.digest == NO_DIGEST


def _tasks(
    sources: Iterator[tuple[int, Source]], total: int | None, workers: int
) -> Iterator[Task]:
    size = min(max((total or 0) // (workers * TASKS_PER_WORKER), 1), LARGEST_TASK)
    while task := list(islice(sources, size)):
        yield task
