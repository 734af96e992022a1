"""This module summarises a whole batch: it makes the tables of modes and types, and warnings."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.records import Account
from jostle.base.naming import fold_case, label
from jostle.base.rules import checked, text
from jostle.batch.job import Job
from jostle.batch.low_pass import low_passed, mixed_gravity_flag, mixed_gravity_warnings
from jostle.errors import NothingDoneError, SettingError
from jostle.methods import batch_methods, for_loggers, method_attributes
from jostle.storage.layout import Column, FinishedDataset, texts
from jostle.storage.results.gathered import GatheredTrips


def mode_types(key: Any, warnings: list[str]) -> dict[str, str]:
    """Return the type of each mode, from a mapping or the path of a mode key. Add to `warnings`."""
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
    """Return the type of each mode. A mode that the key omits is its own type.

    A key is typed by hand, so its letter case may differ from the folders, and from row to row.
    """
    loose = {fold_case(mode): kind for mode, kind in key.items() if mode not in modes}
    kinds = [key.get(mode) or loose.get(fold_case(mode), mode) for mode in modes]
    used = set(kinds)
    first = {fold_case(kind): kind for kind in reversed(key.values()) if kind in used}
    return [first.get(fold_case(kind), kind) for kind in kinds]


def _counted_trips(gathered: GatheredTrips, job: Job) -> NDArray[np.bool_]:
    """Return which trips count in their mode's row: those of the default method, if it ran."""
    default = batch_methods()[0]
    if default in job.methods:
        return np.array([default not in account.not_done for account in gathered.outcomes], bool)
    return np.array([_is_usable(account, job) for account in gathered.outcomes], bool)


def _any_method_ran(account: Account, job: Job) -> bool:
    return len(account.not_done) < len(job.methods)


def _is_usable(account: Account, job: Job) -> bool:
    """Return whether no method refused the trip, or at least one method analysed it."""
    return account.status.ok or _any_method_ran(account, job)


def require_usable_trips(gathered: GatheredTrips, job: Job) -> None:
    """Raise NothingDoneError if there are no trips, or if all of them were refused."""
    if not gathered.trips:
        raise NothingDoneError("there are no trips to analyse")
    if not any(_is_usable(account, job) for account in gathered.outcomes):
        gathered.journal.discard()
        labels = (label(trip.mode, trip.name) for trip in gathered.trips)
        refused = list(zip(labels, gathered.text("status"), strict=True))
        raise NothingDoneError("no trip could be analysed", refused)


def _mixed_gravity_flags(
    gathered: GatheredTrips, job: Job, groups: Iterable[list[int]]
) -> list[str]:
    """Return the mixed-gravity flag of each group. A group lists the positions of its modes."""
    done = [_any_method_ran(account, job) for account in gathered.outcomes]
    analysed = _counted_trips(gathered, job) & np.array(done, bool)
    masks = np.array([analysed & low_passed(gathered.outcomes), analysed])
    counts = np.array([masks[:, rows].sum(axis=1) for rows in gathered.modes.values()])
    return [mixed_gravity_flag(*counts[group].sum(axis=0)) for group in groups]


def _flags_of_modes(gathered: GatheredTrips, job: Job) -> list[str]:
    """Return the mixed-gravity flag of each mode."""
    return _mixed_gravity_flags(gathered, job, ([row] for row in range(len(gathered.modes))))


def summaries(gathered: GatheredTrips, job: Job, key: dict[str, str]) -> Iterator[FinishedDataset]:
    """Yield the datasets that need all the trips: modes, types, and the methods' summaries.

    `key` gives the type of each mode.
    """
    modes, rows = list(gathered.modes), list(gathered.modes.values())
    kinds = _type_of_each(modes, key)
    types: dict[str, list[int]] = {kind: [] for kind in sorted(kinds)}
    for index, kind in enumerate(kinds):
        types[kind].append(index)
    analysed = _counted_trips(gathered, job)
    recorded = gathered.column("trips", "duration") - gathered.column("trips", "gap_seconds")
    seconds = np.where(analysed, recorded, 0)
    sizes = [mode_rows.stop - mode_rows.start for mode_rows in rows]

    yield texts("trips", "type", np.repeat(np.array(kinds, object), sizes))
    yield texts("modes", "name", modes)
    yield texts("modes", "type", kinds)
    yield texts("types", "name", list(types))
    yield FinishedDataset(
        "types", Column("modes", "count"), np.array([len(types[kind]) for kind in types])
    )
    totals = (Column("trips", "count"), analysed), (Column("duration", "s"), seconds)
    for column, values in totals:
        by_mode = np.array([values[mode_rows].sum() for mode_rows in rows])
        yield FinishedDataset("modes", column, by_mode)
        yield FinishedDataset(
            "types", column, np.array([by_mode[types[kind]].sum() for kind in types])
        )
    yield texts("modes", "flags", _flags_of_modes(gathered, job))
    yield texts("types", "flags", _mixed_gravity_flags(gathered, job, types.values()))
    for summarise in method_attributes(job.methods, "summary", "summarise"):
        yield from summarise(gathered, types, job.settings)


def _key_warnings(modes: list[str], key: dict[str, str]) -> Iterator[str]:
    """Yield a warning if the mode key both omits modes and lists unknown ones.

    Either alone is normal. Both together suggest a typing mistake or a wrong text encoding.
    """
    shared = set(map(fold_case, modes)) & set(map(fold_case, key))
    untyped = [mode for mode in modes if fold_case(mode) not in shared]
    unused = [mode for mode in key if fold_case(mode) not in shared]
    if untyped and unused:
        yield (
            f"the mode key omits {', '.join(untyped[:5])}, and no trip has its "
            f"{', '.join(unused[:5])}; check the spelling, and save it as UTF-8"
        )


def _suggestions(gathered: GatheredTrips, job: Job) -> Iterator[str]:
    """Suggest the methods for loggers, if only the default method ran on a logger's file."""
    suited = for_loggers()
    if not suited or list(job.methods) != batch_methods()[:1]:
        return
    rows = zip(gathered.text("device"), gathered.outcomes, strict=True)
    if devices := {device for device, account in rows if device and account.origins}:
        from jostle.readers.devices import is_logger

        if any(map(is_logger, devices)):
            yield f"a wearable logger's files have more to tell with --methods {','.join(suited)}"


def batch_warnings(gathered: GatheredTrips, job: Job, key: dict[str, str]) -> Iterator[str]:
    """Yield the warnings about the batch as a whole."""
    yield from _suggestions(gathered, job)
    if job.reading.keep_location and not job.needs.location:
        yield "--keep-location has no effect, as none of the methods uses the location"
    yield from _key_warnings(list(gathered.modes), key)
    yield from mixed_gravity_warnings(gathered.modes, _flags_of_modes(gathered, job))
