"""The archive's layout: /trips/<mode>/<trip>/<stream>/{time,values}, in one file or in many."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import h5py

from jostle.base.naming import comparable, printable
from jostle.errors import InputError
from jostle.storage.archive.index import Indexed, read_index
from jostle.storage.hdf5.attributes import text_attribute
from jostle.storage.hdf5.links import open_link, reached
from jostle.storage.hdf5.opening import (
    ARCHIVE,
    descriptor_of,
    is_being_written,
    open_file,
    reading,
    require,
    version_of,
)

WHOLE_MODE = "all trips"  # stands for those of a mode whose link leads nowhere


class Place(NamedTuple):
    """Where a trip is stored."""

    file: Path
    group: bytes
    being_written: bool = False  # by this process, so the file may change while its stamp does not
    entry: bytes = b""  # of the index,
    version: tuple[int, int] = (0, 0)  # which holds for a file of this size and modification time


class Listed(NamedTuple):
    mode: str
    name: str
    place: Place


def link_name(name: str) -> str:
    """HDF5 gives "/" and "." a meaning. A group whose link differs has a `name` attribute.

    >>> link_name("50% bus"), link_name("in/out"), link_name(".")
    ('50% bus', 'in%2Fout', '%2E')
    """
    if name in (".", ".."):
        return "%2E" * len(name)
    return re.sub("%(?=2[5EF])", "%25", name).replace("/", "%2F")


def _links(parent: h5py.Group) -> Iterator[tuple[bytes, str]]:
    """Each link and the name it stands for. Few are opened, which is what takes the time."""
    links: list[bytes] = []
    parent.id.links.iterate(links.append, order=h5py.h5.ITER_NATIVE)
    for link in sorted(links):
        child = reached(parent, link) if b"%2" in link else None
        plain = printable(link.decode(errors="backslashreplace"))
        yield link, plain if child is None else text_attribute(child, "name", plain)


def walk_trips(file: h5py.File) -> tuple[list[Indexed], bool]:
    """By HDF5's links, so without entries. Also whether that list depends on no other file."""
    if type(opened := open_link(file.id, b"/trips")) is not h5py.h5g.GroupID:
        raise InputError("/trips is not a group")
    trips, found = h5py.Group(opened), []
    own = opened.fileno == file.id.fileno
    for link, mode in _links(trips):
        where, group = b"/trips/" + link, reached(trips, link)
        own = own and group is not None and group.id.fileno == opened.fileno
        if group is None:  # reading it will give the reason
            found.append(Indexed(mode, WHOLE_MODE, where, b""))
        elif isinstance(group, h5py.Group):
            found += [Indexed(mode, name, where + b"/" + trip, b"") for trip, name in _links(group)]
    return found, own


def list_trips(path: Path) -> list[Listed]:
    """The trips of one file."""
    with reading(path), open_file(path) as file:
        require(file, ARCHIVE)
        live, descriptor = is_being_written(file), descriptor_of(file)
        indexed = None if descriptor is None else read_index(file, descriptor)
        version = (0, 0) if descriptor is None else version_of(descriptor)
        return [
            Listed(comparable(mode), name, Place(path, group, live, entry, version))
            for mode, name, group, entry in indexed or walk_trips(file)[0]
        ]
