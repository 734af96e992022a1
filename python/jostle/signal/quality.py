"""Measures how well each stream of a trip was recorded, and flags what is wrong with it."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from jostle import _core
from jostle.base.flags.catalogue import Finding, GravitySource, Kind
from jostle.base.flags.records import Account, Origin
from jostle.base.naming import format_count
from jostle.engine import load_core
from jostle.settings import Settings
from jostle.signal.open_trip import OpenTrip
from jostle.signal.repair import REORDERED
from jostle.trip import Quality

if TYPE_CHECKING:
    from jostle._typing.survey import Surveyed

FAULTS = (
    Finding.CHANGING_RATE,
    Finding.IDLE_SLEEP,
    Finding.HELD_VALUES,
    Finding.STUCK,
    Finding.SPIKES,
)


class Measures(NamedTuple):
    """The numbers that describe how well one stream was recorded."""

    samples: int
    duration: float  # s
    rate: float  # Hz, from the mean of the time steps that are not gaps
    median_rate: float  # Hz, from 500 time steps in the middle; lost samples do not lower it
    jitter: float  # s
    gaps: int
    gap_seconds: float
    saturated: int


class CleanSources(NamedTuple):
    """The usable streams of a trip, with what the survey found out about them."""

    sources: dict[str, _core.SampleSource]  # A short stream is in memory.
    measures: dict[str, Measures]
    checksums: dict[str, str]  # of every stream that was read, before any repair
    repaired: set[str]  # The other streams have the samples that were read.


def note_survey(found: "Surveyed", quality: Quality) -> dict[str, Measures]:
    """Note the repairs, flags and faults that the core found, and return the measures.

    Raise the error if the trip is refused. Earlier faults are removed, because an archive may hold
    some that were found with other settings.
    """
    measures, _, repairs, flags, faults, error = found
    for each in repairs:
        quality.count(*each)
    quality.extend(flags)
    if error:
        raise error
    if quality.flags:
        quality.flags[:] = [flag for flag in quality.records if flag.finding not in FAULTS]
    quality.extend(faults)
    return {name: Measures(*numbers) for name, numbers in measures.items()}


def survey_trip(opened: OpenTrip, settings: Settings, only_linear: bool = False) -> CleanSources:
    """Repair and measure a trip's streams, and note the findings in its quality record.

    With `only_linear`, the other streams are not read if `linear` is usable.
    """
    load_core()
    found, sources = _core.survey(opened.sources, settings, opened.trip, only_linear)
    measures = note_survey(found, opened.trip.quality)
    return CleanSources(sources, measures, found[1], {name for name, _, _ in found[2]})


def flag_measures(measures: dict[str, Measures], quality: Quality) -> None:
    """Flag gaps, saturated samples and repairs.

    Gaps are flagged for the first stream only, since a pause stops every sensor.
    """
    for index, (name, measured) in enumerate(measures.items()):
        if measured.gaps and index == 0:
            seconds, share = measured.gap_seconds, measured.gap_seconds / measured.duration
            quality.add(
                Finding.GAPS, stream=name, count=measured.gaps, seconds=seconds, share=share
            )
        if measured.saturated:
            quality.add(Finding.SATURATED, stream=name, count=measured.saturated)
    for name, causes in quality.repairs.items():
        repairs = [(cause, rows, cause != REORDERED) for cause, rows in causes.items()]
        quality.add(Finding.REPAIRED, stream=name, repairs=repairs)


def derivations(recorded: Collection[str]) -> list[Origin]:
    """Return how a trip with these streams would derive `linear` or `total`, if it lacks one."""
    source = next((source for source in GravitySource if source in recorded), None)
    if "total" in recorded and source and "linear" not in recorded:
        return [Origin.of("linear", [source])]
    is_recorded = source in (GravitySource.STREAM, GravitySource.ATTITUDE)
    if "linear" in recorded and source and is_recorded and "total" not in recorded:
        return [Origin.of("total", [source])]
    return []


def quality_record(measures: dict[str, Measures], quality: Quality) -> dict[str, Any]:
    """Return the record that an archive keeps of a trip's quality.

    The flags that follow from the measures are left out. They are made when they are shown.
    """
    streams = {name: measured._asdict() for name, measured in measures.items()}
    derived = {origin.stream: origin.details for origin in derivations(streams)}
    return {"streams": streams, "derived": derived} | quality.as_record()


def model_labels_note(accounts: Sequence[Account], whose: str = "") -> str:
    """Return a caution if a model chose the mode of any of these trips, or else an empty text.

    `whose` is added after the number of trips, to say which trips are meant.
    """
    count = sum(account.has(Kind.MODEL_LABELLED) for account in accounts)
    if not count:
        return ""
    trips = f"{count:,} of {format_count(len(accounts), 'trip')}{whose}"
    return f"Model-labelled: a model chose the mode of {trips}, and may be wrong."
