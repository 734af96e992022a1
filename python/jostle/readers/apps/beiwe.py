"""Beiwe is a platform for studies. Its files are in g from an iPhone, and in m/s² from Android."""

from dataclasses import replace

from jostle.readers import names
from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.stated import StatedFacts
from jostle.readers.parse.table import Table


def _variant(app: App, table: Table, stated: StatedFacts) -> App:
    keys = set(map(names.key, table.header))
    if "useraccelx" in keys:  # Only iPhones record device motion.
        return replace(app, unit="g", shares_unit=True, signs="ios")
    if "accuracy" not in keys:
        return replace(app, doubt="Beiwe leaves out the column 'accuracy' only for other sensors")
    return app


APP = App(
    "Beiwe",
    (Mark("timestamp utctime accuracy"), Mark(header="timestamp, ?UTC time,(x,y,z$|roll,)")),
    accel="total",
    gyro_unit="rad/s",
    signs_in_g="ios",
    variant=_variant,
)
