"""Finds the parts of a dataset that hold no data. HDF5 reads them as a fill value in silence."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from h5py import h5d, h5f, h5o, h5s, h5z

from jostle.errors import InputError
from jostle.storage.hdf5.attributes import as_text
from jostle.storage.hdf5.links import open_link
from jostle.storage.hdf5.opening import cause_of, open_file

DEEPEST_VIRTUAL = 16  # views of views; reading a loop of them would overflow HDF5's stack

Bounds = tuple[tuple[int, ...], tuple[int, ...]]  # the first and last index on each axis


def require_written(dataset: Any, part: Bounds | None = None, depth: int = 0) -> None:
    """Of all of a low-level dataset, or a `part`. A message goes on from the dataset's name."""
    shape, made = dataset.shape, dataset.get_create_plist()
    if not shape or not math.prod(shape):
        return
    if (layout := made.get_layout()) == h5d.VIRTUAL:
        _check_virtual(dataset, made, part is None, depth)
    elif made.get_external_count():
        _check_external(dataset, made)
    elif layout != h5d.CHUNKED and not dataset.get_storage_size():
        raise InputError(f"was never written: it has the shape {shape}, but no data")
    elif layout == h5d.CHUNKED:
        _check_chunks(dataset, made, part or ((0,) * len(shape), tuple(n - 1 for n in shape)))


def _fills_with_nan(dataset: Any, made: Any) -> bool:
    """Such rows are dropped and counted like any missing value, so they mislead nobody."""
    if dataset.dtype.kind != "f" or made.get_fill_time() == h5d.FILL_TIME_NEVER:
        return False
    if made.fill_value_defined() != h5d.FILL_VALUE_USER_DEFINED:
        return False
    made.get_fill_value(fill := np.zeros(1))
    return bool(np.isnan(fill[0]))


def _check_chunks(dataset: Any, made: Any, part: Bounds) -> None:
    # The count, unlike the space status, is right for compressed data in every HDF5 version.
    shape, chunk, stored = dataset.shape, made.get_chunk(), dataset.get_num_chunks()
    if not stored:
        raise InputError(f"was never written: it has the shape {shape}, but no data")
    total = math.prod(-(-length // size) for length, size in zip(shape, chunk, strict=True))
    if stored >= total or _fills_with_nan(dataset, made):
        return
    spans = [
        range(first // size * size, last + 1, size)
        for first, last, size in zip(*part, chunk, strict=True)
    ]
    chunks: list[Any] = []
    if hasattr(dataset, "chunk_iter"):  # HDF5 1.12.3 or later
        dataset.chunk_iter(chunks.append)
    else:
        chunks += map(dataset.get_chunk_info, range(stored))
    written = sum(all(map(range.__contains__, spans, each.chunk_offset)) for each in chunks)
    if written < (needed := math.prod(map(len, spans))):
        raise InputError(
            f"is incomplete: {needed - written:,} of its {needed:,} chunks were never written"
        )


def _folder_of(dataset: Any) -> Path:
    return Path(os.fsdecode(h5f.get_name(dataset))).absolute().parent


def _check_external(dataset: Any, made: Any) -> None:
    """Raw files, which HDF5 pads with zeros."""
    prefix = os.fsdecode(dataset.get_access_plist().get_efile_prefix() or b"")
    rest = math.prod(dataset.shape) * dataset.get_type().get_size()
    for index in range(made.get_external_count()):
        name, offset, size = made.get_external(index)
        if not (needed := min(size, rest)):
            continue
        path, rest = Path(prefix, os.fsdecode(name)), rest - needed
        try:
            if path.stat().st_size < offset + needed:
                raise InputError(f"is stored in {path}, which is cut short")
        except OSError as error:
            raise InputError(f"is stored in {path}, which {cause_of(error)}") from None


def _places_of(name: Path, dataset: Any) -> Iterator[Path]:
    """Where HDF5 looks for a virtual dataset's source, in its order."""
    if name.is_absolute():
        yield name
        name = Path(name.name)
    folder = _folder_of(dataset)
    for prefix in filter(None, os.environ.get("HDF5_VDS_PREFIX", "").split(os.pathsep)):
        yield Path(prefix.replace("${ORIGIN}", f"{folder}/"), name)
    yield from (folder / name, name)
    yield Path(os.fsdecode(h5f.get_name(dataset))).resolve().parent / name


@contextmanager
def _source(dataset: Any, made: Any, index: int) -> Iterator[Any]:
    """One mapping's source dataset. Errors inside are said to be its own."""
    name = made.get_virtual_filename(index).replace("%%", "%")
    inner = made.get_virtual_dsetname(index).replace("%%", "%")
    own, file = name == ".", None
    lead = f"is a virtual dataset whose source {inner}{'' if own else f' in {name}'}"
    try:
        if not own:
            if not (path := next(filter(Path.exists, _places_of(Path(name), dataset)), None)):
                raise InputError("is missing: there is no such file")
            try:
                file = open_file(path)
            except OSError as error:
                raise InputError(f"cannot be opened: {cause_of(error)}") from None
        try:
            root = h5o.open(dataset if file is None else file.id, b"/")
            found = open_link(root, inner.encode())
        except InputError:
            found = None
        if type(found) is not h5d.DatasetID:
            raise InputError("is missing: there is no such dataset")
        yield found
    except _LoopError:
        raise
    except InputError as error:
        raise InputError(f"{lead} {error}") from None
    finally:
        if file is not None:
            file.close()


class _LoopError(InputError):
    """Said once, and not for each turn of the loop."""


def _is_unlimited(space: Any) -> bool:
    regular = space.get_select_type() == h5s.SEL_HYPERSLABS and space.is_regular_hyperslab()
    return regular and any(h5s.UNLIMITED in each for each in space.get_regular_hyperslab())


def _is_numbered(made: Any, index: int) -> bool:
    """A pattern such as part-%b.h5. The dataset then ends where its sources do."""
    names = made.get_virtual_filename(index) + "/" + made.get_virtual_dsetname(index)
    return "%b" in names.replace("%%", "")


def _check_virtual(dataset: Any, made: Any, whole: bool, depth: int) -> None:
    if depth >= DEEPEST_VIRTUAL:
        raise _LoopError("is a virtual dataset whose sources run in a loop")
    targets = [made.get_virtual_vspace(index) for index in range(made.get_virtual_count())]
    for index, target in enumerate(targets):
        grows = _is_unlimited(target)
        if _is_numbered(made, index) or not (grows or target.get_select_npoints()):
            continue
        with _source(dataset, made, index) as source:
            part = None if grows else _taken(source, made.get_virtual_srcspace(index), target)
            require_written(source, part, depth + 1)
    if whole and not (targets and _fills_with_nan(dataset, made)):
        total = math.prod(dataset.shape)
        if (mapped := _mapped(targets, total)) < total:
            raise InputError(
                f"is a virtual dataset with no source for {total - mapped:,} of its "
                f"{total:,} values"
            )


def _taken(source: Any, selection: Any, target: Any) -> Bounds | None:
    """The part of a source that a mapping takes; None for all of it."""
    shape, part = source.shape or (), None
    if selection.get_select_type() == h5s.SEL_ALL:
        fits = math.prod(shape) >= target.get_select_npoints()
    else:
        part = selection.get_select_bounds()
        fits = len(part[1]) == len(shape) and all(map(int.__lt__, part[1], shape))
    if not fits:
        raise InputError(f"has the shape {shape}, which lacks some of what is taken from it")
    return part


def _mapped(targets: list[Any], total: int) -> int:
    """How many values have a source. Mappings may overlap."""
    union = None
    for target in targets:
        if target.get_select_type() == h5s.SEL_ALL or _is_unlimited(target):
            return total
        if not target.get_select_npoints():
            continue
        union = target.copy() if union is None else union
        if target.is_regular_hyperslab():
            start, stride, count, block = target.get_regular_hyperslab()
            union.select_hyperslab(start, count, stride, block, h5s.SELECT_OR)
        else:
            for first, last in target.get_select_hyper_blocklist():
                union.select_hyperslab(tuple(first), tuple(last - first + 1), op=h5s.SELECT_OR)
    return 0 if union is None else int(union.get_select_npoints())


def require_filters(dataset: Any) -> None:
    """For after a failed read, since a filter that is optional may never have been applied."""
    made = dataset.get_create_plist()
    for index in range(made.get_nfilters()):
        number, _, _, name = made.get_filter(index)
        if not h5z.filter_avail(number):
            called = f" ({as_text(name).partition(';')[0][:60]})" if name else ""
            raise InputError(
                f"needs the HDF5 filter {number}{called}, which is not installed; point "
                "HDF5_PLUGIN_PATH at its plugin, or save the file with gzip"
            )
    for index in range(made.get_virtual_count() if made.get_layout() == h5d.VIRTUAL else 0):
        if not _is_numbered(made, index):
            with _source(dataset, made, index) as source:
                require_filters(source)
