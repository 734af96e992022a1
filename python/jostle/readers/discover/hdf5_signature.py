"""Tells HDF5 files by their content, also behind a user block."""

import os
from pathlib import Path

SIGNATURE = b"\x89HDF\r\n\x1a\n"
SMALLEST_USER_BLOCK = 512  # bytes; the larger ones are its doubles
MATLAB_HEADER = b"MATLAB 7.3 MAT-file"


def has_hdf5_signature(path: Path) -> bool:
    """False for what cannot be read. A MATLAB 7.3 file has one too."""
    try:
        with path.open("rb", buffering=0) as file:
            offset, size = 0, os.fstat(file.fileno()).st_size
            while offset < size:
                if os.pread(file.fileno(), len(SIGNATURE), offset) == SIGNATURE:
                    return True
                offset = max(2 * offset, SMALLEST_USER_BLOCK)
    except OSError:
        pass
    return False


def has_matlab_header(path: Path) -> bool:
    """Whether MATLAB's `save` wrote the user block. The file may be a recording or an archive."""
    try:
        with path.open("rb", buffering=0) as file:
            return file.read(len(MATLAB_HEADER)) == MATLAB_HEADER
    except OSError:
        return False


def is_hdf5(path: Path) -> bool:
    """By its content, or by its name, so that a damaged archive is reported as one."""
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
