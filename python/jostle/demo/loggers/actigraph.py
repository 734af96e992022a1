"""Writes a synthetic ActiGraph file (.gt3x)."""

import json
import struct
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from jostle.demo.loggers.encoding import (
    START,
    WEARER,
    Array,
    as_counts,
    clock_seconds,
    offset_text,
    pack_12_bits,
)

YXZ_12, XYZ_16, XYZ_12 = 0, 26, 27  # ActiGraph's kinds of sample record
EVENT, METADATA, PARAMETERS = 3, 6, 21


def actigraph_record(kind: int, second: int, payload: bytes) -> bytes:
    """Return one record of log.bin, with its header and its checksum."""
    record = struct.pack("<BBIH", 0x1E, kind, second, len(payload)) + payload
    return record + bytes([~np.bitwise_xor.reduce(np.frombuffer(record, "u1"))])


def actigraph_log(
    total: Array,
    start: datetime = START,
    rate: int = 100,
    *,
    kind: int = XYZ_16,
    sleeps: Iterable[tuple[int, int]] = (),
) -> bytes:
    """Return a record of samples for each whole second.

    Each of `sleeps` is the first second of an idle sleep and the second after it. Its samples are
    left out.
    """
    counts = as_counts(total[: len(total) // rate * rate], 256, 16 if kind == XYZ_16 else 12)
    rows = np.ascontiguousarray(counts[:, [1, 0, 2]] if kind == YXZ_12 else counts)
    rows = rows.reshape(-1, 3 * rate)
    payloads = rows.view("u1") if kind == XYZ_16 else pack_12_bits(rows)
    first = int(clock_seconds(start))
    records = np.pad(payloads, ((0, 0), (8, 1)))
    records[:, :8] = list(struct.pack("<BBIH", 0x1E, kind, 0, payloads.shape[1]))
    records[:, 2:6] = np.arange(first, first + len(rows), dtype="<u4")[:, None].view("u1")
    records[:, -1] = ~np.bitwise_xor.reduce(records, axis=1)
    parts, done = [], 0
    for asleep, awake in sleeps:
        parts += [records[done:asleep].tobytes(), actigraph_record(EVENT, first + asleep, b"\x08")]
        parts.append(actigraph_record(EVENT, first + awake, b"\x09"))
        done = awake
    return b"".join([*parts, records[done:].tobytes()])


def actigraph_zip(
    files: dict[str, bytes],
    start: datetime = START,
    rate: int = 100,
    *,
    utc_offset: float = 0,
    info: dict[str, object] | None = None,
    compression: int = ZIP_DEFLATED,
) -> bytes:
    """Return a .gt3x that holds `files` and an info.txt.

    `info` changes lines of info.txt, and a value of None removes a line.
    """
    ticks = (start - datetime(1, 1, 1)) // timedelta(microseconds=1) * 10
    lines = {
        **{"Serial Number": "TAS1000000000", "Device Type": "Link", "Firmware": "1.7.2"},
        **{"Battery Voltage": 4.1, "Sample Rate": rate, "Start Date": ticks, "Stop Date": 0},
        **{"Last Sample Time": ticks, "TimeZone": f"{offset_text(utc_offset, '')}:00"},
        **{"Download Date": ticks, "Board Revision": 5, "Unexpected Resets": 0},
        **{"Acceleration Scale": 256.0, "Acceleration Min": -8.0, "Acceleration Max": 8.0},
        "Subject Name": WEARER,
    } | (info or {})
    text = "".join(f"{name}: {value}\r\n" for name, value in lines.items() if value is not None)
    buffer = BytesIO()
    with ZipFile(buffer, "w", compression, compresslevel=1) as archive:
        for name, contents in (files | {"info.txt": text.encode()}).items():
            archive.writestr(name, contents)
    return buffer.getvalue()


def actigraph_file(
    total: Array,
    start: datetime = START,
    rate: int = 100,
    *,
    utc_offset: float = 0,
    on_utc: bool = False,
    kind: int = XYZ_16,
    sleeps: Sequence[tuple[int, int]] = (),
) -> bytes:
    """Return the bytes of a .gt3x with a log.bin. `utc_offset` is in hours."""
    setting = {"UtcOffset": f"{offset_text(utc_offset, '')}:00", "UsedUtc": on_utc}
    notes = [
        {"MetadataType": "Bio", "SubjectName": WEARER},
        {"MetadataType": "LocalTimeLog"} | setting,
    ]
    first = int(clock_seconds(start))
    log = b"".join(actigraph_record(METADATA, first, json.dumps(note).encode()) for note in notes)
    # These parameters set 256 counts per g, and switch idle sleep on.
    log += actigraph_record(PARAMETERS, first, struct.pack("<HHIHHI", 0, 55, 0x09400000, 1, 2, 4))
    log += actigraph_log(total, start, rate, kind=kind, sleeps=sleeps)
    return actigraph_zip({"log.bin": log}, start, rate, utc_offset=utc_offset)


def old_actigraph_file(
    total: Array, start: datetime = START, rate: int = 100, *, utc_offset: float = 0
) -> bytes:
    """Return the bytes of a .gt3x in the older format, which has an activity.bin."""
    packed = pack_12_bits(as_counts(total[:, [1, 0, 2]], 341, 12).reshape(1, -1)).tobytes()
    info: dict[str, object] = {"Serial Number": "NEO1000000000", "Device Type": "GT3XPlus"}
    info |= {"Firmware": "2.5.0", "Acceleration Scale": None}
    files = {"activity.bin": packed, "log.txt": b""}
    return actigraph_zip(files, start, rate, utc_offset=utc_offset, info=info)
