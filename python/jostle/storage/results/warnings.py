"""Sums up the quality flags of a results file as warnings."""

from collections import Counter
from collections.abc import Iterator, Sequence

from jostle.base.flags.catalogue import Kind
from jostle.base.flags.records import Account
from jostle.base.naming import format_count

SERIOUS = (Kind.CHECKSUM, Kind.SCALE)  # Each flag of these kinds gets its own warning.


def flag_warnings(accounts: Sequence[Account], labels: Sequence[str]) -> Iterator[str]:
    """Yield each serious flag, and then the number of trips that have each kind of flag."""
    kinds = []
    flagged = {row: account.flags for row, account in enumerate(accounts) if account.flags}
    for row, flags in flagged.items():
        yield from (f"{labels[row]}: {flag}" for flag in flags if flag.kind in SERIOUS)
        kinds += list(dict.fromkeys(flag.kind for flag in flags))
    if flagged:
        tally = ", ".join(f"{kind} {trips:,}" for kind, trips in Counter(kinds).most_common())
        count = format_count(len(flagged), "trip")
        yield f"quality flags on {count} ({tally}); jostle info lists them"
