"""Lets a plain function of a method from outside jostle take a stream and `settings=`."""

import inspect
from functools import wraps
from typing import Any

from jostle.arguments.public import public
from jostle.arguments.settings import with_settings
from jostle.arguments.streams import times_and_values
from jostle.base.showing import ShownTable


def with_conveniences(function: Any, module: str) -> Any:
    """Wrap a function so that it takes a stream and `settings=`, and its table prints briefly.

    A function that is `public` already, as all of jostle's own are, is returned as it is.
    """
    if not inspect.isfunction(function) or hasattr(function, "is_public"):
        return function
    parameters = inspect.signature(function).parameters
    names = list(parameters)
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters.values())

    @wraps(function)
    def wrapper(*arguments: Any, settings: Any = None, **keywords: Any) -> Any:
        if names[:1] == ["time"] and arguments and names[1] not in keywords:
            values = arguments[1] if len(arguments) > 1 else None
            arguments = (*times_and_values(arguments[0], values, names[1]), *arguments[2:])
        for name, value in with_settings(settings, {}).items():
            if (takes_any or name in names) and name not in names[: len(arguments)]:
                keywords.setdefault(name, value)
        result = function(*arguments, **keywords)
        return ShownTable(result) if type(result) is dict else result

    wrapper.__module__ = module
    return public(wrapper)
