"""AndroSensor polls every sensor at the same interval."""

from jostle.readers.apps.app import App, Mark

APP = App("AndroSensor", (Mark("timesincestart"),), accel="total", unit="m/s2", gyro_unit="rad/s")
