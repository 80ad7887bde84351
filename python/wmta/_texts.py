"""Texts as operands."""

from __future__ import annotations

import re
from collections.abc import Sequence

from . import _native
from ._running import plain, run


def acceptor(text: str, operands: Sequence[object], at: int, in_chain: bool) -> _native.Machine:
    """A text is cut as on the first tapes of the machines; or in a composition, as on the tapes that it meets."""
    beside = [
        (it, it.tapes - 1 if in_chain and place < at else 0)
        for place, it in enumerate(operands)
        if isinstance(it, _native.Machine) and (not in_chain or abs(place - at) == 1)
    ]
    return _native.Machine.of_text(text, beside)


def context(text: str, change: _native.Machine) -> _native.Machine:
    """A rule's context is cut as on both tapes of its change, and each boundary in it is one symbol."""
    tapes = [(change, tape) for tape in range(change.tapes)]
    parts = [
        _native.from_symbols([[[piece]]], None, 1, change.semiring)
        if at % 2
        else _native.Machine.of_text(piece, tapes)
        for at, piece in enumerate(re.split(r"(\[[BE]OS\])", text))
    ]
    whole: _native.Machine = run(plain("Concat"), parts, {})
    return whole
