"""Collects the settings and reading options of the functions on journeys."""

from typing import Any

from jostle.arguments.settings import GivenSettings, warn_of_ignored, with_settings
from jostle.batch.job import split_options
from jostle.errors import warn
from jostle.readers.options import ReadOptions
from jostle.settings import EVEN_STEPS, TILT, Settings, warnings_of_implausible

SPLITTING = f"change_cost longest_stop longest_gap gravity_cutoff {EVEN_STEPS} {TILT}"


def journey_options(
    function: Any, settings: GivenSettings, options: dict[str, Any]
) -> tuple[Settings, ReadOptions]:
    """Return a call's settings and reading options, and warn of ignored or implausible ones."""
    warn_of_ignored(function, options)
    values = with_settings(settings, options)
    for message in warnings_of_implausible(values):
        warn(message)
    return split_options(values)
