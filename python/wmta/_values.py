"""Plain values, and the names of types."""

from __future__ import annotations

import array
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypedDict

if TYPE_CHECKING:
    from ._native import Tuple

Weight: TypeAlias = bool | int | float
Semiring: TypeAlias = Literal["boolean", "natural", "real", "tropical", "log"]
Tokens: TypeAlias = Literal["chars", "words", "bytes"]
EachTokens: TypeAlias = Tokens | Sequence[Tokens] | None
Path: TypeAlias = str | os.PathLike[str]


class Limits(TypedDict, total=False):
    """The most that a construction may build. The default is what fits in about 8 GB."""

    max_states: int | None
    max_arcs: int | None


@dataclass(frozen=True)
class Unknown:
    """Any symbol that a machine does not know. Within an arc or a tuple, equal numbers are one symbol."""

    number: int | None


class Arc(NamedTuple):
    """An arc, with a label for each tape. The label "" is ε."""

    source: int
    target: int
    labels: tuple[str | Unknown, ...]
    weight: Weight


@dataclass(frozen=True)
class Equivalence:
    """True if two machines are equivalent. If not, `witness` is a tuple with its weight in each."""

    witness: tuple[Tuple, Tuple] | None

    def __bool__(self) -> bool:
        return self.witness is None


def numbers(data: bytes, shape: tuple[int, int] | None = None) -> Any:
    """Floats as a NumPy array; or without NumPy as a list, or a list of rows."""
    try:
        import numpy
    except ImportError:
        flat = array.array("d", data).tolist()
        return (
            flat
            if shape is None
            else [flat[row * shape[1] : (row + 1) * shape[1]] for row in range(shape[0])]
        )
    return numpy.frombuffer(data, dtype=float).reshape(shape or -1).copy()
