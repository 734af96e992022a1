"""Fits a model to the user's own modes, and scores it by cross-validation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from jostle.arguments.public import public
from jostle.arguments.settings import GivenSettings, obeys
from jostle.base.flags.catalogue import Kind
from jostle.base.naming import format_count, label
from jostle.batch.sources.inputs import Inputs, list_sources
from jostle.batch.sources.source import Source
from jostle.batch.visiting import map_over_trips
from jostle.engine.parallel import thread_count
from jostle.errors import InputError
from jostle.journeys.labelling import seconds_by_mode
from jostle.journeys.model import Examples, ModeModel, fit_model
from jostle.journeys.options import SPLITTING, journey_options
from jostle.journeys.score import Score
from jostle.journeys.variants import features_of, usual_variants
from jostle.journeys.windows import Windows, linear_of, windows_of
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.signal.open_trip import OpenTrip
from jostle.storage import fingerprints
from jostle.trip import UNKNOWN_MODE

FEWEST_TRIPS = 2  # Each mode needs this many trips for any score.
FEW_TRIPS = 5  # With fewer trips of a mode, the score is rough.
MOST_TRIPS = 200  # No more trips of one mode are used.
MOST_FOLDS, MOST_MODES = 10, 50


class _TrainingTrip(NamedTuple):
    """One trip, with its `examples` for fitting and its own `windows` for testing."""

    examples: Examples
    windows: Windows
    checksum: str
    model_labelled: bool


def _select_sources(sources: list[Source], notes: list[str]) -> Iterator[Source]:
    """Yield the sources to learn from, mode by mode. Add what is left out to `notes`."""
    for mode in sorted({source.mode for source in sources}):
        group = [source for source in sources if source.mode == mode]
        has_errors = any(isinstance(source.origin, InputError) for source in group)
        if mode == UNKNOWN_MODE and not has_errors:
            notes.append(f"{format_count(len(group), 'trip')} without a mode taught nothing")
            continue
        used = group[:: ceil(len(group) / MOST_TRIPS)]
        if len(used) < len(group):
            notes.append(f"{len(used)} of the {len(group):,} trips of {mode} are used")
        yield from used


def _require_enough(counts: Counter[str], notes: list[str]) -> None:
    """Refuse these numbers of trips by mode if they allow no score. The `notes` may say why."""
    why = "".join(f"; {note}" for note in notes[:3])
    if not 1 < len(counts) <= MOST_MODES:
        has = f"1 ({', '.join(counts)})" if len(counts) == 1 else str(len(counts))
        raise InputError(f"learning needs trips of 2 to {MOST_MODES} modes, and has {has}{why}")
    if few := [mode for mode, count in counts.items() if count < FEWEST_TRIPS]:
        raise InputError(
            f"too few trips for an honest score: {', '.join(few)} {'have' if few[1:] else 'has'} "
            f"only one, and each mode needs at least {FEWEST_TRIPS}, so that a whole trip can be "
            f"left out and tested{why}"
        )


def _cross_validate(trips: list[_TrainingTrip], counts: Counter[str], settings: Settings) -> Score:
    """Label each trip with a model that was fitted without it.

    The trips are sorted by mode and go to the folds in turn, so every fit sees every mode.
    """
    modes = tuple(counts)
    folds = min(MOST_FOLDS, len(trips))
    seconds = np.zeros((len(modes), len(modes)))
    for fold in range(folds):
        model = fit_model([trip.examples for n, trip in enumerate(trips) if n % folds != fold])
        for trip in trips[fold::folds]:
            labelled = seconds_by_mode(trip.windows, model, settings)
            seconds[modes.index(trip.examples.mode)] += [labelled[mode] for mode in modes]
    return Score(modes, tuple(counts.values()), seconds)


def learn(inputs: Inputs, settings: Settings, reading: ReadOptions, threads: int) -> ModeModel:
    """Do the work of `learn_modes`, once its keywords have been checked."""

    def prepare(source: Source, opened: OpenTrip) -> _TrainingTrip:
        linear = linear_of(opened, settings)
        windows = windows_of(linear, settings)
        checksum = fingerprints.checksum(linear)
        random = np.random.default_rng(int(checksum, 16))
        variants = usual_variants(linear, settings)
        features = np.concatenate([features_of(variant, settings, random) for variant in variants])
        # A long trip tells more than a short one, but not in proportion.
        examples = Examples(source.mode, features, len(windows.time) ** 0.5)
        model_labelled = opened.trip.quality.has(Kind.MODEL_LABELLED)
        return _TrainingTrip(examples, windows, checksum, model_labelled)

    notes: list[str] = []
    sources = list(_select_sources(list(list_sources(inputs, reading, None, None, notes)), notes))
    by_checksum: dict[str, _TrainingTrip] = {}
    for source, outcome in map_over_trips(sources, prepare, reading, threads):
        if isinstance(outcome, str) or outcome.checksum in by_checksum:
            why = outcome if isinstance(outcome, str) else "it has the samples of another trip"
            notes.append(f"{label(source.mode, source.name)} taught nothing: {why}")
        else:
            by_checksum[outcome.checksum] = outcome
    trips = list(by_checksum.values())
    counts = Counter(trip.examples.mode for trip in trips)
    _require_enough(counts, notes)
    if few := [mode for mode, count in counts.items() if count < FEW_TRIPS]:
        notes.append(f"the score is rough, with under {FEW_TRIPS} trips of {', '.join(few)}")
    if count := sum(trip.model_labelled for trip in trips):
        notes.append(
            f"a model chose the mode of {format_count(count, 'trip')}, so for those the score only "
            "shows agreement with that model"
        )
    model = fit_model([trip.examples for trip in trips])
    return replace(model, score=_cross_validate(trips, counts, settings), warnings=tuple(notes))


@public
@obeys(SPLITTING)
def learn_modes(
    inputs: Inputs, *, threads: int | None = None, settings: GivenSettings = None, **options: Any
) -> ModeModel:
    """Fit a model to your own modes, for use in `split` and `split_journeys`.

    The model is scored by leaving out whole trips, in up to ten folds. The score holds only for
    your phones and routes, and is too high if several trips were cut from one ride.

    Parameters
    ----------
    inputs : path-like, Trip or an iterable of those
        An archive, or any other input of `analyze`. It needs 2 to 50 modes, with at least two trips
        each. At most 200 trips of a mode are used, and trips without a mode are left out.
    threads : int, optional
        The number of threads. By default there is one for each processor.
    settings : Settings or dict, optional
        Several settings at once. The keywords overrule them.
    **options
        The options of `read`, and settings. The function obeys the settings of `split`.

    Returns
    -------
    ModeModel
        The model, with its ``score`` and ``warnings``.

    Raises
    ------
    InputError
        If there are too few or too many modes, or a mode has only one usable trip.

    References
    ----------
    .. [1] docs/journeys.md, "Your own modes" and "The model", describe the method.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, 60, seed) for mode in ("Bus", "Walk") for seed in range(3)]
    >>> model = jostle.learn_modes(trips)
    >>> jostle.split(synthetic_trip("Bus", 60, seed=9), learn_from=model)["mode"].tolist()
    ['Bus']
    """
    chosen, reading = journey_options(learn_modes, settings, options)
    return learn(inputs, chosen, reading, thread_count(threads))
