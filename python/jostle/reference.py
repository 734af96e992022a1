"""jostle's array functions again, computed by plain NumPy and SciPy.

They check their input as the fast ones do, and use no compiled code of jostle's.
"""

from functools import wraps
from typing import TYPE_CHECKING, Any

from jostle._lazy import attach_registry
from jostle.arguments.outside import with_conveniences
from jostle.engine import using
from jostle.signal import array_functions

if TYPE_CHECKING:
    from jostle._typing.functions import *  # noqa: F403


def _twin(function: Any) -> Any:
    function = with_conveniences(function, __name__)

    @wraps(function)
    def on_numpy(*arguments: Any, **keywords: Any) -> Any:
        with using("numpy"):
            return function(*arguments, **keywords)

    on_numpy.__module__ = __name__
    return on_numpy


attach_registry(globals(), array_functions, _twin)
