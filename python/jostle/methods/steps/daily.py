"""The steps for the table of days. This is the twin; the core gives them in its one pass."""

from jostle.base.types import Floats
from jostle.methods.steps.twin_step import walking_of
from jostle.signal.streams import Streams


def amounts(streams: Streams) -> tuple[Floats, Floats]:
    """Return the middle of each second on foot, and the steps in that second."""
    return streams.once(walking_of)
