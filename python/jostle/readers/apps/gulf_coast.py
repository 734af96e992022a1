"""Gulf Coast Data Concepts' loggers store counts, whose scale varies with the model and gain."""

from jostle.readers.apps.app import App, Mark

_MARK = Mark(title=r"gcdataconcepts\.com")
APP = App("Gulf Coast Data Concepts", (_MARK,), accel="total", keeps_offset=True)
