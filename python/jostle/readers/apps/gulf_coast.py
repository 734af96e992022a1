"""Gulf Coast Data Concepts' loggers. They store counts, whose scale varies with model and gain."""

from jostle.readers.apps.app import App, Mark

APP = App(
    "Gulf Coast Data Concepts",
    (Mark(title=r"gcdataconcepts\.com"),),
    accel="total",
    keeps_offset=True,
)
