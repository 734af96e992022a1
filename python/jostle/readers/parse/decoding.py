"""Read a text file of any encoding in chunks, as UTF-8 with line feeds."""

import codecs
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from pathlib import Path
from typing import IO

from jostle import _core
from jostle.errors import InputError

Opener = Callable[[], IO[bytes]]  # Each call opens the file again.
Chunks = Callable[[], Generator[bytes, None, None]]  # Each call reads the text from its start.

FIRST_CHUNK = 1 << 15  # bytes. This is enough to see how the file is written.
CHUNK = 1 << 20  # bytes

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class NotTextError(InputError):
    """The file holds sound, a picture or the like. An export may have these beside its tables."""


def _encoding(head: bytes) -> str | None:
    """Return the encoding of a file's first bytes, or None for UTF-8, which needs no decoding."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # In UTF-16, every second byte of Latin text is zero.
    even, odd = head[0:200:2].count(0), head[1:200:2].count(0)
    if max(even, odd) > len(head[:200]) / 3 and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    if b"\0" in head[:200]:
        raise NotTextError("it is neither text nor a format that jostle reads")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"  # Digits and axis names are the same in every legacy code page.
    return None


def utf8_chunks(opener: Opener) -> Generator[bytes, None, None]:
    """Yield the text of a file in chunks, which may end in the middle of a line."""
    with opener() as file:
        raw = file.read(FIRST_CHUNK)
        encoding = _encoding(raw)
        decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
        classic_mac = b"\n" not in raw and b"\r" in raw[:-2]
        raw = raw.removeprefix(codecs.BOM_UTF8)
        while raw:
            chunk = decoder.decode(raw).encode() if decoder else raw
            yield chunk.replace(b"\r", b"\n") if classic_mac else chunk
            raw = file.read(CHUNK)


def file_opener(path: Path) -> Opener:
    return lambda: path.open("rb")


def whole_text(path: Path, chunks: int | None = None) -> str:
    """Return the text of a small file, or only of its first `chunks` chunks."""
    return b"".join(islice(utf8_chunks(file_opener(path)), chunks)).decode(errors="replace")


def whole_lines(chunks: Iterable[bytes]) -> Generator[memoryview, None, None]:
    """Yield the same text in blocks that end at a line end. Only the last block may lack one."""
    rest = b""
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1
        if end:
            first = chunk.find(b"\n") + 1  # Only the line that spans two chunks is copied.
            yield memoryview(rest + chunk[:first])
            if first < end:
                yield memoryview(chunk)[first:end]
            rest = b""
        rest += chunk[end:]
        if len(rest) > _core.LONGEST_LINE:
            raise InputError("a line is longer than the limit of 1 MiB")
    if rest:
        yield memoryview(rest)
