"""The table of steps in a batch. cpp/core/methods/steps fills it."""

from jostle.settings import Settings
from jostle.storage.layout import Column, Layout, counts


def layouts(settings: Settings) -> list[Layout]:
    return [Layout("steps", [Column("start", "s"), *counts("steps"), Column("walking", "s")])]
