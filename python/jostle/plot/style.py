"""The colours, axes, legends and labels that all figures share."""

from collections.abc import Sequence
from math import floor, log10
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator

from jostle.base.naming import visible
from jostle.base.types import Floats

# These are Okabe and Ito's colours for colour-blind readers. Black and yellow are left out, as each
# vanishes on one background. Lines also differ in their dashes.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C8C8C")
DASHES = ("-", (0, (5, 1.5)), (0, (1, 1)), (0, (6, 1.5, 1, 1.5)))
HATCHES = ("", "////", "....", "xxxx")
MARKERS = "osD^vPX"
GREY = COLOURS[-1]
LONGEST_NAME = 26
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def line_style(index: int) -> dict[str, Any]:
    """Return the colour and the dashes of a figure's line with this index."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def short(name: str) -> str:
    """Shorten a name so that it fits a legend or a tick label."""
    return visible(name, LONGEST_NAME)


def pretty_units(units: str) -> str:
    """Write the powers in a unit as superscripts.

    >>> pretty_units("m^2/s^4")
    'm²/s⁴'
    """
    for power in "234":
        units = units.replace(f"^{power}", power.translate(_SUPERSCRIPTS))
    return units.replace("W/kg s", "W/kg·s")


def prepare_axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    """Label and style the axes, and return them. Without `ax`, make a new figure."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color=GREY, alpha=0.25, linewidth=0.6)
    return ax


def _power_of_ten(value: float, _: object) -> str:
    power = floor(log10(value) + 1e-9)
    lead = f"{value / 10**power:g}×".removeprefix("1×")
    return f"{lead}10{str(power).translate(_SUPERSCRIPTS)}"


def plain_log_ticks(axis: Axis, detailed_under: float = 30) -> None:
    """Label a logarithmic axis in plain text, which needs no typesetting of mathematics.

    Call this once the limits are final. If their ratio is below `detailed_under`, there are ticks
    at 2 and 5 too.
    """
    low, high = axis.get_view_interval()
    if high / low < detailed_under:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    plain = low > 5e-4 and high < 2e4
    axis.set_major_formatter("{x:g}" if plain else _power_of_ten)
    axis.set_minor_formatter(NullFormatter())
    if high / low > 1000:
        axis.set_minor_locator(NullLocator())


def fit_log_axes(ax: Axes, frequency: Floats, shown: Floats, margin: float) -> Axes:
    """Make both axes logarithmic, and fit them to the values `shown`, with the factor `margin`.

    Only the lines set the limits, because a shaded interval around them can span many decades.
    """
    shown, frequency = shown[shown > 0], frequency[frequency > 0]
    if not len(shown) or not len(frequency):
        return nothing_to_show(ax, "No spectra")
    ax.set(
        xscale="log",
        yscale="log",
        xlim=(frequency[0], max(frequency[-1], 1.01 * frequency[0])),
        ylim=(shown.min() / margin, shown.max() * margin),
    )
    plain_log_ticks(ax.xaxis, 500)
    plain_log_ticks(ax.yaxis)
    return ax


def legend(ax: Axes, entries: Sequence[tuple[Any, str]], note: str = "") -> None:
    """Draw a legend above the data. Its texts are literal, so `_bus` is kept and `$x$` is plain."""
    if not entries:
        return
    handles, labels = zip(*entries, strict=True)
    columns = max(1, min(len(labels), 58 // (max(map(len, labels)) + 7)))
    box = ax.legend(
        handles,
        labels,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        fontsize="small",
        title=note or None,
        title_fontsize="small",
        alignment="left",
        borderaxespad=0.2,
        borderpad=0,
        columnspacing=1.0,
        handletextpad=0.5,
    )
    for text in (*box.get_texts(), box.get_title()):
        text.set_parse_math(False)


def nothing_to_show(ax: Axes, why: str) -> Axes:
    """Write in the middle of the axes why they are empty."""
    ax.text(0.5, 0.5, why, transform=ax.transAxes, ha="center", va="center")
    return ax
