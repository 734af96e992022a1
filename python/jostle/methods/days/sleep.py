"""Finds each night's sleep period from the arm's angle, after van Hees et al. 2018."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.methods.days.local_days import NOON, Calendar, Day
from jostle.methods.days.reduced import Reduced
from jostle.methods.days.wear import Wear
from jostle.settings import EDGE_SLACK, Settings
from jostle.signal.spans import join_spans, seconds_in, spans_where


def is_valid(worn: Floats, settings: Settings) -> NDArray[np.bool_]:
    """Return whether days with these worn seconds are valid.

    One second may be missing, so that a clock's drift does not make a day invalid.
    """
    return np.asarray((worn > 0) & (worn >= 3600 * settings.valid_hours - 1))


def _angles(medians: Floats, edges: Floats, recorded: Floats) -> Floats:
    """Return the arm's angle in each epoch in degrees, or NaN if the epoch is mostly a gap.

    `medians` has a row for each epoch with samples: its start, and the median of each axis.
    """
    start, x, y, z = medians.T
    epochs = np.rint((start - edges[0]) / (edges[1] - edges[0]))
    # A slow sensor may skip an epoch.
    angles = np.interp(np.arange(len(edges) - 1), epochs, np.degrees(np.arctan2(z, np.hypot(x, y))))
    return np.where(seconds_in(recorded, edges) >= np.diff(edges) / 2, angles, np.nan)


def _is_whole(period: Floats, seen: Floats, night: Day, settings: Settings) -> bool:
    """Return whether no hole touches the sleep period, or is long enough to hide a longer one.

    The holes are the parts of the night between the spans in `seen`.
    """
    first, last = np.hstack([night.start, seen.ravel(), night.end]).reshape(-1, 2).T
    margin = settings.sleep_smoothing
    touching = (first - margin < period[1]) & (last + margin > period[0])
    allowed = np.where(touching, margin, period[1] - period[0])
    return bool((last - first <= allowed).all())


def _sleep_period(
    angles: Floats, edges: Floats, long_non_wear: Floats, night: Day, settings: Settings
) -> tuple[float, ...] | None:
    """Return a night's sleep period, or None if it has none.

    The values are its onset, its end, the threshold in degrees, and whether it was seen whole.
    """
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
    seen = ~np.isnan(level) & (seconds_in(long_non_wear, edges) < settings.sleep_epoch / 2)
    blocks = spans_where(seen & (level < threshold), edges)
    blocks = blocks[blocks[:, 1] - blocks[:, 0] > settings.sleep_block + EDGE_SLACK]
    if not len(blocks):
        return None
    periods = join_spans(blocks, settings.sleep_join)
    longest = periods[np.argmax(np.round(periods[:, 1] - periods[:, 0], 3))]
    return *longest, threshold, _is_whole(longest, spans_where(seen, edges), night, settings)


class Nights:
    """Gives the sleep period of each valid night that has one, once the night's wear is known."""

    def __init__(
        self, reduced: Reduced, wear: Wear, calendar: Calendar, settings: Settings
    ) -> None:
        self._reduced, self._wear = reduced, wear
        self._calendar, self._settings = calendar, settings

    @property
    def waiting_from(self) -> float:
        """The start of the first epoch that waits for the end of its night."""
        medians = self._reduced.rows["medians"]
        return float(medians[0, 0]) if len(medians) else inf

    def advance(self) -> Table:
        """Return the sleep periods that have become final."""
        wear, settings = self._wear, self._settings
        long = wear.still[:, 1] - wear.still[:, 0] > settings.sleep_non_wear + 1
        # Short non-wear that is still going on may yet become long.
        known_until = wear.still[~long & (wear.still[:, 1] == wear.until), 0].min(
            initial=wear.until
        )
        periods = {}
        for night in self._calendar.days(self._reduced.rows["medians"][:, 0], NOON):
            if night.end + settings.sleep_epoch > known_until:
                break
            if period := self._period(night, wear.still[long]):
                periods[night.date.isoformat()] = period
        onset, wake, threshold, whole = np.reshape(list(periods.values()), (-1, 4)).T
        table: Table = {"night": np.array(list(periods), "U10"), "onset": onset, "wake": wake}
        return table | {"threshold": threshold, "whole": whole > 0}

    def _period(self, night: Day, long_non_wear: Floats) -> tuple[float, ...] | None:
        reduced, settings = self._reduced, self._settings
        medians, ends = reduced.take("medians", night.end), np.array([night.start, night.end])
        first, last = np.ceil((ends - EDGE_SLACK - reduced.origin) / settings.sleep_epoch)
        edges = reduced.origin + settings.sleep_epoch * np.arange(first, last + 1)
        if len(edges) < 3 or not is_valid(self._wear.worn_seconds(ends), settings)[0]:
            return None
        angles = _angles(medians, edges, reduced.recorded)
        return _sleep_period(angles, edges, long_non_wear, night, settings)
