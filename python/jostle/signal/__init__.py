"""The signal processing that several methods share.

Public functions check their input. The other functions trust theirs.
"""

from jostle.methods import public_modules

_FUNCTIONS = {
    "butterworth": "jostle.signal.filters",
    "calibrate": "jostle.signal.calibration",
    "rotate": "jostle.signal.rotation",
    "rotation_matrix": "jostle.signal.rotation",
    "split": "jostle.journeys.splitting",
    "tilt": "jostle.signal.tilt",
}


def array_functions() -> dict[str, str]:
    """Return the module of each public function that has a twin, by the name of the function."""
    return _FUNCTIONS | public_modules("functions")
