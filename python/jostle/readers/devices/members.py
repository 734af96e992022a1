"""The files in a zip. Unlike zipfile, it reads one that is cut short or has a wrong checksum."""

import re
import struct
from collections.abc import Callable
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from isal.isal_zlib import crc32

from jostle.errors import InputError
from jostle.readers.devices.source import DEFLATE, Pieces, inflated, pieces_of

SIGNATURE = b"PK\3\4"
MOST_FOUND = 1000  # members that a search takes note of
_HEADER = struct.Struct("<6xHH4xIIIHH")
_NAMED_HEADER = re.compile(rb"PK\x03\x04.\0..[\0\x08]\0.{16}[\x01-\xff]\0..[ -~]", re.DOTALL)


class Member(NamedTuple):
    header: int  # where it starts in the zip
    size: int  # bytes, packed
    checksum: int | None


def listed(file: IO[bytes]) -> dict[str, Member]:
    """By the zip's directory, which is at its end."""
    try:
        with ZipFile(file) as archive:
            return {
                own.filename: Member(own.header_offset, own.compress_size, own.CRC)
                for own in archive.infolist()
                if own.file_size and own.header_offset >= 0
            }
    except (BadZipFile, NotImplementedError, OSError, OverflowError, ValueError, struct.error):
        return {}


def found(file: IO[bytes]) -> dict[str, Member]:
    """By a search for the members' own headers."""
    starts: list[int] = []
    end, tail = 0, b""
    for piece in pieces_of(file):
        starts += (end - len(tail) + each.start() for each in _NAMED_HEADER.finditer(tail + piece))
        end, tail = end + len(piece), piece[-_HEADER.size :]
        if len(starts) > MOST_FOUND:
            break
    members = {}
    for start, following in zip(starts, [*starts[1:], end], strict=False):
        file.seek(start)
        _, _, checksum, size, _, name_size, extra_size = _HEADER.unpack(file.read(_HEADER.size))
        room = max(0, following - start - _HEADER.size - name_size - extra_size)
        name = file.read(name_size).decode("latin-1")
        members[name] = Member(start, size or room, checksum if size else None)
    return members


def _unchecked_pieces(file: IO[bytes], member: Member, broke: Callable[[], None]) -> Pieces:
    file.seek(member.header)
    header = file.read(_HEADER.size)
    if len(header) < _HEADER.size or not header.startswith(SIGNATURE):
        return broke()
    flags, method, *_, name_size, extra_size = _HEADER.unpack(header)
    if flags & 1 or method not in (ZIP_STORED, ZIP_DEFLATED):
        raise InputError("it is locked with a password or packed in an unusual way; unpack it")
    start = member.header + _HEADER.size + name_size + extra_size
    packed = pieces_of(file, start, member.size)
    yield from inflated(packed, DEFLATE, broke) if method else packed
    return broke() if file.tell() < start + member.size else None


def member_pieces(
    file: IO[bytes], member: Member, broke: Callable[[], None], mismatched: Callable[[], None]
) -> Pieces:
    """Calls `broke` if the data ends early, and `mismatched` at the end if its checksum fails."""
    checksum = 0
    for piece in _unchecked_pieces(file, member, broke):
        checksum = crc32(piece, checksum)
        yield piece
    if member.checksum not in (None, checksum):
        mismatched()
