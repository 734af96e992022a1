"""Spectra, ride comfort, activity and shakes from phone and wearable motion recordings.

`time` is seconds, timedeltas or dates, shape (n,). Vectors are (n, 3), in SI units and with
Android's signs. Quaternions are (n, 4) as x, y, z, w. Bad values raise ValueError.
"""

from typing import TYPE_CHECKING

from jostle import _lazy
from jostle._version import __version__ as __version__

if TYPE_CHECKING:
    from jostle import plot as plot
    from jostle import reference as reference
    from jostle._typing.classes import *  # noqa: F403
    from jostle._typing.functions import *  # noqa: F403
    from jostle.base.types import Table as Table
    from jostle.batch.analyze.analysis import analyze as analyze
    from jostle.batch.archive import Archive as Archive
    from jostle.batch.archive import open_archive as open_archive
    from jostle.batch.editing import relabel as relabel
    from jostle.batch.editing import remove as remove
    from jostle.batch.ingest.ingestion import Ingested as Ingested
    from jostle.batch.ingest.ingestion import ingest as ingest
    from jostle.errors import InputError as InputError
    from jostle.errors import InputWarning as InputWarning
    from jostle.errors import NothingDoneError as NothingDoneError
    from jostle.errors import OutputError as OutputError
    from jostle.errors import SettingError as SettingError
    from jostle.journeys.batch import Journeys as Journeys
    from jostle.journeys.batch import split_journeys as split_journeys
    from jostle.journeys.learning import learn_modes as learn_modes
    from jostle.journeys.model import ModeModel as ModeModel
    from jostle.journeys.score import Score as Score
    from jostle.readers.recording import read as read
    from jostle.readers.recording import read_table as read_table
    from jostle.readers.recording import read_trips as read_trips
    from jostle.report.export import export_csv as export_csv
    from jostle.report.page import write_report as write_report
    from jostle.settings import Settings as Settings
    from jostle.signal.calibration import Calibration as Calibration
    from jostle.signal.tilt import Tilt as Tilt
    from jostle.storage.results.reader import Results as Results
    from jostle.storage.results.reader import open_results as open_results
    from jostle.storage.results.selection import Selection as Selection
    from jostle.study.comparison import Comparison as Comparison
    from jostle.study.comparison import compare as compare
    from jostle.study.page import write_comparison as write_comparison
    from jostle.trip import Quality as Quality
    from jostle.trip import Stream as Stream
    from jostle.trip import Trip as Trip

_EXPORTS = {
    "_version": "__version__",
    "base.types": "Table",
    "batch.analyze.analysis": "analyze",
    "batch.archive": "Archive open_archive",
    "batch.editing": "relabel remove",
    "batch.ingest.ingestion": "Ingested ingest",
    "errors": "InputError InputWarning NothingDoneError OutputError SettingError",
    "journeys.batch": "Journeys split_journeys",
    "journeys.learning": "learn_modes",
    "journeys.model": "ModeModel",
    "journeys.score": "Score",
    "readers.recording": "read read_table read_trips",
    "report.export": "export_csv",
    "report.page": "write_report",
    "settings": "Settings",
    "signal.calibration": "Calibration",
    "signal.tilt": "Tilt",
    "storage.results.reader": "Results open_results",
    "storage.results.selection": "Selection",
    "study.comparison": "Comparison compare",
    "study.page": "write_comparison",
    "trip": "Quality Stream Trip",
}


def _homes() -> dict[str, str]:
    from jostle.methods import homes
    from jostle.signal import array_functions

    own = {name: f"jostle.{home}" for home, names in _EXPORTS.items() for name in names.split()}
    return array_functions() | homes("classes") | own


_lazy.export(globals(), _homes, modules=("plot", "reference"))
