"""Open a member of a zip with the fast ISA-L library.

Decompressing ("inflating") takes most of the time that is needed to read an app's export.
"""

import io
from copy import copy
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from isal import isal_zlib

PACKED_CHUNK = 1 << 16  # bytes


class _MemberReader(io.BufferedIOBase):
    """A compressed member, which can only be read forward.

    Like zipfile, it stops at the stated size and checks the CRC. It gets the compressed bytes by
    telling zipfile that the member is stored without compression.
    """

    def __init__(self, archive: ZipFile, member: ZipInfo) -> None:
        as_stored = copy(member)
        as_stored.compress_type, as_stored.file_size = ZIP_STORED, member.compress_size
        del as_stored.CRC
        self._packed = archive.open(as_stored)
        self._member = member
        self._inflater = isal_zlib.decompressobj(-isal_zlib.MAX_WBITS)
        self._position = self._crc = 0

    def tell(self) -> int:
        return self._position

    def close(self) -> None:
        if hasattr(self, "_packed"):
            self._packed.close()
        super().close()

    def read(self, size: int | None = -1) -> bytes:
        left = self._member.file_size - self._position
        wanted = left if size is None or size < 0 else min(size, left)
        parts = []
        while wanted and not self._inflater.eof:
            chunk_size = max(PACKED_CHUNK, wanted // 2)
            packed = self._inflater.unconsumed_tail or self._packed.read(chunk_size)
            try:
                part = self._inflater.decompress(packed, wanted)
            except isal_zlib.error as error:  # type: ignore[misc]
                raise BadZipFile(f"{self._member.filename} cannot be unpacked: {error}") from None
            if not part and not packed:
                raise EOFError(f"{self._member.filename} is cut short")
            parts.append(part)
            wanted -= len(part)
            self._crc = isal_zlib.crc32(part, self._crc)
            self._position += len(part)
        ended = self._inflater.eof or self._position == self._member.file_size
        if ended and self._crc != self._member.CRC:
            raise BadZipFile(f"Bad CRC-32 for file {self._member.filename!r}")
        return b"".join(parts)


def open_member(archive: ZipFile, member: ZipInfo) -> IO[bytes]:
    """Open a member for reading. zipfile itself handles encryption and other compressions."""
    encrypted = member.flag_bits & 1
    if member.compress_type != ZIP_DEFLATED or encrypted:
        return archive.open(member)
    return _MemberReader(archive, member)  # type: ignore[return-value]
