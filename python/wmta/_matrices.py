"""Edit distances and n-gram kernels, between texts or lattices."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._arguments import checked
from ._display import table
from ._errors import ArgumentError, tell
from ._machine import Machine
from ._rows import each
from ._running import settings, whole
from ._values import EachTokens, Limits, numbers

if TYPE_CHECKING:
    from typing_extensions import Unpack

Item: TypeAlias = str | Sequence[str] | Machine
Costs: TypeAlias = Mapping[tuple[str, str], float]


def _core(item: Item) -> str | _native.Machine:
    if isinstance(item, str):
        return item
    return (item if isinstance(item, Machine) else Machine.from_tuples([(item,)]))._core


def _items(
    rows: Iterable[Item], columns: Iterable[Item] | None, tokens: EachTokens
) -> tuple[Any, tuple[int, int]]:
    if any(isinstance(it, str | Machine) or hasattr(it, "itertuples") for it in (rows, columns)):
        raise ArgumentError(
            "a matrix takes lists of items; for one pair, give two lists of one or use wmta.align"
        )
    first = [_core(item) for item in rows]
    second = None if columns is None else [_core(item) for item in columns]
    return (first, second, each(tokens)), (len(first), len(first if second is None else second))


def _prices(
    costs: Costs | None, transpositions: bool | float, are_letters: bool
) -> tuple[list[tuple[str, str, float]], float]:
    for edit in [edit for edit in costs or {} if are_letters and max(map(len, edit)) > 1][:1]:
        tell("Ignored", f"the cost of {edit!r} was not used: an edit reads and writes one symbol at most")
    return [
        (*edit, cost) for edit, cost in (costs or {}).items()
    ], math.inf if transpositions is False else float(transpositions)


@checked
def edit_distance(
    rows: Iterable[Item],
    columns: Iterable[Item] | None = None,
    *,
    tokens: EachTokens = None,
    costs: Costs | None = None,
    transpositions: bool | float = False,
    **limits: Unpack[Limits],
) -> Any:
    """The matrix of edit distances, on every core: a NumPy array, or without NumPy a list of rows.

    An item is a text, a list of symbols, or a lattice, whose own costs are added. An edit costs 1, unless
    `costs` has the pair of what it reads and writes, with "" for nothing. `transpositions` lets neighbours
    change places, for 1 or for the cost given. A text is cut as the lattices are, or else into characters with
    their accents composed; `tokens` says otherwise, for both lists or for each.

    >>> float(wmta.edit_distance(["kitten", "sitting"])[0][1])
    3.0
    """
    rows, columns = (list(it) if isinstance(it, Iterator) else it for it in (rows, columns))  # type: ignore[assignment]
    items, shape = _items(rows, columns, tokens)
    are_letters = tokens in (None, "chars") and all(
        isinstance(it, str) for it in [*rows, *([] if columns is None else columns)]
    )
    return numbers(
        _native.edit_distances(items, _prices(costs, transpositions, are_letters), settings(limits)), shape
    )


@checked
def kernel(
    rows: Iterable[Item],
    columns: Iterable[Item] | None = None,
    *,
    order: int,
    tokens: EachTokens = None,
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


@checked
def align(
    first: Item,
    second: Item,
    *,
    tokens: EachTokens = None,
    costs: Costs | None = None,
    transpositions: bool | float = False,
    **limits: Unpack[Limits],
) -> Alignment:
    """The edits behind one `edit_distance`.

    >>> wmta.align("at", "cat").edits[0]
    Edit(reads=(), writes=('c',), cost=1.0)
    """
    prices = _prices(
        costs,
        transpositions,
        tokens in (None, "chars") and isinstance(first, str) and isinstance(second, str),
    )
    edits, distance = _native.align(_items([first], [second], tokens)[0], prices, settings(limits))
    return Alignment(
        tuple(Edit(tuple(reads), tuple(writes), cost) for reads, writes, cost in edits), distance
    )
