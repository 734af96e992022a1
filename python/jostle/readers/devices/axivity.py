"""Axivity's .cwa, from an AX3 or an AX6."""

from datetime import datetime

from jostle import _core
from jostle.readers.devices.device import Decoded, Device
from jostle.readers.devices.source import Source
from jostle.readers.infer.evidence import Evidence
from jostle.trip import MOST_SAMPLES

HEADER = 1024  # bytes
HARDWARE, SENSORS, LAST_CHANGE = 4, 35, 37  # places in the header
AX6 = 0x64
BLOCK = b"AX\xfc\x01"


def _recognises(source: Source) -> bool:
    """The first block will do if the header is damaged."""
    return source.head.startswith((b"MD\xfc\x03", b"MD\xfc\x01")) or source.head.startswith(
        BLOCK, HEADER
    )


def _last_change(head: bytes) -> datetime | None:
    """When it was set up. The bits are YYYYYYMM MMDDDDDh hhhhmmmm mmssssss, as in a block."""
    bits = int.from_bytes(head[LAST_CHANGE : LAST_CHANGE + 4], "little")
    day = 2000 + (bits >> 26), bits >> 22 & 15, bits >> 17 & 31
    try:
        return datetime(*day, bits >> 12 & 31, bits >> 6 & 63, bits & 63)
    except ValueError:
        return None


def _decode(source: Source) -> Decoded:
    head = source.head.ljust(HEADER, b"\0")
    gyro_code = head[SENSORS] & 15
    gyro_range = 8000 / 2**gyro_code if 0 < gyro_code < 15 else 2000
    skip = HEADER // 2 if head.startswith(BLOCK, HEADER // 2) else HEADER
    log = _core.decode_axivity(source.pieces(skip), MOST_SAMPLES, gyro_range)
    return Decoded(
        log,
        "Axivity AX6" if head[HARDWARE] == AX6 else "Axivity AX3",
        "block",
        Evidence("counts", "the scale in each block"),
        Evidence(f"spread evenly, at a nominal {log.rate:g} Hz", "the blocks' times"),
        set_up=_last_change(head) if head.startswith(b"MD") else None,
    )


DEVICE = Device("Axivity", ".cwa", _recognises, lambda source: source.size // 4, _decode)
