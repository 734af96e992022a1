"""This module recognises recordings whose names suggest something else, such as notes.csv."""

import struct
from contextlib import ExitStack
from pathlib import Path

from jostle.readers.devices import DEVICES
from jostle.readers.devices.source import LoggerFile
from jostle.readers.discover.files import Files
from jostle.readers.discover.own_outputs import first_bytes
from jostle.readers.infer.survey import may_hold_axes
from jostle.readers.parse.containers import DAMAGE_ERRORS, OpenedRecording

LOWEST_AUDIO_RATE = 8000  # Hz, as in a telephone


def _holds_samples(path: Path) -> bool:
    try:
        source = LoggerFile.of(path)
        if any(device.recognises(source) for device in DEVICES):
            return True
        with ExitStack() as resources:
            return any(map(may_hold_axes, OpenedRecording(Files((path,)), resources).tables))
    except (ValueError, OverflowError, OSError, *DAMAGE_ERRORS):
        return False


def _is_motion_wav(path: Path) -> bool:
    """Return whether a WAV file has too many channels, or too low a rate, to be sound."""
    head = first_bytes(path)
    chunk = head.find(b"fmt ")
    if not head.startswith(b"RIFF") or chunk < 0 or len(head) < chunk + 16:
        return False
    channels, rate = struct.unpack_from("<HI", head, chunk + 10)
    return bool(channels >= 3 or rate < LOWEST_AUDIO_RATE)


def holds_motion(path: Path) -> bool:
    """Return whether a WAV file, or a file that is named like notes, holds motion samples."""
    if not path.is_file() or path.name.startswith("."):
        return False
    return _is_motion_wav(path) if path.suffix.lower() == ".wav" else _holds_samples(path)
