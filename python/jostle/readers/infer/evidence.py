"""This module defines the evidence for a decision, and the context in which it is made."""

from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from jostle.base.flags.catalogue import Finding
from jostle.readers.apps.app import App
from jostle.readers.infer.stated import StatedFacts
from jostle.readers.options import ReadOptions
from jostle.trip import Decision, Quality

T = TypeVar("T", covariant=True)


class Evidence(NamedTuple, Generic[T]):
    """A value, and the reason to believe it.

    Attributes
    ----------
    source
        Where the value comes from. The text completes the phrase "going by ...".
    sure
        False if the value is a guess. A decision that rests on a guess is flagged.
    option
        The name of the option that gave the value, if one did.
    """

    value: T
    source: str
    sure: bool = True
    option: str | None = None


def evidence_if_known(value: T | None, source: str, sure: bool = True) -> Evidence[T] | None:
    """Return evidence, or None if there is no value. So `a or b` picks the first that exists."""
    return None if value is None else Evidence(value, source, sure)


@dataclass(frozen=True)
class Case:
    """Everything that is known about one table, apart from its rows.

    Attributes
    ----------
    options
        The user's options.
    app
        The facts about the app that wrote the table.
    stated
        What the recording states about itself.
    quality
        The record to which flags and decisions are added.
    """

    options: ReadOptions
    app: App
    stated: StatedFacts
    quality: Quality

    def option(self, name: str) -> Evidence[Any] | None:
        """Return the option `name` as evidence, or None if the user did not give it."""
        value, source = getattr(self.options, name), f"--{name.replace('_', '-')}"
        return None if value is None else Evidence(value, source, option=name)

    def fact(self, name: str) -> Evidence[Any] | None:
        """Return the app's fact `name` as evidence, or None if it is not known."""
        sure = name not in self.app.unsure
        source = f"what {self.app.name} {'writes' if sure else 'usually writes'}"
        return evidence_if_known(getattr(self.app, name), source, sure)

    def record(self, subject: str, topic: str, decided: Evidence[object]) -> None:
        """Record a decision about the `topic` of a `subject`, such as the unit of a stream."""
        self.quality.decisions.append(Decision(subject, topic, str(decided.value), decided.source))

    def overrule(self, name: str, finding: Finding, **values: Any) -> None:
        """Flag the option `name` as not used, if the user gave it."""
        if given := self.option(name):
            value = f"{given.value:g}" if isinstance(given.value, float) else given.value
            self.quality.add(finding, option=f"{given.source} {value}", **values)

    @property
    def date_order(self) -> str | None:
        """Return "dmy" or "mdy" if the recording or else the user states the order of dates."""
        return self.stated.date_order or self.options.date_order

    @property
    def day_first(self) -> bool:
        """Return whether to read the day of a date before its month."""
        return self.date_order != "mdy"

    @property
    def rate(self) -> Evidence[float] | None:
        """Return the sampling rate in Hz that the recording or else the user states."""
        return evidence_if_known(self.stated.rate, self.stated.where) or self.option("rate")
