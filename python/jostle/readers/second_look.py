"""Looks again at a file that was refused, for an option that would get a trip out of it."""

from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.assemble.splitting import EACH_TABLE, has_acceleration, parts_by_table
from jostle.readers.discover.file_names import ACCELERATIONS, file_name
from jostle.readers.infer.survey import survey
from jostle.readers.options import ReadOptions
from jostle.readers.parse.table import Table
from jostle.trip import Trip


def _several_trips(tables: list[Table], options: ReadOptions) -> str:
    parts = parts_by_table(tables, options, 1) or []
    if sum(isinstance(part.trip, Trip) for part in parts) < 2:
        return ""
    return (
        f"; or ingest or analyze it with --split-by {EACH_TABLE!r}, which makes {len(parts)} trips "
        "of its tables"
    )


def _spare_axes(table: Table, options: ReadOptions) -> str:
    """For a table that names only other sensors' axes, and has further signals beside them."""
    named = {index for triple in names.triples(table.header) for index in triple.columns}
    if not named or file_name(table.name).role not in (None, *ACCELERATIONS):
        return ""
    if has_acceleration(table, options):
        return ""
    spare = [columns for columns in survey(table).possible_axes() if named.isdisjoint(columns)]
    if not spare:
        return ""
    listed = dict.fromkeys(table.header[index] for columns in spare for index in columns)
    return (
        f"; if it is among the other columns ({', '.join(listed)[:120]}), name them with --columns"
    )


def further_advice(tables: list[Table], options: ReadOptions) -> str:
    """To be added to the refusal of the file with these tables. It may be empty."""
    try:
        if len(tables) > 1 and not (options.split_by or options.label_column):
            return _several_trips(tables, options)
        if len(tables) == 1 and not options.columns:
            return _spare_axes(tables[0], options)
    except InputError:
        pass  # the tables are damaged, as the refusal says already
    return ""
