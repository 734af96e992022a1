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

ACCOUNTS = "accounts"  # the attribute of /trips that has a line of JSON for each trip
NOTHING_NOTED = "{}"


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
    record = {
        "status": None if account.status.ok else account.status,
        "not_done": account.not_done,
        "flags": [flag.as_record() | {"text": _shown(flag)} for flag in account.flags],
        "origins": account.origins,
    }
    noted = {name: value for name, value in record.items() if value}
    return json.dumps(noted, separators=(",", ":")) if noted else NOTHING_NOTED


def _status(verdict: str, reason: str) -> Status:
    return Status(Verdict(verdict), reason)


def _from_json(line: str) -> Account:
    record: dict[str, Any] = json.loads(line)
    return Account(
        _status(*record.get("status", OK)),
        {method: _status(*status) for method, status in record.get("not_done", {}).items()},
        tuple(map(Flag.from_record, record.get("flags", ()))),
        tuple(
            Origin(stream, tuple(map(GravitySource, sources)), details)
            for stream, sources, details in record.get("origins", ())
        ),
    )


def from_json(lines: Sequence[str]) -> list[Account]:
    """Most trips have the same line, so each distinct one is parsed once."""
    parsed = {line: _from_json(line) for line in set(lines)}
    return [parsed[line] for line in lines]


def stored_lines(trips: h5py.Group) -> list[str]:
    """Raises LookupError unless the group has a line for each trip."""
    lines = str(trips.attrs[ACCOUNTS]).split("\n")
    if len(lines) != len(trips["status"]):
        raise LookupError("another program has added or removed trips")
    return lines


def stored_accounts(trips: h5py.Group, methods: Sequence[str]) -> list[Account]:
    """From the typed JSON, or from the sentences if the file has none that can be used."""
    try:
        return from_json(stored_lines(trips))
    except (LookupError, ValueError, TypeError, AttributeError, RecursionError):
        names = ["status", "flags", "derived", *(f"{method}_status" for method in methods)]
        columns = [values_in(trips[name]) for name in names]
    return [
        released.account(status, flags, derived, dict(zip(methods, statuses, strict=True)))
        for status, flags, derived, *statuses in zip(*columns, strict=True)
    ]
