"""Counts a trip's steps in a batch."""

from jostle.methods.steps.functions import steps_of
from jostle.settings import Settings
from jostle.signal.streams import Streams
from jostle.storage.layout import Column, Layout, Tables, counts
from jostle.trip import Trip


def layouts(settings: Settings) -> list[Layout]:
    return [Layout("steps", [Column("start", "s"), *counts("steps"), Column("walking", "s")])]


def run(streams: Streams, trip: Trip) -> Tables:
    return {"steps": steps_of(streams)}
