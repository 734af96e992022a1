"""ActiGraph's .gt3x: a zip of info.txt, and log.bin or the older activity.bin."""

import json
import re
from collections.abc import Callable, Iterator
from typing import IO, Any
from zlib import crc32

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.errors import InputError
from jostle.readers.devices import members
from jostle.readers.devices.actigraph_scale import OLD_SCALE, in_g, scale_of
from jostle.readers.devices.device import Decoded, Device
from jostle.readers.devices.fields import Fields, utc_offset_in
from jostle.readers.devices.source import Source, beginning
from jostle.readers.infer.evidence import Evidence
from jostle.trip import MOST_SAMPLES

LONGEST_TEXT = 1 << 20  # bytes of info.txt or calibration.json
# Samples of idle sleep. A logger that sleeps at 100 Hz still writes about a byte for every 500.
ALWAYS_FILLED, FILLED_PER_BYTE = 10_000_000, 1000
TICKS, TICKS_EPOCH = 1e7, 62_135_596_800  # .NET's, in a second; s from its year 1 to 1970
_OWN_FILE = re.compile(
    rb"PK\x03\x04.{26}((log|activity|epoch|lux|battery|eeprom)\.bin|info\.txt|calibration\.json)",
    re.DOTALL,
)


def _has_samples(files: dict[str, members.Member]) -> bool:
    return "log.bin" in files or "activity.bin" in files


def _recognises(source: Source) -> bool:
    if not source.head.startswith(members.SIGNATURE):
        return False
    own = bool(_OWN_FILE.match(source.head))
    if not own and (source.gzipped or not source.path):
        return False
    with source.seekable() as file:
        if not (files := members.listed(file)):
            return own
    return _has_samples(files) and "info.txt" in files


def _json(text: bytes) -> dict[str, Any]:
    try:
        return found if isinstance(found := json.loads(text), dict) else {}
    except (ValueError, RecursionError):
        return {}


class _Zip:
    def __init__(self, file: IO[bytes], source: Source) -> None:
        self._file, self._source = file, source
        self.files = members.listed(file)
        self.cut_short = not self.files
        if self.cut_short:
            self.files = members.found(file)
            source.troubles.add(Finding.ZIP_END_MISSING)

    def pieces(self, name: str, mismatched: Callable[[], None]) -> Iterator[bytes]:
        """Calls `mismatched` if the checksum fails. What is cut short cannot be checked."""
        member = self.files[name]
        if self.cut_short and member == max(self.files.values()):
            member = member._replace(checksum=None)
        return members.member_pieces(self._file, member, self._source.broke, mismatched)

    def text(self, name: str) -> bytes:
        """Empty unless it is whole."""
        if not (member := self.files.get(name)):
            return b""
        pieces = members.member_pieces(self._file, member, lambda: None, lambda: None)
        text = beginning(pieces, LONGEST_TEXT)
        if member.checksum in (None, crc32(text)):
            return text
        if not self._source.troubles:
            raise InputError(f"{name} is damaged")
        return b""


def _old(archive: _Zip, info: Fields, model: str) -> Decoded:
    def refuse() -> None:  # unlike log.bin, it has no checksums of its own
        raise InputError("activity.bin is damaged, and nothing tells where")

    pieces = archive.pieces("activity.bin", refuse)
    rate = info.required("Sample Rate", 1, 1e4)
    start = round(info.required("Start Date", 6e17, 7e17) / TICKS - TICKS_EPOCH, 3)
    return Decoded(
        _core.decode_actigraph_activity(pieces, MOST_SAMPLES, rate),
        model,
        "record",
        Evidence(f"counts of 1/{OLD_SCALE} g", "the format of activity.bin"),
        Evidence(f"{rate:g} Hz from the start", "info.txt"),
        in_g(OLD_SCALE),
        info.utc_offset("TimeZone"),
        epoch=start,
    )


def _new(archive: _Zip, info: Fields, model: str, source: Source) -> Decoded:
    most_filled = min(ALWAYS_FILLED + FILLED_PER_BYTE * source.size, MOST_SAMPLES)
    pieces = archive.pieces("log.bin", source.mismatched)
    log = _core.decode_actigraph_log(pieces, MOST_SAMPLES, most_filled)
    if not log.samples:
        raise InputError("it holds no raw samples; the logger may have kept only counts per epoch")
    constants = _json(archive.text("calibration.json"))
    unit, calibration, flags = scale_of(log, info, constants)
    if archive.cut_short and not constants:
        flags += (Flag.of(Finding.CALIBRATION_LOST),)
    if (stated := info.number("Sample Rate")) not in (None, log.rate):
        flags += (Flag.of(Finding.RATE_AGAINST_INFO, rate=log.rate, stated=stated),)
    setting = _json(log.time_log)
    on_utc = setting.get("UsedUtc") is True
    # A clock on UTC was set up in the maker's portal, perhaps far from where it was worn.
    records = [_json(log.wearer_time_log), setting] if on_utc else [setting]
    offsets = (utc_offset_in(str(record.get("UtcOffset"))) for record in records)
    offset = next((each for each in offsets if each is not None), info.utc_offset("TimeZone"))
    return Decoded(
        log,
        model,
        "record",
        unit,
        Evidence(f"{log.rate:g} Hz from the start of each second", "the records' times"),
        calibration,
        offset,
        on_utc=on_utc,
        flags=flags,
    )


def _decode(source: Source) -> Decoded:
    with source.seekable() as file:
        archive = _Zip(file, source)
        if not _has_samples(archive.files):
            raise InputError("it is cut short before its first sample")
        info = Fields(archive.text("info.txt"), "info.txt")
        model = f"ActiGraph {info.word('Device Type')}".strip()
        if "log.bin" not in archive.files:
            return _old(archive, info, model)
        return _new(archive, info, model, source)


def _expected_samples(source: Source) -> int:
    """Idle sleep takes no room in the file, so its size alone may say far too few."""
    with source.seekable() as file:
        info = Fields(_Zip(file, source).text("info.txt"), "info.txt")
    rate, first, last = (
        info.number(n) or 0 for n in ("Sample Rate", "Start Date", "Last Sample Time")
    )
    stated = min(rate * (last - first) / TICKS, ALWAYS_FILLED + FILLED_PER_BYTE * source.size)
    return max(int(stated), source.size // 2)


DEVICE = Device("ActiGraph", ".gt3x", _recognises, _expected_samples, _decode)
