"""Finds the files that are one recording, as ride_acc.csv and ride_gyro.csv are."""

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

_TEXT = (".csv", ".tsv", ".txt", ".dat", ".log")  # other formats are too slow to look into


def _is_a_ride(file: Path) -> bool:
    """Whether it holds acceleration, although it is named like ride_light.csv."""
    try:
        table = TextTable("", partial(utf8_chunks, file_opener(file)))
        return file.suffix.lower() in _TEXT and names_acceleration(table)
    except (InputError, OSError):
        return False


def _as_one(files: list[Path]) -> list[Path]:
    """Those of these namesakes that belong together, acceleration first."""
    named = {file: file_name(stem(file)) for file in files}
    main = [file for file in files if named[file].role in ACCELERATIONS]
    main = main or [file for file in files if not named[file].role]
    others = [file for file in files if named[file].role not in (None, *ACCELERATIONS)]
    kinds = {(named[file].role, named[file].uncalibrated) for file in main}
    if not main or len(kinds) < len(main):
        return []
    return main + [file for file in others if not _is_a_ride(file)]


def paired(files: Iterable[Path]) -> list[tuple[Path, ...]]:
    """Each file is in one of the recordings, which keep the order of their first files."""
    namesakes: dict[tuple[Path, str], list[Path]] = {}
    for file in (files := list(files)):
        namesakes.setdefault((file.parent, names.key(file_name(stem(file)).rest)), []).append(file)
    recordings: dict[Path, tuple[Path, ...]] = {file: (file,) for file in files}
    for group in namesakes.values():
        if len(group) > 1:
            recordings |= dict.fromkeys(together := tuple(_as_one(group)), together)
    return list(dict.fromkeys(recordings.values()))
