"""The twin of cpp/core/stages/clipping.hpp."""

import numpy as np

from jostle.base.defaults import is_given
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.reasons import Reason
from jostle.base.flags.records import Flag
from jostle.base.types import Floats
from jostle.settings import Settings

SHORT_SHARE = 0.1  # A short trip loses this share at each end, in place of `clip`.


def _rows_between(time: Floats, start: float, end: float) -> tuple[int, int]:
    first = int(np.searchsorted(time, start))
    return first, max(first, int(np.searchsorted(time, end, "right")))


def clipped_rows(
    time: Floats,
    settings: Settings,
    recording: tuple[float | None, float | None] | None,
    flags: list[str],
) -> tuple[int, int]:
    """Return the start and the end of the rows that are kept, and flag a trip that is too short."""
    samples, fewest, clip = len(time), settings.min_samples, settings.clip
    duration = time[-1] - time[0]
    facts = {"samples": samples, "duration": duration, "fewest": fewest}
    if samples < fewest:
        raise Reason.FEWER_THAN_MIN_SAMPLES.refusal(**facts)
    began, ended = recording or (None, None)
    start = (time[0] if began is None else began) + clip
    end = (time[-1] if ended is None else ended) - clip
    first, last = _rows_between(time, start, end)
    if last - first >= fewest:
        return first, last
    if is_given(clip):
        raise Reason.CLIPPED_AWAY.refusal(clip=clip, kept=last - first, **facts)
    margin = SHORT_SHARE * duration
    first, last = _rows_between(time, min(start, time[0] + margin), max(end, time[-1] - margin))
    if last - first < fewest:  # Both ends get samples back, in proportion.
        first = first * (samples - fewest) // (samples - (last - first))
        last = first + fewest
    span = time[first], time[last - 1]
    dropped = {"at_start": span[0] - time[0], "at_end": time[-1] - span[1]}
    flags.append(Flag.of(Finding.SHORT_CLIP, span=span, clip=clip, duration=duration, **dropped))
    return first, last
