"""Polar Sensor Logger writes the sensor's clock, which counts from 2000 if it was ever set."""

from dataclasses import replace

from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.stated import StatedFacts
from jostle.readers.parse.table import Table


def _variant(app: App, table: Table, stated: StatedFacts) -> App:
    """Leave the magnetometer's axes unread. Their unit [G] is gauss, and not g."""
    return replace(app, unread="^$") if "X [G]" in table.header else app


APP = App(
    "Polar",
    (Mark("phonetimestamp sensortimestamp"), Mark(header=r".*sensor timestamp \[ns\],")),
    accel="total",
    clock="sensortimestamp",
    variant=_variant,
)
