"""This module finds the parts of a dataset that hold no data.

HDF5 reads such a part as a fill value, without any error. The functions here take h5py's low-level
objects, and `properties` is always a dataset's creation property list. Each message is the end of a
sentence, which the caller starts with the dataset's name.
"""

import math
import operator
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from h5py import h5d, h5f, h5o, h5s, h5z

from jostle.errors import InputError
from jostle.storage.hdf5.attributes import as_text
from jostle.storage.hdf5.links import open_link
from jostle.storage.hdf5.opening import cause_of, open_file

DEEPEST_VIRTUAL = 16  # levels of virtual datasets; a loop of them would overflow HDF5's stack

Bounds = tuple[tuple[int, ...], tuple[int, ...]]  # These are the first and last index on each axis.


class _LoopError(InputError):
    """Virtual datasets form a loop. The message is given once, and not for each turn of it."""


def require_written(dataset: Any, part: Bounds | None = None, depth: int = 0) -> None:
    """Raise InputError unless the whole dataset, or the given `part` of it, holds data.

    `depth` is the number of virtual datasets through which this one was reached.
    """
    shape, properties = dataset.shape, dataset.get_create_plist()
    if not shape or not math.prod(shape):
        return
    layout = properties.get_layout()
    if layout == h5d.VIRTUAL:
        _check_virtual(dataset, properties, part is None, depth)
    elif properties.get_external_count():
        _check_external(dataset, properties)
    elif layout == h5d.CHUNKED and (stored := dataset.get_num_chunks()):
        part = part or ((0,) * len(shape), tuple(length - 1 for length in shape))
        _check_chunks(dataset, properties, part, stored)
    elif layout == h5d.CHUNKED or not dataset.get_storage_size():
        raise InputError(f"was never written: it has the shape {shape}, but no data")


def _fills_with_nan(dataset: Any, properties: Any) -> bool:
    """Return whether the fill value is NaN. Such samples are dropped and counted as missing."""
    if dataset.dtype.kind != "f" or properties.get_fill_time() == h5d.FILL_TIME_NEVER:
        return False
    if properties.fill_value_defined() != h5d.FILL_VALUE_USER_DEFINED:
        return False
    fill = np.zeros(1)
    properties.get_fill_value(fill)
    return bool(np.isnan(fill[0]))


def _check_chunks(dataset: Any, properties: Any, part: Bounds, stored: int) -> None:
    """Require every chunk within `part`. `stored` is the number of chunks in the file.

    That count, unlike the space status, is right for compressed data in every HDF5 version.
    """
    sizes = properties.get_chunk()
    total = math.prod(-(-length // size) for length, size in zip(dataset.shape, sizes, strict=True))
    if stored >= total or _fills_with_nan(dataset, properties):
        return
    axes = zip(*part, sizes, strict=True)
    starts = [range(first // size * size, last + 1, size) for first, last, size in axes]
    chunks: list[Any] = []
    if hasattr(dataset, "chunk_iter"):  # HDF5 has it from version 1.12.3.
        dataset.chunk_iter(chunks.append)
    else:
        chunks = [dataset.get_chunk_info(index) for index in range(stored)]
    needed = missing = math.prod(map(len, starts))
    for chunk in chunks:
        if all(start in starts[axis] for axis, start in enumerate(chunk.chunk_offset)):
            missing -= 1
    if missing > 0:
        raise InputError(f"is incomplete: {missing:,} of its {needed:,} chunks were never written")


def _check_external(dataset: Any, properties: Any) -> None:
    """Require that the dataset's raw files are long enough. HDF5 would pad them with zeros."""
    prefix = os.fsdecode(dataset.get_access_plist().get_efile_prefix() or b"")
    remaining = math.prod(dataset.shape) * dataset.get_type().get_size()  # bytes
    for index in range(properties.get_external_count()):
        name, offset, size = properties.get_external(index)
        path = Path(prefix, os.fsdecode(name))
        needed = min(size, remaining)
        remaining -= needed
        try:
            if needed and path.stat().st_size < offset + needed:
                raise InputError(f"is stored in {path}, which is cut short")
        except OSError as error:
            raise InputError(f"is stored in {path}, which {cause_of(error)}") from None


def _search_paths(name: Path, dataset: Any) -> Iterator[Path]:
    """Yield the paths at which HDF5 looks for a virtual dataset's source file, in its order."""
    if name.is_absolute():
        yield name
        name = Path(name.name)
    file = Path(os.fsdecode(h5f.get_name(dataset)))
    folder = file.absolute().parent
    for prefix in filter(None, os.environ.get("HDF5_VDS_PREFIX", "").split(os.pathsep)):
        yield Path(prefix.replace("${ORIGIN}", f"{folder}/"), name)
    yield from (folder / name, name)
    yield file.resolve().parent / name


def _open_source_file(name: Path, dataset: Any) -> Any:
    """Open the first file of this name that HDF5 would find for a virtual dataset."""
    for path in _search_paths(name, dataset):
        if path.exists():
            try:
                return open_file(path)
            except OSError as error:
                raise InputError(f"cannot be opened: {cause_of(error)}") from None
    raise InputError("is missing: there is no such file")


@contextmanager
def _open_source(dataset: Any, properties: Any, index: int) -> Iterator[Any]:
    """Yield the source dataset of one mapping. An InputError in the block then names it."""
    file_name = properties.get_virtual_filename(index).replace("%%", "%")
    path = properties.get_virtual_dsetname(index).replace("%%", "%")
    where = path if file_name == "." else f"{path} in {file_name}"
    try:
        with ExitStack() as stack:
            owner = dataset
            if file_name != ".":
                owner = stack.enter_context(_open_source_file(Path(file_name), dataset)).id
            try:
                source = open_link(h5o.open(owner, b"/"), path.encode())
            except InputError:
                source = None
            if type(source) is not h5d.DatasetID:
                raise InputError("is missing: there is no such dataset")
            yield source
    except _LoopError:
        raise
    except InputError as error:
        raise InputError(f"is a virtual dataset whose source {where} {error}") from None


def _is_unlimited(space: Any) -> bool:
    regular = space.get_select_type() == h5s.SEL_HYPERSLABS and space.is_regular_hyperslab()
    return regular and any(h5s.UNLIMITED in numbers for numbers in space.get_regular_hyperslab())


def _has_name_pattern(properties: Any, index: int) -> bool:
    """Return whether a source has a name such as part-%b.h5. The dataset ends where those do."""
    names = properties.get_virtual_filename(index) + "/" + properties.get_virtual_dsetname(index)
    return "%b" in names.replace("%%", "")


def _check_virtual(dataset: Any, properties: Any, whole: bool, depth: int) -> None:
    """Require the data of every source. If `whole`, every value must also have a source."""
    if depth >= DEEPEST_VIRTUAL:
        raise _LoopError("is a virtual dataset whose sources run in a loop")
    mappings = properties.get_virtual_count()
    targets = [properties.get_virtual_vspace(index) for index in range(mappings)]
    for index, target in enumerate(targets):
        grows = _is_unlimited(target)
        if _has_name_pattern(properties, index) or not (grows or target.get_select_npoints()):
            continue
        with _open_source(dataset, properties, index) as source:
            part = None if grows else _source_bounds(source, properties, index, target)
            require_written(source, part, depth + 1)
    if whole and not (targets and _fills_with_nan(dataset, properties)):
        total = math.prod(dataset.shape)
        missing = total - _count_mapped(targets, total)
        if missing > 0:
            raise InputError(
                f"is a virtual dataset with no source for {missing:,} of its {total:,} values"
            )


def _source_bounds(source: Any, properties: Any, index: int, target: Any) -> Bounds | None:
    """Return the part of a source that the mapping `index` takes, or None if it takes all of it."""
    selection = properties.get_virtual_srcspace(index)
    shape = source.shape or ()
    part = None
    if selection.get_select_type() == h5s.SEL_ALL:
        fits = math.prod(shape) >= target.get_select_npoints()
    else:
        part = selection.get_select_bounds()
        fits = len(part[1]) == len(shape) and all(map(operator.lt, part[1], shape))
    if not fits:
        raise InputError(f"has the shape {shape}, which lacks some of what is taken from it")
    return part


def _count_mapped(targets: list[Any], total: int) -> int:
    """Return the number of values that have a source. The mappings may overlap."""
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
    """Raise InputError if the dataset uses an HDF5 filter that is not installed.

    Call this only after a read has failed, since an optional filter may never have been applied.
    """
    properties = dataset.get_create_plist()
    for index in range(properties.get_nfilters()):
        number, _, _, name = properties.get_filter(index)
        if not h5z.filter_avail(number):
            called = f" ({as_text(name).partition(';')[0][:60]})" if name else ""
            raise InputError(
                f"needs the HDF5 filter {number}{called}, which is not installed; point "
                "HDF5_PLUGIN_PATH at its plugin, or save the file with gzip"
            )
    if properties.get_layout() != h5d.VIRTUAL:
        return
    for index in range(properties.get_virtual_count()):
        if not _has_name_pattern(properties, index):
            with _open_source(dataset, properties, index) as source:
                require_filters(source)
