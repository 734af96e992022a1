"""This module reads the members of a zip, which are the files in it.

Unlike `zipfile`, it also reads a zip that is cut short or has a wrong checksum.
"""

import re
import struct
from collections.abc import Callable
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from isal.isal_zlib import crc32

from jostle.errors import InputError
from jostle.readers.devices.source import DEFLATE, Chunks, inflate, read_chunks

SIGNATURE = b"PK\3\4"
MOST_FOUND = 1000  # A search stops after this many members.
_HEADER = struct.Struct("<6xHH4xIIIHH")
_NAMED_HEADER = re.compile(rb"PK\x03\x04.\0..[\0\x08]\0.{16}[\x01-\xff]\0..[ -~]", re.DOTALL)


class Member(NamedTuple):
    """The place of one file in a zip."""

    header_offset: int  # bytes from the start of the zip
    size: int  # bytes, packed
    checksum: int | None


def read_directory(file: IO[bytes]) -> dict[str, Member]:
    """Return the members by name, from the directory at the zip's end, or none if it is lost."""
    try:
        with ZipFile(file) as archive:
            return {
                entry.filename: Member(entry.header_offset, entry.compress_size, entry.CRC)
                for entry in archive.infolist()
                if entry.file_size and entry.header_offset >= 0
            }
    except (BadZipFile, NotImplementedError, OSError, OverflowError, ValueError, struct.error):
        return {}


def search_headers(file: IO[bytes]) -> dict[str, Member]:
    """Return the members by name, from a search of the whole zip for the header of each.

    A header that states no size states no checksum either. Its member reaches to the next header.
    """
    starts: list[int] = []
    end, tail = 0, b""  # The tail of the last chunk may hold the first part of a header.
    for chunk in read_chunks(file):
        matches = _NAMED_HEADER.finditer(tail + chunk)
        starts += [end - len(tail) + match.start() for match in matches]
        end += len(chunk)
        tail = chunk[-_HEADER.size :]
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


def read_member(
    file: IO[bytes], member: Member, on_damage: Callable[[], None], on_mismatch: Callable[[], None]
) -> Chunks:
    """Yield the unpacked contents of a member, as far as they can be read.

    It calls `on_damage` if the data is broken or ends early. At the end it calls `on_mismatch` if
    the checksum is wrong.
    """
    checksum = 0
    file.seek(member.header_offset)
    header = file.read(_HEADER.size)
    if len(header) < _HEADER.size or not header.startswith(SIGNATURE):
        on_damage()
    else:
        flags, method, *_, name_size, extra_size = _HEADER.unpack(header)
        if flags & 1 or method not in (ZIP_STORED, ZIP_DEFLATED):
            raise InputError("it is locked with a password or packed in an unusual way; unpack it")
        start = member.header_offset + _HEADER.size + name_size + extra_size
        packed = read_chunks(file, start, member.size)
        for chunk in inflate(packed, DEFLATE, on_damage) if method == ZIP_DEFLATED else packed:
            checksum = crc32(chunk, checksum)
            yield chunk
        if file.tell() < start + member.size:
            on_damage()
    if member.checksum not in (None, checksum):
        on_mismatch()
