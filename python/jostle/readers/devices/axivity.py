"""This module reads Axivity's .cwa file, from an AX3 or an AX6."""

from datetime import datetime

from jostle import _core
from jostle.readers.devices.device import Decoded, Device
from jostle.readers.devices.source import LoggerFile
from jostle.readers.infer.evidence import Evidence

HEADER_SIZE = 1024  # bytes
HARDWARE, SENSORS, LAST_CHANGE = 4, 35, 37  # byte offsets in the header
AX6 = 0x64
HEADER_STARTS = (b"MD\xfc\x03", b"MD\xfc\x01")
BLOCK_START = b"AX\xfc\x01"


def _recognises(file: LoggerFile) -> bool:
    """Recognise the file by its header or, if that is damaged, by its first block."""
    return file.head.startswith(HEADER_STARTS) or file.head.startswith(BLOCK_START, HEADER_SIZE)


def _last_change(head: bytes) -> datetime | None:
    """Return when the logger was set up, or None if the header holds no valid date.

    The bits are YYYYYYMM MMDDDDDh hhhhmmmm mmssssss, as in the time of a block.
    """
    bits = int.from_bytes(head[LAST_CHANGE : LAST_CHANGE + 4], "little")
    year, month, day = 2000 + (bits >> 26), (bits >> 22) & 15, (bits >> 17) & 31
    try:
        return datetime(year, month, day, (bits >> 12) & 31, (bits >> 6) & 63, bits & 63)
    except ValueError:
        return None


def _decode(file: LoggerFile, most_samples: int) -> Decoded:
    head = file.head.ljust(HEADER_SIZE, b"\0")
    gyro_code = head[SENSORS] & 15
    gyro_range = 8000 / 2**gyro_code if 0 < gyro_code < 15 else 2000  # deg/s
    skip = HEADER_SIZE // 2 if head.startswith(BLOCK_START, HEADER_SIZE // 2) else HEADER_SIZE
    log = _core.decode_axivity(file.chunks(skip), most_samples, gyro_range)
    model = "Axivity AX6" if head[HARDWARE] == AX6 else "Axivity AX3"
    unit = Evidence("counts", "the scale in each block")
    clock = Evidence(f"spread evenly, at a nominal {log.rate:g} Hz", "the blocks' times")
    set_up = _last_change(head) if head.startswith(b"MD") else None
    return Decoded(log, model, "block", unit, clock, set_up=set_up)


DEVICE = Device("Axivity", ".cwa", _recognises, lambda file: file.size // 4, _decode)
