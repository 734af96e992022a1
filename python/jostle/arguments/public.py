"""The decorator of public functions, which rewords messages and changes no argument."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from jostle.base.keywords import KeywordWording
from jostle.errors import InputError, OutputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_keep_options: ContextVar[bool] = ContextVar("keep_options", default=False)
# These attributes of an argument, a result or an error may hold names that the user chose.
_WITH_NAMES = ("name", "mode", "source", "tags", "added", "unchanged", "by_trip", "columns")


@contextmanager
def command_wording() -> Iterator[None]:
    """Keep the command's options in messages, such as `--rate`, within this block."""
    token = _keep_options.set(True)
    try:
        yield
    finally:
        _keep_options.reset(token)


def _users_texts(value: Any, depth: int = 4) -> Iterator[str]:
    """Yield the paths and names in a value. A generator is skipped, as a look would use it up."""
    if isinstance(value, str | os.PathLike):
        yield os.fsdecode(value)
    elif isinstance(value, list | tuple | set | dict) and depth:
        items = [*value, *value.values()] if isinstance(value, dict) else value
        for item in items:
            yield from _users_texts(item, depth - 1)
    elif hasattr(value, "iloc"):
        yield from map(str, getattr(value, "columns", ()))
    elif depth:
        with suppress(InputError):  # The file of some results may no longer be readable.
            yield from getattr(value, "users_texts", ())
            yield from (label for label, _ in getattr(value, "refused", ()))
            for name in _WITH_NAMES:
                yield from _users_texts(getattr(value, name, ()), depth - 1)


def public(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function's errors and `warnings` name keywords, such as `rate=` for `--rate`."""

    @wraps(function)
    def wrapper(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        if _keep_options.get():
            return function(*arguments, **keywords)
        try:
            with command_wording():
                result = function(*arguments, **keywords)
        except (InputError, OutputError) as error:
            if len(error.args) == 1:
                wording = KeywordWording(_users_texts([*arguments, *keywords.values(), error]))
                error.args = (wording(str(error)),)
            raise
        warnings = getattr(result, "__dict__", {}).get("warnings")
        if warnings:
            wording = KeywordWording(_users_texts([*arguments, *keywords.values(), result]))
            vars(result)["warnings"] = type(warnings)(map(wording, warnings))
        return result

    vars(wrapper)["is_public"] = True
    return wrapper
