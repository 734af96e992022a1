"""Bars of each mode's comfort."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.methods.comfort.functions import REACTIONS
from jostle.plot.bars import bars
from jostle.plot.selecting import AnyResults, requiring
from jostle.plot.style import GREY, prepared


@public
def comfort(results: AnyResults, ax: Axes | None = None) -> Axes:
    """Each mode's ISO 2631-1 weighted RMS acceleration, with the limit of "not uncomfortable"."""
    series = {name: f"comfort_{name}{{}}" for name in ("overall", "vertical", "horizontal")}
    ax = bars(
        prepared(ax, "Weighted RMS acceleration (m/s²)", ""),
        requiring(results, "comfort"),
        "comfort_trips",
        series,
    )
    ax.axvline(REACTIONS[0][2], color=GREY, linestyle=":", linewidth=1.2)
    return ax


@public
def motion_sickness(results: AnyResults, ax: Axes | None = None) -> Axes:
    """Each mode's motion-sickness dose value for one trip."""
    ax = prepared(ax, "MSDV (m/s¹·⁵)", "")
    return bars(
        ax, requiring(results, "comfort"), "comfort_trips", {"dose of one trip": "comfort_msdv{}"}
    )
