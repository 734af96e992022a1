"""Movesense writes packets of samples. Each has one time, in ms since the sensor was started."""

from jostle.readers.apps.app import App, Mark

APP = App(
    "Movesense",
    (Mark("x y z", test=lambda table: table.name in ("ArrayAcc", "ArrayGyro")),),
    files={"arrayacc": "accel", "arraygyro": "gyro", "arraymagn": "other"},
    accel="total",
    unit="m/s2",
    gyro_unit="deg/s",
    clock="timestamp",
    ticks=1000,
    unsure=("ticks",),
)
