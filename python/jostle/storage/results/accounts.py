"""Each trip's flags, statuses and origins: in words for the table `trips`, and as typed JSON."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import h5py

from jostle.base.flags import released
from jostle.base.flags.catalogue import GravitySource, Verdict
from jostle.base.flags.records import OK, Account, Flag, Origin, Status
from jostle.base.naming import printable
from jostle.storage.results.tables import values_in

# The attribute of /trips with a line for each trip: a JSON object of its statuses and origins, a
# tab, and a JSON list of its flags. The flags stand apart since only they differ for most trips.
ACCOUNTS = "accounts"
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def _shown(flag: str) -> str:
    return printable(flag.replace(" | ", "|"))


def in_words(account: Account, methods: Iterable[str]) -> list[str]:
    """The cells `status`, `flags` and `derived`, and then each method's status."""
    return [
        str(OK) if account.status.ok else account.status.reason,
        " | ".join(map(_shown, account.flags)),
        "; ".join(map(str, account.origins)),
        *(str(account.status_of(method)) for method in methods),
    ]


def as_json(account: Account) -> str:
    outcome = "{}"
    if account.not_done or account.origins:
        fields = "status", "not_done", "origins"
        outcome = _encode({name: getattr(account, name) for name in fields})
    flags = [flag.as_record() | {"text": _shown(flag)} for flag in account.flags]
    return f"{outcome}\t{_encode(flags) if flags else '[]'}"


def _status(verdict: str, reason: str) -> Status:
    return Status(Verdict(verdict), reason)


def _without_flags(outcome: str) -> Account:
    record: dict[str, Any] = json.loads(outcome)
    return Account(
        _status(*record.get("status", OK)),
        {method: _status(*status) for method, status in record.get("not_done", {}).items()},
        (),
        tuple(
            Origin(stream, tuple(map(GravitySource, sources)), details)
            for stream, sources, details in record.get("origins", ())
        ),
    )


def outcomes_in(lines: Sequence[str]) -> list[Account]:
    """The accounts without their flags. Few of those differ, so each is parsed once."""
    outcomes = [line.partition("\t")[0] for line in lines]
    parsed = {outcome: _without_flags(outcome) for outcome in set(outcomes)}
    return [parsed[outcome] for outcome in outcomes]


def _accounts_in(lines: Sequence[str]) -> list[Account]:
    records = json.loads("[" + ",".join(line.partition("\t")[2] for line in lines) + "]")
    return [
        account._replace(flags=tuple(map(Flag.from_record, flags))) if flags else account
        for account, flags in zip(outcomes_in(lines), records, strict=True)
    ]


def stored_lines(trips: h5py.Group) -> list[str]:
    """Raises LookupError unless the group has a line for each trip."""
    lines = str(trips.attrs[ACCOUNTS]).split("\n")
    if len(lines) != len(trips["status"]):
        raise LookupError("another program has added or removed trips")
    return lines


def stored_accounts(trips: h5py.Group, methods: Sequence[str]) -> list[Account]:
    """From the typed JSON, or from the sentences if the file has none that can be used."""
    try:
        return _accounts_in(stored_lines(trips))
    except (LookupError, ValueError, TypeError, AttributeError, RecursionError):
        names = ["status", "flags", "derived", *(f"{method}_status" for method in methods)]
        columns = [values_in(trips[name]) for name in names]
    return [
        released.account(status, flags, derived, dict(zip(methods, statuses, strict=True)))
        for status, flags, derived, *statuses in zip(*columns, strict=True)
    ]
