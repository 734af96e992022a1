"""This module collects the warnings about a results file."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from jostle.base.flags.catalogue import Kind
from jostle.base.naming import format_count
from jostle.methods import method_attributes

if TYPE_CHECKING:
    from jostle.storage.results.reader import Results

SERIOUS = (Kind.CHECKSUM, Kind.SCALE)  # Each flag of these kinds gets its own warning.


def _flag_warnings(results: "Results") -> Iterator[str]:
    """Yield each serious flag, and then the number of trips that have each kind of flag."""
    kinds = []
    flagged = {row: account.flags for row, account in enumerate(results.accounts) if account.flags}
    for row, flags in flagged.items():
        yield from (f"{results.labels[row]}: {flag}" for flag in flags if flag.kind in SERIOUS)
        kinds += list(dict.fromkeys(flag.kind for flag in flags))
    if flagged:
        tally = ", ".join(f"{kind} {trips:,}" for kind, trips in Counter(kinds).most_common())
        yield f"quality flags on {format_count(len(flagged), 'trip')} ({tally}); jostle info lists them"


def all_warnings(results: "Results") -> Iterator[str]:
    """Yield the warnings of the run, the flags and the methods, in the command's wording."""
    yield from results.notes
    for name in results.methods:
        for reason, trips in results.skipped(name).items():
            yield f"{name} was skipped for {format_count(trips, 'trip')}: {reason}"
    yield from _flag_warnings(results)
    for warnings in method_attributes(results.methods, "summary", "warnings"):
        yield from warnings(results)
