"""Klipper saves the raw data of the accelerometer on a 3D printer."""

from jostle.readers.apps.app import App, Mark

APP = App("Klipper", (Mark(title=r"^#time,accel_x,accel_y,accel_z$"),), accel="total", unit="mm/s2")
