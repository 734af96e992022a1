"""This module applies `group_by`: a tag replaces the mode, after the trips have been computed."""

from collections import Counter
from collections.abc import Iterator

from jostle.base.naming import comparable, fold_case, format_count, label, numbered_names
from jostle.base.tags import tags_from_json
from jostle.batch.analyze.exclusions import Exclusions
from jostle.batch.analyze.ordering import is_kept
from jostle.errors import SettingError
from jostle.storage.layout import FinishedDataset, texts
from jostle.storage.results.gathered import FinishedTrip

OWN_MODE = "own_mode"


def _find_tag(wanted: str, known: list[str]) -> str:
    """Return the `known` tag that `wanted` means, ignoring letter case if need be."""
    for spell in (str, comparable, fold_case):
        if matches := [name for name in known if spell(name) == spell(wanted)]:
            return matches[0]
    others = f"only {', '.join(known)}" if known else "nor any other"
    raise SettingError(
        f"no trip has the tag {wanted!r} to group by, {others}; a layout or a trip list gives tags"
    )


def _names_in_groups(trips: list[FinishedTrip], groups: list[str]) -> Iterator[str]:
    """Yield each trip's name in its group. If two have the same name, each gets its mode too."""
    counts = Counter(zip(groups, (trip.name for trip in trips), strict=True))
    taken = set(counts)
    for trip, group in zip(trips, groups, strict=True):
        name = trip.name
        if counts[group, name] > 1:
            name = label(trip.mode, name)
            if (group, name) in taken:
                name = next(other for other in numbered_names(name) if (group, other) not in taken)
            taken.add((group, name))
        yield name


def group_by_tag(
    trips: list[FinishedTrip],
    tag: str | None,
    tags_index: int,
    exclusions: Exclusions,
    warnings: list[str],
) -> tuple[list[FinishedTrip], list[FinishedDataset], str | None]:
    """Give each trip the value of `tag` as its mode. Nothing changes if `tag` is None.

    Return the trips in their new order, a column of their former modes, and the tag as the trips
    spell it.
    """
    if tag is None or not trips:
        return trips, [], tag
    stored = [trip.record.texts[tags_index] for trip in trips]
    parsed = {text: tags_from_json(text) for text in set(stored)}
    tag = _find_tag(tag, sorted({name for tags in parsed.values() for name in tags}))
    values = [comparable(parsed[text].get(tag, "")) for text in stored]
    untagged = next(name for name in (f"no {tag}", f"without {tag}", "–") if name not in values)
    if "" in values:
        missing = format_count(values.count(""), "trip")
        warnings.append(f"the tag {tag} is missing from {missing}, shown as {untagged!r}")
    groups = [value or untagged for value in values]
    kept = []
    for trip, group, name in zip(trips, groups, _names_in_groups(trips, groups), strict=True):
        regrouped = trip._replace(mode=group, name=name)
        if is_kept(regrouped, exclusions, tags_index):
            kept.append((regrouped, trip.mode))
    kept.sort(key=lambda pair: (pair[0].mode, pair[0].name))
    return [trip for trip, _ in kept], [texts("trips", OWN_MODE, [mode for _, mode in kept])], tag
