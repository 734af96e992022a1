"""This module finds the cause of an error that HDF5 raised.

h5py gives them no codes, and one type such as OSError or KeyError stands for many causes. Only
the text tells a locked file from a damaged one, so this is the one place that reads it.
"""

from enum import Enum, auto


class Failure(Enum):
    """The causes of an HDF5 error that jostle treats differently."""

    OPEN_FOR_WRITING = auto()
    NO_LOCKS = auto()  # Some network file systems cannot lock a file.
    NOT_HDF5 = auto()
    TOO_MANY_LINKS = auto()
    LINKED_FILE_MISSING = auto()
    OTHER = auto()


def failure_of(error: Exception) -> Failure:
    """Return the cause of an error from h5py."""
    text = str(error)
    cause = text.partition("(")[2]  # HDF5 writes "Unable to ... (the cause)".
    if isinstance(error, BlockingIOError) or "already open for write" in text:
        return Failure.OPEN_FOR_WRITING
    if "too many links" in text:
        return Failure.TOO_MANY_LINKS
    if "file signature" in text:
        return Failure.NOT_HDF5
    if isinstance(error, OSError) and "lock" in cause:
        return Failure.NO_LOCKS
    if "open file" in text or "external file" in text:
        return Failure.LINKED_FILE_MISSING
    return Failure.OTHER
