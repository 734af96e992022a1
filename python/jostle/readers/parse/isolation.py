"""Run a library in another process, so that a damaged file cannot stop a batch.

SciPy's MATLAB reader and HDF5 can crash or loop forever on such a file, and all of these libraries
allocate as much memory as a file declares. A worker process is kept for the next file, because its
imports are slow.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from jostle.errors import InputError
from jostle.readers.parse.limits import HIGHEST_RATIO
from jostle.readers.parse.series import Sheet

PathOrBytes = Path | bytes  # A file inside a zip has no path, so it is given as its contents.
SheetReader = Callable[[str, PathOrBytes], list[Sheet]]
Answer = list[Sheet] | InputError

SPARE_MEMORY = 1 << 30  # bytes, besides what the file may unpack to
SPARE_SECONDS = 20  # s of processor time, besides what the file's size allows
BYTES_PER_SECOND = 100_000

_WORKER_CODE = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from jostle.readers.parse.isolation import serve; serve()"
)
_idle: list[subprocess.Popen[bytes]] = []


def size_of(file: PathOrBytes) -> int:
    """Return the size of a file in bytes."""
    return len(file) if isinstance(file, bytes) else file.stat().st_size


def require_extra(module: str, extra: str, what: str) -> None:
    """Refuse the file if `module` is not installed. `what` names the thing that needs it."""
    if find_spec(module) is None:
        raise InputError(f"{what} needs an extra: pip install 'jostle[{extra}]'")


def _set_limits(size: int) -> None:
    """Limit the processor time and memory of this process, for a file of `size` bytes."""
    import resource

    signal.setitimer(signal.ITIMER_PROF, SPARE_SECONDS + size / BYTES_PER_SECOND)
    with suppress(OSError, ValueError):  # Only Linux has /proc, and the hard limit may be lower.
        used = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        limit = used + SPARE_MEMORY + HIGHEST_RATIO * size
        _, hard_limit = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (limit, hard_limit))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _read_or_refuse(reader: SheetReader, kind: str, name: str, file: PathOrBytes) -> Answer:
    """Return the file's sheets, or the error that the parent process should raise."""
    try:
        _set_limits(size_of(file))
        return reader(name, file)
    except InputError as error:
        return error
    except MemoryError:
        return InputError(
            f"it declares more data than the limit of {HIGHEST_RATIO} times its size, "
            "or than fits in memory"
        )
    except ImportError as error:
        return InputError(f"the library for {kind} files cannot be loaded ({error})")
    except Exception as error:  # A damaged file can make these libraries raise any exception.
        detail = str(error).strip()[:200] or type(error).__name__
        return InputError(f"a damaged {kind} file, or one cut short ({detail})")
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def serve() -> None:
    """Answer requests in a worker process, until its parent closes the pipe or dies."""
    warnings.simplefilter("ignore")
    requests, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not reach the pipe.
    answers.write(b"\0")
    answers.flush()
    while requests.peek(1):
        pickle.dump(_read_or_refuse(*pickle.load(requests)), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()


def _stop(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    with suppress(OSError), worker:  # Leaving the block closes the pipes and waits for the end.
        pass


def _take_worker() -> subprocess.Popen[bytes]:
    """Return an idle worker that is still alive, or else start a new one."""
    with suppress(IndexError):  # The list may be empty, or another thread may empty it.
        while (worker := _idle.pop()).poll() is not None:
            _stop(worker)
        return worker
    worker = subprocess.Popen(
        [sys.executable, "-c", _WORKER_CODE, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # Threads and reserved arenas would count against the limit on memory.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"},
    )
    assert worker.stdout
    while (mark := worker.stdout.read(1)) != b"\0":  # Python's start-up files may print first.
        if not mark:
            _stop(worker)
            raise OSError(f"{sys.executable} did not start as a process to read it in")
    return worker


def read_in_worker(reader: SheetReader, kind: str, name: str, file: PathOrBytes) -> list[Sheet]:
    """Call `reader(name, file)` in a worker process. `kind` names the format in messages."""
    request = reader, kind, name, file.absolute() if isinstance(file, Path) else file
    worker = _take_worker()
    assert worker.stdin and worker.stdout
    answer: Answer | None = None
    try:
        pickle.dump(request, worker.stdin, pickle.HIGHEST_PROTOCOL)
        worker.stdin.flush()
        answer = pickle.load(worker.stdout)
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):
        with suppress(subprocess.TimeoutExpired):
            worker.wait(5)
        causes = {
            -signal.SIGPROF: f"a damaged {kind} file: its library did not finish in the time limit",
            -signal.SIGKILL: "the process that read it was killed, probably for lack of memory",
        }
        crashed = f"a damaged {kind} file, which crashed its library"
        raise InputError(causes.get(worker.returncode, crashed)) from None
    finally:
        if isinstance(answer, list):
            _idle.append(worker)
        else:  # A failure may have left the worker in any state.
            _stop(worker)
    if isinstance(answer, InputError):
        raise answer
    return list(answer)


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _stop(_idle.pop())


os.register_at_fork(after_in_child=_idle.clear)
