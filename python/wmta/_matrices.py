"""Edit distances and n-gram kernels, between texts or lattices."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._display import table
from ._errors import ArgumentError
from ._machine import Machine
from ._running import settings, whole
from ._values import Limits, Tokens, numbers

if TYPE_CHECKING:
    from typing_extensions import Unpack

Item: TypeAlias = str | Sequence[str] | Machine
Costs: TypeAlias = Mapping[tuple[str, str], float]


def _core(item: Item, tokens: Tokens) -> _native.Machine:
    if isinstance(item, Machine):
        return item._core
    return Machine.from_tuples([(item,)], tokens=tokens if isinstance(item, str) else None)._core


def _items(
    rows: Iterable[Item], columns: Iterable[Item] | None, tokens: Tokens
) -> tuple[Any, tuple[int, int]]:
    if isinstance(rows, str | Machine) or isinstance(columns, str | Machine):
        raise ArgumentError(
            "a matrix takes lists of items; for one pair, give two lists of one or use wmta.align"
        )
    first = [_core(item, tokens) for item in rows]
    second = None if columns is None else [_core(item, tokens) for item in columns]
    return (first, second), (len(first), len(first if second is None else second))


def _prices(costs: Costs | None, transpositions: bool) -> tuple[list[tuple[str, str, float]], float]:
    return [(*edit, cost) for edit, cost in (costs or {}).items()], 1.0 if transpositions else math.inf


def edit_distance(
    rows: Iterable[Item],
    columns: Iterable[Item] | None = None,
    *,
    tokens: Tokens = "chars",
    costs: Costs | None = None,
    transpositions: bool = False,
    **limits: Unpack[Limits],
) -> Any:
    """The matrix of edit distances, on every core: a NumPy array, or without NumPy a list of rows.

    An item is a text, a list of symbols, or a lattice, whose own costs are added. An edit costs 1, unless
    `costs` has the pair of what it reads and writes, with "" for nothing.

    >>> float(wmta.edit_distance(["kitten", "sitting"])[0][1])
    3.0
    """
    items, shape = _items(rows, columns, tokens)
    return numbers(_native.edit_distances(items, _prices(costs, transpositions), settings(limits)), shape)


def kernel(
    rows: Iterable[Item],
    columns: Iterable[Item] | None = None,
    *,
    order: int,
    tokens: Tokens = "chars",
    normalize: bool = False,
    **limits: Unpack[Limits],
) -> Any:
    """The matrix of sums, over the n-grams up to an order, of the products of their expected counts.

    It is computed and given as by `edit_distance`. `normalize` makes each item's value with itself 1.

    >>> float(wmta.kernel(["abab"], ["ab"], order=2)[0][0])
    6.0
    """
    items, shape = _items(rows, columns, tokens)
    return numbers(_native.kernels(items, whole("order", order, 1), normalize, settings(limits)), shape)


class Edit(NamedTuple):
    """The symbols that a step reads, those that it writes, and its cost."""

    reads: tuple[str, ...]
    writes: tuple[str, ...]
    cost: float


@dataclass(frozen=True)
class Alignment:
    """A cheapest way to edit one item into another. If there is none, the distance is infinite."""

    edits: tuple[Edit, ...]
    distance: float

    def _repr_html_(self) -> str:
        rows = [(" ".join(it.reads) or "ε", " ".join(it.writes) or "ε", it.cost) for it in self.edits]
        return table(["reads", "writes", "cost"], rows, f"distance {self.distance}")


def align(
    first: Item,
    second: Item,
    *,
    tokens: Tokens = "chars",
    costs: Costs | None = None,
    transpositions: bool = False,
    **limits: Unpack[Limits],
) -> Alignment:
    """The edits behind one `edit_distance`.

    >>> wmta.align("at", "cat").edits[0]
    Edit(reads=(), writes=('c',), cost=1.0)
    """
    prices = _prices(costs, transpositions)
    edits, distance = _native.align(_core(first, tokens), _core(second, tokens), prices, settings(limits))
    return Alignment(
        tuple(Edit(tuple(reads), tuple(writes), cost) for reads, writes, cost in edits), distance
    )
