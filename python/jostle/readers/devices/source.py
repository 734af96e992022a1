"""This module reads a logger's file in chunks of bytes, so that it never has to fit in memory.

A compressed file is unpacked on the way, as far as its damage allows.
"""

import os
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Self
from weakref import finalize

from isal import isal_zlib as zlib

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.readers.parse.limits import check_unpacked

Chunks = Generator[bytes, None, None]
# Each chunk takes the GIL, so chunks grow large. The first is small, as it may be all that is read.
FIRST_CHUNK_SIZE, CHUNK_SIZE = 1 << 14, 1 << 21  # bytes
MOST_UNPACKED_IN_MEMORY = 1 << 23  # bytes
HEAD_SIZE = 1100  # bytes that are enough to recognise the format
GZIP, DEFLATE = 31, -15  # These values of zlib's `wbits` select the two formats.


def read_chunks(file: IO[bytes], start: int = 0, size: int = 1 << 62) -> Chunks:
    """Yield up to `size` bytes of the file from the offset `start`, and report the progress."""
    size = min(size, file.seek(0, os.SEEK_END) - start)
    file.seek(start)
    done = 0
    while done < size:
        chunk = file.read(min(max(FIRST_CHUNK_SIZE, done), CHUNK_SIZE, size - done))
        if not chunk:
            return
        yield chunk
        done += len(chunk)
        if done > CHUNK_SIZE:  # A short read, as of a header, says nothing about the progress.
            _core.checkpoint(done / size)


def inflate(chunks: Iterable[bytes], wbits: int, on_damage: Callable[[], None]) -> Chunks:
    """Yield the unpacked data, and call `on_damage` if it is broken or ends early.

    `wbits` is `GZIP` or `DEFLATE`. A gzip file may consist of several gzip streams, one after the
    other, with zeros between them.
    """
    inflater = zlib.decompressobj(wbits)
    packed_size = unpacked_size = 0
    for chunk in chunks:
        packed_size += len(chunk)
        while True:
            if inflater.eof:
                chunk = chunk.lstrip(b"\0")
                if wbits != GZIP or not chunk:
                    break
                inflater = zlib.decompressobj(wbits)
            try:
                unpacked = inflater.decompress(chunk, 2 * CHUNK_SIZE)
            except zlib.error:  # type: ignore[misc]
                on_damage()
                return
            unpacked_size += len(unpacked)
            check_unpacked(unpacked_size, packed_size)
            yield unpacked
            chunk = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
            if not chunk and not unpacked:
                break
    if not inflater.eof:
        on_damage()


def join_chunks(chunks: Chunks, size: int) -> bytes:
    """Return up to `size` bytes from the start of the chunks, and close their file."""
    joined = bytearray()
    with closing(chunks):
        for chunk in chunks:
            joined += chunk[: size - len(joined)]
            if len(joined) == size:
                break
    return bytes(joined)


@dataclass
class LoggerFile:
    """A file that a logger may have written. It lies on the disk or in a zip, and may be gzipped.

    Attributes
    ----------
    packed
        A function that starts to read the file anew, without undoing any gzip.
    size
        The bytes that the file takes on the disk.
    path
        The file's path, or None if it lies in a zip.
    damage
        The faults that were found so far in its gzip or zip.
    wrong_checksum
        The zip that holds the samples has a wrong checksum. This is known once they are read.
    """

    packed: Callable[[], Chunks]
    size: int
    path: Path | None = None
    damage: set[Finding] = field(default_factory=set)
    wrong_checksum: bool = False

    @classmethod
    def of(cls, path: Path) -> Self:
        """Return the file at this path, without opening it yet."""

        def chunks() -> Chunks:
            with path.open("rb", buffering=0) as file:
                yield file.read(HEAD_SIZE)  # No more is read if the file is of another kind.
                yield from read_chunks(file, file.tell())

        return cls(chunks, path.stat().st_size, path)

    @cached_property
    def _packed_head(self) -> bytes:
        return join_chunks(self.packed(), HEAD_SIZE)

    @property
    def gzipped(self) -> bool:
        """Return whether the file is compressed with gzip."""
        return self._packed_head.startswith(b"\x1f\x8b")

    @cached_property
    def head(self) -> bytes:
        """Return the first unpacked bytes, by which a device recognises its format."""
        return self.first_bytes(HEAD_SIZE) if self.gzipped else self._packed_head

    def note_broken(self) -> None:
        """Note that the compressed data is broken or ends early."""
        self.damage.add(Finding.COMPRESSION_BROKEN)

    def note_wrong_checksum(self) -> None:
        """Note that the checksum of the samples in a zip is wrong."""
        self.wrong_checksum = True

    def chunks(self, skip: int = 0) -> Chunks:
        """Yield the unpacked contents, without the first `skip` bytes."""
        with closing(self.packed()) as packed:
            for chunk in inflate(packed, GZIP, self.note_broken) if self.gzipped else packed:
                yield chunk[skip:]
                skip = max(0, skip - len(chunk))

    def first_bytes(self, size: int) -> bytes:
        """Return up to `size` bytes from the start of the unpacked contents."""
        return join_chunks(self.chunks(), size)

    @cached_property
    def _unpacked(self) -> IO[bytes]:
        folder = _core.temporary_folder()
        copy = SpooledTemporaryFile(MOST_UNPACKED_IN_MEMORY, dir=str(folder))  # noqa: SIM115
        finalize(self, copy.close)
        for chunk in self.chunks():
            copy.write(chunk)
        return copy

    def open_seekable(self) -> AbstractContextManager[IO[bytes]]:
        """Open the contents for random access.

        A file in a zip or gzip is unpacked once. If it is large, it goes to a temporary file.
        """
        if self.path and not self.gzipped:
            return self.path.open("rb")
        return nullcontext(self._unpacked)
