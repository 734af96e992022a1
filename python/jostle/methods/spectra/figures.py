"""Figures of the spectra of modes, types and trips, of their bands, and of the g-force."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.base.naming import band_range, format_count
from jostle.base.rules import checked, one_of
from jostle.errors import InputError
from jostle.methods.spectra.functions import POWER_UNITS
from jostle.methods.spectra.peak_labels import LabelledLine, label_peaks
from jostle.plot.bars import bars
from jostle.plot.selecting import (
    AnyResults,
    TimeUnit,
    largest_groups,
    largest_note,
    open_with_method,
    spread_evenly,
    thin_line,
    trip_row,
    trips_with,
)
from jostle.plot.style import (
    COLOURS,
    GREY,
    fit_log_axes,
    legend,
    line_style,
    prepare_axes,
    pretty_units,
    short,
)
from jostle.signal.confidence import enough_for_interval
from jostle.storage.results.reader import Results

MOST_NAMED_TRIPS, MOST_TRIPS, MOST_OUTLIERS, MOST_TRACES = 6, 30, 5, 5
SCALING_NAMES = {"energy": "S", "density": "Density"}


def _trips_of_mode(results: Results, mode: str | None) -> tuple[str, NDArray[Any]]:
    """Return the mode, by default the first, and the rows of its trips that have a spectrum."""
    rows = trips_with(results, "spectra")
    modes = results.array("trips/mode")[rows]
    if mode is None and len(rows):
        mode = modes[0]
    if mode is None or not (modes == mode).any():
        raise InputError(f"{results.path} has no spectra of the mode {mode!r}")
    return mode, rows[modes == mode]


class _Curve(NamedTuple):
    """Where the results hold one kind of spectrum, which is the fine or the smoothed one."""

    name: str  # the dataset in `modes` and `types`
    label: str  # for the y axis
    frequency: str  # the dataset of the frequencies
    of_trips: str  # the dataset of the trips' spectra
    counts: str  # the dataset in `modes` and `types` that counts the values in each mean


_FINE = _Curve(
    name="fine_density",
    label="Density (g²/Hz)",
    frequency="spectra/fine_frequency",
    of_trips="spectra/fine_density",
    counts="fine_count",
)


def _smoothed_curve(results: Results, scaling: str | None) -> _Curve:
    """Describe the smoothed spectrum in this scaling, or by default in that of the results."""
    name = checked("scaling", one_of(*POWER_UNITS), scaling or results.chosen.scaling)
    label = f"{SCALING_NAMES[name]} ({pretty_units(POWER_UNITS[name][0])})"
    return _Curve(name, label, "spectra/frequency", "spectra/power", "count")


def _with_fine_spectra(results: AnyResults) -> Results:
    """Open the results, and refuse those that hold no fine spectra."""
    opened = open_with_method(results, "spectra")
    if "fine_spectra" not in opened:
        raise InputError(f"{opened.path} is older than the fine spectrum; run analyze again")
    return opened


def _group_spectra(
    results: Results, ax: Axes | None, group: str, curve: _Curve, spread: str
) -> Axes:
    """Draw the mean spectra of the `group`, which is "modes" or "types"."""
    spread = checked("spread", one_of("sd", "interval", "none"), spread)
    ax = prepare_axes(ax, "Frequency (Hz)", curve.label)
    frequency = results.array(curve.frequency)
    names, trips = results.array(f"{group}/name"), results.array(f"{group}/trips")
    rows = largest_groups(trips)
    means, log_sds, lows, highs = (
        results.array(f"{group}/{curve.name}{suffix}", rows)
        for suffix in ("", "_log_sd", "_low", "_high")
    )
    if spread == "sd":
        lows, highs = means / 10**log_sds, means * 10**log_sds
    else:
        lows[~enough_for_interval(results.array(f"{group}/{curve.counts}", rows))] = np.nan
    points = spread_evenly(np.arange(len(frequency)), 330)  # A shade needs less detail.
    entries, labelled = [], []
    for index, row in enumerate(rows):
        style = line_style(index)
        colour = style["color"]
        if spread != "none":
            low, high = lows[index, points], highs[index, points]
            ax.fill_between(frequency[points], low, high, color=colour, alpha=0.16, linewidth=0)
        if curve is _FINE:
            labelled.append(LabelledLine(means[index], colour))
        (line,) = ax.plot(frequency, means[index], linewidth=1.2 if labelled else 1.4, **style)
        entries.append((line, f"{short(names[row])} ({format_count(trips[row], 'trip')})"))
    legend(ax, entries, largest_note(len(rows), (trips > 0).sum(), group))
    label_peaks(fit_log_axes(ax, frequency, means, 5), frequency, labelled)
    return ax


@public
def fine_spectra(
    results: AnyResults, ax: Axes | None = None, *, by: str = "mode", spread: str = "none"
) -> Axes:
    """Draw the mean fine spectrum of each mode or type, in g²/Hz.

    The mean is geometric, and its humps are labelled in Hz. The figure shows at most the twelve
    groups with the most trips.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``spectra``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    by : str, default "mode"
        Whether there is a line for each "mode" or for each "type".
    spread : str, default "none"
        What to shade around each line. "sd" is one standard deviation of the members' logarithms to
        each side. "interval" is the confidence interval of a mean of three or more. "none" shades
        nothing.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method, or are older than the fine spectrum.

    References
    ----------
    .. [1] docs/methods.md, "The fine spectrum".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Walk")]
    >>> results = jostle.analyze(trips, methods="spectra")
    >>> ax = jostle.plot.fine_spectra(results)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Bus (1 trip)', 'Walk (1 trip)']
    """
    group = checked("by", one_of("mode", "type"), by) + "s"
    return _group_spectra(_with_fine_spectra(results), ax, group, _FINE, spread)


@public
def mode_spectra(
    results: AnyResults, ax: Axes | None = None, *, scaling: str | None = None, spread: str = "sd"
) -> Axes:
    """Draw the geometric mean of the smoothed spectra of each mode's trips.

    The figure shows at most the twelve modes with the most trips. To see peaks, use `fine_spectra`.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``spectra``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    scaling : str, optional
        "energy" draws S in W/kg·s, which grows with a trip's duration. "density" draws g²/Hz, which
        does not. The default is the scaling of the results.
    spread : str, default "sd"
        What to shade around each line. "sd" is one standard deviation of the trips' logarithms to
        each side. "interval" is the confidence interval of a mean of three or more. "none" shades
        nothing.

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
    .. [1] docs/methods.md, "Spectra".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Walk")]
    >>> results = jostle.analyze(trips, methods="spectra")
    >>> ax = jostle.plot.mode_spectra(results)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Bus (1 trip)', 'Walk (1 trip)']
    """
    results = open_with_method(results, "spectra")
    return _group_spectra(results, ax, "modes", _smoothed_curve(results, scaling), spread)


@public
def type_spectra(
    results: AnyResults, ax: Axes | None = None, *, scaling: str | None = None, spread: str = "sd"
) -> Axes:
    """Draw the geometric mean of the smoothed spectra of each type's modes.

    Each mode weighs the same, however many trips it has.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``spectra``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    scaling : str, optional
        "energy" draws S in W/kg·s, which grows with a trip's duration. "density" draws g²/Hz, which
        does not. The default is the scaling of the results.
    spread : str, default "sd"
        What to shade around each line. "sd" is one standard deviation of the modes' logarithms to
        each side. "interval" is the confidence interval of a mean of three or more. "none" shades
        nothing.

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
    .. [1] docs/methods.md, "Spectra".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Car")]
    >>> results = jostle.analyze(trips, methods="spectra", mode_key={"Bus": "Road", "Car": "Road"})
    >>> ax = jostle.plot.type_spectra(results)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Road (2 trips)']
    """
    results = open_with_method(results, "spectra")
    return _group_spectra(results, ax, "types", _smoothed_curve(results, scaling), spread)


def _trip_spectra(results: Results, ax: Axes | None, mode: str | None, curve: _Curve) -> Axes:
    """Draw the spectra of one mode's trips. If they are many, name only the outliers."""
    mode, rows = _trips_of_mode(results, mode)
    ax = prepare_axes(ax, "Frequency (Hz)", curve.label)
    frequency = results.array(curve.frequency)
    names = results.array("trips/name")
    outlier = results.array("trips/outlier") > 0
    many = len(rows) > MOST_NAMED_TRIPS
    named = rows[outlier[rows]][:MOST_OUTLIERS] if many else rows
    shown = np.union1d(named, spread_evenly(rows, MOST_TRIPS))
    power = results.array(curve.of_trips, shown)
    if curve is not _FINE and curve.name != results.chosen.scaling:
        factor = results.array("trips/density_factor")[shown, None]
        power *= factor if curve.name == "density" else 1 / factor

    entries, labelled = [], []
    if many:
        points = spread_evenly(np.arange(len(frequency)), 250)
        grey = ax.plot(frequency[points], power[:, points].T, color=GREY, alpha=0.35, linewidth=0.6)
        entries.append((grey[0], f"{len(shown)} of {format_count(len(rows), 'trip')}"))
        mode_row = results.array("modes/name").tolist().index(mode)
        mean = results.array(f"modes/{curve.name}", mode_row)
        (line,) = ax.plot(frequency, mean, color=COLOURS[0], linewidth=1.8)
        entries.append((line, "mean of all"))
        if curve is _FINE:
            labelled.append(LabelledLine(mean, COLOURS[0]))
    for index, row in enumerate(named, start=1 if many else 0):  # The mean has the first style.
        values = power[np.searchsorted(shown, row)]
        style = line_style(index)
        if curve is _FINE:
            peaks = results.table("peaks", row, named=False)["frequency"]
            labelled.append(LabelledLine(values, style["color"], peaks))
        (line,) = ax.plot(frequency, values, linewidth=1.1, **style)
        entries.append((line, short(names[row]) + (" (outlier)" if outlier[row] else "")))
    legend(ax, entries)
    label_peaks(fit_log_axes(ax, frequency, power, 4 if labelled else 2), frequency, labelled)
    return ax


@public
def fine_trip_spectra(
    results: AnyResults, ax: Axes | None = None, *, mode: str | None = None
) -> Axes:
    """Draw the fine spectra of one mode's trips, in g²/Hz, with their peaks labelled in Hz.

    Of more than six trips, up to 30 are drawn in grey under the mean of all, and up to five
    outliers are named.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``spectra``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    mode : str, optional
        The mode whose trips are drawn. By default it is that of the first trip.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method or the fine spectrum, or no trip of the mode has a spectrum.

    References
    ----------
    .. [1] docs/methods.md, "The fine spectrum".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Walk")]
    >>> results = jostle.analyze(trips, methods="spectra")
    >>> ax = jostle.plot.fine_trip_spectra(results, mode="Walk")
    >>> ax.get_ylabel()
    'Density (g²/Hz)'
    """
    return _trip_spectra(_with_fine_spectra(results), ax, mode, _FINE)


@public
def trip_spectra(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    mode: str | None = None,
    scaling: str | None = None,
) -> Axes:
    """Draw the smoothed spectra of one mode's trips.

    Of more than six trips, up to 30 are drawn in grey under the mean of all, and up to five
    outliers are named.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``spectra``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    mode : str, optional
        The mode whose trips are drawn. By default it is that of the first trip.
    scaling : str, optional
        "energy" draws S in W/kg·s, which grows with a trip's duration. "density" draws g²/Hz, which
        does not. The default is the scaling of the results.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method, or no trip of the mode has a spectrum.

    References
    ----------
    .. [1] docs/methods.md, "Spectra".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Walk")]
    >>> results = jostle.analyze(trips, methods="spectra")
    >>> ax = jostle.plot.trip_spectra(results, mode="Walk")
    >>> ax.get_ylabel()
    'S (W/kg·s)'
    """
    results = open_with_method(results, "spectra")
    return _trip_spectra(results, ax, mode, _smoothed_curve(results, scaling))


@public
def band_rms(results: AnyResults, ax: Axes | None = None) -> Axes:
    """Draw each mode's RMS acceleration in each frequency band as bars, in g.

    A bar is the geometric mean of the trips. A mode of three or more trips gets a confidence
    interval.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``spectra``, or the path of their file.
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
    .. [1] docs/methods.md, "Spectra".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, seconds=60, seed=0) for mode in ("Bus", "Walk")]
    >>> results = jostle.analyze(trips, methods="spectra")
    >>> ax = jostle.plot.band_rms(results)
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Bus (1)', 'Walk (1)']
    """
    results = open_with_method(results, "spectra")
    series = {}
    for name, low, high in results.chosen.bands:
        escaped = name.replace("{", "{{").replace("}", "}}")  # `bars` formats the column's name.
        series[f"{short(name)}, {band_range(low, high)}"] = "band_rms{}_" + escaped
    return bars(prepare_axes(ax, "RMS acceleration (g)", ""), results, "trips", series)


@public
def g_force(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    mode: str | None = None,
    trip: int | str | None = None,
) -> Axes:
    """Draw the smoothed g-force over time, for one trip or for up to five trips of one mode.

    The g-force is without gravity. Several trips are stacked, and share one scale.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``spectra``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    mode : str, optional
        The mode whose trips are drawn. By default it is that of the first trip.
    trip : int or str, optional
        One trip to draw in place of a mode's, as its label MODE/TRIP or its row in the table of
        trips.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method, or the trip or mode has no result of it.

    References
    ----------
    .. [1] docs/methods.md, "Spectra".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="spectra")
    >>> ax = jostle.plot.g_force(results)
    >>> ax.get_ylabel()
    'g-force without gravity (g)'
    """
    results = open_with_method(results, "spectra")
    if trip is None:
        _, rows = _trips_of_mode(results, mode)
    else:
        rows = np.array([trip_row(results, "spectra", trip)])
    shown = spread_evenly(rows, MOST_TRACES)
    names = results.array("trips/name")
    clock = TimeUnit.spanning(results.array("trips/duration")[shown].max())
    ax = prepare_axes(ax, clock.label, "g-force without gravity (g)")
    traces = [results.table("g_force", row, named=False) for row in shown]
    highest = max(trace["g_force"].max() for trace in traces)
    lane = highest * (1.4 if len(shown) > 2 else 1.2)  # Each trip's lane has room for its name.
    baselines = lane * np.arange(len(shown))[::-1]
    for row, trace, baseline, colour in zip(shown, traces, baselines, COLOURS, strict=False):
        time, values = thin_line(trace["time"], trace["g_force"], 300)
        marker = "." if len(time) < 10 else ""
        ax.plot(time / clock.seconds, baseline + values, linewidth=0.8, color=colour, marker=marker)
        name = ax.text(0.01, baseline + 0.97 * lane, short(names[row]), fontsize="small", va="top")
        name.set(transform=ax.get_yaxis_transform(), parse_math=False)
    ticks = MaxNLocator(max(2, 6 // len(shown))).tick_values(0, highest)
    ticks = ticks[ticks <= highest][: 2 if len(shown) > 2 else None]
    labels = [f"{tick:g}" for tick in ticks]
    ax.set_yticks(np.add.outer(baselines, ticks).ravel(), labels * len(shown))
    ax.set_ylim(0, lane * len(shown))
    if len(shown) < len(rows):
        ax.set_title(f"{len(shown)} of {len(rows):,} trips", loc="left", fontsize="small")
    return ax
