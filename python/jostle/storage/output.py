"""This module writes outputs safely.

An output appears whole or not at all, has one writer at a time, and replaces only a file that
jostle wrote.
"""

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
    """Turn an OSError in the block into an OutputError that names the output."""
    try:
        yield
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(f"{path}: cannot be written ({error.strerror or error})") from error


def write_all(descriptor: int, data: bytes | memoryview, offset: int) -> int:
    """Write all of `data` at `offset`, and return the offset after it."""
    rest = memoryview(data)
    while rest:
        written = os.pwrite(descriptor, rest, offset)
        rest = rest[written:]
        offset += written
    return offset


def sync_to_disk(path: Path) -> None:
    """Wait until a file or a folder is on the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _remove_folder(path: Path, owner: int) -> None:
    """Remove the folder, except in a forked child, which inherits its parent's finalizer."""
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)


def in_worker_process() -> bool:
    """Return whether `multiprocessing` started this process, without importing that module."""
    module = sys.modules.get("multiprocessing")
    return module is not None and module.parent_process() is not None


class TemporaryFolder:
    """A folder that its process removes at exit, or when this object is no longer referenced."""

    def __init__(self) -> None:
        import tempfile

        self.path = Path(tempfile.mkdtemp(prefix="jostle-"))
        removal = (self.path, os.getpid())
        if in_worker_process():  # A worker ends without running the usual exit handlers.
            from multiprocessing.util import Finalize

            Finalize(self, _remove_folder, removal, exitpriority=0)
        else:
            weakref.finalize(self, _remove_folder, *removal)


class Output:
    """The exclusive right to write `path`, which is held for the duration of a `with` block.

    The caller writes the hidden file `draft`, and then calls `publish`. `shown` is the path as the
    user gave it, for messages. If a writer is killed, the operating system frees its lock, and the
    next writer removes its draft.
    """

    def __init__(self, path: Path) -> None:
        self.shown = path
        self.path = Path(os.path.realpath(path))
        self.draft = self.beside("draft")

    def beside(self, role: str) -> Path:
        """Return the path of a hidden file that belongs to the output, such as its lock."""
        return self.path.with_name(f".{self.path.name}.{role}")

    def __enter__(self) -> "Output":
        with writing(self.shown):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = self._take_lock(self.beside("lock"))
            self.draft.unlink(missing_ok=True)
        return self

    def __exit__(self, *_: object) -> None:
        for leftover in (self.draft, self.beside("lock")):
            with suppress(OSError):
                leftover.unlink()
        os.close(self._lock)

    def _take_lock(self, lock: Path) -> int:
        """Lock the file, and return its descriptor. Raise OutputError if another writer has it."""
        busy = f"{self.shown}: another jostle is writing it"
        while True:
            try:
                descriptor = os.open(lock, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)
                created = True
            except FileExistsError:
                try:
                    descriptor = os.open(lock, os.O_RDWR | os.O_NOFOLLOW)
                    created = False
                except FileNotFoundError:
                    continue
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                held = isinstance(error, BlockingIOError)
                if held or not created:  # Without flock, the file's existence is the lock.
                    os.close(descriptor)
                    raise OutputError(busy if held else f"{busy}; if not, delete {lock}") from None
            with suppress(FileNotFoundError):  # The last holder may have removed the file.
                if os.path.samestat(os.fstat(descriptor), lock.stat()):
                    return descriptor
            os.close(descriptor)

    def publish(self, path: Path | None = None) -> None:
        """Move the finished draft to the output's path, or to `path`, in one atomic step."""
        path = path or self.path
        with writing(self.shown):
            if path.exists():
                shutil.copymode(path, self.draft)
            sync_to_disk(self.draft)
            self.draft.replace(path)
        with suppress(OSError):  # Not every file system can sync a folder.
            sync_to_disk(path.parent)


def check_replaceable(path: Path, what: str, is_ours: Callable[[Path], bool]) -> None:
    """Raise OutputError unless `path` is new, or is a writable file that is empty or jostle's.

    `what` names the kind of output in the message, as in "a report".
    """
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
    """Return a function that recognises jostle's files by these bytes near their start or end."""

    def is_ours(path: Path) -> bool:
        with path.open("rb") as file:
            head = file.read(4096)
            file.seek(max(0, path.stat().st_size - 65536))
            return mark in head or mark in file.read()

    return is_ours


@contextmanager
def replacing(path: Path, what: str, is_ours: Callable[[Path], bool]) -> Iterator[Path]:
    """Yield a draft to write to, which replaces `path` if the block raises no error."""
    check_replaceable(path, what, is_ours)
    with Output(path) as output, writing(path):
        yield output.draft
        output.publish()
