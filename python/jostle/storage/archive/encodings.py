"""This module lists the ways in which an archive stores a stream. See cpp/core/sources."""

from enum import IntEnum
from typing import Any

import numpy as np

FLOAT64, FLOAT32 = np.dtype("<f8"), np.dtype("<f4")
WIDEST_STEP = 4  # bytes


class Encoding(IntEnum):
    """A set of datasets that together hold a stream. The core has the same numbers."""

    PLAIN = 0
    STEPS = 1
    COUNTS = 2


# The core takes the datasets in this order.
DATASETS = {
    Encoding.PLAIN: ("values", "time"),
    Encoding.STEPS: ("values", "steps", "anchors"),
    Encoding.COUNTS: ("counts", "runs", "logger", "kept"),
}

_RUN = [
    ("first", "<u4"),
    ("row", "<u4"),
    ("start", "<f8"),
    ("rate", "<f8"),
    ("scale", "<f4"),
    ("repeated", "u1"),
]
_LOGGER = [("skipped", "<u8"), ("offset", "<f8", 3), ("matrix", "<f8", (3, 3)), ("unit", "<f8")]

# This has the type of each dataset that only a compact archive has, and the shapes of one row.
ROW_FORMATS: dict[str, tuple[np.dtype[Any], list[tuple[int, ...]]]] = {
    "steps": (np.dtype("u1"), [(size + 1,) for size in range(WIDEST_STEP)]),
    "anchors": (FLOAT64, [(4,)]),
    "counts": (np.dtype("<i2"), [(3,)]),
    "runs": (np.dtype(_RUN), [()]),
    "logger": (np.dtype(_LOGGER), [()]),
    "kept": (np.dtype("<u8"), [(2,)]),
}
