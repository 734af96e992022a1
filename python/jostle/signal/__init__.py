"""What several methods share. Public functions check their input, and the rest trust it."""

from jostle.methods import homes

_FUNCTIONS = {
    "butterworth": "jostle.signal.filters",
    "calibrate": "jostle.signal.calibration",
    "rotate": "jostle.signal.rotation",
    "rotation_matrix": "jostle.signal.rotation",
    "split": "jostle.journeys.splitting",
    "tilt": "jostle.signal.tilt",
}


def array_functions() -> dict[str, str]:
    """The module of each public function that has a twin: the shared ones, and the methods'."""
    return _FUNCTIONS | homes("functions")
