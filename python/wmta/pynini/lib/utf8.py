"""Acceptors of the bytes of UTF-8, after table 3-7 of the Unicode standard."""

from __future__ import annotations

import functools
import operator

from .._constructing import union
from .._fst import Fst
from .byte import _one_of


def _sequence(*ranges: tuple[int, int]) -> Fst:
    return functools.reduce(operator.add, [_one_of(range(low, high + 1)) for low, high in ranges])


_ANY = 0x80, 0xBF

SINGLE_BYTE = _sequence((0x01, 0x7F))
LEADING_BYTE = _sequence((0xC2, 0xF4))
CONTINUATION_BYTE = _sequence(_ANY)
VALID_BYTE = union(SINGLE_BYTE, LEADING_BYTE, CONTINUATION_BYTE).optimize()
VALID_UTF8_CHAR = union(
    SINGLE_BYTE,
    _sequence((0xC2, 0xDF), _ANY),
    _sequence((0xE0, 0xE0), (0xA0, 0xBF), _ANY),
    _sequence((0xE1, 0xEC), _ANY, _ANY),
    _sequence((0xED, 0xED), (0x80, 0x9F), _ANY),
    _sequence((0xEE, 0xEF), _ANY, _ANY),
    _sequence((0xF0, 0xF0), (0x90, 0xBF), _ANY, _ANY),
    _sequence((0xF1, 0xF3), _ANY, _ANY, _ANY),
    _sequence((0xF4, 0xF4), (0x80, 0x8F), _ANY, _ANY),
).optimize()
# U+1F1E6 to U+1F1FF, of which two make a flag.
VALID_UTF8_CHAR_REGIONAL_INDICATOR_SYMBOL = _sequence(
    (0xF0, 0xF0), (0x9F, 0x9F), (0x87, 0x87), (0xA6, 0xBF)
).optimize()
