"""Formats that jostle recognises but does not read, so that a refusal can name them."""

import re
from collections.abc import Sequence

from jostle.readers.parse.decoding import NotTextError
from jostle.readers.parse.table import Table

SIGNATURE_BYTES = 512  # Every signature below lies within this many bytes of a file's start.
EPOCH_COUNTS = "activity counts per epoch, and no acceleration"

_EXPORT = "a format that jostle does not read; export its acceleration as CSV"
_UNPACK = "which jostle does not open; unpack it, or pack it as zip or gzip"
_NO_RAW_DATA = f"which holds {EPOCH_COUNTS}; a raw recording is needed"

# Each row has a pattern for the first bytes, the format's name, and the rest of the message.
_SIGNATURES = (
    (rb"[\x0c\x0e].{7}\.FIT", "a Garmin FIT file", _EXPORT),
    # This is an EBML header whose DocType is "mide".
    (rb"\x1a\x45\xdf\xa3.{0,80}\x42\x82.{1,8}mide", "an enDAQ IDE file", _EXPORT),
    (rb"ULog\x01\x12\x35", "a PX4 ULog file", _EXPORT),
    (rb"\xa3\x95\x80", "an ArduPilot DataFlash log", _EXPORT),
    (rb"#ROS(BAG|RECORD) V\d", "a ROS 1 bag", _EXPORT),
    (rb"\x89MCAP\d\r\n", "an MCAP file, such as a ROS 2 bag", _EXPORT),
    (rb"(RIFF|RIFX|RF64).{4}WAVE", "a WAV file", _EXPORT),
    (rb"Obj\x01", "an Avro file", _EXPORT),
    (rb"TDSm.\0\0\0", "a LabVIEW TDMS file", _EXPORT),
    (rb"(MDF     |UnFinMF )\d\.\d", "an ASAM MDF file", _EXPORT),
    (rb"XDF:[\x01\x04\x08]", "a Lab Streaming Layer XDF file", _EXPORT),
    # EDF starts with the version, the patient, the recording, and the start's date and time.
    (rb"0 {7}[^\n]{160}(\d\d\.\d\d\.\d\d){2}", "an EDF file", _EXPORT),
    (rb"\xffBIOSEMI", "a BDF file", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _EXPORT),
    (rb"\0\0..ftyp", "an MP4 or QuickTime file", _EXPORT),
    (rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c}\]]", "a Python pickle", _EXPORT),
    (rb"(\xef\xbb\xbf)?(<\?xml[^>]*>\s*)?<(\w+:)?unisens\b", "a Unisens header", _EXPORT),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb".{257}ustar(\0| +\0)", "a tar archive", _UNPACK),
    (rb"\xfd7zXZ\0", "an xz file", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "a bzip2 file", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", _UNPACK),
    # AWD has a line each for the name, date, time, epoch code, age and serial number.
    (
        rb"[^\n]*\n *\d\d?-[^\d\s-]{3,5}-\d{2,4}\s*\n *\d\d?:\d\d(:\d\d)?\s*\n *\w\w?\s*\n"
        rb" *\d*\s*\n *[A-Za-z]\w*\s*\n",
        "an Actiwatch AWD file",
        _NO_RAW_DATA,
    ),
    (rb'(\xef\xbb\xbf)?"?Actiware Export File', "an Actiware export", _NO_RAW_DATA),
)


class ForeignFormatError(NotTextError):
    """The file has a known format that jostle does not read."""


def refuse_by_signature(head: bytes) -> None:
    """Raise ForeignFormatError if a file's first bytes are those of such a format."""
    for pattern, name, rest in _SIGNATURES:
        if re.match(pattern, head, re.DOTALL):
            raise ForeignFormatError(f"it is {name}, {rest}")


def refuse_by_schema(tables: Sequence[Table]) -> None:
    """Raise ForeignFormatError if the tables of an SQLite database are those of such a format."""
    by_name = {table.name: table for table in tables}
    if by_name.keys() >= {"topics", "messages"} and "topic_id" in by_name["messages"].header:
        raise ForeignFormatError(f"it is a ROS 2 bag, {_EXPORT}")
    if by_name.keys() >= {"settings", "data"} and "dataTimestamp" in by_name["data"].header:
        raise ForeignFormatError(f"it is an ActiLife AGD file, {_NO_RAW_DATA}")


def unisens_error() -> ForeignFormatError:
    """Return the error for a binary file beside a unisens.xml. Such a file has no signature."""
    return ForeignFormatError(f"it is a Unisens recording, {_EXPORT}")
