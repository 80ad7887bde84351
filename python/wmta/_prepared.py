"""A join that is planned once, for many rows of texts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from . import _native, _rows
from ._arguments import checked
from ._display import Tuples
from ._errors import ArgumentError
from ._operands import Operand, operands
from ._operations import Search
from ._running import join_options, operation, settings, special
from ._searching import best_options
from ._values import EachTokens, Limits, Weight

if TYPE_CHECKING:
    from typing_extensions import Unpack


class PreparedJoin:
    """A join whose `given` names get their texts later. It is planned once, and threads can share it.

    The other arguments are those of `best`.

    >>> words = wmta.compile("{colour} | {collar} | {cellar}")
    >>> edits = wmta.compile("[? | [?:? | ?:0 | 0:?]::1]*")
    >>> nearest = wmta.PreparedJoin("m, m x, m y -> m", words, edits, edits, given=["x", "y"])
    >>> nearest.best("seller", "celar")
    [Tuple(('cellar',), 3.0)]
    >>> nearest.total_all([("color", "kolour"), ("collar", "collar")])
    [2.0, 0.0]
    """

    @checked
    def __init__(
        self,
        pattern: str,
        *machines: Operand,
        given: str | Sequence[str],
        n: int = 1,
        where: Mapping[str, str] | None = None,
        tokens: EachTokens = None,
        paths: bool = False,
        beam: float | None = None,
        max_active: int | None = None,
        search: Search = "auto",
        max_delay: int | None = None,
        allow_partial: bool = False,
        phi: str | None = None,
        rho: str | None = None,
        sigma: str | None = None,
        plan: bool = False,
        **limits: Unpack[Limits],
    ) -> None:
        join = join_options(pattern, where, tokens, max_delay, allow_partial, search)
        join["special"] = special((phi, rho, sigma))
        self._arguments = operands(machines), list(_rows.each(given)), settings(limits, plan=plan)
        best = operation("Best", {**best_options(n, paths, (beam, max_active)), "join": join})
        self._best = _native.Lookup.of_join(best, *self._arguments)
        self._total: _native.Lookup | None = None
        self._join = join

    @checked
    def best(self, *texts: str) -> Tuples:
        """The `n` best tuples, for a text for each given name."""
        return Tuples(self._best.apply(texts))

    def best_all(self, rows: Iterable[str | Sequence[str]]) -> list[Tuples]:
        """`best` for each of many rows, on every core."""
        return list(map(Tuples, self._best.apply_all(_texts(rows))))

    @checked
    def total(self, *texts: str) -> Weight:
        """The sum of the weights of all tuples, for a text for each given name."""
        return self._totals().apply(texts)[0].weight

    def total_all(self, rows: Iterable[str | Sequence[str]]) -> list[Weight]:
        """`total` for each of many rows, on every core."""
        return [total.weight for [total] in self._totals().apply_all(_texts(rows))]

    def _totals(self) -> _native.Lookup:
        if self._total is None:
            self._total = _native.Lookup.of_join(operation("Total", {"join": self._join}), *self._arguments)
        return self._total


def _texts(rows: Iterable[str | Sequence[str]]) -> Sequence[Sequence[str]]:
    texts, weights = _rows.split(rows)
    if weights:
        raise ArgumentError("a row is a text for each given name, without a weight")
    return texts
