"""A `Run` gives every source a record in the journal, using threads or a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import closing
from itertools import islice
from typing import Any

from jostle.base.progress import progress_bar
from jostle.batch.analyze.examination import Examined, examine_all
from jostle.batch.job import Job
from jostle.batch.sources.footprint import footprint
from jostle.batch.sources.source import Source, Task
from jostle.engine.parallel import ordered_map
from jostle.engine.supervision import Supervision
from jostle.storage.archive.listing import Place
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.results.gathered import FinishedTrip
from jostle.storage.results.journal import NO_DIGEST, Journal, Outcome, Record

# A task holds several trips, because handing over one short trip costs as much as analysing it.
LARGEST_TASK = 64
TASKS_PER_WORKER = 64  # Each worker gets at least this many, so that all finish together.
Pending = Iterator[tuple[int, Source]]  # Each source comes with its position among the inputs.
Advance = Callable[[float], None]  # It moves the progress bar on by a number of trips.


def _finished(source: Source, stamp: int, record: Record) -> FinishedTrip:
    return FinishedTrip(source.mode, source.name, stamp, record, source.own_name)


class Run:
    """One pass of a job over its sources.

    `cluster` is a Dask client or a scheduler's address, or None for threads. The records before the
    offset `first_new` in the journal come from an earlier run.
    """

    def __init__(self, job: Job, journal: Journal, threads: int, cluster: Any) -> None:
        self._job, self._journal, self._threads, self._cluster = job, journal, threads, cluster
        self._finished: list[FinishedTrip | None] = []
        self.first_new = journal.size

    def finish(self, sources: Iterable[Source], progress: bool) -> list[FinishedTrip]:
        """Compute or reuse every source, and return the trips in the order of `sources`."""
        total = len(sources) if isinstance(sources, Sized) else None
        work = self._on_threads if self._cluster is None else self._on_cluster
        with progress_bar("Analysing", total, progress) as advance:
            work(self._skip_unchanged(sources, advance), total, advance)
        finished, self._finished = self._finished, []
        return [trip for trip in finished if trip]

    def _skip_unchanged(self, sources: Iterable[Source], advance: Advance) -> Pending:
        """Reuse the records of sources whose files are unchanged, and yield the other sources."""
        for position, source in enumerate(sources):
            may_change = isinstance(source.origin, Place) and source.origin.being_written
            record = None if may_change else self._journal.by_stamp.get(source.tagged_stamp)
            if record:
                self._finished.append(_finished(source, source.tagged_stamp, record))
                advance(1)
            else:
                self._finished.append(None)
                yield position, source

    def _record(self, done: Sequence[tuple[int, Source, Examined]]) -> None:
        """Append the new outcomes to the journal, and note the record of each trip."""
        new = [(stamp, outcome) for _, _, (stamp, outcome) in done if isinstance(outcome, Outcome)]
        records = iter(self._journal.append_all(new))
        known = self._journal.by_digest
        for position, source, (stamp, outcome) in done:
            record = next(records) if isinstance(outcome, Outcome) else known[outcome]
            self._finished[position] = _finished(source, stamp, record)

    def _on_threads(self, sources: Pending, total: int | None, advance: Advance) -> None:
        """Examine the sources on threads.

        A trip that fails beside others may have lacked memory, so it is tried again alone.
        """
        threads = self._threads
        parsers = max(1, threads // (total or threads))  # With few trips, idle threads help parse.
        # Listed sources cost nothing to queue, and then one long trip holds no other thread up.
        ahead = 64 if total else 2
        failed = self._examine(_tasks(sources, total, threads), threads, parsers, ahead, advance)
        if failed:
            self._examine(([item] for item in failed), 1, 1, 1, advance)

    def _examine(
        self, tasks: Iterable[Task], threads: int, parsers: int, ahead: int, advance: Advance
    ) -> Task:
        """Run the tasks, and return the sources to try again. On one thread there are none.

        `parsers` threads may parse each recording, and each thread has up to `ahead` tasks queued.
        """
        job, known = self._job, self._journal.by_digest
        failed: Task = []
        supervision = Supervision(self._journal.folder, advance)
        streamed = all(step.in_core and step.in_core.streams for step in job.steps.values())

        def work(task: Task) -> None:
            sources = [source for _, source in task]
            for results in examine_all(sources, job, reader, known, parsers, supervision.watching):
                if supervision.stopped:
                    return
                settled = []
                for number, examined in results:
                    if threads > 1 and _is_worth_retrying(examined):
                        failed.append(task[number])
                    else:
                        settled.append((*task[number], examined))
                self._record(settled)
                advance(len(settled))

        def size(task: Task) -> int:
            return max(
                footprint(source, reader, job.methods, streamed=streamed) for _, source in task
            )

        done = ordered_map(work, tasks, threads, ahead, size=size if threads > 1 else None)
        with ArchiveReader() as reader, closing(done), supervision:
            for _ in done:
                pass
        return failed

    def _on_cluster(self, sources: Pending, total: int | None, advance: Advance) -> None:
        """Examine the sources on the Dask cluster."""
        from jostle.batch.analyze.cluster import connected, examine_on_cluster

        with connected(self._cluster) as client:
            tasks = _tasks(sources, total, max(1, sum(client.nthreads().values())))
            results = examine_on_cluster(client, tasks, self._job, list(self._journal.by_digest))
            with closing(results):
                for result in results:
                    self._record([result])
                    advance(1)


def _is_worth_retrying(examined: Examined) -> bool:
    """Return whether the trip failed for a reason that may not lie in its samples.

    Such an outcome has no digest. That includes any failure to read, because each library reports a
    lack of memory in its own way.
    """
    return isinstance(examined.outcome, Outcome) and examined.outcome.digest == NO_DIGEST


def _tasks(sources: Pending, total: int | None, workers: int) -> Iterator[Task]:
    """Group the sources into tasks. If their `total` is not known, each task has one source."""
    size = min(max((total or 0) // (workers * TASKS_PER_WORKER), 1), LARGEST_TASK)
    while task := list(islice(sources, size)):
        yield task
