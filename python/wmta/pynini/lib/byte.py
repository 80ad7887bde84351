"""Acceptors of one byte of a class, as in C's ctype.h."""

from __future__ import annotations

import string
from collections.abc import Iterable

from .._constructing import string_map
from .._fst import Fst


def _one_of(codes: Iterable[int]) -> Fst:
    return string_map([f"[{code}]" for code in codes], "standard", "byte", "byte").optimize()


_BLANKS = b" \t\n\r"

BYTE = _one_of(range(1, 256))
DIGIT = _one_of(string.digits.encode())
LOWER = _one_of(string.ascii_lowercase.encode())
UPPER = _one_of(string.ascii_uppercase.encode())
ALPHA = _one_of(string.ascii_letters.encode())
ALNUM = _one_of((string.ascii_letters + string.digits).encode())
HEX = _one_of(string.hexdigits.encode())
SPACE = _one_of(_BLANKS)
NOT_SPACE = _one_of(code for code in range(1, 256) if code not in _BLANKS)
NOT_QUOTE = _one_of(code for code in range(1, 256) if code != ord('"'))
PUNCT = _one_of(string.punctuation.encode())
GRAPH = _one_of(range(ord("!"), ord("~") + 1))
