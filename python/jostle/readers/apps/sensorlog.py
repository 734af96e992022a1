"""SensorLog runs on iOS and the Apple Watch. Each sensor has a clock of its own."""

from jostle.readers.apps.app import App, Mark

APP = App(
    "SensorLog",
    (Mark("loggingtime"), Mark("accelerometeraccelerationx"), Mark("motionuseraccelerationx")),
    accel="total",
    unit="g",
    gyro_unit="rad/s",
    signs="ios",
)
