"""Physics Toolbox writes total acceleration as `gF`, in g, and linear as `a`, in m/s²."""

from jostle.readers.apps.app import App, Mark

APP = App(
    "Physics Toolbox",
    (Mark("gfx gfy gfz"), Mark("time ax ay az", header=r".*\baz[^,]*,(aT|atotal)\b")),
    holds_values=True,
    accel="linear",
    unit="m/s2",
    gyro_unit="rad/s",
)
