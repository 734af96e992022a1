"""Xsens writes `SampleTimeFine`, which counts at 10 kHz on MTi and MTw, and at 1 MHz on DOT."""

from dataclasses import replace

import numpy as np

from jostle.readers import names
from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.stated import StatedFacts
from jostle.readers.parse.table import Table

LEAST_DOT_STEP = 4000  # ticks; this time step is 250 Hz on a DOT, and 2.5 Hz on an MTi


def _variant(app: App, table: Table, stated: StatedFacts) -> App:
    """Choose the columns to use, and recognise a DOT by the size of its time steps in ticks."""
    keys = list(map(names.bare_key, table.header))
    # FreeAcc is in the earth's frame, so it fits neither Acc nor the quaternions.
    app = replace(app, unread="freeacc" if "accx" in keys else "quat")
    app = replace(app, counter="counter" if "counter" in keys else "packetcounter")
    if app.clock in keys:
        ticks = table.head().read([("clock", [keys.index(app.clock)])], lenient=True).groups[0]
        time_steps = np.diff(ticks[:, 0])
        if np.count_nonzero(time_steps >= LEAST_DOT_STEP) > len(time_steps) / 2:
            return replace(app, ticks=10**6, gyro_unit="deg/s")
    return app


APP = App(
    "Xsens",
    (Mark("sampletimefine"), Mark("accx", header="(Packet)?Counter,", title="^//")),
    accel="total",
    unit="m/s2",
    gyro_unit="rad/s",
    clock="sampletimefine",
    ticks=10**4,
    variant=_variant,
)
