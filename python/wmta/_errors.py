"""Exceptions and warnings."""

import sys
import warnings


class Error(Exception):
    """The base of every exception of wmta's."""


class ParseError(Error, ValueError):
    """An expression, a pattern or a file has a mistake. The message gives the place."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class LimitError(Error):
    """The work needs more than `max_states` or `max_arcs` allow."""


class InexactError(Error):
    """A result is not proved exact, and `allow_partial` was not given."""


class DivergenceError(Error, ArithmeticError):
    """There is no finite answer: a sum diverges or overflows, or a listing or construction would not end."""


class ArgumentError(Error, ValueError, TypeError):
    """An argument makes no sense."""


class Note(UserWarning):
    """Something to know about a result. `kind` is a word such as "Empty", "Inexact", "Lossy" or "Ignored"."""

    kind: str = ""


def tell(kind: str, words: str) -> None:
    """Pass on a note, as coming from the first line outside wmta."""
    if kind == "Printed":
        print(words)
    elif kind != "Work":
        frame, level = sys._getframe(), 1
        while frame.f_back is not None and frame.f_globals.get("__package__") == "wmta":
            frame, level = frame.f_back, level + 1
        note = Note(words)
        note.kind = kind
        warnings.warn(note, stacklevel=level)
