"""This module decides which trips are in the results, under which names, and in which order.

Throughout, `tags_index` is the position of the tags among the texts of a journal's record.
"""

from collections import Counter
from collections.abc import Iterable, Sized

from jostle.base.identity import Identity, Names, TagIndex, may_be_one_trip
from jostle.base.naming import comparable, format_count, label
from jostle.base.tags import tags_from_json
from jostle.batch.analyze.examination import samples_digest, samples_part
from jostle.batch.analyze.exclusions import Exclusions
from jostle.batch.overlaps import Overlaps
from jostle.batch.sources.source import Source, whole_origin
from jostle.storage.archive.listing import Place
from jostle.storage.archive.lookup import recorded_checksums, stored_checksums
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.results.gathered import FinishedTrip, GatheredTrips
from jostle.storage.results.journal import NO_DIGEST
from jostle.storage.results.tag_columns import TAGS


def _mode_and_name(trip: FinishedTrip) -> tuple[str, str]:
    return trip.mode, trip.name


def is_kept(trip: FinishedTrip, exclusions: Exclusions, tags_index: int) -> bool:
    """Return whether `exclude` leaves the trip in the results."""
    if not exclusions.labels:
        return True
    tags = tags_from_json(trip.record.texts[tags_index])
    return exclusions.keeps(trip.name, Identity(trip.mode, trip.own_name, tags))


def order_trips(
    finished: list[FinishedTrip], exclusions: Exclusions, tags_index: int
) -> list[FinishedTrip]:
    """Drop copies, number the namesakes, drop the excluded trips, and sort the rest."""
    trips = _without_copies(finished, tags_index)
    if len({(trip.mode, comparable(trip.name)) for trip in trips}) < len(trips):
        names = Names(map(_mode_and_name, trips))
        trips = [trip._replace(name=names.take(trip.mode, trip.name)) for trip in trips]
    kept = (trip for trip in trips if is_kept(trip, exclusions, tags_index))
    return sorted(kept, key=_mode_and_name)


def warnings_of_two_modes(trips: list[FinishedTrip]) -> list[str]:
    """Return a warning if the same samples count under several modes, or else an empty list."""
    firsts: dict[bytes, FinishedTrip] = {}
    pairs = []
    for trip in trips:
        if trip.record.digest != NO_DIGEST:
            first = firsts.setdefault(samples_part(trip.record.digest), trip)
            if first.mode != trip.mode:
                pairs.append((first, trip))
    if not pairs:
        return []
    both = " and ".join(label(trip.mode, trip.name) for trip in pairs[0])
    return [f"{both} have the same samples, and count twice; exclude or remove one{_others(pairs)}"]


def _others(pairs: Sized) -> str:
    """Return the end of a warning that has named only the first of these pairs of trips."""
    if len(pairs) == 1:
        return ""
    return f". The same is true of {format_count(len(pairs) - 1, 'more pair')}"


def _digests_before_rounding(sources: Iterable[Source], only_linear: bool) -> dict[bytes, bytes]:
    """Map the samples that a compact archive holds to those of their recording, as digests."""
    digests = {}
    with ArchiveReader() as reader:
        for source in sources:
            if isinstance(place := whole_origin(source.origin), Place):
                attributes = reader.indexed_attributes(place)
                stored, recorded = stored_checksums(attributes), recorded_checksums(attributes)
                digests[samples_digest(stored, only_linear)] = samples_digest(recorded, only_linear)
    return digests


def warnings_of_overlaps(
    gathered: GatheredTrips, sources: Iterable[Source], only_linear: bool
) -> list[str]:
    """Return a warning if a stretch shares samples with its own recording or another stretch."""
    excerpts = [account.excerpt for account in gathered.outcomes]
    if not any(excerpts):
        return []
    overlaps, pairs = Overlaps(), []
    before_rounding = _digests_before_rounding(sources, only_linear)
    for trip, excerpt, text in zip(gathered.trips, excerpts, gathered.text(TAGS), strict=True):
        if trip.record.digest == NO_DIGEST or (excerpt and not excerpt.checksums):
            continue
        recording = samples_part(trip.record.digest)
        if excerpt:
            recording = samples_digest(excerpt.checksums, only_linear)
        recording = before_rounding.get(recording, recording)
        name = label(trip.mode, trip.name)
        if other := overlaps.first_overlapping(recording, excerpt, tags_from_json(text)):
            pairs.append(f"{other} and {name}")
        overlaps.add(recording, excerpt, tags_from_json(text), name)
    if not pairs:
        return []
    return [f"{pairs[0]} share samples of one recording, which count twice{_others(pairs)}"]


def _without_copies(finished: list[FinishedTrip], tags_index: int) -> list[FinishedTrip]:
    """Keep one of the namesakes that have the same samples, unless their tags tell them apart.

    The copy with the most tags is kept, under the name of the first.
    """
    keys = [(trip.mode, comparable(trip.own_name)) for trip in finished]
    counts = Counter(keys)
    kept: list[FinishedTrip] = []
    copies: dict[object, TagIndex[int]] = {}  # The indexes hold positions in `kept`.
    for trip, key in zip(finished, keys, strict=True):
        if counts[key] == 1:
            kept.append(trip)
            continue
        tags = tags_from_json(trip.record.texts[tags_index])
        same_samples = copies.setdefault((key, _samples_key(trip)), TagIndex())
        for position in same_samples.alike(tags):
            other = tags_from_json(kept[position].record.texts[tags_index])
            if may_be_one_trip(tags, other):  # A later copy may have added tags to that one.
                if len(tags) > len(other):
                    kept[position] = trip._replace(name=kept[position].name)
                break
        else:
            same_samples.add(tags, len(kept))
            kept.append(trip)
    return kept


def _samples_key(trip: FinishedTrip) -> object:
    """Return a key that is equal for copies. A trip without a digest is known by its texts."""
    record = trip.record
    return record.texts if record.digest == NO_DIGEST else samples_part(record.digest)
