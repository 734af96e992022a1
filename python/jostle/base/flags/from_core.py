"""The core calls these functions, to turn its notes into flags, origins and errors."""

import os
from functools import cache
from typing import Any

from jostle.base.flags.catalogue import Finding, GravitySource
from jostle.base.flags.reasons import Reason
from jostle.base.flags.records import Flag, Origin
from jostle.errors import InputError, OutputError


def flag(name: str, values: dict[str, Any]) -> Flag:
    """Return the flag of a `Finding`. A value `reason` is a `Reason`'s name, with its values."""
    if "reason" in values:
        values = {"reason": Reason[values.pop("reason")].words(**values)}
    return Flag.of(Finding[name], **values)


@cache
def origin(stream: str, sources: tuple[str, ...]) -> Origin:
    """Return the origin of a stream, from the names of its sources of gravity."""
    return Origin.of(stream, map(GravitySource, sources))


def error(name: str, values: dict[str, Any], skipped: bool) -> InputError:
    """Return the error for a `Reason`."""
    return Reason[name].skip(**values) if skipped else Reason[name].refusal(**values)


def temporary_file_error(number: int, message: bytes) -> OutputError:
    """Return the error for a temporary file that failed, as it does on a full disk."""
    failure = OutputError(os.fsdecode(message))
    failure.errno = number
    return failure
