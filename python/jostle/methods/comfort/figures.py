"""Bar charts of each mode's ride comfort and motion-sickness dose."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.methods.comfort.functions import REACTIONS
from jostle.plot.bars import bars
from jostle.plot.selecting import AnyResults, open_with_method
from jostle.plot.style import GREY, prepare_axes


@public
def comfort(results: AnyResults, ax: Axes | None = None) -> Axes:
    """Draw each mode's weighted RMS acceleration as bars, in m/s².

    A mode of three or more trips gets a confidence interval. A dotted line marks the limit below
    which ISO 2631-1 calls a ride "not uncomfortable".

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``comfort``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method.

    References
    ----------
    .. [1] ISO 2631-1. docs/methods.md, "Ride comfort", gives its weightings.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Walk")]
    >>> results = jostle.analyze(trips, methods="comfort")
    >>> ax = jostle.plot.comfort(results)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['overall', 'vertical', 'horizontal']
    """
    ax = prepare_axes(ax, "Weighted RMS acceleration (m/s²)", "")
    series = {name: f"comfort_{name}{{}}" for name in ("overall", "vertical", "horizontal")}
    bars(ax, open_with_method(results, "comfort"), "comfort_trips", series)
    _, _, comfortable_below = REACTIONS[0]
    ax.axvline(comfortable_below, color=GREY, linestyle=":", linewidth=1.2)
    return ax


@public
def motion_sickness(results: AnyResults, ax: Axes | None = None) -> Axes:
    """Draw the motion-sickness dose value (MSDV) of each mode's average trip as a bar.

    The dose is in m/s^1.5, and grows with a trip's duration. A mode of three or more trips gets a
    confidence interval.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``comfort``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method.

    References
    ----------
    .. [1] ISO 2631-1. docs/methods.md, "Ride comfort", gives its weightings.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Walk")]
    >>> results = jostle.analyze(trips, methods="comfort")
    >>> ax = jostle.plot.motion_sickness(results)
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Bus (1)', 'Walk (1)']
    """
    ax = prepare_axes(ax, "MSDV (m/s¹·⁵)", "")
    series = {"dose of one trip": "comfort_msdv{}"}
    return bars(ax, open_with_method(results, "comfort"), "comfort_trips", series)
