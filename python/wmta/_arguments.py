"""One exception for every argument of a wrong type, wherever that shows."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

from ._errors import ArgumentError, Error

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)


def checked(function: Function) -> Function:
    """The function, raising `ArgumentError` where Python or the native side cannot use an argument."""

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except Error:
            raise
        except (TypeError, ValueError, AttributeError, OverflowError) as error:
            raise ArgumentError(f"{function.__qualname__} cannot use an argument: {error}") from error

    return cast(Function, call)


def checked_methods(cls: Class) -> Class:
    """The class, with its constructor and its public methods `checked`."""
    for name, member in list(vars(cls).items()):
        if name.startswith("_") and name != "__init__":
            continue
        if isinstance(member, staticmethod | classmethod):
            setattr(cls, name, type(member)(checked(member.__func__)))
        elif inspect.isfunction(member):
            setattr(cls, name, checked(member))
    return cls
