"""Read Parquet, Feather and Arrow files. `isolation` runs this module in a worker process."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from jostle.readers.parse.described import index_name
from jostle.readers.parse.isolation import PathOrBytes, size_of
from jostle.readers.parse.keys import WIDEST_VECTOR, axis_names
from jostle.readers.parse.labelling import LONGEST_LABEL, compact_labels, encode_texts
from jostle.readers.parse.limits import check_columns, check_depth, check_rows, check_unpacked
from jostle.readers.parse.series import Series, Sheet, holds_values, series_values, text_of
from jostle.readers.parse.table import Labels

TEXTS_PER_BLOCK = 1 << 14  # Only this many texts are Python strings at one time.


def _open(file: PathOrBytes) -> Any:
    import pyarrow as pa

    return pa.BufferReader(file) if isinstance(file, bytes) else file.open("rb")


def _iter_texts(column: Any) -> Iterator[str]:
    for first in range(0, len(column), TEXTS_PER_BLOCK):
        yield from map(text_of, column.slice(first, TEXTS_PER_BLOCK).to_pylist())


def _text_values(column: Any) -> np.ndarray | Labels:
    """Return all of a column's texts if they hold numbers or times, or else its labels."""
    import pyarrow as pa

    if holds_values(_iter_texts(column)):
        return np.fromiter(_iter_texts(column), object)
    if not pa.types.is_dictionary(column.type):
        return encode_texts(_iter_texts(column))
    whole = column.combine_chunks()
    known = encode_texts(_iter_texts(whole.dictionary))
    places = whole.indices.cast(pa.int64()).fill_null(-1).to_numpy()
    return compact_labels(np.append(known.codes, len(known.texts))[places], [*known.texts, ""])


def _flat_series(name: str, column: Any, depth: int = 0) -> Iterator[Series]:
    """Yield an Arrow column as plain columns. A struct or a short list gives several."""
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import types

    check_depth(depth)
    kind = column.type
    if types.is_struct(kind):
        for field, inner in zip(kind, column.flatten(), strict=True):
            yield from _flat_series(f"{name}.{field.name}", inner, depth + 1)
    elif types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        widths = pc.unique(pc.list_value_length(column)).drop_null().to_pylist()
        if len(widths) == 1 and 0 < widths[0] <= WIDEST_VECTOR:
            for place, axis in enumerate(axis_names(name, widths[0], ".")):
                yield from _flat_series(axis, pc.list_element(column, place), depth + 1)
        else:  # The column keeps its name, so that it can be reported as unread.
            yield Series(name, Labels(np.zeros(len(column), np.int8), ["(a list)"]))
    elif types.is_temporal(kind) and not types.is_time(kind):
        yield Series(name, column.to_numpy(), getattr(kind, "tz", None))
    elif types.is_decimal(kind) or (kind == pa.int64() and column.null_count):
        # NumPy would round these numbers, so they are parsed exactly from their digits.
        yield Series(name, _text_values(column.cast(pa.string())))
    elif types.is_integer(kind) or types.is_floating(kind):
        yield Series(name, column.to_numpy())
    else:
        yield Series(name, _text_values(column))


def _titles(metadata: dict[bytes, bytes]) -> list[str]:
    """Return the file's metadata, with a DataFrame's `attrs`, as title rows."""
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
    """Return an Arrow table as a list of one sheet."""
    table.validate(full=True)
    columns: list[Series] = []
    for field, column in zip(table.schema, table.columns, strict=True):
        for series in _flat_series(field.name, column):
            if not series.name.startswith("__index_level_"):  # pandas' name for an unnamed index
                columns.append(series)
            elif new_name := index_name(*series_values(series), table.column_names):
                columns.append(series._replace(name=new_name))
            check_columns(len(columns))
    return [Sheet(name, columns, _titles(table.schema.metadata or {}))]


def parquet_sheets(name: str, file: PathOrBytes) -> list[Sheet]:
    """Read a Parquet file, after checking the sizes that it declares."""
    import pyarrow.parquet as pq

    with _open(file) as opened:
        metadata = pq.read_metadata(opened)
        groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
        check_rows(rows)
        check_columns(metadata.num_columns)
        stored = sum(group.total_byte_size for group in groups)
        check_unpacked(max(stored, 8 * rows * metadata.num_columns), size_of(file))
        # Texts are read as a dictionary, so that a repeated text takes memory only once.
        texts = [
            column.path
            for column in metadata.schema
            if column.physical_type == "BYTE_ARRAY" and column.path == column.name
        ]
        parquet = pq.ParquetFile(
            opened, metadata=metadata, read_dictionary=texts, page_checksum_verification=True
        )
        return _sheets(name, parquet.read(use_threads=False))


def arrow_sheets(name: str, file: PathOrBytes) -> list[Sheet]:
    """Read a Feather file, or a file in either of Arrow's IPC formats."""
    import pyarrow as pa
    from pyarrow import feather

    with _open(file) as opened:
        is_ipc_stream = opened.read(4) == b"\xff" * 4
        opened.seek(0)
        if is_ipc_stream:
            table = pa.ipc.open_stream(opened).read_all()
        else:
            table = feather.read_table(opened, use_threads=False)
    check_rows(table.num_rows)
    check_unpacked(8 * table.num_rows * table.num_columns, size_of(file))
    return _sheets(name, table)
