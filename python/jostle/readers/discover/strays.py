"""Tells by their content the recordings whose names suggest something else, as notes.csv does."""

import struct
from contextlib import ExitStack
from pathlib import Path

from jostle.readers.devices import DEVICES
from jostle.readers.devices.source import Source
from jostle.readers.discover.files import Files
from jostle.readers.discover.own_outputs import head_of
from jostle.readers.infer.survey import may_hold_axes
from jostle.readers.parse.containers import DAMAGE, Opened

SLOWEST_SOUND = 8000  # Hz, that of a telephone


def _holds_samples(path: Path) -> bool:
    try:
        source = Source.of(path)
        if any(device.recognises(source) for device in DEVICES):
            return True
        with ExitStack() as resources:
            return any(map(may_hold_axes, Opened(Files((path,)), resources).tables))
    except (ValueError, OverflowError, OSError, *DAMAGE):
        return False


def _is_a_sensors_wav(path: Path) -> bool:
    """Sound has one or two channels, and a high rate."""
    head = head_of(path)
    chunk = head.find(b"fmt ")
    if not head.startswith(b"RIFF") or chunk < 0 or len(head) < chunk + 16:
        return False
    channels, rate = struct.unpack_from("<HI", head, chunk + 10)
    return bool(channels >= 3 or rate < SLOWEST_SOUND)


def is_recording_after_all(path: Path) -> bool:
    """Whether a WAV file, or one with a name of notes, holds motion."""
    if not path.is_file() or path.name.startswith("."):
        return False
    if path.suffix.lower() == ".wav":
        return _is_a_sensors_wav(path)
    return _holds_samples(path)
