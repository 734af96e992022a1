"""This module reads ActiGraph's .gt3x file.

The file is a zip. It holds info.txt, and the samples in log.bin or in the older activity.bin.

Idle sleep takes no room in the file, and the decoder fills it with repeated samples. A damaged time
could ask for far too many, so the file's size limits their number. A logger that sleeps at 100 Hz
still writes about one byte for every 500 samples. More than four weeks at 100 Hz are filled only
for a large file, and never for a single sleep.
"""

import json
import re
from collections.abc import Callable
from typing import IO, Any
from zlib import crc32

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.errors import InputError
from jostle.readers.devices import members
from jostle.readers.devices.actigraph_scale import OLD_SCALE, find_scale, uniform_scale
from jostle.readers.devices.device import Decoded, Device
from jostle.readers.devices.fields import Fields, utc_offset_in
from jostle.readers.devices.source import Chunks, LoggerFile, join_chunks
from jostle.readers.infer.evidence import Evidence
from jostle.trip import MOST_SAMPLES, MOST_STREAMED_SAMPLES

LONGEST_TEXT = 1 << 20  # bytes of info.txt or calibration.json
ALWAYS_FILLED, FILLED_PER_BYTE = 10_000_000, 1000  # samples of idle sleep
FILLED_PER_BYTE_IF_LONG = 100  # This lower limit holds beyond `MOST_SAMPLES`.
TICKS_PER_SECOND = 1e7  # The dates in info.txt are .NET ticks, which count from the year 1.
TICKS_EPOCH = 62_135_596_800  # s from the year 1 to 1970
_FIRST_MEMBER = re.compile(
    rb"PK\x03\x04.{26}((log|activity|epoch|lux|battery|eeprom)\.bin|info\.txt|calibration\.json)",
    re.DOTALL,
)


def _has_samples(files: dict[str, members.Member]) -> bool:
    return "log.bin" in files or "activity.bin" in files


def _recognises(file: LoggerFile) -> bool:
    """Judge a zip by its directory or, if that is lost, by the name of its first member."""
    if not file.head.startswith(members.SIGNATURE):
        return False
    starts_like_gt3x = bool(_FIRST_MEMBER.match(file.head))
    if not starts_like_gt3x and (file.gzipped or not file.path):
        return False  # Any other zip would have to be unpacked only to see its directory.
    with file.open_seekable() as opened:
        files = members.read_directory(opened)
    return (_has_samples(files) and "info.txt" in files) if files else starts_like_gt3x


def _parse_json(text: bytes) -> dict[str, Any]:
    """Return the JSON object in the text, or an empty dictionary if there is none."""
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


class _Gt3xZip:
    """An open .gt3x file, which may be cut short."""

    def __init__(self, opened: IO[bytes], file: LoggerFile) -> None:
        self._opened, self.file = opened, file
        self.members = members.read_directory(opened)
        self.cut_short = not self.members
        if self.cut_short:
            self.members = members.search_headers(opened)
            file.damage.add(Finding.ZIP_END_MISSING)

    def chunks(self, name: str, on_wrong_checksum: Callable[[], None]) -> Chunks:
        """Return a member's contents. A member that is cut short has no checksum to test."""
        member = self.members[name]
        if self.cut_short and member == max(self.members.values()):
            member = member._replace(checksum=None)
        return members.read_member(self._opened, member, self.file.note_broken, on_wrong_checksum)

    def text(self, name: str) -> bytes:
        """Return a text member, or nothing if it is missing or was lost with the zip's damage."""
        if not (member := self.members.get(name)):
            return b""
        chunks = members.read_member(self._opened, member, lambda: None, lambda: None)
        text = join_chunks(chunks, LONGEST_TEXT)
        if member.checksum in (None, crc32(text)):
            return text
        if not self.file.damage:
            raise InputError(f"{name} is damaged")
        return b""


def _decode_activity_bin(archive: _Gt3xZip, info: Fields, model: str, most_samples: int) -> Decoded:
    """Decode the older format. It has no checksums of its own that could locate any damage."""

    def refuse() -> None:
        raise InputError("activity.bin is damaged, and nothing tells where")

    chunks = archive.chunks("activity.bin", refuse)
    rate = info.required("Sample Rate", 1, 1e4)
    start = round(info.required("Start Date", 6e17, 7e17) / TICKS_PER_SECOND - TICKS_EPOCH, 3)
    log = _core.decode_actigraph_activity(chunks, most_samples, rate)
    unit = Evidence(f"counts of 1/{OLD_SCALE} g", "the format of activity.bin")
    clock = Evidence(f"{rate:g} Hz from the start", "info.txt")
    scale, offset = uniform_scale(OLD_SCALE), info.utc_offset("TimeZone")
    return Decoded(log, model, "record", unit, clock, scale, offset, clock_zero=start)


def _clock_setting(log: _core.DeviceLog, info: Fields) -> tuple[bool, int | None]:
    """Return whether the clock shows UTC, and the local offset from UTC in seconds.

    A clock on UTC was set up in the maker's portal, perhaps far from where the logger was worn.
    For such a clock, the offset that was recorded for the wearer comes first.
    """
    set_up = _parse_json(log.time_log)
    on_utc = set_up.get("UsedUtc") is True
    records = [_parse_json(log.wearer_time_log), set_up] if on_utc else [set_up]
    for record in records:
        if (offset := utc_offset_in(str(record.get("UtcOffset")))) is not None:
            return on_utc, offset
    return on_utc, info.utc_offset("TimeZone")


def _most_filled(file: LoggerFile) -> int:
    """Return the number of samples of idle sleep that may be filled in for this file."""
    if_long = max(MOST_SAMPLES, FILLED_PER_BYTE_IF_LONG * file.size)
    return min(ALWAYS_FILLED + FILLED_PER_BYTE * file.size, if_long, MOST_STREAMED_SAMPLES)


def _decode_log_bin(archive: _Gt3xZip, info: Fields, model: str, most_samples: int) -> Decoded:
    """Decode the current format, which has a dated record for each second."""
    chunks = archive.chunks("log.bin", archive.file.note_wrong_checksum)
    log = _core.decode_actigraph_log(chunks, most_samples, _most_filled(archive.file), MOST_SAMPLES)
    if not log.samples:
        raise InputError("it holds no raw samples; the logger may have kept only counts per epoch")
    constants = _parse_json(archive.text("calibration.json"))
    unit, scale, flags = find_scale(log, info, constants)
    if archive.cut_short and not constants:
        flags.append(Flag.of(Finding.CALIBRATION_LOST))
    if (stated := info.number("Sample Rate")) not in (None, log.rate):
        flags.append(Flag.of(Finding.RATE_AGAINST_INFO, rate=log.rate, stated=stated))
    on_utc, offset = _clock_setting(log, info)
    clock = Evidence(f"{log.rate:g} Hz from the start of each second", "the records' times")
    return Decoded(log, model, "record", unit, clock, scale, offset, on_utc=on_utc, flags=flags)


def _decode(file: LoggerFile, most_samples: int) -> Decoded:
    with file.open_seekable() as opened:
        archive = _Gt3xZip(opened, file)
        if not _has_samples(archive.members):
            raise InputError("it is cut short before its first sample")
        info = Fields(archive.text("info.txt"), "info.txt")
        model = f"ActiGraph {info.word('Device Type')}".strip()
        if "log.bin" in archive.members:
            return _decode_log_bin(archive, info, model, most_samples)
        return _decode_activity_bin(archive, info, model, most_samples)


def _expected_samples(file: LoggerFile) -> int:
    """Estimate the samples from the dates in info.txt, as the file's size omits idle sleep."""
    with file.open_seekable() as opened:
        info = Fields(_Gt3xZip(opened, file).text("info.txt"), "info.txt")
    ticks = (info.number("Last Sample Time") or 0) - (info.number("Start Date") or 0)
    stated = (info.number("Sample Rate") or 0) * ticks / TICKS_PER_SECOND
    return max(int(min(stated, _most_filled(file))), file.size // 2)


DEVICE = Device("ActiGraph", ".gt3x", _recognises, _expected_samples, _decode)
