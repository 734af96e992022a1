"""Read NumPy's .npy and .npz files. Pickles are never loaded, because they could run code."""

import math
from tokenize import TokenError
from typing import IO, Any
from zipfile import ZipFile

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from jostle.errors import InputError
from jostle.readers.parse.limits import check_columns, check_depth
from jostle.readers.parse.series import sheet_table
from jostle.readers.parse.table import Table
from jostle.readers.parse.variables import Scope, Variable, variable_sheets


def _read_array(file: IO[bytes]) -> NDArray[Any]:
    """Read one array. NumPy's own reader would allocate any size that the header declares."""
    try:
        if npy.read_magic(file) == (1, 0):
            shape, fortran, dtype = npy.read_array_header_1_0(file)
        else:
            shape, fortran, dtype = npy.read_array_header_2_0(file)
    except (ValueError, TypeError, SyntaxError, TokenError, RecursionError) as error:
        raise InputError(f"a damaged NumPy file ({str(error)[:200]})") from None
    if dtype.hasobject:
        raise InputError(
            "it holds pickled Python objects, which are not safe to load; save plain arrays"
        )
    contents = file.read()
    count = math.prod(shape)
    if not dtype.itemsize or not 0 <= count * dtype.itemsize <= len(contents):
        raise InputError(f"a damaged NumPy file, or one cut short: it declares the shape {shape}")
    return np.frombuffer(contents, dtype, count).reshape(shape, order="F" if fortran else "C")


def _variable(values: NDArray[Any], depth: int = 0) -> Variable | Scope:
    """Return an array as a variable, or a structured array as a scope of its fields."""
    check_depth(depth)
    if values.dtype.names:
        return {name: _variable(values[name], depth + 1) for name in values.dtype.names}
    return Variable(values)


def npy_tables(name: str, file: IO[bytes]) -> list[Table]:
    """Read the tables in a .npy file."""
    scope: Scope = {"": _variable(_read_array(file))}
    return [sheet_table(sheet) for sheet in variable_sheets(name, scope)]


def npz_tables(name: str, archive: ZipFile) -> list[Table]:
    """Read the tables in a .npz file."""
    check_columns(len(archive.namelist()))
    scope: Scope = {}
    for member in archive.namelist():
        with archive.open(member) as file:
            scope[member.removesuffix(".npy")] = _variable(_read_array(file))
    return [sheet_table(sheet) for sheet in variable_sheets(name, scope)]
