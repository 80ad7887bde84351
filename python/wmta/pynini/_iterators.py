"""Pynini's iterators, which are Python's and also have OpenFst's `done`, `value` and `next`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Generic, TypeVar

from .. import _native
from ._errors import FstIndexError, FstOpError
from ._tokens import TokenType, decoded
from ._weights import Arc, Weight, arc_of, tuple_of, weight_type

if TYPE_CHECKING:
    from ._states import States

Item = TypeVar("Item")


class Cursor(Generic[Item]):
    """Goes through a sequence."""

    def __init__(self, items: Sequence[Item]) -> None:
        self._items, self._position = items, 0

    def done(self) -> bool:
        return self._position >= len(self._items)

    def value(self) -> Item:
        if self.done():
            raise FstIndexError("the iterator is done")
        return self._items[self._position]

    def next(self) -> None:
        self._position += 1

    def position(self) -> int:
        return self._position

    def seek(self, a: int) -> None:
        self._position = a

    def reset(self) -> None:
        self._position = 0

    def __iter__(self) -> Iterator[Item]:
        return self

    def __next__(self) -> Item:
        if self.done():
            raise StopIteration
        self._position += 1
        return self._items[self._position - 1]


class MutableArcIterator(Cursor[Arc]):
    """Goes through the arcs of a state, and can replace the present one."""

    def __init__(self, fst: States, state: int) -> None:
        self._arcs = [arc_of(arc, fst._core.is_log) for arc in fst._core.arcs(state)]
        super().__init__(self._arcs)
        self._fst, self._state = fst, state

    def value(self) -> Arc:
        return super().value().copy()

    def set_value(self, arc: Arc) -> None:
        core = self._fst._core
        core.set_arc(self._state, self._position, tuple_of(arc, core.is_log))
        self._arcs[self._position] = arc.copy()

    def __iter__(self) -> Iterator[Arc]:
        """An arc stays the present one while the loop's body has it."""
        while not self.done():
            yield self.value()
            self.next()


class StringPathIterator:
    """Goes through the paths of an acyclic transducer."""

    def __init__(self, core: _native.Fst, input_type: TokenType, output_type: TokenType) -> None:
        self._core, self._types = core.copy(), (input_type, output_type)
        self.reset()

    def reset(self) -> None:
        self._paths = self._core.paths()
        self.next()

    def next(self) -> None:
        self._path = self._paths.next()

    def done(self) -> bool:
        return self._path is None

    def error(self) -> bool:
        """Always false, since a failure raises an exception."""
        return False

    def _present(self) -> tuple[list[list[int]], float]:
        if self._path is None:
            raise FstOpError("there is no further path")
        return self._path

    def ilabels(self) -> list[int]:
        return self._present()[0][0][:]

    def olabels(self) -> list[int]:
        return self._present()[0][1][:]

    def istring(self) -> str:
        return decoded(self._present()[0][0], self._types[0])

    def ostring(self) -> str:
        return decoded(self._present()[0][1], self._types[1])

    def weight(self) -> Weight:
        return Weight(weight_type(self._core.is_log), self._present()[1])

    def _rest(self) -> Iterator[None]:
        while not self.done():
            yield
            self.next()

    def istrings(self) -> Iterator[str]:
        return (self.istring() for _ in self._rest())

    def ostrings(self) -> Iterator[str]:
        return (self.ostring() for _ in self._rest())

    def weights(self) -> Iterator[Weight]:
        return (self.weight() for _ in self._rest())

    def items(self) -> Iterator[tuple[str, str, Weight]]:
        return ((self.istring(), self.ostring(), self.weight()) for _ in self._rest())
