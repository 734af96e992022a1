"""What is said of a batch as a whole: its modes and types, and what deserves a warning."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.records import Account
from jostle.base.naming import folded, label
from jostle.base.rules import checked, text
from jostle.batch.job import Job
from jostle.batch.low_pass import low_passed, mixing, mixing_warnings
from jostle.errors import NothingDoneError, SettingError
from jostle.methods import batch_methods, for_loggers, offered
from jostle.storage.layout import Column, Data, texts
from jostle.storage.results.gathered import Gathered


def mode_types(key: Any, warnings: list[str]) -> dict[str, str]:
    """From a mode key's path, or from a mapping. Adds to `warnings`."""
    if key is None or isinstance(key, Mapping):
        return {
            checked("a mode", text, mode): checked("a type", text, kind)
            for mode, kind in (key or {}).items()
        }
    from jostle.readers.lists.mode_key import read_mode_key

    try:
        return read_mode_key(Path(key), warnings)
    except TypeError:
        raise SettingError(f"mode_key must be a path or a mapping, not {key!r}") from None


def _type_of_each(modes: list[str], key: dict[str, str]) -> list[str]:
    """A key typed by hand may differ in letter case from the folders, and from row to row."""
    loose = {folded(mode): kind for mode, kind in key.items() if mode not in modes}
    kinds = [key.get(mode) or loose.get(folded(mode), mode) for mode in modes]
    used = set(kinds)
    first = {folded(kind): kind for kind in reversed(key.values()) if kind in used}
    return [first.get(folded(kind), kind) for kind in kinds]


def _analysed(gathered: Gathered, job: Job) -> NDArray[np.bool_]:
    """The trips that a mode's row counts: those of the default method, if it ran."""
    default = batch_methods()[0]
    if default in job.methods:
        return np.array([default not in account.not_done for account in gathered.outcomes], bool)
    return np.array([_is_usable(account, job) for account in gathered.outcomes], bool)


def _any_method_ran(account: Account, job: Job) -> bool:
    return len(account.not_done) < len(job.methods)


def _is_usable(account: Account, job: Job) -> bool:
    return account.status.ok or _any_method_ran(account, job)


def require_something(gathered: Gathered, job: Job) -> None:
    if not gathered.trips:
        raise NothingDoneError("there are no trips to analyse")
    if not any(_is_usable(account, job) for account in gathered.outcomes):
        gathered.journal.discard()
        labels = (label(trip.mode, trip.name) for trip in gathered.trips)
        refused = list(zip(labels, gathered.text("status"), strict=True))
        raise NothingDoneError("no trip could be analysed", refused)


def _mixing(gathered: Gathered, job: Job, groups: list[list[int]]) -> list[str]:
    """Of each group of modes."""
    done = [_any_method_ran(account, job) for account in gathered.outcomes]
    analysed = _analysed(gathered, job) & np.array(done, bool)
    kinds = np.array([analysed & low_passed(gathered.outcomes), analysed])
    counts = np.array([kinds[:, rows].sum(axis=1) for rows in gathered.modes.values()])
    return [mixing(*counts[group].sum(axis=0)) for group in groups]


def summaries(gathered: Gathered, job: Job, key: dict[str, str]) -> Iterator[Data]:
    modes, rows = list(gathered.modes), list(gathered.modes.values())
    kinds = _type_of_each(modes, key)
    types: dict[str, list[int]] = {kind: [] for kind in sorted(kinds)}
    for index, kind in enumerate(kinds):
        types[kind].append(index)
    analysed = _analysed(gathered, job)
    seconds = np.where(
        analysed, gathered.column("trips", "duration") - gathered.column("trips", "gap_seconds"), 0
    )

    yield texts(
        "trips",
        "type",
        np.repeat(np.array(kinds, object), [each.stop - each.start for each in rows]),
    )
    yield texts("modes", "name", modes)
    yield texts("modes", "type", kinds)
    yield texts("types", "name", list(types))
    yield Data(
        "types", Column("modes", "count"), np.array([len(members) for members in types.values()])
    )
    for column, values in (
        (Column("trips", "count"), analysed),
        (Column("duration", "s"), seconds),
    ):
        by_mode = np.array([values[each].sum() for each in rows])
        yield Data("modes", column, by_mode)
        yield Data(
            "types", column, np.array([by_mode[members].sum() for members in types.values()])
        )
    yield texts("modes", "flags", _mixing(gathered, job, [[row] for row in range(len(rows))]))
    yield texts("types", "flags", _mixing(gathered, job, list(types.values())))
    for summarise in offered(job.methods, "summary", "summarise"):
        yield from summarise(gathered, types, job.settings)


def _key_warnings(modes: list[str], key: dict[str, str]) -> Iterator[str]:
    """A key may omit modes, or list more. Both at once is likelier a typo or a wrong code page."""
    shared = set(map(folded, modes)) & set(map(folded, key))
    untyped, unused = ([n for n in names if folded(n) not in shared] for names in (modes, key))
    if untyped and unused:
        yield (
            f"the mode key omits {', '.join(untyped[:5])}, and no trip has its "
            f"{', '.join(unused[:5])}; check the spelling, and save it as UTF-8"
        )


def _suggestions(gathered: Gathered, job: Job) -> Iterator[str]:
    """For whoever ran only the default method on a logger's file."""
    if not (suited := for_loggers()) or list(job.methods) != batch_methods()[:1]:
        return
    rows = zip(gathered.text("device"), gathered.outcomes, strict=True)
    if devices := {device for device, account in rows if device and account.origins}:
        from jostle.readers.devices import is_logger

        if any(map(is_logger, devices)):
            yield f"a wearable logger's files have more to tell with --methods {','.join(suited)}"


def warnings(gathered: Gathered, job: Job, key: dict[str, str]) -> Iterator[str]:
    yield from _suggestions(gathered, job)
    if job.reading.keep_location and not job.needs.location:
        yield "--keep-location has no effect, as none of the methods uses the location"
    yield from _key_warnings(list(gathered.modes), key)
    alone = [[row] for row in range(len(gathered.modes))]
    yield from mixing_warnings(gathered.modes, _mixing(gathered, job, alone))
