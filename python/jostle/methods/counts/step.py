"""Computes a trip's activity counts in a batch."""

from jostle.errors import MissingStreamError
from jostle.methods.counts.functions import counts_of
from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Tables, counts
from jostle.trip import Trip


def layouts(settings: Settings) -> list[Layout]:
    columns = [Column("start", "s"), *counts("x", "y", "z"), Column("magnitude", "count")]
    return [Layout("counts", columns)]


def run(streams: Streams, trip: Trip) -> Tables:
    table = counts_of(streams)
    if not len(table["start"]):
        raise MissingStreamError(f"it has no whole epoch of {streams.settings.epoch:g} s")
    return {"counts": table}
