"""The errors that jostle raises on purpose, and its warning."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Self


class InputError(ValueError):
    """The data cannot be used, and the message gives the cause.

    It is a ValueError. A batch does not raise it for one bad trip, but lists that trip as refused.

    Examples
    --------
    >>> import jostle
    >>> try:
    ...     jostle.g_force([[0.0, 9.8]])
    ... except jostle.InputError as error:
    ...     print(error)
    accel must have shape (n, 3), not (1, 2)
    """

    users_texts: tuple[str, ...] = ()

    def naming(self, texts: Iterable[str]) -> Self:
        """Note the user's own texts in the message, so that they are never reworded.

        Parameters
        ----------
        texts : iterable of str
            Names or paths that might look like an option of the command.

        Returns
        -------
        InputError
            This same error.
        """
        self.users_texts = tuple(texts)
        return self


class SettingError(InputError):
    """A setting or an option is unknown, or has a value that is not allowed.

    It is an `InputError`. The command exits with the status 2 for it.

    Examples
    --------
    >>> import jostle
    >>> try:
    ...     jostle.Settings.of(gap=-1)
    ... except jostle.SettingError as error:
    ...     print(error)
    gap must be a positive number, not -1
    """


class NothingDoneError(InputError):
    """A batch refused every one of its sources.

    It is an `InputError`. Its text lists the first ten refusals.

    Parameters
    ----------
    message : str
        The first line of the text.
    refused : list of (str, str), optional
        The label of each refused trip, and the reason.

    Attributes
    ----------
    headline : str
        The `message`, without the refusals.
    refused : list of (str, str)
        All the refusals.

    Examples
    --------
    >>> from pathlib import Path
    >>> import jostle
    >>> Path("empty.csv").touch()
    >>> try:
    ...     jostle.ingest("empty.csv", "archive.h5", mode="Bus")
    ... except jostle.NothingDoneError as error:
    ...     print([label for label, reason in error.refused])
    ['Bus/empty']
    """

    def __init__(self, message: str, refused: list[tuple[str, str]] | None = None) -> None:
        self.headline = message
        self.refused = refused or []
        reasons = "".join(f"\n{label}: {reason}" for label, reason in self.refused[:10])
        super().__init__(message + reasons)


class MissingStreamError(InputError):
    """A stream was not recorded and cannot be derived. A batch skips the method that needs it."""


class InputWarning(UserWarning):
    """An input looks like a mistake, such as times in milliseconds.

    The function still returns its result. A filter of the module ``warnings`` can turn this
    warning into an error, or silence it.

    Examples
    --------
    Here the setting `still_sd` is given in mg, although its unit is g.

    >>> import warnings
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", 30, seed=0)
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", jostle.InputWarning)
    ...     try:
    ...         jostle.calibrate(trip.gravity, still_sd=13)
    ...     except jostle.InputWarning as warning:
    ...         print(warning)
    still_sd is 13, far outside its usual range of 0.0005 to 0.1; it is taken in g
    """


class OutputError(OSError):
    """An output could not be written.

    It is an OSError. What was stored before is untouched.

    Examples
    --------
    Here a file stands where the output needs a folder.

    >>> from pathlib import Path
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> Path("notes").touch()
    >>> try:
    ...     jostle.ingest(synthetic_trip("Bus", 30, seed=0), "notes/archive.h5")
    ... except jostle.OutputError:
    ...     print("Nothing was written.")
    Nothing was written.
    """


def warn(message: str) -> None:
    """Give an InputWarning that points at the first calling line outside jostle."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("jostle."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, InputWarning, level)
