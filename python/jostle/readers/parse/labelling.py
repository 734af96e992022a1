"""Columns of text as labels, in bounded memory."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.table import Labels

MOST_LABELS = 10_000  # as in cpp/text/json_column.hpp
LONGEST_LABEL = 256
FREE_TEXT = "(other texts)"  # stands for all that come after the limit


def labels_of(texts: Iterable[str]) -> Labels:
    known: dict[str, int] = {}

    def code(text: str) -> int:
        if text and text not in known and len(known) >= MOST_LABELS:
            text = FREE_TEXT
        return known.setdefault(text, len(known))

    return Labels(np.fromiter((code(t[:LONGEST_LABEL]) for t in texts), np.int32), list(known))


def coded_labels(codes: NDArray[Any], texts: list[str]) -> Labels:
    """Merges equal texts, and leaves out those that no row has."""
    used = np.flatnonzero(np.bincount(codes, minlength=len(texts)))
    merged = labels_of(texts[index] for index in used.tolist())
    table = np.zeros(len(texts), np.int32)
    table[used] = merged.codes
    return Labels(table[codes], merged.texts)
