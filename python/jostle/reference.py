"""jostle's array functions, computed by plain NumPy and SciPy instead of the C++ core.

They take the same arguments as the fast functions and check them in the same way. They use none of
jostle's compiled code.
"""

from functools import wraps
from typing import TYPE_CHECKING, Any

from jostle._lazy import attach_registry
from jostle.arguments.outside import with_conveniences
from jostle.engine import using
from jostle.signal import array_functions

if TYPE_CHECKING:
    from jostle._typing.functions import *  # noqa: F403


def _with_numpy_engine(function: Any) -> Any:
    """Wrap a public function so that it calls the twins of its kernels."""
    function = with_conveniences(function, __name__)

    @wraps(function)
    def on_numpy(*arguments: Any, **keywords: Any) -> Any:
        with using("numpy"):
            return function(*arguments, **keywords)

    on_numpy.__module__ = __name__
    return on_numpy


attach_registry(globals(), array_functions, _with_numpy_engine)
