"""A logger's file as a stream of pieces, unpacked on the way, as far as it can be."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import IO, Self

from isal import isal_zlib as zlib

from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers.parse.limits import MOST_IN_MEMORY, check_unpacked

Pieces = Generator[bytes, None, None]
PIECE = 1 << 17  # bytes, which stay in the cache
HEAD = 1100  # bytes that tell the format
GZIP, DEFLATE = 31, -15  # zlib's names for them


def pieces_of(file: IO[bytes], start: int = 0, size: int = 1 << 62) -> Pieces:
    file.seek(start)
    while piece := file.read(min(PIECE, size)):
        size -= len(piece)
        yield piece


def inflated(pieces: Iterable[bytes], kind: int, broke: Callable[[], None]) -> Pieces:
    """Calls `broke` if the stream is damaged or ends early."""
    inflater, packed, unpacked = zlib.decompressobj(kind), 0, 0
    for piece in pieces:
        packed += len(piece)
        while True:
            if inflater.eof:  # a gzip file may be several, end to end
                if kind != GZIP or not (piece := piece.lstrip(b"\0")):
                    break
                inflater = zlib.decompressobj(kind)
            try:
                plain = inflater.decompress(piece, 2 * PIECE)
            except zlib.error:  # type: ignore[misc]
                return broke()
            check_unpacked(unpacked := unpacked + len(plain), packed)
            yield plain
            piece = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
            if not piece and not plain:
                break
    return None if inflater.eof else broke()


def beginning(pieces: Pieces, size: int) -> bytes:
    head = bytearray()
    with closing(pieces):
        for piece in pieces:
            head += piece[: size - len(head)]
            if len(head) == size:
                break
    return bytes(head)


@dataclass
class Source:
    packed: Callable[[], Pieces]
    size: int  # bytes on the disk
    path: Path | None = None  # unless it is in a zip
    troubles: set[Finding] = field(default_factory=set)  # with the packing
    wrong_checksum: bool = False  # of the zip that holds the samples, once they are read

    @classmethod
    def of(cls, path: Path) -> Self:
        def pieces() -> Pieces:
            with path.open("rb", buffering=0) as file:
                yield file.read(HEAD)  # all that is read of any other kind of file
                yield from pieces_of(file, file.tell())

        return cls(pieces, path.stat().st_size, path)

    @cached_property
    def _first(self) -> bytes:
        return beginning(self.packed(), HEAD)

    @property
    def gzipped(self) -> bool:
        return self._first.startswith(b"\x1f\x8b")

    @cached_property
    def head(self) -> bytes:
        return beginning(self._unpacked(), HEAD) if self.gzipped else self._first

    def broke(self) -> None:
        self.troubles.add(Finding.COMPRESSION_BROKEN)

    def mismatched(self) -> None:
        self.wrong_checksum = True

    def _unpacked(self) -> Pieces:
        with closing(self.packed()) as packed:
            yield from inflated(packed, GZIP, self.broke) if self.gzipped else packed

    def start(self, size: int) -> bytes:
        return beginning(self._unpacked(), size)

    def pieces(self, skip: int = 0) -> Iterator[bytes]:
        for piece in self._unpacked():
            yield piece[skip:]
            skip = max(0, skip - len(piece))

    def seekable(self) -> IO[bytes]:
        if self.path and not self.gzipped:
            return self.path.open("rb")
        if len(contents := self.start(MOST_IN_MEMORY + 1)) > MOST_IN_MEMORY:
            raise InputError(f"larger than the limit of {MOST_IN_MEMORY >> 30} GiB; unpack it")
        return BytesIO(contents)
