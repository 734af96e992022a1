"""Flags, statuses and origins as typed values. Their sentences are in `catalogue`."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from jostle.base.flags import catalogue
from jostle.base.flags.catalogue import Finding, GravitySource, Kind, Verdict

_KINDS = {kind.value: kind for kind in Kind}


class Flag(str):
    """A flag's text, "kind: details", which also carries the flag's record."""

    kind: Kind | str  # A plug-in method may have kinds of its own.
    finding: Finding | None = None  # None if only the text was given
    stream: str | None = None
    span: tuple[float, float] | None = None  # s on the trip's time axis
    values: Mapping[str, Any] = MappingProxyType({})

    @classmethod
    def of(
        cls, finding: Finding, *, span: tuple[float, float] | None = None, **values: Any
    ) -> Self:
        """Make the flag of a finding from the values that its sentence names, such as `stream`."""
        sentence = finding.sentence
        details = sentence.format(**values) if isinstance(sentence, str) else sentence(**values)
        flag = cls(f"{finding.kind}: {details}")
        flag.kind, flag.finding, flag.span = finding.kind, finding, span
        flag.stream, flag.values = values.pop("stream", None), values
        return flag

    @property
    def details(self) -> str:
        """The sentence without the kind."""
        return self[len(self.kind) + 2 :]

    def as_record(self) -> dict[str, Any]:
        """Return the flag as a dict for JSON, without the fields that are empty."""
        record: dict[str, Any] = {"text": str(self), "kind": str(self.kind)}
        if self.finding:
            record["finding"] = self.finding.name
        if self.stream:
            record["stream"] = self.stream
        if self.span:
            record["span"] = _for_json(self.span)
        if self.values:
            record["values"] = {name: _for_json(value) for name, value in self.values.items()}
        return record

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        """Make a flag from a dict that `as_record` gave."""
        flag = cls(record.get("text", ""))
        kind = str(record.get("kind", ""))
        flag.kind = _KINDS.get(kind, kind)
        flag.finding = Finding.__members__.get(record.get("finding", ""))
        flag.stream, flag.values = record.get("stream"), dict(record.get("values", {}))
        if "span" in record:
            start, end = record["span"]
            flag.span = start, end
        return flag


def _for_json(value: Any) -> Any:
    """Convert a value for JSON, which cannot encode NumPy's numbers or a reader's objects."""
    if isinstance(value, (str, int, float)) or value is None:
        return value
    if isinstance(value, (list, tuple)):
        return [_for_json(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else str(value)


class Status(NamedTuple):
    """Whether a trip was analysed, and if not, why."""

    verdict: Verdict = Verdict.OK
    reason: str = ""

    @property
    def ok(self) -> bool:
        return self.verdict is Verdict.OK

    def __str__(self) -> str:
        return catalogue.STATUSES[self.verdict].format(reason=self.reason)


OK = Status()


class Origin(NamedTuple):
    """How a stream that was not recorded was made."""

    stream: str  # "linear", "total", or "up" for the up direction
    sources: tuple[GravitySource, ...]  # Each is used where those before it have no samples.
    details: str  # the same in words

    @classmethod
    def of(cls, stream: str, sources: Iterable[GravitySource]) -> Self:
        """Make the origin of a stream from its sources of gravity, with its sentence."""
        sources = tuple(sources)
        named = ", else ".join(catalogue.GRAVITY_SOURCES[source] for source in sources)
        return cls(stream, sources, catalogue.ORIGINS[stream].format(sources=named))

    @property
    def lacks_slow_motion(self) -> bool:
        """Whether this is a `linear` that lost its slow motion to the low-pass for gravity."""
        return self.stream == "linear" and GravitySource.LOW_PASS in self.sources

    def __str__(self) -> str:
        return f"{self.stream}: {self.details}"


class Excerpt(NamedTuple):
    """The recording that a stretch was cut from, and the times of the cuts."""

    recording: str
    start: float  # s on the trip's time axis, rounded to a tenth
    end: float
    checksums: Mapping[str, str] = {}  # of the whole recording's streams, if they are known
    first_time: float | None = None  # s, of the recording's first sample

    @property
    def ends(self) -> str:
        return catalogue.STRETCH["ends"].format(start=self.start, end=self.end)

    def __str__(self) -> str:
        return catalogue.STRETCH["source"].format(recording=self.recording, ends=self.ends)


class Account(NamedTuple):
    """All that a batch has noted of one trip."""

    status: Status  # It is refused if any method refused the trip.
    not_done: Mapping[str, Status]  # It has the methods that refused or skipped the trip.
    flags: tuple[Flag, ...] = ()
    origins: tuple[Origin, ...] = ()
    excerpt: Excerpt | None = None  # It is set if a trip list cut the trip from a recording.

    def status_of(self, method: str) -> Status:
        return self.not_done.get(method, OK)

    def has(self, kind: Kind) -> bool:
        return any(flag.kind == kind for flag in self.flags)

    @property
    def lacks_slow_motion(self) -> bool:
        return any(origin.lacks_slow_motion for origin in self.origins)
