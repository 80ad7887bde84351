"""The options of a look-up."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeGuard, cast

from ._errors import ArgumentError
from ._running import Beam, Special, beam_options, special, tokens_option, whole
from ._values import EachTokens, Limits

Tape: TypeAlias = int | str
Tapes: TypeAlias = Tape | Sequence[Tape]


class LookupOptions(Limits, total=False):
    """The further keyword arguments of `Machine.apply`."""

    outputs: Tapes
    beam: float | None
    max_active: int | None
    plan: bool
    phi: str | None
    rho: str | None
    sigma: str | None
    tokens: EachTokens
    normalize: bool


def is_several(tapes: Tapes) -> TypeGuard[Sequence[Tape]]:
    return isinstance(tapes, Iterable) and not isinstance(tapes, str)


def places(tapes: Tapes, count: int, names: Sequence[str]) -> list[int]:
    """Tapes by number, from the end if that is negative, or by name."""

    def place(tape: Tape) -> int:
        if not isinstance(tape, str):
            return whole("a tape", tape + count if tape in range(-count, 0) else tape)
        if names.count(tape) != 1:
            known = ", ".join(map(repr, names)) or "none"
            raise ArgumentError(f"{names.count(tape)} tapes are named {tape!r}; the names are: {known}")
        return names.index(tape)

    return [place(tape) for tape in tapes] if is_several(tapes) else [place(cast(Tape, tapes))]


def options(
    inputs: list[int],
    outputs: list[int],
    n: int | None,
    beam: Beam = (None, None),
    symbols: Special = (None, None, None),
    trace: bool = False,
    tokens: EachTokens = None,
) -> str:
    return json.dumps(
        {
            "inputs": inputs,
            "outputs": outputs,
            "count": 10 if n is None else whole("n", n, 1),
            "tell_of_more": n is None,
            **beam_options(beam),
            "special": special(symbols),
            "trace": trace,
            "tokens": tokens_option(tokens),
        }
    )
