"""Finds each night's sleep period from the arm's angle, after van Hees et al. 2018."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.methods.days.local_days import NOON, Calendar, Day
from jostle.methods.days.wear import Wear, wear_of
from jostle.settings import EDGE_SLACK, Settings
from jostle.signal.calibration import calibration_of
from jostle.signal.spans import join_spans, seconds_in, spans_where
from jostle.signal.streams import Streams


def is_valid(worn: Floats, settings: Settings) -> NDArray[np.bool_]:
    """Return whether days with these worn seconds are valid.

    One second may be missing, so that a clock's drift does not make a day invalid.
    """
    return np.asarray((worn > 0) & (worn >= 3600 * settings.valid_hours - 1))


def _angles(streams: Streams, edges: Floats, wear: Wear) -> Floats:
    """Return the arm's angle in each epoch in degrees, or NaN if the epoch is mostly a gap."""
    medians = kernels.axis_medians(*streams.total(), edges)
    if calibration := streams.once(calibration_of):
        medians = (medians + calibration.offset) * calibration.gain
    angles = np.degrees(np.arctan2(medians[:, 2], np.hypot(medians[:, 0], medians[:, 1])))
    known = np.flatnonzero(~np.isnan(angles))
    if len(known):  # A slow sensor may skip an epoch.
        angles = np.interp(np.arange(len(angles)), known, angles[known])
    return np.where(seconds_in(wear.recorded, edges) >= np.diff(edges) / 2, angles, np.nan)


def _is_whole(period: Floats, seen: Floats, night: Day, settings: Settings) -> bool:
    """Return whether no hole touches the sleep period, or is long enough to hide a longer one.

    The holes are the parts of the night between the spans in `seen`.
    """
    first, last = np.hstack([night.start, seen.ravel(), night.end]).reshape(-1, 2).T
    margin = settings.sleep_smoothing
    touching = (first - margin < period[1]) & (last + margin > period[0])
    allowed = np.where(touching, margin, period[1] - period[0])
    return bool((last - first <= allowed).all())


def _sleep_period(streams: Streams, night: Day, wear: Wear) -> tuple[float, ...] | None:
    """Return a night's sleep period, or None if it has none.

    The values are its onset, its end, the threshold in degrees, and whether it was seen whole.
    """
    settings, origin = streams.settings, streams.total().time[0]
    bounds = np.ceil((np.array([night.start, night.end]) - origin) / settings.sleep_epoch - 1e-6)
    edges = origin + settings.sleep_epoch * np.arange(bounds[0], bounds[1] + 1)
    if len(edges) < 3:
        return None
    angles = _angles(streams, edges, wear)
    changes = np.abs(np.diff(angles, prepend=np.nan))
    # After a gap there is no change, but the epoch was recorded.
    changes[np.isnan(changes) & ~np.isnan(angles)] = 0
    reach = max(round(settings.sleep_smoothing / settings.sleep_epoch / 2) - 1, 0)
    level = kernels.rolling_median(changes, reach)
    if np.isnan(level).all():
        return None
    # GGIR has zeros where the window reaches beyond the day, and they lower its percentile.
    inner = np.pad(level[reach + 1 : max(len(level) - reach, 0)], (reach + 1, reach))
    low = settings.sleep_factor * np.nanpercentile(inner, settings.sleep_percentile)
    threshold = float(np.median([low, *settings.sleep_limits]))  # This clips it to the limits.
    long_non_wear = wear.still[wear.still[:, 1] - wear.still[:, 0] > settings.sleep_non_wear + 1]
    seen = ~np.isnan(level) & (seconds_in(long_non_wear, edges) < settings.sleep_epoch / 2)
    blocks = spans_where(seen & (level < threshold), edges)
    blocks = blocks[blocks[:, 1] - blocks[:, 0] > settings.sleep_block + EDGE_SLACK]
    if not len(blocks):
        return None
    periods = join_spans(blocks, settings.sleep_join)
    longest = periods[np.argmax(np.round(periods[:, 1] - periods[:, 0], 3))]
    return *longest, threshold, _is_whole(longest, spans_where(seen, edges), night, settings)


def sleep_of(streams: Streams, calendar: Calendar) -> Table:
    """Return the table of sleep periods, with a row for each valid night that has one."""
    wear = streams.once(wear_of)
    periods = {}
    for night in calendar.days(streams.total().time, NOON):
        worn = wear.worn_seconds(np.array([night.start, night.end]))
        period = (
            _sleep_period(streams, night, wear) if is_valid(worn, streams.settings)[0] else None
        )
        if period:
            periods[night.date.isoformat()] = period
    onset, wake, threshold, whole = np.reshape(list(periods.values()), (-1, 4)).T.copy()
    table: Table = {"night": np.array(list(periods), "U10"), "onset": onset, "wake": wake}
    return table | {"threshold": threshold, "whole": whole > 0}
