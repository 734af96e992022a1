"""Turn a column of texts into `Labels`, with a limit on the memory that they take."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.table import Labels

MOST_LABELS = 10_000  # as in cpp/text/json_column.hpp
LONGEST_LABEL = 256  # characters
FREE_TEXT = "(other texts)"  # This replaces every new text after the first MOST_LABELS.


def encode_texts(texts: Iterable[str]) -> Labels:
    """Give each different text a code, in the order in which the texts first appear."""
    codes: dict[str, int] = {}

    def code(text: str) -> int:
        if text and text not in codes and len(codes) >= MOST_LABELS:
            text = FREE_TEXT
        return codes.setdefault(text, len(codes))

    return Labels(np.fromiter((code(t[:LONGEST_LABEL]) for t in texts), np.int32), list(codes))


def compact_labels(codes: NDArray[Any], texts: list[str]) -> Labels:
    """Return labels in which equal texts are merged, and unused texts are left out."""
    used = np.flatnonzero(np.bincount(codes, minlength=len(texts)))
    merged = encode_texts(texts[index] for index in used.tolist())
    new_codes = np.zeros(len(texts), np.int32)
    new_codes[used] = merged.codes
    return Labels(new_codes[codes], merged.texts)
