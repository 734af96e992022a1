"""The names in the results' `trips` table that are jostle's, and that no tag may take."""

from collections.abc import Iterator
from dataclasses import replace

from jostle.batch.analyze.examination import layouts, text_names
from jostle.batch.analyze.grouping import OWN_MODE
from jostle.batch.job import Job
from jostle.methods import batch_methods, offered
from jostle.storage.results.accounts import ACCOUNTS
from jostle.storage.results.tag_columns import TAGS

# A table with a column `trip` is read as having many rows a trip.
_NAMING = ("mode", "name", "type", "trip", OWN_MODE)


def own_columns(job: Job) -> Iterator[str]:
    """Those of every method, so that a tag's column does not depend on which ones ran."""
    job = replace(job, methods=tuple(batch_methods()))
    yield from _NAMING
    for names in offered(job.methods, "summary", "TRIP_COLUMNS"):
        yield from names
    yield from (name for name in text_names(job) if name not in (TAGS, ACCOUNTS))
    for layout in layouts(job):
        for column in layout.columns if layout.group == "trips" else ():
            yield column.name
            yield from (f"{column.name}_{each}" for each in column.labels)
