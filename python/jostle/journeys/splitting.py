"""Finds the legs of one journey."""

from __future__ import annotations

import os
from typing import Any, cast

from jostle.arguments.public import public
from jostle.arguments.settings import GivenSettings, obeys
from jostle.base.showing import ShownTable
from jostle.batch.sources.inputs import Inputs
from jostle.engine.parallel import thread_count
from jostle.errors import InputError, warn
from jostle.journeys.labelling import legs_of
from jostle.journeys.model import ModeModel, built_in
from jostle.journeys.options import SPLITTING, journey_options
from jostle.journeys.windows import SEGMENT, linear_of, stall_note, windows_of
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.signal.open_trip import OpenTrip
from jostle.trip import Trip


def model_from(given: Inputs | ModeModel | None, settings: Settings, threads: int) -> ModeModel:
    """Return the model that `learn_from` asks for: the built-in, a given or a newly fitted one."""
    if given is None or isinstance(given, ModeModel):
        return given or built_in()
    from jostle.journeys.learning import learn

    return learn(given, settings, ReadOptions(), threads)


@public
@obeys(SPLITTING)
def split(
    trip: Trip | str | os.PathLike[str],
    *,
    learn_from: Inputs | ModeModel | None = None,
    settings: GivenSettings = None,
    **options: Any,
) -> ShownTable:
    """Split a journey into legs, each with one mode.

    The built-in model labels each moment Still, Walk, Run, Bike or Vehicle. It was fitted to
    phones, not to wrists. Legs touch, except at a gap that is longer than ``longest_gap``.

    Parameters
    ----------
    trip : Trip, path-like or DataFrame
        The journey, or its recording, at 15 Hz or more.
    learn_from : ModeModel, path-like or other inputs, optional
        The result of `learn_modes`, or an archive of trips in your own modes to fit a model to. By
        default the built-in model is used.
    settings : Settings or dict, optional
        Several settings at once. The keywords overrule them.
    **options
        The options of `read` for a recording, and settings. The function obeys ``change_cost``
        (25), ``longest_stop`` (90 s) and ``longest_gap`` (60 s). For the time axis it obeys
        ``gap``, ``gap_steps``, ``timestep``, ``rate_window`` and ``rate_tolerance``. If it has to
        remove gravity, it obeys ``gravity_cutoff`` (0.3 Hz), or with a gyroscope ``gyro_noise``,
        ``gyro_scale_error``, ``gyro_bias``, ``gyro_bias_drift`` and ``velocity_noise``. `Settings`
        describes them all.

    Returns
    -------
    Table
        A row for each leg. ``from`` and ``to`` are in seconds on the trip's time axis, ``mode`` is
        the model's choice, and ``confidence`` is from 0 to 1.

    Raises
    ------
    InputError
        If the trip has less than 4 s of samples, or its rate is too low or too high.

    Warns
    -----
    InputWarning
        If the rate falls under 12 Hz for some time. That time counts as a gap.

    References
    ----------
    .. [1] docs/journeys.md, "Splitting", describes the model and how often it is right.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.journey import synthetic_journey
    >>> jostle.split(synthetic_journey())["mode"].tolist()
    ['Walk', 'Still', 'Vehicle', 'Walk', 'Bike']
    """
    chosen, reading = journey_options(split, settings, options)
    if isinstance(trip, str | os.PathLike) or hasattr(trip, "columns"):
        from jostle.readers.recording import read

        trip = read(cast(Any, trip), **vars(reading))
    if not isinstance(trip, Trip):
        kind = type(trip).__name__
        raise InputError(f"trip must be a jostle.Trip, a path or a DataFrame, not {kind}")
    model = model_from(learn_from, chosen, thread_count(None))
    windows = windows_of(linear_of(OpenTrip.of(trip), chosen), chosen)
    if windows.stalled > SEGMENT:
        warn(stall_note(windows.stalled))
    return ShownTable(legs_of(windows, model, chosen))
