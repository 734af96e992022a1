"""The table of a trip's filtered linear acceleration. cpp/core/methods/linear fills it."""

from jostle.settings import Settings
from jostle.storage.layout import Column, Layout, columns

FLAGS_LAST = True


def layouts(settings: Settings) -> list[Layout]:
    series = [Column("time", "s"), *columns("m/s^2", *"xyz")]
    return [Layout("linear", series, row_per_sample=True)]
