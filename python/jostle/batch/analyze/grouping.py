"""`group_by`: a tag takes the place of the mode, once the trips are finished."""

from collections import Counter
from collections.abc import Iterator

from jostle.base.naming import comparable, counted, folded, label, numbered
from jostle.base.tags import tags_from_json
from jostle.batch.analyze.exclusions import Exclusions
from jostle.batch.analyze.ordering import is_kept
from jostle.errors import SettingError
from jostle.storage.layout import Data, texts
from jostle.storage.results.gathered import Finished

OWN_MODE = "own_mode"


def _spelling(wanted: str, known: list[str]) -> str:
    for spell in (str, comparable, folded):
        if found := [name for name in known if spell(name) == spell(wanted)]:
            return found[0]
    others = f"only {', '.join(known)}" if known else "nor any other"
    raise SettingError(
        f"no trip has the tag {wanted!r} to group by, {others}; a layout or a trip list gives tags"
    )


def _names(trips: list[Finished], groups: list[str]) -> Iterator[str]:
    """Namesakes from different modes are told apart by those."""
    bearers = Counter(zip(groups, (trip.name for trip in trips), strict=True))
    taken = set(bearers)
    for trip, group in zip(trips, groups, strict=True):
        name = trip.name
        if bearers[group, name] > 1:
            name = label(trip.mode, name)
            if (group, name) in taken:
                name = next(each for each in numbered(name) if (group, each) not in taken)
            taken.add((group, name))
        yield name


def regrouped(
    trips: list[Finished], tag: str | None, tags_at: int, exclusions: Exclusions, notes: list[str]
) -> tuple[list[Finished], list[Data], str | None]:
    """The trips in their new order, a column of their own modes, and the tag as they spell it."""
    if tag is None or not trips:
        return trips, [], tag
    stored = [trip.record.texts[tags_at] for trip in trips]
    parsed = {text: tags_from_json(text) for text in set(stored)}
    tag = _spelling(tag, sorted({name for tags in parsed.values() for name in tags}))
    values = [comparable(parsed[text].get(tag, "")) for text in stored]
    rest = next(name for name in (f"no {tag}", f"without {tag}", "–") if name not in values)
    if lacking := values.count(""):
        notes.append(f"the tag {tag} is missing from {counted(lacking, 'trip')}, shown as {rest!r}")
    groups = [value or rest for value in values]
    renamed = (
        (trip._replace(mode=group, name=name), trip.mode)
        for trip, group, name in zip(trips, groups, _names(trips, groups), strict=True)
    )
    kept = [pair for pair in renamed if is_kept(pair[0], exclusions, tags_at)]
    kept.sort(key=lambda pair: (pair[0].mode, pair[0].name))
    return [trip for trip, _ in kept], [texts("trips", OWN_MODE, [mode for _, mode in kept])], tag
