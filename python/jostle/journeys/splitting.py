"""`split`: the legs of one journey."""

from __future__ import annotations

import os
from typing import Any, cast

from jostle.arguments.public import public
from jostle.arguments.settings import (
    GivenSettings,
)
from jostle.base.showing import ShownTable
from jostle.batch.sources.inputs import Inputs
from jostle.engine.parallel import thread_count
from jostle.errors import InputError, warn
from jostle.journeys.labelling import legs_of
from jostle.journeys.model import ModeModel, built_in
from jostle.journeys.options import journey_options
from jostle.journeys.windows import SEGMENT, linear_of, stall_note, windows_of
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.trip import Trip


def model_from(given: Inputs | ModeModel | None, settings: Settings, threads: int) -> ModeModel:
    if given is None or isinstance(given, ModeModel):
        return given or built_in()
    from jostle.journeys.learning import learnt

    return learnt(given, settings, ReadOptions(), threads)


@public
def split(
    trip: Trip | str | os.PathLike[str],
    *,
    learn_from: Inputs | ModeModel | None = None,
    settings: GivenSettings = None,
    **options: Any,
) -> ShownTable:
    """The legs of a trip or a recording: `from` and `to` in seconds, `mode` and `confidence`.

    A model labels each moment Still, Walk, Run, Bike or Vehicle. `learn_from` is an archive of
    trips in your own modes, or what `learn_modes` made of one. Legs touch, except at a gap of over
    a minute. `options` are settings, and reading options for a recording.

    >>> from jostle.demo.journey import synthetic_journey
    >>> split(synthetic_journey())["mode"].tolist()
    ['Walk', 'Still', 'Vehicle', 'Walk', 'Bike']
    """
    settings, reading = journey_options("split", settings, options)
    if isinstance(trip, str | os.PathLike) or hasattr(trip, "columns"):
        from jostle.readers.recording import read

        trip = read(cast(Any, trip), **vars(reading))
    if not isinstance(trip, Trip):
        raise InputError(
            f"trip must be a jostle.Trip, a path or a DataFrame, not {type(trip).__name__}"
        )
    model = model_from(learn_from, settings, thread_count(None))
    if (windows := windows_of(linear_of(trip, settings), settings)).stalled > SEGMENT:
        warn(stall_note(windows.stalled))
    return ShownTable(legs_of(windows, model, settings))
