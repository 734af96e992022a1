"""Takes the keywords of the functions on journeys."""

from typing import Any

from jostle.arguments.settings import GivenSettings, warn_of_unused, with_settings
from jostle.batch.job import split_options
from jostle.errors import warn
from jostle.readers.options import ReadOptions
from jostle.settings import Settings, implausible


def journey_options(
    function: str, settings: GivenSettings, options: dict[str, Any]
) -> tuple[Settings, ReadOptions]:
    """A journey uses the shared settings, and `g` for the g-force that is drawn under its legs."""
    warn_of_unused(function, [name for name in options if name != "g"])
    values = with_settings(settings, options)
    for message in implausible(values):
        warn(message)
    return split_options(values)
