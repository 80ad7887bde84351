"""Short names for inserting, deleting and weighting."""

from __future__ import annotations

from .._constructing import accep, cross
from .._fst import Fst, FstLike, all_compiled, compiled, made
from .._weights import WeightLike


def add_weight(expr: FstLike, weight: WeightLike) -> Fst:
    """A transducer whose paths weigh so much more."""
    fst = compiled(expr)
    return made((accep("", weight, fst.arc_type()) + fst)._core, fst._tables)


def insert(expr: FstLike, weight: WeightLike | None = None) -> Fst:
    """Reads nothing, and writes a string of `expr`."""
    fst = cross("", expr)
    return fst if weight is None else add_weight(fst, weight)


def delete(expr: FstLike, weight: WeightLike | None = None) -> Fst:
    """Reads a string of `expr`, and writes nothing."""
    fst = cross(expr, "")
    return fst if weight is None else add_weight(fst, weight)


def join(expr: FstLike, sep: FstLike) -> Fst:
    """One or more of `expr`, with `sep` between them."""
    item, separator = all_compiled(expr, sep)
    return item + (separator + item).closure()
