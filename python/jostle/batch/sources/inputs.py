"""`list_sources` turns whatever a user gives to a batch into sources.

The readers are imported inside functions, so that a batch on an archive starts quickly.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from jostle.base.identity import likely_own_name
from jostle.base.naming import comparable, printable
from jostle.base.rules import checked, optional, text
from jostle.batch.job import PathLike
from jostle.batch.sources.source import Source, sources_in_archive
from jostle.errors import InputError, SettingError
from jostle.readers.discover.hdf5_signature import is_hdf5
from jostle.readers.options import ReadOptions
from jostle.trip import Stream, Trip

Inputs = PathLike | Trip | Iterable[Any]  # A DataFrame is iterable too.


class _NamedInput(NamedTuple):
    """A value in a dict of inputs, with the mode and name from its key. `mode` may be empty."""

    mode: str
    name: str
    item: Any

    @classmethod
    def of(cls, key: str, item: Any) -> "_NamedInput":
        """Split a key MODE/TRIP. A key without a slash is only a name."""
        mode, _, name = key.rpartition("/")
        return cls(printable(mode), printable(name), item)


def _snapshot(trip: Trip) -> Trip:
    """Copy a trip, since a generator may refill its arrays while the batch still uses them."""
    copy = replace(trip, quality=trip.quality.copy())
    for name, (time, values) in copy.streams.items():
        setattr(copy, name, Stream(time.copy(), values.copy()))
    if copy.location:
        copy.location = Stream(copy.location.time.copy(), copy.location.values.copy())
    return copy


def _with_composed_mode(source: Source) -> Source:
    """Normalise the Unicode of the mode, so that two encodings of an accent are one mode."""
    return source if source.mode.isascii() else source._replace(mode=comparable(source.mode))


def _is_table(item: Any) -> bool:
    """Return whether the item is a DataFrame, or a mapping of names to columns."""
    if not isinstance(item, Mapping) or hasattr(item, "sources"):
        return hasattr(item, "columns") and hasattr(item, "items")
    return any(isinstance(value, list) or getattr(value, "ndim", 0) == 1 for value in item.values())


def _is_trip(item: Any) -> bool:
    """Return whether the item holds the samples of a trip in memory."""
    return isinstance(item, Trip) or _is_table(item)


def _items(inputs: Any) -> Iterable[Any]:
    """Return the inputs as an iterable of single items. Raise SettingError for a bare array."""
    if isinstance(inputs, str | os.PathLike) or hasattr(inputs, "sources") or _is_trip(inputs):
        return [inputs]
    if isinstance(inputs, dict) and any(map(_is_trip, inputs.values())):
        return [_NamedInput.of(str(key), item) for key, item in inputs.items()]
    kind = getattr(getattr(inputs, "dtype", None), "kind", None)
    if not isinstance(inputs, Iterable) or kind in ("f", "i", "u"):
        raise SettingError(
            f"inputs must be paths or trips, or DataFrames, not {type(inputs).__name__}; "
            "Trip.from_arrays makes a trip of arrays"
        )
    return inputs


def _was_found_at(source: Source, path: Path) -> bool:
    """Return whether the source is the file `path`, and was found by searching a folder."""
    return bool(source.found_in) and source.found_in[1].resolve() == path


def list_sources(
    inputs: Inputs,
    options: ReadOptions,
    mode: str | None,
    output: Path | None,
    warnings: list[str],
    trip_list: Any = None,
) -> Iterable[Source]:
    """Return the sources of a batch, and add to `warnings`.

    The result is a list, unless `inputs` is lazy, as a generator is, or the recordings are split.
    `mode` overrules the mode of every trip. `output` is the path that the batch writes, which is
    not taken as an input when it lies in a folder of inputs.
    """
    mode = checked("mode", optional(text), mode)
    items = _items(inputs)
    lazy = not isinstance(items, Sequence)
    output = output.resolve() if output else None
    paths = [] if lazy else [Path(item) for item in items if isinstance(item, str | os.PathLike)]
    partners = {}
    if len(paths) > 1:
        from jostle.readers.discover.discovery import files_by_recording

        partners = files_by_recording(paths)

    def sources_of(item: Any, name: str = "") -> list[Source]:
        if isinstance(item, _NamedInput):
            named = sources_of(item.item, item.name)
            return [source._replace(mode=item.mode or source.mode) for source in named]
        if hasattr(item, "sources"):  # It is an open archive.
            return list(item.sources(options))
        if _is_table(item):
            from jostle.batch.sources.recordings import sources_of_table

            return sources_of_table(item, name or "trip", options)
        if isinstance(item, Trip):
            trip = _snapshot(item) if lazy else item
            name = name or printable(item.name)
            # A trip that was taken from an archive may have the number of a namesake.
            own_name = likely_own_name(name, item.source) if item.source else name
            return [Source(printable(item.mode), name, trip, unnumbered=own_name)]
        if not isinstance(item, str | os.PathLike):
            raise SettingError(
                f"an input must be a path or a jostle.Trip, or a table, not {type(item).__name__}"
            )
        path = Path(item)
        if path not in partners and is_hdf5(path):
            with suppress(InputError):  # `sources_under` reports the error below.
                if stored := sources_in_archive(path, options):
                    return stored
        from jostle.batch.sources.recordings import source_of_files, sources_under

        if group := partners.get(path):
            return [source_of_files(group, options)] if path == group[0] else []
        return sources_under(path, options, output, warnings)

    sources: Iterable[Source] = (source for item in items for source in sources_of(item))
    splits = options.label_column or options.split_by
    if splits:
        from jostle.batch.sources.recordings import split_source

        sources = (part for source in sources for part in split_source(source, options, warnings))
    if mode:
        sources = (source._replace(mode=printable(mode)) for source in sources)
    sources = map(_with_composed_mode, sources)
    sources = sources if lazy or splits else list(sources)
    if trip_list is None:
        return sources
    from jostle.batch.sources.trip_list import apply_trip_list

    if isinstance(trip_list, str | os.PathLike):  # The list may lie among the recordings.
        file = Path(trip_list).resolve()
        others = (source for source in sources if not _was_found_at(source, file))
        sources = list(others) if isinstance(sources, list) else others
    return apply_trip_list(sources, trip_list, options, warnings)
