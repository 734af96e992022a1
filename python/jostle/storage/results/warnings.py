"""What deserves a warning in a results file, however it was opened."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from jostle.base.naming import counted
from jostle.methods import offered
from jostle.signal.quality import flag_kind, split_flags

if TYPE_CHECKING:
    from jostle.storage.results.reader import Results

SKIPPED = "skipped: "
GRAVE = ("checksum", "scale")  # flags that are given in full


def _of_flags(results: "Results") -> Iterator[str]:
    flags = [split_flags(text) for text in results.array("trips/flags")]
    for row, own in enumerate(flags):
        yield from (f"{results.labels[row]}: {flag}" for flag in own if flag_kind(flag) in GRAVE)
    if kinds := Counter(kind for own in flags for kind in dict.fromkeys(map(flag_kind, own))):
        tally = ", ".join(f"{kind} {trips:,}" for kind, trips in kinds.most_common())
        yield (
            f"quality flags on {counted(sum(map(bool, flags)), 'trip')} ({tally}); "
            "jostle info lists them"
        )


def all_warnings(results: "Results") -> Iterator[str]:
    """As the command prints them."""
    yield from results.notes
    for name in results.methods:
        for status, trips in Counter(results.array(f"trips/{name}_status")).items():
            if status.startswith(SKIPPED):
                why = status.removeprefix(SKIPPED)
                yield f"{name} was skipped for {counted(trips, 'trip')}: {why}"
    yield from _of_flags(results)
    for warnings in offered(results.methods, "summary", "warnings"):
        yield from warnings(results)
