"""Reads the sentences of jostle 0.1 and of the releases after it that stored no typed values.

No other module reads the wording of a flag, a status or an origin. The wording here is a frozen
copy: it describes files that exist, so it must not follow the catalogue.
"""

import re
from collections.abc import Iterable, Mapping

from jostle.base.flags.catalogue import Finding, GravitySource, Verdict
from jostle.base.flags.records import OK, Account, Excerpt, Flag, Origin, Status

_FAULT = re.compile(
    r"(rate|stuck|spike|idle|held): (\w+) (runs at [\d.]+ to|stands still|jumps for|repeats)"
)
_FAULTS = {
    "rate": Finding.CHANGING_RATE,
    "stuck": Finding.STUCK,
    "spike": Finding.SPIKES,
    "idle": Finding.IDLE_SLEEP,
    "held": Finding.HELD_VALUES,
}
_GRAVITY_SOURCES = {
    "the gravity stream": GravitySource.STREAM,
    "the attitude": GravitySource.ATTITUDE,
    "the tilt filter": GravitySource.TILT_FILTER,
    "a low-pass of total": GravitySource.LOW_PASS,
}
_STRETCH = re.compile(r"(.*) \((-?\d+\.\d) to (-?\d+\.\d) s\)", re.DOTALL)


def as_flag(text: str) -> Flag:
    """Return a text as a `Flag`.

    This also serves the plain texts that users and plug-in methods put into `Quality.flags`.
    """
    if isinstance(text, Flag):
        return text
    flag = Flag.from_record({"text": text, "kind": text.partition(":")[0]})
    if fault := _FAULT.match(text):
        flag.finding, flag.stream = _FAULTS[fault[1]], fault[2]
    return flag


def _method_status(text: str) -> Status:
    if text.startswith("skipped: "):
        return Status(Verdict.SKIPPED, text.removeprefix("skipped: "))
    return Status(Verdict.REFUSED, text.removeprefix("refused: "))


def _origin(text: str) -> Origin:
    stream, _, details = text.partition(": ")
    named = re.findall("|".join(_GRAVITY_SOURCES), details)
    return Origin(stream, tuple(_GRAVITY_SOURCES[words] for words in named), details)


def account(status: str, flags: str, derived: str, statuses: Mapping[str, str]) -> Account:
    """Parse a trip's cells in a results file. `statuses` has the status of each method."""
    return Account(
        OK if status == "ok" else Status(Verdict.REFUSED, status),
        {method: _method_status(text) for method, text in statuses.items() if text != "ok"},
        tuple(as_flag(text) for text in flags.split(" | ") if text),
        tuple(_origin(text) for text in derived.split("; ") if text),
    )


def excerpt(source: str) -> Excerpt | None:
    """Parse a trip's `source`, or return None if the trip is not a stretch.

    >>> excerpt("ride.csv (60.0 to 180.0 s)")[:3]
    ('ride.csv', 60.0, 180.0)
    """
    match = _STRETCH.fullmatch(source) if source.endswith(" s)") else None
    return Excerpt(match[1], float(match[2]), float(match[3])) if match else None


def was_dated_by(start: str | float, evidence: Iterable[str]) -> bool:
    """Return whether the evidence of a trip's decisions names this value of --start."""
    return f"--start {start if isinstance(start, str) else format(start, '.16g')}" in evidence
