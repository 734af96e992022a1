"""The table of a trip's ride comfort. cpp/core/methods/comfort fills it."""

from jostle.settings import Settings
from jostle.storage.layout import Column, Layout, columns


def layouts(settings: Settings) -> list[Layout]:
    doses = [Column("vdv", "m/s^1.75"), Column("msdv", "m/s^1.5")]
    return [Layout("comfort", [*columns("m/s^2", "vertical", "horizontal", "overall"), *doses])]
