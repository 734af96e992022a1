"""Log-log spectra of modes, types and trips, their bands, and the g-force over time."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.base.naming import band_range, counted
from jostle.base.rules import checked, one_of
from jostle.errors import InputError
from jostle.methods.spectra.functions import POWER_UNITS
from jostle.methods.spectra.peak_labels import Labelled, label_peaks
from jostle.plot.bars import bars
from jostle.plot.selecting import (
    AnyResults,
    Clock,
    largest_groups,
    left_out,
    requiring,
    spread_evenly,
    thinned,
    trip_row,
    trips_with,
)
from jostle.plot.style import (
    COLOURS,
    GREY,
    fit_log_axes,
    legend,
    line_style,
    prepared,
    pretty_units,
    short,
)
from jostle.signal.confidence import is_telling
from jostle.storage.results.reader import Results

MOST_NAMED_TRIPS, MOST_TRIPS, MOST_OUTLIERS, MOST_TRACES = 6, 30, 5, 5
NAMES = {"energy": "S", "density": "Density"}


def _trips_of_mode(results: Results, mode: str | None) -> tuple[str, NDArray[Any]]:
    """The mode, by default the first, and the rows of its trips that have a spectrum."""
    rows, modes = trips_with(results, "spectra"), results.array("trips/mode")
    mode = modes[rows[0]] if mode is None and len(rows) else mode
    if mode is None or not len(rows := rows[modes[rows] == mode]):
        raise InputError(f"{results.path} has no spectra of the mode {mode!r}")
    return mode, rows


class _Curve(NamedTuple):
    name: str  # of its dataset in `modes` and `types`
    label: str
    frequency: str
    of_trips: str
    counts: str


_FINE = _Curve(
    "fine_density",
    "Density (g²/Hz)",
    "spectra/fine_frequency",
    "spectra/fine_density",
    "fine_count",
)


def _source_curve(results: Results, scaling: str | None) -> _Curve:
    name = checked("scaling", one_of(*POWER_UNITS), scaling or results.chosen.scaling)
    label = f"{NAMES[name]} ({pretty_units(POWER_UNITS[name][0])})"
    return _Curve(name, label, "spectra/frequency", "spectra/power", "count")


def _with_fine_spectra(results: AnyResults) -> Results:
    if "fine_spectra" not in (opened := requiring(results, "spectra")):
        raise InputError(f"{opened.path} is older than the fine spectrum; run analyze again")
    return opened


def _group_spectra(
    results: Results, ax: Axes | None, group: str, curve: _Curve, spread: str
) -> Axes:
    spread = checked("spread", one_of("sd", "interval", "none"), spread)
    ax, frequency = prepared(ax, "Frequency (Hz)", curve.label), results.array(curve.frequency)
    names, trips = results.array(f"{group}/name"), results.array(f"{group}/trips")
    rows, entries, labelled = largest_groups(trips), [], []
    means, log_sds, lows, highs = (
        results.array(f"{group}/{curve.name}{part}", rows)
        for part in ("", "_log_sd", "_low", "_high")
    )
    if spread == "sd":
        lows, highs = means / 10**log_sds, means * 10**log_sds
    else:
        lows[~is_telling(results.array(f"{group}/{curve.counts}", rows))] = np.nan
    few = spread_evenly(np.arange(len(frequency)), 330)
    for index, row in enumerate(rows):
        style = line_style(index)
        if spread != "none":
            ax.fill_between(
                frequency[few],
                lows[index, few],
                highs[index, few],
                color=style["color"],
                alpha=0.16,
                linewidth=0,
            )
        if curve is _FINE:
            labelled.append(Labelled(means[index], style["color"]))
        (line,) = ax.plot(frequency, means[index], linewidth=1.2 if labelled else 1.4, **style)
        entries.append((line, f"{short(names[row])} ({counted(trips[row], 'trip')})"))
    legend(ax, entries, left_out(len(rows), (trips > 0).sum(), group))
    label_peaks(fit_log_axes(ax, frequency, means, 5), frequency, labelled)
    return ax


@public
def fine_spectra(
    results: AnyResults, ax: Axes | None = None, *, by: str = "mode", spread: str = "none"
) -> Axes:
    """The log-mean fine spectrum of each "mode" or "type", with its humps labelled in Hz.

    `spread` is as for `mode_spectra`.
    """
    group = checked("by", one_of("mode", "type"), by) + "s"
    return _group_spectra(_with_fine_spectra(results), ax, group, _FINE, spread)


@public
def mode_spectra(
    results: AnyResults, ax: Axes | None = None, *, scaling: str | None = None, spread: str = "sd"
) -> Axes:
    """Each mode's log-mean spectrum.

    `scaling` is "energy" or "density", by default that of the results. `spread` shades one "sd"
    of the trips to each side, the confidence "interval" of a mean of three or more, or "none".
    """
    results = requiring(results, "spectra")
    return _group_spectra(results, ax, "modes", _source_curve(results, scaling), spread)


@public
def type_spectra(
    results: AnyResults, ax: Axes | None = None, *, scaling: str | None = None, spread: str = "sd"
) -> Axes:
    """Each type's log-mean spectrum, with the spread among its modes. See `mode_spectra`."""
    results = requiring(results, "spectra")
    return _group_spectra(results, ax, "types", _source_curve(results, scaling), spread)


def _trip_spectra(results: Results, ax: Axes | None, mode: str | None, curve: _Curve) -> Axes:
    mode, rows = _trips_of_mode(results, mode)
    ax, frequency = prepared(ax, "Frequency (Hz)", curve.label), results.array(curve.frequency)
    names, outlier = results.array("trips/name"), results.array("trips/outlier") > 0
    many = len(rows) > MOST_NAMED_TRIPS
    named = rows[outlier[rows]][:MOST_OUTLIERS] if many else rows
    shown = np.union1d(named, spread_evenly(rows, MOST_TRIPS))
    power = results.array(curve.of_trips, shown)
    if curve is not _FINE and curve.name != results.chosen.scaling:
        factor = results.array("trips/density_factor")[shown, None]
        power *= factor if curve.name == "density" else 1 / factor

    entries: list[tuple[Any, str]] = []
    labelled = []
    if many:
        few = spread_evenly(np.arange(len(frequency)), 250)
        sample = ax.plot(frequency[few], power[:, few].T, color=GREY, alpha=0.35, linewidth=0.6)
        place = results.array("modes/name").tolist().index(mode)
        mean = results.array(f"modes/{curve.name}", place)
        entries.append((sample[0], f"{len(shown)} of {counted(len(rows), 'trip')}"))
        entries.append(
            (ax.plot(frequency, mean, color=COLOURS[0], linewidth=1.8)[0], "mean of all")
        )
        if curve is _FINE:
            labelled.append(Labelled(mean, COLOURS[0]))
    for index, row in enumerate(named, start=many):
        values, style = power[np.searchsorted(shown, row)], line_style(index)
        if curve is _FINE:
            peaks = results.table("peaks", row, named=False)["frequency"]
            labelled.append(Labelled(values, style["color"], peaks))
        (line,) = ax.plot(frequency, values, linewidth=1.1, **style)
        entries.append((line, short(names[row]) + (" (outlier)" if outlier[row] else "")))
    legend(ax, entries)
    label_peaks(fit_log_axes(ax, frequency, power, 4 if labelled else 2), frequency, labelled)
    return ax


@public
def fine_trip_spectra(
    results: AnyResults, ax: Axes | None = None, *, mode: str | None = None
) -> Axes:
    """The fine spectra of one mode's trips, with their peaks labelled in Hz."""
    return _trip_spectra(_with_fine_spectra(results), ax, mode, _FINE)


@public
def trip_spectra(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    mode: str | None = None,
    scaling: str | None = None,
) -> Axes:
    """One mode's trips. Of many, a sample is drawn in grey under their mean, with the outliers."""
    results = requiring(results, "spectra")
    return _trip_spectra(results, ax, mode, _source_curve(results, scaling))


@public
def band_rms(results: AnyResults, ax: Axes | None = None) -> Axes:
    """Each mode's RMS acceleration in each band, with its confidence interval."""
    results = requiring(results, "spectra")
    series = {
        f"{short(name)}, {band_range(low, high)}": "band_rms{}_"
        + name.replace("{", "{{").replace("}", "}}")
        for name, low, high in results.chosen.bands
    }
    return bars(prepared(ax, "RMS acceleration (g)", ""), results, "trips", series)


@public
def g_force(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    mode: str | None = None,
    trip: int | str | None = None,
) -> Axes:
    """The smoothed g-force of one trip, or of a few of one mode, stacked on one scale."""
    results = requiring(results, "spectra")
    rows = (
        _trips_of_mode(results, mode)[1]
        if trip is None
        else np.array([trip_row(results, "spectra", trip)])
    )
    shown, names = spread_evenly(rows, MOST_TRACES), results.array("trips/name")
    clock = Clock.spanning(results.array("trips/duration")[shown].max())
    ax = prepared(ax, clock.label, "g-force without gravity (g)")
    traces = [results.table("g_force", row, named=False) for row in shown]
    highest = max(trace["g_force"].max() for trace in traces)
    lane = highest * (1.4 if len(shown) > 2 else 1.2)  # with room for the name
    floors = lane * np.arange(len(shown))[::-1]
    for index, (row, trace, floor) in enumerate(zip(shown, traces, floors, strict=True)):
        time, values = thinned(trace["time"], trace["g_force"], 300)
        style: dict[str, Any] = {"color": COLOURS[index], "marker": "." if len(time) < 10 else ""}
        ax.plot(time / clock.seconds, floor + values, linewidth=0.8, **style)
        place: dict[str, Any] = {
            "transform": ax.get_yaxis_transform(),
            "va": "top",
            "parse_math": False,
        }
        ax.text(0.01, floor + 0.97 * lane, short(names[row]), fontsize="small", **place)
    ticks = MaxNLocator(max(2, 6 // len(shown))).tick_values(0, highest)
    ticks = ticks[ticks <= highest][: 2 if len(shown) > 2 else None]
    ax.set_yticks(np.add.outer(floors, ticks).ravel(), [f"{t:g}" for t in ticks] * len(shown))
    ax.set_ylim(0, lane * len(shown))
    if len(shown) < len(rows):
        ax.set_title(f"{len(shown)} of {len(rows):,} trips", loc="left", fontsize="small")
    return ax
