"""Tells iOS's signs of acceleration from Android's."""

import numpy as np

from jostle.engine import kernels
from jostle.readers.apps import App
from jostle.readers.metadata import Metadata
from jostle.readers.options import ReadOptions
from jostle.trip import Quality, Stream


def _gravity_points_down(streams: dict[str, Stream]) -> bool | None:
    """Turned into the earth's frame, gravity is +z on Android and -z on iOS."""
    gravity = streams.get("gravity") or streams.get("total")
    attitude = streams.get("attitude")
    if not gravity or not attitude:
        return None
    every = len(gravity.time) // 500 + 1
    turned, covered = kernels.resample(*attitude, 1.0, 0.0, gravity.time[::every].copy())
    lean = kernels.gravity_lean(turned[covered], gravity.values[::every][covered])
    return lean > np.pi / 2 if abs(np.cos(lean)) > 0.8 else None


def has_ios_signs(
    app: App,
    metadata: Metadata,
    streams: dict[str, Stream],
    in_g: bool,
    options: ReadOptions,
    quality: Quality,
) -> bool:
    if app.ios_signs == "always":
        return True
    if app.ios_signs != "by platform":
        return options.signs == "ios" if options.signs else in_g and app.ios_signs == "in g"
    if metadata.standardised:  # older versions left watch files unconverted
        down = in_g and _gravity_points_down(streams)
        if down is None and not options.signs:
            quality.flag("signs", "the watch's file is still in g, so iOS's are assumed (--signs)")
        return options.signs != "android" if down is None else down
    if metadata.platform or in_g:
        return in_g or metadata.platform in ("ios", "watchos", "ipados")
    if options.signs:
        return options.signs == "ios"
    down = _gravity_points_down(streams)
    if down is None and "total" not in streams:  # only Android records it in m/s²
        quality.flag(
            "signs", "no metadata names the platform, so Android's signs are assumed (--signs)"
        )
    return bool(down)
