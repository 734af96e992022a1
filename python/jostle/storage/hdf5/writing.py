"""This module writes HDF5 so that neither a full disk nor Ctrl-C ever reaches the library.

HDF5 cannot close a file after a failed write, and then crashes the process at exit.
"""

import io
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import h5py

from jostle._version import __version__
from jostle.storage.hdf5.opening import (
    COMPACT_VERSION,
    FORMAT_VERSION,
    LIBRARY_VERSIONS,
    is_compact,
    limit_cache,
)
from jostle.storage.output import Output, write_all, writing

METADATA_BLOCK = 1 << 15  # bytes; HDF5's own records then lie together, and take few reads


class _NeverFailingFile(io.RawIOBase):
    """A file for h5py whose writes never raise.

    The first failure is kept in `error`. Later writes stay in memory, so that HDF5 can still close
    the file.
    """

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.size = os.fstat(descriptor).st_size
        self._position = 0
        self.error: OSError | None = None
        self._unwritten: list[tuple[int, bytes]] = []

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence != os.SEEK_SET:
            offset += self.size if whence == os.SEEK_END else self._position
        self._position = offset
        return self._position

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        start = self._position
        view[:] = os.pread(self.descriptor, len(view), start).ljust(len(view), b"\0")
        for offset, data in self._unwritten:
            first = max(offset, start)
            last = min(offset + len(data), start + len(view))
            if first < last:
                view[first - start : last - start] = data[first - offset : last - offset]
        self._position += len(view)
        return len(view)

    def write(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        if not self.error:
            try:
                write_all(self.descriptor, view, self._position)
            except OSError as error:
                self.error = error
        if self.error:
            self._unwritten.append((self._position, bytes(view)))
        self._position += len(view)
        self.size = max(self.size, self._position)
        return len(view)

    def truncate(self, size: int | None = None) -> int:
        self.size = self._position if size is None else size
        try:
            os.ftruncate(self.descriptor, self.size)
        except OSError as error:
            self.error = self.error or error
        return self.size


class Draft:
    """The draft of an output, as a new or continued HDF5 file. `kind` is ARCHIVE or RESULTS.

    With `compact`, an archive gets the version that allows compact streams. It never loses that.
    """

    def __init__(self, output: Output, kind: str, compact: bool = False) -> None:
        self.output, self._kind, self._compact = output, kind, compact
        self._interrupted = False
        self._file: h5py.File | None = None
        with writing(output.shown):
            self._raw = _NeverFailingFile(os.open(output.draft, os.O_RDWR | os.O_CREAT, 0o666))
        self.descriptor = self._raw.descriptor

    @property
    def file(self) -> h5py.File:
        """Return the HDF5 file, which is opened on first use. Use it only inside `editing`."""
        if self._file is None:
            self._file = h5py.File(
                self._raw,
                "r+" if self._raw.size else "w",
                libver=LIBRARY_VERSIONS,
                rdcc_nbytes=0,
                meta_block_size=METADATA_BLOCK,
            )
            limit_cache(self._file)
            version = COMPACT_VERSION if self._compact or is_compact(self._file) else FORMAT_VERSION
            self._file.attrs.update(
                format=self._kind, format_version=version, jostle_version=__version__
            )
        return self._file

    @contextmanager
    def _holding_interrupts(self) -> Iterator[None]:
        """Record Ctrl-C during the block, so that `check` can raise it later."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, lambda *_: setattr(self, "_interrupted", True))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    @contextmanager
    def editing(self) -> Iterator[None]:
        """Delay Ctrl-C and any failure to write until the end of the block."""
        with self._holding_interrupts():
            yield
        self.check()

    def check(self) -> None:
        """Raise a delayed Ctrl-C or failure to write. Call this often during long work."""
        if self._interrupted:
            raise KeyboardInterrupt
        if self._raw.error:
            with writing(self.output.shown):
                raise self._raw.error

    def close(self) -> None:
        """Close the file, without raising what was delayed. A second call does nothing."""
        if self._raw.closed:
            return
        with self._holding_interrupts():
            if self._file is not None:
                self._file.close()
            self._raw.close()
            os.close(self._raw.descriptor)

    def finish(self) -> None:
        """Close a draft that is to be published, and raise what was delayed."""
        self.close()
        self.check()
