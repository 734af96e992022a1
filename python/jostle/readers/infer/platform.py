"""Decides whether acceleration has iOS's signs or Android's."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.physics import lean
from jostle.trip import Stream


def _by_attitude(streams: dict[str, Stream]) -> Evidence[str] | None:
    """Turned into the earth's frame, gravity is +z on Android and -z on iOS."""
    gravity = streams.get("gravity") or streams.get("total")
    if not gravity or "attitude" not in streams:
        return None
    upward = np.cos(lean(streams["attitude"], gravity))
    if not abs(upward) > 0.8:
        return None
    return Evidence("android" if upward > 0 else "ios", "gravity against the attitude")


def platform_of(streams: dict[str, Stream], in_g: bool, case: Case) -> Evidence[str]:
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
