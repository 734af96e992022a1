"""What jostle raises on purpose, and what it warns of."""


class InputError(ValueError):
    """Data that cannot be used. The message gives the cause."""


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
