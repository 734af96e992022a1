"""Follows HDF5 links, and says why one leads nowhere."""

from collections.abc import Iterator
from typing import Any

import h5py
from h5py import h5l, h5o

from jostle.errors import InputError
from jostle.storage.hdf5.attributes import as_text
from jostle.storage.hdf5.failures import Failure, failure_of

UNREACHABLE = (KeyError, OSError, RuntimeError, ValueError)  # a loop is a RuntimeError


def _fault(parent: Any, path: bytes, error: Exception) -> str:
    """Of a path whose last link is the one that fails."""
    shown = as_text(path)
    try:
        if not parent.links.exists(path):
            return f"{shown} is missing"
        kind = parent.links.get_info(path).type
        target = None if kind == h5l.TYPE_HARD else parent.links.get_val(path)
    except (*UNREACHABLE, TypeError):
        target = None
    if target is None:
        return f"{shown} is damaged"
    if failure_of(error) is Failure.TOO_MANY_LINKS:
        return f"{shown} is a link that runs in a loop, or through too many others"
    if kind == h5l.TYPE_SOFT:
        return f"{shown} is a link to {as_text(target)}, which does not exist"
    file, inner = map(as_text, target)
    if failure_of(error) is Failure.LINKED_FILE_MISSING:
        return f"{shown} is a link to the file {file}, which is missing or cannot be opened"
    return f"{shown} is a link to {inner} in {file}, which has no such object"


def open_link(parent: Any, path: bytes) -> Any:
    """The low-level object at `path`. An error names the first step that fails."""
    try:
        return h5o.open(parent, path)
    except UNREACHABLE:
        pass
    names = path.split(b"/")
    for step in filter(None, (b"/".join(names[: last + 1]) for last in range(len(names)))):
        try:
            found = h5o.open(parent, step)
        except UNREACHABLE as error:
            raise InputError(_fault(parent, step, error)) from None
        if type(found) is not h5py.h5g.GroupID:
            raise InputError(f"{as_text(step)} is not a group")
    raise InputError(f"{as_text(path)} is damaged")


def reached(group: h5py.Group, link: str | bytes) -> Any:
    """None if the link leads nowhere."""
    try:
        return group[link]
    except UNREACHABLE:
        return None


def datasets_in(group: h5py.Group) -> Iterator[tuple[str, h5py.Dataset]]:
    for link in group:
        if isinstance(item := reached(group, link), h5py.Dataset):
            yield link, item
