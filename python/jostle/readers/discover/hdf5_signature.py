"""This module recognises HDF5 files by their signature, which may come after a user block."""

import os
from contextlib import suppress
from pathlib import Path

SIGNATURE = b"\x89HDF\r\n\x1a\n"
SMALLEST_USER_BLOCK = 512  # bytes; each larger size is twice the one before
MATLAB_HEADER = b"MATLAB 7.3 MAT-file"


def has_hdf5_signature(path: Path) -> bool:
    """Return whether the file is readable and has the signature. A MATLAB 7.3 file has it too."""
    with suppress(OSError), path.open("rb", buffering=0) as file:
        size = os.fstat(file.fileno()).st_size
        offset = 0
        while offset < size:
            if os.pread(file.fileno(), len(SIGNATURE), offset) == SIGNATURE:
                return True
            offset = max(2 * offset, SMALLEST_USER_BLOCK)
    return False


def has_matlab_header(path: Path) -> bool:
    """Return whether the user block is MATLAB's. Such a file is a recording or an archive."""
    with suppress(OSError), path.open("rb", buffering=0) as file:
        return file.read(len(MATLAB_HEADER)) == MATLAB_HEADER
    return False


def is_hdf5(path: Path) -> bool:
    """Return whether a file is HDF5, and not a recording that MATLAB saved.

    The extension is enough, so that a damaged archive is reported as an archive.
    """
    if not path.is_file():
        return False
    if path.suffix.lower() in (".h5", ".hdf5"):
        return True
    if not has_hdf5_signature(path):
        return False
    if not has_matlab_header(path):
        return True
    import h5py

    try:
        with h5py.File(path) as file:
            return "trips" in file
    except (OSError, RuntimeError, KeyError):
        return False
