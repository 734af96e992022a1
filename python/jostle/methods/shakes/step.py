"""The tables of shakes in a batch. cpp/core/methods/shakes fills them."""

from jostle.settings import Settings
from jostle.storage.layout import Column, Layout, columns, counts


def layouts(settings: Settings) -> list[Layout]:
    time, jerk = Column("time", "s"), Column("jerk", "m/s^3")
    region = [*columns("s", "start", "end"), *counts("events"), Column("peak", "m/s^3")]
    return [
        Layout("shakes/regions", region),
        Layout("shakes/bursts", region),
        Layout("shakes/events", [time, jerk]),
        Layout("shakes/jerk", [time, Column("peak", "m/s^3")]),
        Layout("shakes/stability", [Column("threshold", "m/s^3"), time, Column("share", "1")]),
    ]
