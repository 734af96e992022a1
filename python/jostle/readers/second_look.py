"""This module examines a refused file again, to suggest an option that would make it readable."""

from contextlib import suppress

from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.assemble.splitting import EACH_TABLE, has_acceleration, parts_by_table
from jostle.readers.discover.file_names import ACCELERATIONS, file_name
from jostle.readers.infer.survey import survey
from jostle.readers.options import ReadOptions
from jostle.readers.parse.table import Table
from jostle.trip import Trip


def _advise_split(tables: list[Table], options: ReadOptions) -> str:
    """Return the advice to use --split-by, if that makes several trips of the tables."""
    parts = parts_by_table(tables, options, 1)
    if sum(isinstance(part.trip, Trip) for part in parts) < 2:
        return ""
    option = f"--split-by {EACH_TABLE!r}"
    return f"; or ingest or analyze it with {option}, which makes {len(parts)} trips of its tables"


def _advise_columns(table: Table, options: ReadOptions) -> str:
    """Return the advice to use --columns, if the header names only the axes of other sensors.

    The table must also have further columns whose values may be acceleration.
    """
    named = {index for triple in names.triples(table.header) for index in triple.columns}
    named_otherwise = file_name(table.name).role not in (None, *ACCELERATIONS)
    if not named or named_otherwise or has_acceleration(table, options):
        return ""
    spare = [columns for columns in survey(table).possible_axes() if named.isdisjoint(columns)]
    if not spare:
        return ""
    listed = ", ".join(dict.fromkeys(table.header[index] for columns in spare for index in columns))
    return f"; if it is among the other columns ({listed[:120]}), name them with --columns"


def further_advice(tables: list[Table], options: ReadOptions) -> str:
    """Return a text to append to the refusal of the file with these tables. It may be empty."""
    with suppress(InputError):  # The tables are damaged, as the refusal says already.
        if len(tables) > 1 and not (options.split_by or options.label_column):
            return _advise_split(tables, options)
        if len(tables) == 1 and not options.columns:
            return _advise_columns(tables[0], options)
    return ""
