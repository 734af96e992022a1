"""Outputs appear whole or not at all, have one writer at a time, and replace only our own files."""

import fcntl
import os
import shutil
import sys
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from jostle.errors import OutputError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns the system's errors into one that names the output."""
    try:
        yield
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(f"{path}: cannot be written ({error.strerror or error})") from error


def write_all(descriptor: int, data: bytes | memoryview, offset: int) -> int:
    """Returns the offset after the data."""
    rest = memoryview(data)
    while rest:
        written = os.pwrite(descriptor, rest, offset)
        rest, offset = rest[written:], offset + written
    return offset


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _remove_folder(path: Path, owner: int) -> None:
    if os.getpid() == owner:  # a forked child inherits the finalizer, and must leave the folder
        shutil.rmtree(path, ignore_errors=True)


def in_worker_process() -> bool:
    """Whether `multiprocessing` started this process. If so, that module is already loaded."""
    module = sys.modules.get("multiprocessing")
    return module is not None and module.parent_process() is not None


class TemporaryFolder:
    """The process that made it removes it, with the last reference to this object or at exit."""

    def __init__(self) -> None:
        import tempfile

        self.path = Path(tempfile.mkdtemp(prefix="jostle-"))
        removal = (self.path, os.getpid())
        if in_worker_process():  # which ends without running the usual exit handlers
            from multiprocessing.util import Finalize

            Finalize(self, _remove_folder, removal, exitpriority=0)
        else:
            weakref.finalize(self, _remove_folder, *removal)


class Output:
    """The right to write `path`, held in a `with` block. Work is done in the hidden file `draft`.

    The system frees the lock of a killed writer, and the next one clears what it left.
    """

    def __init__(self, path: Path) -> None:
        self.shown, self.path = path, Path(os.path.realpath(path))
        self.draft = self.beside("draft")

    def beside(self, role: str) -> Path:
        return self.path.with_name(f".{self.path.name}.{role}")

    def __enter__(self) -> "Output":
        with writing(self.shown):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = self._take_lock(self.beside("lock"))
            self.draft.unlink(missing_ok=True)
        return self

    def __exit__(self, *_: object) -> None:
        for litter in (self.draft, self.beside("lock")):
            with suppress(OSError):
                litter.unlink()
        os.close(self._lock)

    def _take_lock(self, lock: Path) -> int:
        busy = f"{self.shown}: another jostle is writing it"
        while True:
            try:
                descriptor = os.open(lock, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)
                made = True
            except FileExistsError:
                try:
                    descriptor = os.open(lock, os.O_RDWR | os.O_NOFOLLOW)
                    made = False
                except FileNotFoundError:
                    continue
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                held = isinstance(error, BlockingIOError)
                if held or not made:  # where there are no locks, the file itself has to do
                    os.close(descriptor)
                    raise OutputError(busy if held else f"{busy}; if not, delete {lock}") from None
            with suppress(FileNotFoundError):  # the last holder may have removed it meanwhile
                if os.path.samestat(os.fstat(descriptor), lock.stat()):
                    return descriptor
            os.close(descriptor)

    def publish(self, path: Path | None = None) -> None:
        path = path or self.path
        with writing(self.shown):
            if path.exists():
                shutil.copymode(path, self.draft)
            _sync(self.draft)
            self.draft.replace(path)
        with suppress(OSError):  # not every file system can sync a folder
            _sync(path.parent)


def check_replaceable(path: Path, what: str, is_ours: Callable[[Path], bool]) -> None:
    with writing(path):
        if not path.exists():
            return
        if not path.is_file() or (path.stat().st_size and not is_ours(path)):
            raise OutputError(
                f"{path} exists and is not {what} that jostle can replace; "
                "it is left as it is, so choose another name or remove it"
            )
        if not path.stat().st_mode & 0o222:
            raise OutputError(f"{path} is read-only")


def marked_with(mark: bytes) -> Callable[[Path], bool]:
    """Tells our files by a mark near either end."""

    def is_ours(path: Path) -> bool:
        with path.open("rb") as file:
            head = file.read(4096)
            file.seek(max(0, path.stat().st_size - 65536))
            return mark in head or mark in file.read()

    return is_ours


@contextmanager
def replacing(path: Path, what: str, is_ours: Callable[[Path], bool]) -> Iterator[Path]:
    """Gives the path to write to, which becomes `path` if the block ends well."""
    check_replaceable(path, what, is_ours)
    with Output(path) as output, writing(path):
        yield output.draft
        output.publish()
