"""The apps and devices that jostle knows. A new one is a module here and a line below."""

from importlib import import_module

from jostle.readers.apps.app import ANY_TABLE, App
from jostle.readers.parse.table import Table

# The first whose marks fit a table wrote it.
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
    return next((app for app in APPS if app.wrote(table)), ANY_TABLE)
