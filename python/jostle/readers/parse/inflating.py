"""Opens a zip's member with ISA-L, as inflating is most of the work of reading an export."""

import io
from copy import copy
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from isal import isal_zlib

PACKED_CHUNK = 1 << 16  # bytes


class _Inflating(io.BufferedIOBase):
    """Reads forward only. Like zipfile, it stops at the stated size and checks the CRC."""

    def __init__(self, archive: ZipFile, member: ZipInfo) -> None:
        as_stored = copy(member)
        as_stored.compress_type, as_stored.file_size = ZIP_STORED, member.compress_size
        del as_stored.CRC
        self._packed, self._member = archive.open(as_stored), member
        self._inflater = isal_zlib.decompressobj(-isal_zlib.MAX_WBITS)
        self._done, self._crc = 0, 0

    def tell(self) -> int:
        return self._done

    def close(self) -> None:
        if hasattr(self, "_packed"):
            self._packed.close()
        super().close()

    def read(self, size: int | None = -1) -> bytes:
        left = self._member.file_size - self._done
        wanted, parts = left if size is None or size < 0 else min(size, left), []
        while wanted and not self._inflater.eof:
            packed = self._inflater.unconsumed_tail or self._packed.read(
                max(PACKED_CHUNK, wanted // 2)
            )
            try:
                parts.append(part := self._inflater.decompress(packed, wanted))
            except isal_zlib.error as error:  # type: ignore[misc]
                raise BadZipFile(f"{self._member.filename} cannot be unpacked: {error}") from None
            if not part and not packed:
                raise EOFError(f"{self._member.filename} is cut short")
            self._crc, wanted = isal_zlib.crc32(part, self._crc), wanted - len(part)
            self._done += len(part)
        ended = self._inflater.eof or self._done == self._member.file_size
        if ended and self._crc != self._member.CRC:
            raise BadZipFile(f"Bad CRC-32 for file {self._member.filename!r}")
        return b"".join(parts)


def open_member(archive: ZipFile, member: ZipInfo) -> IO[bytes]:
    encrypted = member.flag_bits & 1
    if member.compress_type != ZIP_DEFLATED or encrypted:
        return archive.open(member)
    return _Inflating(archive, member)  # type: ignore[return-value]
