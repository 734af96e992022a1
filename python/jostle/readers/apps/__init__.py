"""This package holds what jostle knows about the apps and devices that write tables.

To add one, write a module that defines `APP`, and add its name to `_MODULES`. `app.py` lists the
facts that a module can state.
"""

from importlib import import_module

from jostle.readers.apps.app import ANY_TABLE, App
from jostle.readers.parse.table import Table

# The order matters: a table belongs to the first app that has a mark which fits it.
_MODULES = (
    "sensor_logger",
    "gnsslogger",
    "actigraph",
    "geneactiv",
    "gulf_coast",
    "xsens",
    "polar",
    "metawear",
    "movesense",
    "empatica",
    "klipper",
    "physics_toolbox",
    "sensorlog",
    "androsensor",
    "beiwe",
    "core_motion",
    "mpower",
    "phyphox",
)
APPS: tuple[App, ...] = tuple(import_module(f"{__name__}.{name}").APP for name in _MODULES)


def recognise(table: Table) -> App:
    """Return the app that wrote the table, or `ANY_TABLE` if no known app did."""
    return next((app for app in APPS if app.wrote(table)), ANY_TABLE)
