"""This module recognises a logger's file by its content.

The file may be given by itself, gzipped, or as the only logger's file in a folder or a zip.
"""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from weakref import proxy

from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers.devices import DEVICES, members
from jostle.readers.devices.device import Device
from jostle.readers.devices.source import Chunks, LoggerFile
from jostle.readers.discover.file_names import file_name
from jostle.readers.discover.files import Files, export_files, is_data, stem

MOST_EXAMINED = 16  # files in a folder or a zip
GZIP_RATIO = 4  # Gzip may make a logger's file this many times smaller.


class Logger(NamedTuple):
    """A logger's file, with its device and the names of the recording's other files."""

    device: Device
    file: LoggerFile
    unread: list[str]


def _recognise(file: LoggerFile) -> Device | None:
    return next((device for device in DEVICES if device.recognises(file)), None)


def expected_samples(path: Path) -> int:
    """Estimate the number of samples in a logger's file. Return 0 for any other kind of file."""
    file = LoggerFile.of(path)
    device = _recognise(file)
    return device.expected_samples(file) * (GZIP_RATIO if file.gzipped else 1) if device else 0


def _member_as_file(path: Path, member: members.Member) -> LoggerFile:
    """Return a member of the zip at `path` as a file that a device can decode."""

    def chunks() -> Chunks:
        with path.open("rb") as raw:
            yield from members.read_member(
                raw, member, lambda: weak.damage.add(Finding.ZIP_DAMAGED), weak.note_wrong_checksum
            )

    file = LoggerFile(chunks, min(member.size, path.stat().st_size))
    weak = proxy(file)  # A circle of references would keep the file's temporary copy on the disk.
    return file


def _files_in_zip(path: Path) -> Iterator[tuple[str, LoggerFile]]:
    """Yield the files in a zip, each with its name."""
    with path.open("rb") as raw:
        directory = members.read_directory(raw)
    for name, member in directory.items():
        inner_path = PurePosixPath(name.replace("\\", "/"))
        if "__MACOSX" not in inner_path.parts:
            yield inner_path.name, _member_as_file(path, member)


def _loggers_among(files: list[tuple[str, LoggerFile]]) -> Iterator[tuple[str, LoggerFile, Device]]:
    """Yield the files that loggers wrote, each with its name and its device.

    A phone's export yields nothing, even if someone has put a logger's file into it.
    """
    if len(files) > 1 and any(file_name(stem(Path(name))).exported for name, _ in files):
        return
    for name, file in files[:MOST_EXAMINED]:
        with suppress(InputError):  # The reader of tables will read this file, or say why not.
            if device := _recognise(file):
                yield name, file, device


def find_logger(files: Files) -> Logger | None:
    """Return the logger's file, or None if the recording is of any other kind."""
    path = files.paths[0]
    if path.is_dir():
        inside = [(inner.name, LoggerFile.of(inner)) for inner in export_files(path)]
    elif path.is_file():
        file = LoggerFile.of(path)
        if device := _recognise(file):
            return Logger(device, file, list(map(stem, files.paths[1:])))
        is_zip = file.head.startswith(members.SIGNATURE) and not file.gzipped
        inside = list(_files_in_zip(path)) if is_zip else []
    else:
        return None
    inside = [(name, file) for name, file in inside if is_data(name)]
    loggers = list(_loggers_among(inside))
    if not loggers:
        return None
    if len(loggers) > 1:
        hint = "give it to ingest or analyze" if path.is_dir() else "unpack it and give the folder"
        raise InputError(f"it holds the files of several loggers; {hint}")
    logger_name, file, device = loggers[0]
    return Logger(device, file, [stem(Path(name)) for name, _ in inside if name != logger_name])
