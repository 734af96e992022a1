"""Which trips are in the results, and under which names."""

from collections import Counter

from jostle.base.identity import Identity, Names, TagIndex, may_be_one_trip
from jostle.base.naming import comparable, counted, label
from jostle.base.tags import tags_from_json
from jostle.batch.analyze.examination import samples_part
from jostle.batch.analyze.exclusions import Exclusions
from jostle.storage.results.gathered import Finished
from jostle.storage.results.journal import NO_DIGEST


def _label_of(trip: Finished) -> tuple[str, str]:
    return trip.mode, trip.name


def is_kept(trip: Finished, exclusions: Exclusions, tags_at: int) -> bool:
    if not exclusions.labels:
        return True
    tags = tags_from_json(trip.record.texts[tags_at])
    return exclusions.keeps(trip.name, Identity(trip.mode, trip.own_name, tags))


def in_order(finished: list[Finished], exclusions: Exclusions, tags_at: int) -> list[Finished]:
    """Sorts the trips and numbers namesakes. `tags_at` is the tags' place in a record's texts."""
    trips = _distinct(finished, tags_at)
    if len({(trip.mode, comparable(trip.name)) for trip in trips}) < len(trips):
        names = Names(map(_label_of, trips))
        trips = [trip._replace(name=names.take(trip.mode, trip.name)) for trip in trips]
    return sorted((trip for trip in trips if is_kept(trip, exclusions, tags_at)), key=_label_of)


def in_two_modes(trips: list[Finished]) -> list[str]:
    """A warning, if the same samples count under several modes."""
    firsts: dict[bytes, Finished] = {}
    pairs = [
        (first, trip)
        for trip in trips
        if trip.record.digest != NO_DIGEST
        and (first := firsts.setdefault(samples_part(trip.record.digest), trip)).mode != trip.mode
    ]
    if not pairs:
        return []
    one, other = (label(*_label_of(each)) for each in pairs[0])
    more = f", like {counted(len(pairs) - 1, 'more pair')}" * (len(pairs) > 1)
    return [
        f"{one} and {other} have the same samples{more}, and count twice; exclude or remove one"
    ]


def _distinct(finished: list[Finished], tags_at: int) -> list[Finished]:
    """Namesakes with the same samples count once, unless their tags tell them apart.

    The copy with the most tags is kept, under the name of the first.
    """
    keys = [(trip.mode, comparable(trip.own_name)) for trip in finished]
    counts = Counter(keys)
    kept: list[Finished] = []
    copies: dict[object, TagIndex[int]] = {}  # their positions in `kept`
    for trip, key in zip(finished, keys, strict=True):
        if counts[key] == 1:
            kept.append(trip)
            continue
        tags = tags_from_json(trip.record.texts[tags_at])
        same_samples = copies.setdefault((key, _content(trip)), TagIndex())
        for position in same_samples.alike(tags):
            other = tags_from_json(kept[position].record.texts[tags_at])
            if may_be_one_trip(tags, other):  # A later copy may have added tags to that one.
                if len(tags) > len(other):
                    kept[position] = trip._replace(name=kept[position].name)
                break
        else:
            same_samples.add(tags, len(kept))
            kept.append(trip)
    return kept


def _content(trip: Finished) -> object:
    return (
        trip.record.texts if trip.record.digest == NO_DIGEST else samples_part(trip.record.digest)
    )
