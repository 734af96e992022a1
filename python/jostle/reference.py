"""jostle's array functions again, computed by plain NumPy and SciPy.

They check their input as the fast ones do, and use no compiled code of jostle's.
"""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from jostle import _lazy
from jostle.engine import using
from jostle.signal import array_functions

if TYPE_CHECKING:
    from jostle._typing.functions import *  # noqa: F403

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _twin(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    @wraps(function)
    def on_numpy(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        with using("numpy"):
            return function(*arguments, **keywords)

    return on_numpy


_lazy.export(globals(), array_functions, _twin)
