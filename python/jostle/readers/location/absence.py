"""Says why a recording has no location, although --keep-location asked for it."""

from collections.abc import Sequence

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Flag
from jostle.trip import Quality


def explain_absence(quality: Quality, unused: Sequence[Flag]) -> None:
    """Each of `unused` names a table or a track and its fault. They replace an earlier cause."""
    quality.extend(unused)
    if unused:
        quality.drop(Kind.UNLOCATED)
        quality.add(Finding.LOCATION_UNUSABLE, causes=[flag.details for flag in unused])
    elif not quality.has(Kind.UNLOCATED):
        quality.add(Finding.NO_LOCATION)
