"""MbientLab's MetaWear writes a file for each sensor, with Unix, local and elapsed time."""

from jostle.readers.apps.app import App, Mark

_MARK = Mark(header=r"epoch? \(ms\),time(stamp)? \([-+\d:]*\),elapsed \(s\),")
APP = App("MetaWear", (_MARK,), accel="total")
