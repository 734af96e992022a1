"""Finds a logger's file by its content: by itself, gzipped, or alone in a folder or a zip."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from jostle.base.flags.catalogue import Finding
from jostle.errors import InputError
from jostle.readers.devices import DEVICES, members
from jostle.readers.devices.device import Device
from jostle.readers.devices.source import Pieces, Source
from jostle.readers.devices.trips import device_trip
from jostle.readers.discover.file_names import file_name
from jostle.readers.discover.files import Files, export_files, is_data, stem
from jostle.readers.options import ReadOptions
from jostle.trip import Trip

MOST_EXAMINED = 16  # files in a folder or a zip
PACKING = 4  # the ratio that gzip may reach


def _device_of(source: Source) -> Device | None:
    return next((device for device in DEVICES if device.recognises(source)), None)


def expected_samples(path: Path) -> int:
    """0 for any other kind of file."""
    device = _device_of(source := Source.of(path))
    return device.expected_samples(source) * (PACKING if source.gzipped else 1) if device else 0


def _member_source(path: Path, member: members.Member) -> Source:
    def pieces() -> Pieces:
        with path.open("rb") as file:
            yield from members.member_pieces(
                file, member, lambda: source.troubles.add(Finding.ZIP_DAMAGED), source.mismatched
            )

    source = Source(pieces, min(member.size, path.stat().st_size))
    return source


def _in_zip(path: Path) -> Iterator[tuple[str, Source]]:
    with path.open("rb") as file:
        listed = members.listed(file)
    for name, member in listed.items():
        if "__MACOSX" not in (inner := PurePosixPath(name.replace("\\", "/"))).parts:
            yield inner.name, _member_source(path, member)


def _loggers_among(named: list[tuple[str, Source]]) -> Iterator[tuple[str, Source, Device]]:
    """A phone's export stays one, even if a logger's file has strayed into it."""
    if len(named) > 1 and any(file_name(stem(Path(name))).exported for name, _ in named):
        return
    for name, source in named[:MOST_EXAMINED]:
        try:
            if device := _device_of(source):
                yield name, source, device
        except InputError:
            continue  # the other readers may manage it, or will say why not


def read_device(files: Files, options: ReadOptions) -> Trip | None:
    """None if it is any other kind of recording."""
    path = files.paths[0]
    if path.is_dir():
        inside = [(file.name, Source.of(file)) for file in export_files(path)]
    elif not path.is_file():
        return None
    elif device := _device_of(source := Source.of(path)):
        trip = device_trip(device, source, options)
        trip.quality.unread += map(stem, files.paths[1:])
        return trip
    elif source.head.startswith(members.SIGNATURE) and not source.gzipped:
        inside = list(_in_zip(path))
    else:
        return None
    inside = [(name, source) for name, source in inside if is_data(name)]
    if not (loggers := list(_loggers_among(inside))):
        return None
    if len(loggers) > 1:
        advice = (
            "give it to ingest or analyze" if path.is_dir() else "unpack it and give the folder"
        )
        raise InputError(f"it holds the files of several loggers; {advice}")
    ((own, source, device),) = loggers
    trip = device_trip(device, source, options)
    trip.quality.unread += (stem(Path(name)) for name, _ in inside if name != own)
    return trip
