"""Runs a library in another process, where a damaged file cannot take a batch down with it.

SciPy's MATLAB reader and HDF5 can crash or spin on such a file, and any of these libraries
allocates what a file declares. Workers are kept for the next file, because their imports are slow.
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
from typing import Any

from jostle.errors import InputError
from jostle.readers.parse.limits import HIGHEST_RATIO
from jostle.readers.parse.series import Sheet

Source = Path | bytes
Reader = Callable[[str, Source], list[Sheet]]

SPARE_MEMORY = 1 << 30  # bytes, besides what the file may unpack to
SPARE_SECONDS, BYTES_A_SECOND = 20, 100_000  # of processor time

_START = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from jostle.readers.parse.isolation import serve; serve()"
)
_idle: list[subprocess.Popen[bytes]] = []


def size_of(source: Source) -> int:
    return len(source) if isinstance(source, bytes) else source.stat().st_size


def require(module: str, extra: str, what: str) -> None:
    if find_spec(module) is None:
        raise InputError(f"{what} needs an extra: pip install 'jostle[{extra}]'")


def _set_limits(size: int) -> None:
    import resource

    signal.setitimer(signal.ITIMER_PROF, SPARE_SECONDS + size / BYTES_A_SECOND)
    with suppress(OSError, ValueError):  # only Linux tells, and a hard limit may be lower
        used = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        most = used + SPARE_MEMORY + HIGHEST_RATIO * size
        resource.setrlimit(
            resource.RLIMIT_DATA, (most, resource.getrlimit(resource.RLIMIT_DATA)[1])
        )
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _answer(reader: Reader, kind: str, name: str, source: Source) -> list[Sheet] | str:
    """The sheets, or the cause of a refusal."""
    try:
        _set_limits(size_of(source))
        return reader(name, source)
    except InputError as error:
        return str(error)
    except MemoryError:
        return (
            f"it declares more data than the limit of {HIGHEST_RATIO} times its size, "
            "or than fits in memory"
        )
    except ImportError as error:
        return f"the library for {kind} files cannot be loaded ({error})"
    except Exception as error:  # these libraries raise whatever a damaged file happens to trip
        detail = str(error).strip()[:200] or type(error).__name__
        return f"a damaged {kind} file, or one cut short ({detail})"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def serve() -> None:
    """A worker's life. It ends when its parent closes the pipe, or dies."""
    warnings.simplefilter("ignore")
    requests, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not reach the pipe
    answers.write(b"\0")
    answers.flush()
    while requests.peek(1):
        pickle.dump(_answer(*pickle.load(requests)), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()


def _stop(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    with suppress(OSError), worker:
        pass


def _worker() -> subprocess.Popen[bytes]:
    with suppress(IndexError):
        while (worker := _idle.pop()).poll() is not None:
            _stop(worker)
        return worker
    worker = subprocess.Popen(
        [sys.executable, "-c", _START, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # Threads and reserved arenas would count against the limit on memory.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"},
    )
    assert worker.stdout
    while (mark := worker.stdout.read(1)) != b"\0":  # a site's start-up may print
        if not mark:
            _stop(worker)
            raise OSError(f"{sys.executable} did not start as a process to read it in")
    return worker


def isolated(reader: Reader, kind: str, name: str, source: Source) -> list[Sheet]:
    request = reader, kind, name, source.absolute() if isinstance(source, Path) else source
    worker = _worker()
    assert worker.stdin and worker.stdout
    answer: Any = None
    try:
        pickle.dump(request, worker.stdin, pickle.HIGHEST_PROTOCOL)
        worker.stdin.flush()
        answer = pickle.load(worker.stdout)
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):
        with suppress(subprocess.TimeoutExpired):
            worker.wait(5)
        ends = {
            -signal.SIGPROF: f"a damaged {kind} file: its library did not finish in the time limit",
            -signal.SIGKILL: "the process that read it was killed, probably for lack of memory",
        }
        crashed = f"a damaged {kind} file, which crashed its library"
        raise InputError(ends.get(worker.returncode, crashed)) from None
    finally:
        if isinstance(answer, list):
            _idle.append(worker)
        else:  # a failure may have left it in any state
            _stop(worker)
    if isinstance(answer, str):
        raise InputError(answer)
    return list(answer)


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _stop(_idle.pop())


os.register_at_fork(after_in_child=_idle.clear)
