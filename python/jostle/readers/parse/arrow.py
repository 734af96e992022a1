"""Parquet, Feather and Arrow files. This module is run by `isolation`."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from jostle.readers.parse.described import index_name
from jostle.readers.parse.isolation import Source, size_of
from jostle.readers.parse.keys import axis_names
from jostle.readers.parse.labelling import LONGEST_LABEL, coded_labels, labels_of
from jostle.readers.parse.limits import check_columns, check_depth, check_unpacked
from jostle.readers.parse.series import Series, Sheet, cells_of, holds_values, text_of
from jostle.readers.parse.table import Labels, check_rows

WIDEST_VECTOR = 16
BATCH = 1 << 14  # texts that become Python's at a time


def _opened(source: Source) -> Any:
    import pyarrow as pa

    return pa.BufferReader(source) if isinstance(source, bytes) else source.open("rb")


def _each_text(column: Any) -> Iterator[str]:
    for first in range(0, len(column), BATCH):
        yield from map(text_of, column.slice(first, BATCH).to_pylist())


def _texts(column: Any) -> np.ndarray | Labels:
    import pyarrow as pa

    if holds_values(_each_text(column)):
        return np.fromiter(_each_text(column), object)
    if not pa.types.is_dictionary(column.type):
        return labels_of(_each_text(column))
    whole = column.combine_chunks()
    known = labels_of(_each_text(whole.dictionary))
    places = whole.indices.cast(pa.int64()).fill_null(-1).to_numpy()
    return coded_labels(np.append(known.codes, len(known.texts))[places], [*known.texts, ""])


def _series(name: str, column: Any, depth: int = 0) -> Iterator[Series]:
    import pyarrow as pa
    import pyarrow.compute as pc

    check_depth(depth)
    kind, types = column.type, pa.types
    if types.is_struct(kind):
        for field, inner in zip(kind, column.flatten(), strict=True):
            yield from _series(f"{name}.{field.name}", inner, depth + 1)
    elif types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        widths = pc.unique(pc.list_value_length(column)).drop_null().to_pylist()
        if len(widths) == 1 and 0 < widths[0] <= WIDEST_VECTOR:
            for place, axis in enumerate(axis_names(name, widths[0], ".")):
                yield from _series(axis, pc.list_element(column, place), depth + 1)
        else:  # named, so that it can be reported as unread
            yield Series(name, Labels(np.zeros(len(column), np.int8), ["(a list)"]))
    elif types.is_temporal(kind) and not types.is_time(kind):
        yield Series(name, column.to_numpy(), getattr(kind, "tz", None))
    elif types.is_decimal(kind) or (kind == pa.int64() and column.null_count):
        # NumPy would round these; their digits are parsed exactly.
        yield Series(name, _texts(column.cast(pa.string())))
    elif types.is_integer(kind) or types.is_floating(kind):
        yield Series(name, column.to_numpy())
    else:
        yield Series(name, _texts(column))


def _titles(metadata: dict[bytes, bytes]) -> list[str]:
    """The writer's own keys, and a DataFrame's `attrs`."""
    facts = {
        text_of(key): text_of(value)
        for key, value in metadata.items()
        if key not in (b"pandas", b"PANDAS_ATTRS") and len(value) <= LONGEST_LABEL
    }
    with suppress(ValueError, TypeError, AttributeError):
        facts |= json.loads(metadata.get(b"pandas", b"{}")).get("attributes", {})
        facts |= json.loads(metadata.get(b"PANDAS_ATTRS", b"{}"))
    return [f"{key}: {text_of(value)}" for key, value in facts.items()]


def _sheets(name: str, table: Any) -> list[Sheet]:
    table.validate(full=True)
    found: list[Series] = []
    for field, column in zip(table.schema, table.columns, strict=True):
        for series in _series(field.name, column):
            own: str | None = series.name
            if series.name.startswith("__index_level_"):
                own = index_name(*cells_of(series), table.column_names)
            if own is not None:
                found.append(series._replace(name=own))
            check_columns(len(found))
    return [Sheet(name, found, _titles(table.schema.metadata or {}))]


def parquet_sheets(name: str, source: Source) -> list[Sheet]:
    import pyarrow.parquet as pq

    with _opened(source) as file:
        about = pq.read_metadata(file)
        groups = [about.row_group(index) for index in range(about.num_row_groups)]
        check_rows(rows := max(about.num_rows, sum(group.num_rows for group in groups)))
        check_columns(about.num_columns)
        stored = sum(group.total_byte_size for group in groups)
        check_unpacked(max(stored, 8 * rows * about.num_columns), size_of(source))
        # Texts that repeat stay in their dictionary.
        texts = [
            column.path
            for column in about.schema
            if column.physical_type == "BYTE_ARRAY" and column.path == column.name
        ]
        parquet = pq.ParquetFile(
            file, metadata=about, read_dictionary=texts, page_checksum_verification=True
        )
        return _sheets(name, parquet.read(use_threads=False))


def arrow_sheets(name: str, source: Source) -> list[Sheet]:
    import pyarrow as pa
    from pyarrow import feather

    with _opened(source) as file:
        stream = file.read(4) == b"\xff" * 4
        file.seek(0)
        if stream:
            table = pa.ipc.open_stream(file).read_all()
        else:
            table = feather.read_table(file, use_threads=False)
    check_rows(table.num_rows)
    check_unpacked(8 * table.num_rows * table.num_columns, size_of(source))
    return _sheets(name, table)
