"""`learn_modes`: a model of the user's own modes, with an honest score."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from jostle.arguments.public import public
from jostle.arguments.settings import (
    GivenSettings,
)
from jostle.base.flags.catalogue import Kind
from jostle.base.naming import counted, label
from jostle.batch.sources.inputs import Inputs, list_sources
from jostle.batch.sources.source import Source
from jostle.batch.visiting import visited
from jostle.engine.parallel import thread_count
from jostle.errors import InputError
from jostle.journeys.labelling import seconds_by_label
from jostle.journeys.model import Examples, ModeModel, fitted
from jostle.journeys.options import journey_options
from jostle.journeys.score import Score
from jostle.journeys.variants import features_of, usual_variants
from jostle.journeys.windows import Windows, linear_of, windows_of
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.storage import fingerprints
from jostle.trip import UNKNOWN_MODE, Trip

FEWEST_TRIPS, FEW_TRIPS = 2, 5  # of a mode: for any score, and for a steady one
MOST_FOLDS, MOST_MODES = 10, 50
MOST_FITTED = 200  # trips of a mode


class _Lesson(NamedTuple):
    examples: Examples
    windows: Windows
    checksum: str
    model_labelled: bool


def _lesson(source: Source, trip: Trip, settings: Settings) -> _Lesson:
    windows = windows_of(linear := linear_of(trip, settings), settings)
    random = np.random.default_rng(int(checksum := fingerprints.checksum(linear), 16))
    features = [features_of(each, settings, random) for each in usual_variants(linear, settings)]
    # A long trip tells more than a short one, but not in proportion.
    examples = Examples(source.mode, np.concatenate(features), len(windows.time) ** 0.5)
    by_model = trip.quality.has(Kind.MODEL_LABELLED)
    return _Lesson(examples, windows, checksum, by_model)


def _chosen(sources: list[Source], notes: list[str]) -> Iterator[Source]:
    for mode in sorted({source.mode for source in sources}):
        own = [source for source in sources if source.mode == mode]
        if mode == UNKNOWN_MODE and not any(isinstance(each.origin, InputError) for each in own):
            notes.append(f"{counted(len(own), 'trip')} without a mode taught nothing")
            continue
        if (step := -(-len(own) // MOST_FITTED)) > 1:
            notes.append(f"{len(own[::step])} of the {len(own):,} trips of {mode} are used")
        yield from own[::step]


def _require_enough(trips: Counter[str], notes: list[str]) -> None:
    why = "".join(f"; {note}" for note in notes[:3])
    if not 1 < len(trips) <= MOST_MODES:
        has = f"{len(trips)}" + f" ({', '.join(trips)})" * (len(trips) == 1)
        raise InputError(f"learning needs trips of 2 to {MOST_MODES} modes, and has {has}{why}")
    if few := [mode for mode, count in trips.items() if count < FEWEST_TRIPS]:
        raise InputError(
            f"too few trips for an honest score: {', '.join(few)} {'have' if few[1:] else 'has'} "
            f"only one, and each mode needs at least {FEWEST_TRIPS}, so that a whole trip can be "
            f"left out and tested{why}"
        )


def _score(lessons: Sequence[_Lesson], trips: Counter[str], settings: Settings) -> Score:
    """The lessons come mode by mode, so dealing them out leaves each fit some of every mode."""
    modes, folds = tuple(trips), min(MOST_FOLDS, len(lessons))
    seconds = np.zeros((len(modes), len(modes)))
    for fold in range(folds):
        model = fitted([each.examples for n, each in enumerate(lessons) if n % folds != fold])
        for examples, windows, *_ in lessons[fold::folds]:
            found = seconds_by_label(windows, model, settings)
            seconds[modes.index(examples.mode)] += [found[mode] for mode in modes]
    return Score(modes, tuple(trips.values()), seconds)


def learnt(inputs: Inputs, settings: Settings, reading: ReadOptions, threads: int) -> ModeModel:
    notes: list[str] = []
    sources = list(_chosen(list(list_sources(inputs, reading, None, None, notes)), notes))
    lessons: dict[str, _Lesson] = {}
    for source, found in visited(sources, partial(_lesson, settings=settings), reading, threads):
        if isinstance(found, str) or lessons.setdefault(found.checksum, found) is not found:
            why = found if isinstance(found, str) else "it has the samples of another trip"
            notes.append(f"{label(source.mode, source.name)} taught nothing: {why}")
    kept = list(lessons.values())
    _require_enough(trips := Counter(each.examples.mode for each in kept), notes)
    if few := [mode for mode, count in trips.items() if count < FEW_TRIPS]:
        notes.append(f"the score is rough, with under {FEW_TRIPS} trips of {', '.join(few)}")
    if count := sum(each.model_labelled for each in kept):
        notes.append(
            f"a model chose the mode of {counted(count, 'trip')}, so for those the score only "
            "shows agreement with that model"
        )
    model = fitted([each.examples for each in kept])
    return replace(model, score=_score(kept, trips, settings), warnings=tuple(notes))


@public
def learn_modes(
    inputs: Inputs, *, threads: int | None = None, settings: GivenSettings = None, **options: Any
) -> ModeModel:
    """Fits a model to the modes of an archive, or of any other input of `analyze`.

    Its `.score` is from leaving out whole trips. Raises InputError if a mode has too few for that.
    """
    return learnt(inputs, *journey_options("learn_modes", settings, options), thread_count(threads))
