"""Keeps each trip's results on disk as it finishes: memory stays flat, and a crash loses little.

A record is: head (stamp, digest, size of the texts, rows of each table), texts, tables, checksum,
seal. The checksum is seeded with the job's recipe, so another job's records never pass.
"""

import os
import struct
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from xxhash import xxh3_64

from jostle import _core
from jostle.base.types import Floats
from jostle.errors import OutputError
from jostle.storage.layout import Layout, Parts
from jostle.storage.output import Output, write_all, writing

BLOCK = 1 << 20  # bytes handled at a time
SYNC_INTERVAL = 30.0  # s of work that a power cut may cost
NO_DIGEST = bytes(16)
_TAIL = struct.Struct("<QQ")


class Packed(NamedTuple):
    """Tables that lie one after another, as in a record."""

    rows: tuple[int, ...]
    values: Floats


class Outcome(NamedTuple):
    """All that the methods made of one trip. It does not depend on the trip's name or mode."""

    digest: bytes  # of the input; NO_DIGEST if the outcome is not to be reused
    texts: Sequence[str]
    tables: list[Parts] | Packed


class Record(NamedTuple):
    digest: bytes
    texts: tuple[str, ...]
    rows: tuple[int, ...]  # of each table
    offset: int  # of the first table
    checksum: int


def _row_blocks(parts: Parts, width: int) -> Iterator[Floats]:
    step = max(1, BLOCK // 8 // width)
    for first in range(0, len(parts[0]), step):
        pieces = [part[first : first + step] for part in parts]
        yield np.ascontiguousarray(
            pieces[0] if len(pieces) == 1 else np.column_stack(pieces), np.float64
        )


class Journal:
    def __init__(self, output: Output, layouts: Sequence[Layout], recipe: int, fresh: bool) -> None:
        self.layouts, self.recipe, self._fresh = layouts, recipe, fresh
        self.by_digest: dict[bytes, Record] = {}  # records of earlier runs
        self.by_stamp: dict[int, Record] = {}
        self._shown, self._path = output.shown, output.beside("journal")
        self._head = struct.Struct(f"<Q16sI{len(layouts)}Q")
        self._widths = [layout.width for layout in layouts]
        self._lock, self.size, self._synced = threading.Lock(), 0, time.monotonic()

    def __enter__(self) -> "Journal":
        with writing(self._shown):
            self._descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
            stored = os.fstat(self._descriptor).st_size
            while not self._fresh and self._recover_next(stored):
                pass
            os.ftruncate(self._descriptor, self.size)
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:  # a worker may outlive an interrupted run
            os.close(self._descriptor)
            self._descriptor = -1
        if not self.size:
            self.discard()

    def discard(self) -> None:
        with suppress(OSError):
            self._path.unlink()

    def remember(self, stamp: int, record: Record) -> None:
        if record.digest != NO_DIGEST:
            self.by_digest[record.digest] = record
            if stamp:
                self.by_stamp[stamp] = record

    def _recover_next(self, stored: int) -> bool:
        head = os.pread(self._descriptor, self._head.size, self.size)
        if len(head) < self._head.size:
            return False
        stamp, digest, text_size, *rows = self._head.unpack(head)
        start = self.size + len(head)
        end = start + text_size + 8 * sum(map(int.__mul__, rows, self._widths))
        if end + _TAIL.size > stored:
            return False
        state = xxh3_64(head[8:], self.recipe)
        for offset in range(start, end, BLOCK):
            state.update(os.pread(self._descriptor, min(BLOCK, end - offset), offset))
        checksum = state.intdigest()
        if _TAIL.unpack(os.pread(self._descriptor, _TAIL.size, end)) != (
            checksum,
            checksum ^ stamp,
        ):
            return False
        texts = tuple(
            map(sys.intern, os.pread(self._descriptor, text_size, start).decode().split("\0"))
        )
        self.remember(stamp, Record(digest, texts, tuple(rows), start + text_size, checksum))
        self.size = end + _TAIL.size
        return True

    def append(self, stamp: int, outcome: Outcome) -> Record:
        if isinstance(outcome.tables, Packed):
            return self.append_all([(stamp, outcome)])[0]
        rows = tuple(len(parts[0]) for parts in outcome.tables)
        blocks = (
            block
            for parts, width in zip(outcome.tables, self._widths, strict=True)
            for block in _row_blocks(parts, width)
        )
        return self.append_blocks(stamp, outcome.digest, outcome.texts, rows, blocks)

    def append_all(self, outcomes: Sequence[tuple[int, Outcome]]) -> list[Record]:
        """Each comes with its stamp. Those that the core packed take one write together."""
        if not all(isinstance(outcome.tables, Packed) for _, outcome in outcomes):
            return [self.append(*each) for each in outcomes]
        pieces: list[Any] = []
        records, size = [], 0
        for stamp, (digest, texts, tables) in outcomes:
            rows, values = cast(Packed, tables)
            text = "\0".join(texts).encode()
            head = self._head.pack(stamp, digest, len(text), *rows) + text
            (state := xxh3_64(head[8:], self.recipe)).update(values.data)
            checksum = state.intdigest()
            pieces += head, values, _TAIL.pack(checksum, checksum ^ stamp)
            records.append(
                (digest, tuple(map(sys.intern, texts)), rows, size + len(head), checksum)
            )
            size += len(head) + values.nbytes + _TAIL.size
        data = b"".join(pieces)
        with self._lock, writing(self._shown):
            first, self.size = self.size, write_all(self._descriptor, data, self.size)
            self._sync_if_due()
        return [
            Record(d, texts, rows, first + at, checksum) for d, texts, rows, at, checksum in records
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
        """`blocks` are each table's rows in turn. A checksum other than `expected` keeps none."""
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

    def gather(self, offsets: NDArray[np.int64], sizes: NDArray[np.int64], into: Floats) -> None:
        if not _core.gather(self._descriptor, offsets, sizes, into):
            raise OutputError(f"{self._path} was cut short while jostle was using it")
