"""This module stores and reads each trip's account, which is its flags, statuses and origins.

An account is stored twice: in words in the table `trips`, and as typed JSON in that group's
attribute `accounts`. The attribute has a line for each trip, with its "outcome", a tab, and a JSON
list of its flags. The outcome is a JSON object of the statuses and origins. The flags stand apart
because most trips differ only in them.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import h5py

from jostle.base.flags import released
from jostle.base.flags.catalogue import GravitySource, Verdict
from jostle.base.flags.records import OK, Account, Excerpt, Flag, Origin, Status
from jostle.base.naming import printable
from jostle.storage.results.tables import values_in

ACCOUNTS = "accounts"
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def _cell_text(flag: str) -> str:
    """Return a flag's text without " | ", which separates the flags in a cell."""
    return printable(flag.replace(" | ", "|"))


def in_words(account: Account, methods: Iterable[str]) -> list[str]:
    """Return the cells `status`, `flags` and `derived`, and then each method's status."""
    ok, not_done = str(OK), account.not_done
    return [
        ok if account.status.ok else account.status.reason,
        " | ".join(map(_cell_text, account.flags)),
        "; ".join(map(str, account.origins)),
        *[str(not_done[method]) if method in not_done else ok for method in methods],
    ]


def as_json(account: Account) -> str:
    """Return the account's line in the attribute `accounts`."""
    outcome = "{}"
    if account.not_done or account.origins or account.excerpt:
        fields = "status", "not_done", "origins", "excerpt"
        outcome = _encode({name: getattr(account, name) for name in fields})
    flags = [flag.as_record() | {"text": _cell_text(flag)} for flag in account.flags]
    return f"{outcome}\t{_encode(flags) if flags else '[]'}"


def _to_status(verdict: str, reason: str) -> Status:
    return Status(Verdict(verdict), reason)


def _parse_outcome(outcome: str) -> Account:
    record: dict[str, Any] = json.loads(outcome)
    not_done = {
        method: _to_status(*status) for method, status in record.get("not_done", {}).items()
    }
    origins = tuple(
        Origin(stream, tuple(map(GravitySource, sources)), details)
        for stream, sources, details in record.get("origins", ())
    )
    excerpt = Excerpt(*record["excerpt"]) if record.get("excerpt") else None
    return Account(_to_status(*record.get("status", OK)), not_done, (), origins, excerpt)


def outcomes_in(lines: Sequence[str]) -> list[Account]:
    """Return the accounts without their flags. Few of them differ, so each is parsed only once."""
    outcomes = [line.partition("\t")[0] for line in lines]
    parsed = {outcome: _parse_outcome(outcome) for outcome in set(outcomes)}
    return [parsed[outcome] for outcome in outcomes]


def _accounts_in(lines: Sequence[str]) -> list[Account]:
    records = json.loads("[" + ",".join(line.partition("\t")[2] for line in lines) + "]")
    return [
        account._replace(flags=tuple(map(Flag.from_record, flags))) if flags else account
        for account, flags in zip(outcomes_in(lines), records, strict=True)
    ]


def stored_lines(trips: h5py.Group) -> list[str]:
    """Return the lines of the attribute, or raise LookupError unless each trip has one."""
    lines = str(trips.attrs[ACCOUNTS]).split("\n")
    if len(lines) != len(trips["status"]):
        raise LookupError("another program has added or removed trips")
    return lines


def stored_accounts(trips: h5py.Group, methods: Sequence[str]) -> list[Account]:
    """Return the accounts from the typed JSON, or from the words if that is absent or unusable."""
    try:
        return _accounts_in(stored_lines(trips))
    except (LookupError, ValueError, TypeError, AttributeError, RecursionError):
        names = ["status", "flags", "derived", *(f"{method}_status" for method in methods)]
        columns = [values_in(trips[name]) for name in names]
    return [
        released.account(status, flags, derived, dict(zip(methods, statuses, strict=True)))
        for status, flags, derived, *statuses in zip(*columns, strict=True)
    ]
