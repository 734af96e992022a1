"""What deserves a warning in a results file, however it was opened."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from jostle.base.flags.catalogue import Kind
from jostle.base.naming import counted
from jostle.methods import offered

if TYPE_CHECKING:
    from jostle.storage.results.reader import Results

GRAVE = (Kind.CHECKSUM, Kind.SCALE)  # flags that are given in full


def _of_flags(results: "Results") -> Iterator[str]:
    flags = [account.flags for account in results.accounts]
    for row, own in enumerate(flags):
        yield from (f"{results.labels[row]}: {flag}" for flag in own if flag.kind in GRAVE)
    kinds = Counter(kind for own in flags for kind in dict.fromkeys(flag.kind for flag in own))
    if kinds:
        tally = ", ".join(f"{kind} {trips:,}" for kind, trips in kinds.most_common())
        yield (
            f"quality flags on {counted(sum(map(bool, flags)), 'trip')} ({tally}); "
            "jostle info lists them"
        )


def all_warnings(results: "Results") -> Iterator[str]:
    """As the command prints them."""
    yield from results.notes
    for name in results.methods:
        for why, trips in results.skipped(name).items():
            yield f"{name} was skipped for {counted(trips, 'trip')}: {why}"
    yield from _of_flags(results)
    for warnings in offered(results.methods, "summary", "warnings"):
        yield from warnings(results)
