"""This module finds and opens the file behind `Results`.

The file is at a path that the user chose, in a temporary folder, or in memory.
"""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py

from jostle.errors import InputError
from jostle.storage.hdf5.opening import open_file, reading, size_and_time
from jostle.storage.output import TemporaryFolder, in_worker_process, writing
from jostle.storage.results.tables import CachedFile

LARGEST_IN_MEMORY = 1 << 26  # bytes; this limits results without a path in a worker process
_HELD: ContextVar[dict[int, CachedFile]] = ContextVar("held_results", default={})  # noqa: B039


def _identity(path: Path) -> tuple[int, ...]:
    return path.stat().st_ino, *size_and_time(path)


class ResultsFile:
    """The base class of `Results`, which opens the file for each read and notices a change."""

    def __init__(self, path: Path) -> None:
        self.path = self._shown = path.absolute()
        self._folder: TemporaryFolder | None = None
        self._contents: bytes | None = None  # This is the whole file, if it is held in memory.
        self._identity = _identity(self.path)

    @cached_property
    def path(self) -> Path:
        """Return the file's path. Results that are held in memory first write a temporary file."""
        assert self._contents is not None
        self._folder = TemporaryFolder()
        path = self._folder.path / self._shown.name
        with writing(path):
            path.write_bytes(self._contents)
        return path

    @property
    def keeps(self) -> TemporaryFolder | None:
        """Return the temporary folder of the file, if any. It is removed with this object."""
        return self._folder

    @keeps.setter
    def keeps(self, folder: TemporaryFolder | None) -> None:
        self._folder = folder
        # A pool kills its workers when it is done, and their folders would stay behind.
        if folder and in_worker_process() and self.path.stat().st_size <= LARGEST_IN_MEMORY:
            self.__dict__ = self.__getstate__()

    def __getstate__(self) -> dict[str, Any]:
        """Put a temporary file's contents into the state, since a copy may outlive the folder."""
        state = dict(self.__dict__)
        if self._folder:
            with reading(self._shown):
                state["_contents"] = self._contents or self.path.read_bytes()
            state["_folder"] = None
            del state["path"]
        return state

    def _open(self) -> h5py.File:
        if self._contents is not None:
            return h5py.File(io.BytesIO(self._contents), "r")
        return open_file(self.path)

    def _is_unchanged(self) -> bool:
        return self._contents is not None or _identity(self.path) == self._identity

    @contextmanager
    def _file(self) -> Iterator[CachedFile]:
        """Yield the open file, and name it in any error of the block."""
        with reading(self._shown):
            if held := _HELD.get().get(id(self)):
                yield held
                return
            with self._open() as file:
                if not self._is_unchanged():
                    raise InputError("it has changed since it was opened; open it again")
                yield CachedFile(file)

    @contextmanager
    def held_open(self) -> Iterator[None]:
        """Keep the file open in a `with` block, which speeds up many small reads by this thread."""
        with ExitStack() as stack:
            with reading(self._shown):
                file = stack.enter_context(self._open())
            if self._is_unchanged():
                token = _HELD.set(_HELD.get() | {id(self): CachedFile(file)})
                stack.callback(_HELD.reset, token)
            yield
