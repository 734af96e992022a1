"""Says why a recording has no location, although --keep-location asked for it."""

from collections.abc import Sequence

from jostle.signal.fixes import UNLOCATED
from jostle.signal.quality import flag_kind
from jostle.trip import Quality


def forget_absence(quality: Quality) -> None:
    quality.flags[:] = [flag for flag in quality.flags if flag_kind(flag) != UNLOCATED]


def explain_absence(quality: Quality, unused: Sequence[str]) -> None:
    """Each of `unused` names a table or a track and its fault. They replace an earlier cause."""
    for each in unused:
        quality.flag("ignored", each)
    if unused:
        forget_absence(quality)
        quality.flag(UNLOCATED, f"its location could not be used: {'; '.join(unused)}")
    elif UNLOCATED not in map(flag_kind, quality.flags):
        quality.flag(UNLOCATED, "no location was found in the recording, and no GPX fits its time")
