"""This module decides whether acceleration has the signs of iOS or those of Android."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.physics import lean
from jostle.trip import Stream


def _by_attitude(streams: dict[str, Stream]) -> Evidence[str] | None:
    """Tell the platform by gravity, which in the earth's frame is +z on Android and -z on iOS."""
    gravity = streams.get("gravity") or streams.get("total")
    if not gravity or "attitude" not in streams:
        return None
    upward = np.cos(lean(streams["attitude"], gravity))
    if not abs(upward) > 0.8:
        return None
    return Evidence("android" if upward > 0 else "ios", "gravity against the attitude")


def platform_of(streams: dict[str, Stream], in_g: bool, case: Case) -> Evidence[str]:
    """Decide between "android" and "ios". `in_g` says that the file's acceleration is in g.

    A sure fact about the app comes first, then --signs, then the attitude, then an unsure fact.
    """
    claim = (case.fact("signs_in_g") if in_g else None) or case.fact("signs")
    given = case.option("signs")
    if not claim:
        return given or Evidence("android", "the convention of all but Apple's devices")
    if not claim.sure:
        claim = given or _by_attitude(streams) or claim
    if not claim.sure:
        name = "iOS" if claim.value == "ios" else "Android"
        case.quality.add(Finding.UNSURE_SIGNS, platform=name)
    if given and given.value != claim.value:
        case.overrule("signs", Finding.SIGNS_UNUSED, app=case.app.name, platform=claim.value)
    return claim
