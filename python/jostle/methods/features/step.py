"""Describes the table of a trip's hourly features."""

from jostle.methods.features.functions import FEATURES
from jostle.settings import Settings
from jostle.storage.layout import Column, Layout


def layouts(settings: Settings) -> list[Layout]:
    features = (Column(name, units) for name, (_, units) in FEATURES.items())
    return [Layout("features", [Column("start", "Unix s"), Column("recorded", "s"), *features])]
