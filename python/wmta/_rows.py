"""Rows of strings, as users give them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Number
from typing import Any, TypeAlias

from ._errors import ArgumentError
from ._native import Tuple
from ._values import Weight

Cell: TypeAlias = str | Sequence[str]
Row: TypeAlias = str | Tuple | Sequence[Cell | Weight]
Rows: TypeAlias = Iterable[Row] | Mapping[Any, Weight]


def split(rows: Rows, weighs_tuples: bool = True) -> tuple[list[Sequence[Any]], list[Any] | None]:
    """The cells of each row, and the weights if any has one."""
    if isinstance(rows, str | bytes):
        raise ArgumentError("give a list of rows, and not one text")
    if hasattr(rows, "itertuples"):
        # A data frame would give the names of its columns.
        rows = rows.itertuples(index=False)
    elif isinstance(rows, Mapping):
        rows = [(key, value) if isinstance(key, str) else (*key, value) for key, value in rows.items()]
    cells: list[Sequence[Any]] = []
    weights: dict[int, Any] = {}
    row: Any
    for row in rows:
        if isinstance(row, str):
            row = (row,)
        elif isinstance(row, Tuple):
            weights[len(cells)], row = row.weight if weighs_tuples else None, row.symbols
        elif type(row) is not tuple and isinstance(row, Mapping | set | frozenset):
            raise ArgumentError(f"row {len(cells)} has no order; give a tuple with a string for each tape")
        elif not hasattr(row, "__len__") or len(row) == 0:
            raise ArgumentError(f"row {len(cells)} is {row!r}; give a string for each tape")
        elif type((row := tuple(row))[-1]) is not str and isinstance(last := plain(row[-1]), Number):
            weights[len(cells)], row = last, row[:-1]
        cells.append(row)
    if len(set(map(len, cells))) > 1:
        other = next(at for at, row in enumerate(cells) if len(row) != len(cells[0]))
        raise ArgumentError(f"row 0 has {len(cells[0])} strings, and row {other} has {len(cells[other])}")
    return cells, [weights.get(at) for at in range(len(cells))] if weights else None


def plain(value: Any) -> Any:
    """One of NumPy's scalars as Python's own."""
    return value.item() if getattr(value, "ndim", None) == 0 else value


def each(words: str | Sequence[str] | None) -> list[str]:
    """One word for all tapes, or one for each."""
    return [] if words is None else [words] if isinstance(words, str) else list(words)


def table_options(
    weighted: bool = False,
    header: bool = False,
    skip: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    verbatim: bool = False,
    string_file: bool = False,
    tokens: str | Sequence[str] | None = None,
    multichar: Sequence[str] = (),
    encoding: str | None = None,
) -> dict[str, Any]:
    if separator is not None and len(separator) != 1:
        raise ArgumentError(f"separator is one character, not {separator!r}")
    return {**locals(), "tokens": each(tokens), "multichar": each(multichar)}
