"""The table of counts in a batch. cpp/core/methods/counts fills it."""

from jostle.settings import Settings
from jostle.storage.layout import Column, Layout, counts


def layouts(settings: Settings) -> list[Layout]:
    columns = [Column("start", "s"), *counts("x", "y", "z"), Column("magnitude", "count")]
    return [Layout("counts", columns)]
