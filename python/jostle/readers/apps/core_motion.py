"""Some data sets, such as mPower and MotionSense, keep the names of Apple's Core Motion."""

from jostle.readers.apps.app import App, Mark

_MARK = Mark("useraccelerationx")
APP = App("Core Motion", (_MARK,), unit="g", shares_unit=True, gyro_unit="rad/s", signs="ios")
