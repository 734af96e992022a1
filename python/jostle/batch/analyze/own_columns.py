"""This module lists jostle's own columns of the table `trips`, whose names no tag may take."""

from collections.abc import Iterator
from dataclasses import replace

from jostle.batch.analyze.grouping import OWN_MODE
from jostle.batch.analyze.outcomes import layouts, text_names
from jostle.batch.job import Job
from jostle.methods import batch_methods, method_attributes
from jostle.storage.results.accounts import ACCOUNTS
from jostle.storage.results.tag_columns import TAGS

# `trip` is reserved because a table with that column is read as having many rows for each trip.
_NAME_COLUMNS = ("mode", "name", "type", "trip", OWN_MODE)


def reserved_columns(job: Job) -> Iterator[str]:
    """Yield the columns of every method, so that a tag's column does not depend on which ran."""
    job = replace(job, methods=tuple(batch_methods()))
    yield from _NAME_COLUMNS
    for names in method_attributes(job.methods, "summary", "TRIP_COLUMNS"):
        yield from names
    yield from (name for name in text_names(job) if name not in (TAGS, ACCOUNTS))
    for layout in layouts(job):
        if layout.group == "trips":
            for column in layout.columns:
                yield column.name
                yield from (f"{column.name}_{label}" for label in column.labels)
