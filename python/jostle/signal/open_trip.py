"""The samples of an `OpenTrip` stay where they are, until the core reads them in blocks."""

from collections.abc import Mapping
from copy import copy
from types import MappingProxyType
from typing import NamedTuple

from jostle import _core
from jostle.errors import InputError
from jostle.trip import MOST_SAMPLES, Stream, Trip


def all_rows(name: str, source: _core.SampleSource) -> Stream:
    """Read the stream `name` into new arrays."""
    if len(source) > MOST_SAMPLES:
        raise InputError(f"{name}/time has more samples than the limit of {MOST_SAMPLES:,}")
    return Stream(*source.read(0, len(source)))


class OpenTrip(NamedTuple):
    """A trip's facts, and a source for each of its streams of motion.

    Attributes
    ----------
    trip
        All about the trip except its streams of motion. It may have a location.
    sources
        The source of each stream, in the order of `WIDTHS`.
    stored_checksums
        The checksum that an archive has for each stream. The survey compares it with the samples.
    self_contained
        False if the samples may change although the source's own files do not.
    """

    trip: Trip
    sources: dict[str, _core.SampleSource]
    stored_checksums: Mapping[str, str] = MappingProxyType({})
    self_contained: bool = True

    @classmethod
    def of(cls, trip: Trip) -> "OpenTrip":
        """Open a trip that is in memory. Its arrays are shared, and it is not changed."""
        facts = copy(trip)
        facts.quality = trip.quality.copy()
        sources = {}
        for name, stream in trip.streams.items():
            sources[name] = _core.array_source(*stream)
            setattr(facts, name, None)
        return cls(facts, sources)

    def whole(self) -> Trip:
        """Return the trip with all its samples, in new arrays."""
        trip = copy(self.trip)
        for name, source in self.sources.items():
            setattr(trip, name, all_rows(name, source))
        if trip.recording_span is not None:
            trip.set_recording_span(trip.recording_span)
        return trip
