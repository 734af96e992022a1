"""This module groups the files of one recording, such as ride_acc.csv and ride_gyro.csv."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.discover.file_names import ACCELERATIONS, file_name
from jostle.readers.discover.files import stem
from jostle.readers.infer.sensor import names_acceleration
from jostle.readers.parse.decoding import file_opener, utf8_chunks
from jostle.readers.parse.text_table import TextTable

_TEXT = (".csv", ".tsv", ".txt", ".dat", ".log")  # Other formats are too slow to inspect here.


def _holds_acceleration(file: Path) -> bool:
    """Return whether the header names acceleration, even if the file is called ride_light.csv."""
    try:
        table = TextTable("", partial(utf8_chunks, file_opener(file)))
        return file.suffix.lower() in _TEXT and names_acceleration(table)
    except (InputError, OSError):
        return False


def _one_recording(files: list[Path]) -> tuple[Path, ...]:
    """Return those of the files that form one recording, with acceleration first.

    The files' names differ only in the sensor. The result is empty if there is no main file, or if
    two files are of the same kind of acceleration.
    """
    named = {file: file_name(stem(file)) for file in files}
    main = [file for file in files if named[file].role in ACCELERATIONS]
    main = main or [file for file in files if not named[file].role]
    others = [file for file in files if named[file].role not in (None, *ACCELERATIONS)]
    kinds = {(named[file].role, named[file].uncalibrated) for file in main}
    if not main or len(kinds) < len(main):
        return ()
    return (*main, *(file for file in others if not _holds_acceleration(file)))


def group_by_recording(files: Iterable[Path]) -> list[tuple[Path, ...]]:
    """Return the files of each recording, in the order of the recordings' first files."""
    by_shared_name: dict[tuple[Path, str], list[Path]] = {}
    recordings: dict[Path, tuple[Path, ...]] = {}
    for file in files:
        shared_name = names.key(file_name(stem(file)).rest)
        by_shared_name.setdefault((file.parent, shared_name), []).append(file)
        recordings[file] = (file,)
    for group in by_shared_name.values():
        if len(group) > 1:
            together = _one_recording(group)
            recordings |= dict.fromkeys(together, together)
    return list(dict.fromkeys(recordings.values()))
