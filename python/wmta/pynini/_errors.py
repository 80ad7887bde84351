"""Pynini's exceptions, which are also `wmta.Error`s, and the checks of arguments that raise them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from .._errors import Error


class FstError(Error):
    """The base of the others."""


class FstArgError(FstError, ValueError):
    """An argument is not understood."""


class FstBadWeightError(FstError, ValueError):
    """A weight is not one of its semiring."""


class FstIndexError(FstError, IndexError):
    """A state does not exist."""


class FstIOError(FstError, OSError):
    """A file cannot be read or written."""


class FstOpError(FstError, RuntimeError):
    """An operation cannot be applied to its operands."""


class FstStringCompilationError(FstArgError, ValueError):
    """A string cannot be turned into labels."""


def refuse(what: str) -> NoReturn:
    """Raise the error for a part of Pynini that is left out. It is no `FstError`, which grammars often catch."""
    raise NotImplementedError(f"wmta.pynini leaves out {what}; docs/pynini.md lists what differs")


def left_out(name: str, kind: str) -> Callable[..., Any]:
    """A function that can be imported, and refuses to be called."""

    def function(*_arguments: Any, **_keywords: Any) -> Any:
        refuse(f"{name}, {kind}")

    return function


def one_of(name: str, word: object, words: str) -> str:
    if word not in words.split():
        raise FstArgError(f"{name} is one of {', '.join(map(repr, words.split()))}, not {word!r}")
    return str(word)


def natural(name: str, number: int, error: type[FstError] = FstArgError) -> int:
    """A label, a state or a count, which OpenFst keeps in 31 bits."""
    if not 0 <= number < 2**31:
        raise error(f"{name} is from 0 to 2^31 - 1, not {number}")
    return number
