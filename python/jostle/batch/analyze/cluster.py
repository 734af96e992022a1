"""Examines trips on a Dask cluster. Workers read the inputs themselves and send back results."""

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

from jostle.batch.analyze.examination import Examined, refusal
from jostle.batch.analyze.plain_trips import examine_all
from jostle.batch.job import Job, code_fingerprint
from jostle.batch.sources.source import Source, Task, tags_of
from jostle.batch.sources.stretches import with_cuts_together
from jostle.errors import InputError, SettingError
from jostle.readers.discover.files import Files
from jostle.storage.archive.listing import Place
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
TASKS_AHEAD = 4  # for each thread of the cluster; more would only pile up results there
_ENTRY = "jostle.batch.analyze.cluster:examine_packed"
# A worker dies of a task that it cannot unpickle. So a task is made of the standard library alone,
# and imports jostle as it runs, when a failure is an ordinary error.
_TASK = "resolve_name(entry)(code, request, known)"
_OTHER_VERSION = "a Dask worker has another version of jostle; install the same one everywhere"


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A client that was given stays open."""
    if isinstance(scheduler, Client):
        yield scheduler
        return
    try:
        client = Client(scheduler, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None
    with client:
        yield client


class _Sealed:
    """Keeps Dask from searching a result and taking its tuples apart."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _portable(source: Source) -> Source:
    """A worker has a working folder of its own."""
    if isinstance(origin := source.origin, Place):
        return source._replace(origin=origin._replace(file=origin.file.absolute()))
    if isinstance(origin, Files):
        return source._replace(origin=Files(tuple(path.absolute() for path in origin.paths)))
    return source


def examine_packed(code: int, request: bytes, known: frozenset[bytes]) -> _Sealed:
    """Runs on a worker."""
    if code != code_fingerprint(compiled=False):
        raise InputError(_OTHER_VERSION)
    sources, job = pickle.loads(request)
    with ArchiveReader() as reader:
        found = dict(chain.from_iterable(examine_all(sources, job, reader, known)))
    return _Sealed([found[number] for number in range(len(sources))])


def _not_installed(where: str, error: ImportError) -> InputError:
    return InputError(
        f"{where} cannot import jostle ({error}); install the same jostle as here, with its extra "
        "[dask], in the Python that runs there"
    )


def _check_scheduler(client: Any) -> None:
    """Dask supports only clusters whose scheduler has the client's packages."""
    try:
        client.run_on_scheduler(resolve_name, "jostle:__version__")
    except ImportError as error:
        raise _not_installed(f"the Dask scheduler {client.scheduler.address}", error) from None
    except Exception:  # a scheduler may be set up to run nothing itself
        return


def _lacking_workers(client: Any) -> str:
    lacking = []
    with suppress(Exception):  # the advice holds without the addresses
        answers = client.run(resolve_name, f"{_ENTRY}.__name__", on_error="return")
        lacking = sorted(name for name, each in answers.items() if isinstance(each, ImportError))
    others = f", like {len(lacking) - 1:,} more," if len(lacking) > 1 else ""
    return f"the Dask worker {lacking[0]}{others}" if lacking else "a Dask worker"


def _result(client: Any, future: Any) -> list[Examined] | None:
    """None if the workers that had the task died."""
    try:
        return list(future.result().value)
    except KilledWorker:
        return None
    except ImportError as error:
        raise _not_installed(_lacking_workers(client), error) from None
    except AttributeError:  # its jostle has no such entry
        raise InputError(_OTHER_VERSION) from None
    finally:
        future.release()


def _killer(source: Source, job: Job) -> Examined:
    with ArchiveReader() as reader:
        trip = Trip(tags=tags_of(source, reader))
    why = "every worker that tried it died, perhaps for lack of memory"
    return Examined(NO_STAMP, refusal(job, why, trip))


def examine_on(
    client: Any, tasks: Iterator[Task], job: Job, digests: list[bytes]
) -> Generator[tuple[int, Source, Examined], None, None]:
    """As they finish. A lost worker's tasks move; a trip that keeps killing workers is refused.

    Dask blames a death on every task that the worker had, even those in its queue. So the trips of
    tasks that it gives up on are tried again at the end, each with nothing else running.
    """
    _check_scheduler(client)
    tasks = with_cuts_together(tasks, lambda item: item[1].origin)
    # Unlike scattered data, a task's result can be remade when its worker is lost.
    known = client.submit(pickle.loads, pickle.dumps(frozenset(digests)), pure=False)
    running: dict[Any, Task] = {}
    suspects: deque[tuple[int, Source]] = deque()
    finishing, room, counted = as_completed(loop=client.loop), 0, -1.0

    def submit(task: Task) -> None:
        names = {
            "resolve_name": resolve_name,
            "entry": _ENTRY,
            "code": code_fingerprint(compiled=False),
            "request": pickle.dumps(([_portable(source) for _, source in task], job)),
            "known": known,
        }
        running[future := client.submit(eval, _TASK, names, key=f"jostle-{uuid4().hex}")] = task
        finishing.add(future)

    try:
        while True:
            if time.monotonic() - counted > 1:  # workers come and go
                room = TASKS_AHEAD * max(1, sum(client.nthreads().values()))
                counted = time.monotonic()
            while len(running) < room and (task := next(tasks, None)):
                submit(task)
            if alone := not running:
                if not suspects:
                    return
                submit([suspects.popleft()])
            task = running.pop(future := next(finishing))
            if (found := _result(client, future)) is None:
                if not alone:
                    suspects += task
                    continue
                found = [_killer(task[0][1], job)]
            for (place, source), examined in zip(task, found, strict=True):
                yield place, source, examined
    except (CancelledError, OSError) as error:
        raise InputError(
            f"the Dask cluster failed ({error}); run again to go on from here"
        ) from None
    finally:
        for future in (known, *running):
            future.release()
