"""Figures of the results.

Each function takes results or their path, and optionally the axes `ax` to draw on. It returns the
axes. A `trip` is a label MODE/TRIP or a row of the table of trips. By default it is the first trip
that has the data.
"""

from typing import TYPE_CHECKING

from jostle._lazy import attach_registry
from jostle.methods import public_modules

if TYPE_CHECKING:
    from jostle._typing.figures import *  # noqa: F403

attach_registry(globals(), lambda: public_modules("figures"))
