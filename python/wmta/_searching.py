"""The operations that are both a method and a function. Without a pattern they are kept, to make a call cheap."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from . import _native
from ._running import Beam, Special, beam_options, operation, special, variant, whole

_NONE: Special = (None, None, None)


@lru_cache(maxsize=64)
def compose_operation(
    strategy: str = "combined",
    filter: str = "sequence",
    trim: bool = True,
    keep_tapes: bool = False,
    symbols: Special = _NONE,
) -> _native.Operation:
    options = {
        "strategy": variant("strategy", strategy, "combined lateral central pairwise"),
        "filter": variant("filter", filter, "sequence symmetric two-way two-way-mirrored unfiltered"),
        "trim": trim,
        "keep_tapes": keep_tapes,
        "special": special(symbols),
    }
    return operation("Compose", options)


def best_options(n: int, paths: bool, beam: Beam, symbols: Special = _NONE) -> dict[str, Any]:
    return {
        "count": whole("n", n, 1),
        "paths": paths,
        **beam_options(beam),
        "special": special(symbols),
    }


@lru_cache(maxsize=64, typed=True)
def best_operation(
    n: int, paths: bool, beam: float | None, max_active: int | None, symbols: Special = _NONE
) -> _native.Operation:
    """Each number is an argument of its own, since the cache does not tell 1 from 1.0 within a tuple."""
    return operation("Best", best_options(n, paths, (beam, max_active), symbols))


@lru_cache(maxsize=64)
def total_operation(symbols: Special = _NONE) -> _native.Operation:
    return operation("Total", {"special": special(symbols)})
