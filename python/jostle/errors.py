"""What jostle raises on purpose, and what it warns of."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Self


class InputError(ValueError):
    """Data that cannot be used. The message gives the cause."""

    users_texts: tuple[str, ...] = ()

    def naming(self, texts: Iterable[str]) -> Self:
        """Notes the users' texts that the message holds, so that they are never reworded."""
        self.users_texts = tuple(texts)
        return self


class SettingError(InputError):
    """A setting or option with a value that makes no sense."""


class NothingDoneError(InputError):
    """Every input was refused. `refused` holds each one's label and reason."""

    def __init__(self, message: str, refused: list[tuple[str, str]] | None = None) -> None:
        self.headline, self.refused = message, refused or []
        reasons = "".join(f"\n{label}: {reason}" for label, reason in self.refused[:10])
        super().__init__(message + reasons)


class MissingStreamError(InputError):
    """A stream is neither recorded nor derivable. A batch skips the method that wanted it."""


class InputWarning(UserWarning):
    """An array function's input looks like a slip, such as times in milliseconds."""


class OutputError(OSError):
    """An output could not be written. What was stored before is untouched."""


def warn(message: str) -> None:
    """Gives an InputWarning that points at the first line outside jostle."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("jostle."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, level)
