"""Evidence, and the case in which it is weighed."""

from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from jostle.base.flags.catalogue import Finding
from jostle.readers.apps.app import App
from jostle.readers.infer.stated import Stated
from jostle.readers.options import ReadOptions
from jostle.trip import Decision, Quality

T = TypeVar("T", covariant=True)


class Evidence(NamedTuple, Generic[T]):
    value: T
    source: str  # completes "going by ..."
    sure: bool = True  # a decision that is not sure is flagged
    option: str | None = None  # the name of the option that gave the value, if one did


def told_by(value: T | None, source: str, sure: bool = True) -> Evidence[T] | None:
    """None if the source says nothing, so that `or` gives the strongest evidence there is."""
    return None if value is None else Evidence(value, source, sure)


@dataclass(frozen=True)
class Case:
    """All that bears on one table but its rows."""

    options: ReadOptions
    app: App
    stated: Stated
    quality: Quality

    def option(self, name: str) -> Evidence[Any] | None:
        given = told_by(getattr(self.options, name), f"--{name.replace('_', '-')}")
        return given and given._replace(option=name)

    def fact(self, name: str) -> Evidence[Any] | None:
        """What is known of the app."""
        sure = name not in self.app.unsure
        source = f"what {self.app.name} {'writes' if sure else 'usually writes'}"
        return told_by(getattr(self.app, name), source, sure)

    def record(self, subject: str, topic: str, decided: Evidence[object]) -> None:
        self.quality.decisions.append(Decision(subject, topic, str(decided.value), decided.source))

    def overrule(self, name: str, finding: Finding, **values: Any) -> None:
        """Flags an option that was given and lost."""
        if given := self.option(name):
            value = f"{given.value:g}" if isinstance(given.value, float) else given.value
            self.quality.add(finding, option=f"{given.source} {value}", **values)

    @property
    def date_order(self) -> str | None:
        return self.stated.date_order or self.options.date_order

    @property
    def day_first(self) -> bool:
        return self.date_order != "mdy"

    @property
    def rate(self) -> Evidence[float] | None:
        return told_by(self.stated.rate, self.stated.where) or self.option("rate")
