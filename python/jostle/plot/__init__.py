"""Figures of the results. Each takes results (or their path) and an optional `ax`, and returns it.

A `trip` is MODE/NAME or a row of the trips table; by default it is the first that has the data.
"""

from typing import TYPE_CHECKING

from jostle._lazy import attach_registry
from jostle.methods import homes

if TYPE_CHECKING:
    from jostle._typing.figures import *  # noqa: F403

attach_registry(globals(), lambda: homes("figures"))
