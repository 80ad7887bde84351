"""Decoding a batch of matrices."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from . import _native
from ._arguments import checked
from ._display import Tuples
from ._errors import ArgumentError
from ._operands import Operand, operands
from ._running import join_options, operation, settings
from ._scores import Scores
from ._searching import best_options
from ._values import EachTokens, Limits

if TYPE_CHECKING:
    from typing_extensions import Unpack


@checked
def decode(
    batch: Iterable[Scores],
    *graph: Operand,
    n: int = 1,
    beam: float | None = None,
    max_active: int | None = None,
    paths: bool = False,
    join: str | None = None,
    where: Mapping[str, str] | None = None,
    tokens: EachTokens = None,
    phi: str | None = None,
    rho: str | None = None,
    sigma: str | None = None,
    plan: bool = False,
    **limits: Unpack[Limits],
) -> list[Tuples]:
    """The `n` best outputs for each matrix of a batch, on every core.

    Each is composed with the `graph`, whose last tape is the output; or it is the first operand of a `join`.

    >>> batch = [wmta.Scores([[2, 1], [1, 2], [2, 1]], "-a"), wmta.Scores([[2, 1]], "-a")]
    >>> wmta.decode(batch, wmta.ctc("-a"))
    [[Tuple(('aa',), 3.0)], [Tuple(('a',), 1.0)]]
    """
    matrices = [] if isinstance(batch, Scores) else list(batch)
    if isinstance(batch, Scores) or not all(isinstance(it, Scores) for it in matrices):
        raise ArgumentError("a batch is a list of wmta.Scores")
    options = best_options(n, paths, (beam, max_active), (phi, rho, sigma))
    search = operation("Best", {**options, "join": join_options(join or "", where, tokens, None, False)})
    found = _native.decode(
        search, [it._core for it in matrices], operands(graph), settings(limits, plan=plan)
    )
    return list(map(Tuples, found))
