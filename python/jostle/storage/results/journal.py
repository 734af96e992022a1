"""This module keeps each trip's results on disk as soon as the trip is finished.

So the memory that a batch takes does not grow, and a crash loses little work.

A record consists of a head, the texts, the tables and a tail. The head holds the stamp, the digest,
the size of the texts, and the number of rows in each table. The tail holds a checksum of all that
follows the stamp, and that checksum XOR the stamp. The checksum is seeded with the job's recipe, so
the records of another job never pass.
"""

import operator
import os
import struct
import sys
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from xxhash import xxh3_64

from jostle import _core
from jostle.base.types import Floats
from jostle.errors import OutputError
from jostle.storage.layout import Layout, PackedRows, blocks_of
from jostle.storage.output import Output, write_all, writing

BLOCK = 1 << 20  # bytes handled at a time
SYNC_INTERVAL = 30.0  # s of work that a power cut may cost
NO_DIGEST = bytes(16)
_size = operator.attrgetter("size")
_TAIL = struct.Struct("<QQ")


class Outcome(NamedTuple):
    """All that the methods computed for one trip. It does not depend on the trip's name or mode.

    `digest` is the hash of the input, or `NO_DIGEST` if the outcome must not be reused.
    """

    digest: bytes
    texts: Sequence[str]
    tables: Sequence[PackedRows]


class Record(NamedTuple):
    """What stays in memory of a record in the journal.

    `rows` has the number of rows in each table, and the first table starts at `offset`.
    """

    digest: bytes
    texts: tuple[str, ...]
    rows: tuple[int, ...]
    offset: int
    checksum: int


class Journal:
    """A hidden file beside the output, to which any thread may append records.

    A `with` block opens it. Unless `fresh`, the valid records of an interrupted run are kept.

    Attributes
    ----------
    layouts
        The tables that each record has.
    recipe
        A hash that identifies the job.
    by_digest, by_stamp
        The records of earlier runs, which may be reused.
    size
        The size of the valid records in bytes.
    """

    def __init__(self, output: Output, layouts: Sequence[Layout], recipe: int, fresh: bool) -> None:
        self.layouts, self.recipe, self._fresh = layouts, recipe, fresh
        self.by_digest: dict[bytes, Record] = {}
        self.by_stamp: dict[int, Record] = {}
        self._shown, self._path = output.shown, output.beside("journal")
        self.folder = self._path.parent  # Temporary files go here too, as it has room for results.
        self._head = struct.Struct(f"<Q16sI{len(layouts)}Q")
        self._widths = [layout.width for layout in layouts]
        self._lock = threading.Lock()
        self._synced = time.monotonic()
        self.size = 0

    def __enter__(self) -> "Journal":
        with writing(self._shown):
            self._descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
            file_size = os.fstat(self._descriptor).st_size
            while not self._fresh and self._recover_next(file_size):
                pass
            os.ftruncate(self._descriptor, self.size)
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:  # A worker may outlive an interrupted run.
            os.close(self._descriptor)
            self._descriptor = -1
        if not self.size:
            self.discard()

    def discard(self) -> None:
        """Remove the journal's file."""
        with suppress(OSError):
            self._path.unlink()

    def remember(self, stamp: int, record: Record) -> None:
        """Offer a record for reuse, if it has a digest."""
        if record.digest != NO_DIGEST:
            self.by_digest[record.digest] = record
            if stamp:
                self.by_stamp[stamp] = record

    def _recover_next(self, file_size: int) -> bool:
        """Keep the next record of the file if it is whole and valid, and return whether it was."""
        head = os.pread(self._descriptor, self._head.size, self.size)
        if len(head) < self._head.size:
            return False
        stamp, digest, text_size, *rows = self._head.unpack(head)
        start = self.size + len(head)
        end = start + text_size + 8 * sum(map(operator.mul, rows, self._widths))
        if end + _TAIL.size > file_size:
            return False
        state = xxh3_64(head[8:], self.recipe)
        for offset in range(start, end, BLOCK):
            state.update(os.pread(self._descriptor, min(BLOCK, end - offset), offset))
        checksum = state.intdigest()
        if os.pread(self._descriptor, _TAIL.size, end) != _TAIL.pack(checksum, checksum ^ stamp):
            return False
        text = os.pread(self._descriptor, text_size, start).decode()
        texts = tuple(map(sys.intern, text.split("\0")))
        self.remember(stamp, Record(digest, texts, tuple(rows), start + text_size, checksum))
        self.size = end + _TAIL.size
        return True

    def _row_counts(self, tables: Sequence[PackedRows]) -> tuple[int, ...]:
        return tuple(map(operator.floordiv, map(_size, tables), self._widths))

    def append(self, stamp: int, outcome: Outcome) -> Record:
        """Write one trip's outcome, a block at a time, and return its record."""
        digest, texts, tables = outcome
        blocks = (block for rows in tables for block in blocks_of(rows, BLOCK // 8))
        return self.append_blocks(stamp, digest, texts, self._row_counts(tables), blocks)

    def append_all(self, outcomes: Sequence[tuple[int, Outcome]]) -> list[Record]:
        """Append pairs of a stamp and an outcome, in one write if they are all small."""
        sizes = [max(map(_size, outcome.tables)) for _, outcome in outcomes]
        if 8 * max(sizes, default=0) > BLOCK:
            return [self.append(stamp, outcome) for stamp, outcome in outcomes]
        buffers: list[Any] = []
        pending = []  # These offsets count from the start of the write, which is not yet known.
        size = 0
        for stamp, (digest, texts, tables) in outcomes:
            rows = self._row_counts(tables)
            values = b"".join(cast(Any, tables))  # Small tables are arrays.
            text = "\0".join(texts).encode()
            head = self._head.pack(stamp, digest, len(text), *rows) + text
            state = xxh3_64(head[8:], self.recipe)
            state.update(values)
            checksum = state.intdigest()
            buffers += head, values, _TAIL.pack(checksum, checksum ^ stamp)
            interned = tuple(map(sys.intern, texts))
            pending.append((digest, interned, rows, size + len(head), checksum))
            size += len(head) + len(values) + _TAIL.size
        data = b"".join(buffers)
        with self._lock, writing(self._shown):
            start = self.size
            self.size = write_all(self._descriptor, data, start)
            self._sync_if_due()
        return [
            Record(digest, texts, rows, start + offset, checksum)
            for digest, texts, rows, offset, checksum in pending
        ]

    def _sync_if_due(self) -> None:
        if time.monotonic() - self._synced > SYNC_INTERVAL:
            os.fsync(self._descriptor)
            self._synced = time.monotonic()

    def append_blocks(
        self,
        stamp: int,
        digest: bytes,
        texts: Sequence[str],
        rows: tuple[int, ...],
        blocks: Iterable[Floats],
        expected: int | None = None,
    ) -> Record:
        """Write a record whose `blocks` are the rows of each table in turn, and return it.

        If `expected` is given and the checksum differs from it, the journal does not keep it.
        """
        text = "\0".join(texts).encode()
        pending = bytearray(self._head.pack(stamp, digest, len(text), *rows) + text)
        state = xxh3_64(pending[8:], self.recipe)
        with self._lock, writing(self._shown):
            end, offset = self.size, self.size + len(pending)
            for block in blocks:
                state.update(block.data)
                pending += block.data
                if len(pending) > BLOCK:
                    end = write_all(self._descriptor, memoryview(pending), end)
                    pending = bytearray()
            checksum = state.intdigest()
            if expected in (None, checksum):
                pending += _TAIL.pack(checksum, checksum ^ stamp)
                self.size = write_all(self._descriptor, memoryview(pending), end)
            self._sync_if_due()
        return Record(digest, tuple(map(sys.intern, texts)), rows, offset, checksum)

    def gather(self, runs: NDArray[np.int64], width: int) -> Floats:
        """Return rows of `width` values. A run is an offset, a number of rows, and their trip."""
        block = np.empty((int(runs[:, 1].sum()), width))
        if not _core.gather_rows(self._descriptor, runs, block):
            raise OutputError(f"{self._path} was cut short while jostle was using it")
        return block
