"""This module examines trips on a Dask cluster. Workers read the inputs and send back rows."""

import pickle
import time
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import chain
from pkgutil import resolve_name
from typing import Any
from uuid import uuid4

from jostle.batch.analyze.examination import Examined, examine_all
from jostle.batch.analyze.outcomes import refusal
from jostle.batch.job import Job, code_fingerprint
from jostle.batch.sources.source import Source, Task, tags_of
from jostle.batch.sources.stretches import with_absolute_paths, with_cuts_together
from jostle.errors import InputError, SettingError
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.fingerprints import NO_STAMP
from jostle.trip import Trip

try:
    from distributed import Client, KilledWorker, as_completed
except ImportError:
    raise SettingError(
        'a scheduler needs Dask: install jostle with its extra, as in pip install ".[dask]"'
    ) from None

CONNECT_TIMEOUT = 10  # s
TASKS_AHEAD = 4  # This is for each thread of the cluster. More would only pile up results there.
_ENTRY = "jostle.batch.analyze.cluster:examine_packed"
# A worker dies if it cannot unpickle a task. So a task uses only the standard library, and imports
# jostle as it runs. A failed import is then an ordinary error.
_TASK = "resolve_name(entry)(code, request, known)"
_OTHER_VERSION = "a Dask worker has another version of jostle; install the same one everywhere"


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """Yield a Dask client for an address or a client. A client that was given stays open."""
    if isinstance(scheduler, Client):
        yield scheduler
        return
    try:
        client = Client(scheduler, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None
    with client:
        yield client


class _OpaqueResult:
    """A wrapper that keeps Dask from searching a result and taking its tuples apart."""

    def __init__(self, value: Any) -> None:
        self.value = value


def examine_packed(code: int, request: bytes, known: frozenset[bytes]) -> _OpaqueResult:
    """Examine the pickled sources of one task. This function runs on a worker.

    `code` is the client's `code_fingerprint`, and `known` holds the digests in the journal.
    """
    if code != code_fingerprint(compiled=False):
        raise InputError(_OTHER_VERSION)
    sources, job = pickle.loads(request)
    with ArchiveReader() as reader:
        results = dict(chain.from_iterable(examine_all(sources, job, reader, known)))
    return _OpaqueResult([results[number] for number in range(len(sources))])


def _not_installed(where: str, error: ImportError) -> InputError:
    return InputError(
        f"{where} cannot import jostle ({error}); install the same jostle as here, with its extra "
        "[dask], in the Python that runs there"
    )


def _check_scheduler(client: Any) -> None:
    """Check that the scheduler can import jostle, since Dask needs the client's packages there."""
    try:
        client.run_on_scheduler(resolve_name, "jostle:__version__")
    except ImportError as error:
        raise _not_installed(f"the Dask scheduler {client.scheduler.address}", error) from None
    except Exception:  # A scheduler may be set up to run no code itself.
        return


def _workers_without_jostle(client: Any) -> str:
    """Name the workers that cannot import jostle, as the subject of a sentence."""
    lacking = []
    with suppress(Exception):  # The message is useful even without the addresses.
        answers = client.run(resolve_name, f"{_ENTRY}.__name__", on_error="return")
        lacking = sorted(name for name in answers if isinstance(answers[name], ImportError))
    others = f", like {len(lacking) - 1:,} more," if len(lacking) > 1 else ""
    return f"the Dask worker {lacking[0]}{others}" if lacking else "a Dask worker"


def _result(client: Any, future: Any) -> list[Examined] | None:
    """Return the results of a task, or None if the workers that had it died."""
    try:
        return list(future.result().value)
    except KilledWorker:
        return None
    except ImportError as error:
        raise _not_installed(_workers_without_jostle(client), error) from None
    except AttributeError:  # The worker's jostle does not have `_ENTRY`.
        raise InputError(_OTHER_VERSION) from None
    finally:
        future.release()


def _refuse_after_deaths(source: Source, job: Job) -> Examined:
    """Return the refusal of a trip that killed every worker that tried it."""
    with ArchiveReader() as reader:
        trip = Trip(tags=tags_of(source, reader))
    why = "every worker that tried it died, perhaps for lack of memory"
    return Examined(NO_STAMP, refusal(job, why, trip))


def examine_on_cluster(
    client: Any, tasks: Iterator[Task], job: Job, digests: list[bytes]
) -> Generator[tuple[int, Source, Examined], None, None]:
    """Yield the position, the source and the result of each trip, in the order that they finish.

    The tasks of a lost worker move to another one. Dask blames a death on every task that the
    worker had, even those in its queue. So the trips of tasks that it gives up on are tried again
    at the end, each with nothing else running. A trip that still kills its workers is refused.
    """
    _check_scheduler(client)
    tasks = with_cuts_together(tasks, lambda item: item[1].origin)
    # Unlike scattered data, a task's result can be remade when its worker is lost.
    known = client.submit(pickle.loads, pickle.dumps(frozenset(digests)), pure=False)
    running: dict[Any, Task] = {}
    suspects: deque[tuple[int, Source]] = deque()
    finishing = as_completed(loop=client.loop)
    capacity, counted_at = 0, -1.0

    def submit(task: Task) -> None:
        sources = [source._replace(origin=with_absolute_paths(source.origin)) for _, source in task]
        names = {
            "resolve_name": resolve_name,
            "entry": _ENTRY,
            "code": code_fingerprint(compiled=False),
            "request": pickle.dumps((sources, job)),
            "known": known,
        }
        future = client.submit(eval, _TASK, names, key=f"jostle-{uuid4().hex}")
        running[future] = task
        finishing.add(future)

    try:
        while True:
            if time.monotonic() - counted_at > 1:  # Workers may join or leave at any time.
                capacity = TASKS_AHEAD * max(1, sum(client.nthreads().values()))
                counted_at = time.monotonic()
            while len(running) < capacity and (task := next(tasks, None)):
                submit(task)
            alone = not running
            if alone:
                if not suspects:
                    return
                submit([suspects.popleft()])
            future = next(finishing)
            task = running.pop(future)
            results = _result(client, future)
            if results is None:
                if not alone:
                    suspects += task
                    continue
                results = [_refuse_after_deaths(task[0][1], job)]
            for (position, source), examined in zip(task, results, strict=True):
                yield position, source, examined
    except (CancelledError, OSError) as error:
        raise InputError(
            f"the Dask cluster failed ({error}); run again to go on from here"
        ) from None
    finally:
        for future in (known, *running):
            future.release()
