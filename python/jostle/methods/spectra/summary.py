"""Averages the trips' spectra into those of modes and types, and scores the outliers."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from jostle._core import LogMean
from jostle.base.naming import band_range, format_count, format_duration, format_number
from jostle.base.types import Floats, Table
from jostle.batch.averages import Averages, average_data, averages
from jostle.batch.low_pass import LOW_PASS_MARK, low_passed_trips
from jostle.engine import kernels
from jostle.methods.spectra.functions import POWER_UNITS, band_powers
from jostle.methods.spectra.outliers import profiles, score_trips
from jostle.methods.spectra.step import FINE_FREQUENCY, FREQUENCY
from jostle.settings import Settings
from jostle.storage.layout import Column, FinishedDataset, texts
from jostle.storage.results.gathered import GatheredTrips
from jostle.storage.results.reader import Results

TRIP_COLUMNS = ("mode_distance", "outlier_score", "outlier", "closest_mode")
LEADS = True  # The summary of a comparison is about this method's first measure.
MOST_NAMED = 10  # outliers that get a warning of their own


def analysed_seconds(trips: Table) -> Floats:
    """Return each trip's duration after clipping and without gaps, or 0 if it was refused."""
    return np.asarray(np.nan_to_num(trips["kept_samples"] * trips["dt"]), np.float64)


def mode_seconds(results: Results) -> Floats:
    """Return the analysed duration of each mode."""
    trips = {name: results.array(f"trips/{name}") for name in ("kept_samples", "dt")}
    return results.by_mode(analysed_seconds(trips))


def headlines(results: Results) -> dict[str, list[str]]:
    modes, chosen = results["modes"], results.chosen
    low_passed = low_passed_trips(results, "spectra")
    cells = {
        "analysed": list(map(format_duration, mode_seconds(results))),
        "mean\ng-force\n(g)": list(map(format_number, modes["mean_g_force"])),
    }
    for name, low, high in chosen.bands:
        marks = np.where((low_passed > 0) & (low < chosen.gravity_cutoff), LOW_PASS_MARK, "")
        span = band_range(low, high).replace("below ", "<").replace("above ", ">")
        cells[f"{name}\nRMS (g)\n{span}"] = [
            mark + format_number(value)
            for mark, value in zip(marks, modes[f"band_rms_{name}"], strict=True)
        ]
    return cells


def measures(results: Results) -> Table:
    trips, bands = results["trips"], [name for name, _, _ in results.chosen.bands]
    names = ["mean_g_force", "rms_g_force", "peak_g_force"]
    names += [f"band_{kind}_{band}" for kind in ("rms", "power") for band in bands]
    return {name: trips[name] for name in names}


def remarks(results: Results) -> dict[int, tuple[str, str]]:
    """Return a remark for the row of each outlier, which names the mode that it is closest to."""
    outliers = np.flatnonzero(results.array("trips/outlier")).tolist()
    if not outliers:
        return {}
    closest, modes = results.array("trips/closest_mode"), results.array("trips/mode")
    by_row = {}
    for row in outliers:
        is_near = closest[row] not in ("", modes[row])
        by_row[row] = ("outlier", f"closest to {closest[row]}" if is_near else "near no other mode")
    return by_row


def warnings(results: Results) -> Iterator[str]:
    outliers = list(remarks(results).items())
    for row, (_, likeness) in outliers[:MOST_NAMED]:
        yield f"{results.labels[row]} is an outlier, {likeness}; it is kept unless you exclude it"
    if len(outliers) > MOST_NAMED:
        yield f"and {format_count(len(outliers) - MOST_NAMED, 'more outlier')}"


def summarise(
    gathered: GatheredTrips, types: dict[str, list[int]], settings: Settings
) -> Iterator[FinishedDataset]:
    """Yield the frequencies and bands, the means of modes and types, and the outlier scores."""
    names, lows, highs = zip(*settings.bands, strict=True)
    yield FinishedDataset("spectra", Column("frequency", "Hz"), settings.frequencies)
    yield FinishedDataset("spectra", Column("fine_frequency", "Hz"), settings.fine_frequencies)
    yield texts("bands", "name", names)
    yield FinishedDataset("bands", Column("low", "Hz"), np.array(lows))
    yield FinishedDataset("bands", Column("high", "Hz"), np.array(highs))

    layout, _ = gathered.layout_with("spectra", "power")
    curve, fine = layout.places
    factor = gathered.column("trips", "density_factor")[:, None]
    to_other = factor if settings.scaling == "energy" else 1 / factor
    shapes: list[Floats] = []

    def means_of(rows: slice) -> tuple[LogMean, LogMean]:
        """Average a mode's rows as they are stored, and their curves in the other scaling."""
        same, other = kernels.LogMean(layout.width), kernels.LogMean(len(settings.frequencies))
        for trips, block in gathered.blocks(layout, rows):
            shapes.append(profiles(block[:, fine]))
            same.add(block)
            other.add(block[:, curve] * to_other[trips])
        return same, other

    modes = list(gathered.modes.values())
    stored_means, rescaled_means = zip(*[means_of(rows) for rows in modes], strict=True)
    stored, rescaled = Averages.of(stored_means), Averages.of(rescaled_means)
    by_mode = dict.fromkeys(POWER_UNITS, rescaled)
    by_mode |= {settings.scaling: stored.columns(curve), "fine": stored.columns(fine)}
    band_rms = gathered.column("trips", "band_rms")
    g_force = gathered.column("trips", "mean_g_force")
    by_mode["band_rms"] = averages(band_rms[rows] for rows in modes)
    by_type = {
        name: averages(means.mean[members] for members in types.values())
        for name, means in by_mode.items()
    }
    mode_g_force = np.array([_mean(g_force[rows]) for rows in modes])
    type_g_force = np.array([_mean(mode_g_force[members]) for members in types.values()])
    yield from _group_data("modes", by_mode, mode_g_force, settings)
    yield from _group_data("types", by_type, type_g_force, settings)
    seconds = analysed_seconds({n: gathered.column("trips", n) for n in ("kept_samples", "dt")})
    seconds = np.array([seconds[rows].sum() for rows in modes])
    analysed = Column("analysed", "s")
    yield FinishedDataset("modes", analysed, seconds)
    yield FinishedDataset(
        "types", analysed, np.array([seconds[members].sum() for members in types.values()])
    )
    yield from _outlier_data(np.concatenate(shapes), gathered, settings)


def _mean(values: Floats) -> float:
    """Return the mean of the values that are not NaN, or NaN if there are none."""
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else np.nan


def _group_data(
    group: str, means: dict[str, Averages], g_force: Floats, settings: Settings
) -> Iterator[FinishedDataset]:
    """Yield the datasets of `group`, which is "modes" or "types"."""
    bands = tuple(name for name, _, _ in settings.bands)
    by_frequency = partial(Column, axis=FREQUENCY, points=len(settings.frequencies))
    chosen = means[settings.scaling]
    units, band_units = POWER_UNITS[settings.scaling]
    with_bounds = partial(average_data, group, confidence=settings.confidence)
    yield FinishedDataset(group, Column("mean_g_force", "g"), g_force)
    yield from with_bounds(Column("band_rms", "g", labels=bands), means["band_rms"])
    integrals = [band_powers(power, settings) for power in chosen.mean]
    for name, unit in {"band_power": band_units, "band_from": "Hz", "band_to": "Hz"}.items():
        values = np.array([integral[name] for integral in integrals])
        yield FinishedDataset(group, Column(name, unit, labels=bands), values)

    yield FinishedDataset(group, by_frequency("power", units), chosen.mean)
    yield FinishedDataset(group, by_frequency("count", "count"), chosen.counts)
    yield FinishedDataset(group, by_frequency("log_sd", "decades"), chosen.log_sd)
    for scaling, (units, _) in POWER_UNITS.items():
        yield from with_bounds(by_frequency(scaling, units), means[scaling])
        yield FinishedDataset(
            group, by_frequency(f"{scaling}_log_sd", "decades"), means[scaling].log_sd
        )

    by_centre = partial(Column, axis=FINE_FREQUENCY, points=len(settings.fine_frequencies))
    fine = means["fine"]
    yield from with_bounds(by_centre("fine_density", "g^2/Hz"), fine)
    yield FinishedDataset(group, by_centre("fine_count", "count"), fine.counts)
    yield FinishedDataset(group, by_centre("fine_density_log_sd", "decades"), fine.log_sd)


def _outlier_data(
    shapes: Floats, gathered: GatheredTrips, settings: Settings
) -> Iterator[FinishedDataset]:
    """Yield each trip's distance from its mode, its score, and its closest mode."""
    limit = settings.outlier_score
    distance, score, closest = score_trips(shapes, list(gathered.modes.values()), limit)
    yield FinishedDataset("trips", Column("mode_distance", "decades"), distance)
    yield FinishedDataset("trips", Column("outlier_score", "robust SD"), score)
    yield FinishedDataset(
        "trips", Column("outlier", "1 if flagged"), (score > limit).astype(np.int8)
    )
    yield texts("trips", "closest_mode", np.array([*gathered.modes, ""], object)[closest])
