"""This module rewrites an archive's files, with some trips relabelled or removed."""

import json
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple

import h5py

from jostle.base.flags.catalogue import Kind
from jostle.base.identity import has_number
from jostle.errors import InputError
from jostle.storage.archive.index import INDEX, finish_with_index
from jostle.storage.archive.listing import Place, link_name, walk_trips
from jostle.storage.archive.publishing import publish_together
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.hdf5.attributes import text_attribute
from jostle.storage.hdf5.opening import ARCHIVE, is_compact, open_file, reading
from jostle.storage.hdf5.writing import Draft
from jostle.storage.output import Output, check_replaceable, writing
from jostle.trip import Quality

FIRST_LABEL = "ingested_as"  # This attribute keeps the first label of a relabelled trip.


class Move(NamedTuple):
    """The old label of a trip, and its new mode, name, and name without a namesake's number."""

    was: str
    mode: str
    name: str
    own_name: str


Moves = Mapping[bytes, Move | None]  # The key is a trip's HDF5 group. None removes the trip.


def _copy_member(old: h5py.Group, link: bytes, new: h5py.Group, moves: Moves) -> None:
    """Copy one member of a group. A soft or external link stays a link."""
    kind = old.id.links.get_info(link).type
    if kind == h5py.h5l.TYPE_HARD:
        h5py.h5o.copy(old.id, link, new.id, link)
    elif kind == h5py.h5l.TYPE_EXTERNAL:
        new.id.links.create_external(link, *old.id.links.get_val(link))
    elif any((old.id.links.get_val(link) + b"/").startswith(group + b"/") for group in moves):
        raise InputError(f"{old.name}/{link.decode(errors='replace')} is a link to that trip")
    else:
        new.id.links.create_soft(link, old.id.links.get_val(link))


def _is_hard_linked_group(parent: h5py.Group, link: bytes) -> bool:
    hard = parent.id.links.get_info(link).type == h5py.h5l.TYPE_HARD
    return bool(hard and isinstance(parent[link], h5py.Group))


def _copy_tree(old: h5py.Group, path: bytes, new: h5py.Group, moves: Moves, draft: Draft) -> None:
    """Copy the group at `path` without the trips in `moves`, and without a mode that they empty."""
    for name in old.attrs:
        if name not in new.attrs:
            new.attrs.create(name, old.attrs[name], dtype=old.attrs.get_id(name).dtype)
    for link in list(old.id):
        inner = path + b"/" + link
        if inner in moves or inner == f"/{INDEX}".encode():
            continue
        is_above_trips = inner.startswith(b"/trips") and inner.count(b"/") < 3
        if is_above_trips and _is_hard_linked_group(old, link):
            members = old[link].id
            if not len(members) or any(inner + b"/" + member not in moves for member in members):
                _copy_tree(old[link], inner, new.create_group(link), moves, draft)
        elif any(group.startswith(inner + b"/") for group in moves):
            shown = inner.decode(errors="replace")
            raise InputError(f"{shown} is a link; edit the file it leads to")
        else:
            _copy_member(old, link, new, moves)
        draft.check()


def _drop_model_flag(trip: h5py.Group) -> None:
    """Remove the flag that says that a model chose the trip's mode, since a person now has."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        record = json.loads(text_attribute(trip, "quality"))
        quality = Quality.from_record({"repairs": {}} | record)
        if quality.has(Kind.MODEL_LABELLED):
            quality.drop(Kind.MODEL_LABELLED)
            record.pop("flag_records", None)
            trip.attrs["quality"] = json.dumps(record | quality.as_record())


def _copy_relabelled(old: h5py.File, group: bytes, new: h5py.File, move: Move) -> None:
    """Copy the trip at `group` into the new file, under its new label."""
    trips = new["trips"]
    parent, _, old_link = group.rpartition(b"/")
    mode_link, link = link_name(move.mode), link_name(move.name)
    if mode_link in trips and not _is_hard_linked_group(trips, mode_link.encode()):
        raise InputError(f"/trips/{mode_link} is not a group of that file, so it cannot grow")
    if not _is_hard_linked_group(old[parent], old_link):
        raise InputError(f"{move.was} is a link; edit the file it leads to")
    mode_group = trips.require_group(mode_link)
    h5py.h5o.copy(old.id, group, mode_group.id, link.encode())
    trip = mode_group[link]
    if mode_link != move.mode:
        mode_group.attrs["name"] = move.mode
    if link != move.name:
        trip.attrs["name"] = move.name
    if has_number(move.name):
        trip.attrs["own_name"] = move.own_name
    trip.attrs[FIRST_LABEL] = text_attribute(trip, FIRST_LABEL, move.was)
    _drop_model_flag(trip)


def _write_edited_copy(path: Path, moves: Moves, output: Output) -> None:
    """Write the draft as a new file, since what HDF5 deletes stays readable in the old one."""
    with (
        reading(path),
        open_file(path) as old,
        closing(Draft(output, ARCHIVE, is_compact(old))) as draft,
    ):
        if old.userblock_size:
            raise InputError("it has a user block, which would be lost; ingest it into a new one")
        with draft.editing():
            _copy_tree(old, b"", draft.file, moves, draft)
            for group, move in moves.items():
                if move:
                    _copy_relabelled(old, group, draft.file, move)
        draft.finish()


def _add_index(output: Output) -> None:
    """Add an index to the closed draft, unless its list of trips depends on another file."""
    with open_file(output.draft) as file:
        trips, self_contained = walk_trips(file)
    if not self_contained:
        return
    with ArchiveReader() as reader:
        entries = {trip.group: reader.entry(Place(output.draft, trip.group)) for trip in trips}
    with closing(Draft(output, ARCHIVE)) as draft:
        finish_with_index(draft, trips, entries)


def rewrite_files(by_file: Mapping[Path, Moves], lock: Output) -> None:
    """Apply each file's moves. No file is replaced before all of them are written.

    `lock` is the archive's lock, which the caller must hold.
    """
    with ExitStack() as stack:
        outputs = []
        for path, moves in by_file.items():
            check_replaceable(path, "an archive", lambda _: True)
            output = lock if path == lock.shown else stack.enter_context(Output(path))
            outputs.append(output)
            _write_edited_copy(path, moves, output)
            with writing(path):
                _add_index(output)
        with writing(next(iter(by_file))):
            publish_together(outputs, lock)
