"""The part of `Fst` that looks at states and arcs, and edits them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from .. import _native
from . import _printing
from ._errors import FstError, FstIndexError, natural, refuse
from ._iterators import Cursor, MutableArcIterator, StringPathIterator
from ._properties import FstProperties
from ._symbols import Filename, SymbolTable, SymbolTableView, write_bytes
from ._tokens import TokenType, decoded, resolved
from ._weights import Arc, Weight, WeightLike, arc_of, cost, tuple_of, weight_type

if TYPE_CHECKING:
    from typing_extensions import Self

NO_LABEL = NO_STATE_ID = -1
Tables = tuple[SymbolTable | None, SymbolTable | None]
NO_TABLES: Tables = None, None


def shared(tables: Tables) -> Tables:
    """The tables for another transducer."""
    first, second = (it.copy() if it is not None and it._is_lent else it for it in tables)
    return first, second


def _state(state: int) -> int:
    return natural("a state", state, FstIndexError)


class WithTables:
    """What has a symbol table for its input and one for its output."""

    __slots__ = ("_tables",)
    _tables: Tables

    def input_symbols(self) -> SymbolTableView | None:
        return self._tables[0]

    def output_symbols(self) -> SymbolTableView | None:
        return self._tables[1]

    def set_input_symbols(self, symbols: SymbolTableView | None) -> Self:
        self._tables = None if symbols is None else symbols.copy(), self._tables[1]
        return self

    def set_output_symbols(self, symbols: SymbolTableView | None) -> Self:
        self._tables = self._tables[0], None if symbols is None else symbols.copy()
        return self


class States(WithTables):
    """Transducers share their tables, but for one that has been lent out to be changed."""

    __slots__ = ("_core",)
    _core: _native.Fst

    def arc_type(self) -> str:
        return "log" if self._core.is_log else "standard"

    def weight_type(self) -> str:
        return weight_type(self._core.is_log)

    def fst_type(self) -> str:
        return "vector"

    def start(self) -> int:
        start = self._core.start()
        return NO_STATE_ID if start is None else start

    def final(self, state: int) -> Weight:
        return Weight(self.weight_type(), self._core.final_cost(_state(state)))

    def num_states(self) -> int:
        return self._core.state_count()

    num_states_if_known = num_states

    def states(self) -> Cursor[int]:
        return Cursor(range(self.num_states()))

    def num_arcs(self, state: int) -> int:
        return self._core.arc_count(_state(state))

    def num_input_epsilons(self, state: int) -> int:
        return sum(arc[0] == 0 for arc in self._core.arcs(_state(state)))

    def num_output_epsilons(self, state: int) -> int:
        return sum(arc[1] == 0 for arc in self._core.arcs(_state(state)))

    def arcs(self, state: int) -> Cursor[Arc]:
        return Cursor([arc_of(arc, self._core.is_log) for arc in self._core.arcs(_state(state))])

    def mutable_arcs(self, state: int) -> MutableArcIterator:
        return MutableArcIterator(self, _state(state))

    def properties(self, mask: FstProperties, test: bool) -> FstProperties:
        """Those of the mask that hold. They are always tested."""
        return FstProperties(self._core.properties()) & mask

    def set_properties(self, props: FstProperties, mask: FstProperties) -> Self:
        refuse("Fst.set_properties, since properties are always tested")

    def verify(self) -> bool:
        """Whether each arc leads to a state, and each label is in its table."""
        try:
            sides = [(table, self._core.labels(bool(side))) for side, table in enumerate(self._tables)]
        except FstError:
            return False
        is_named = all(table is None or all(map(table.member, labels)) for table, labels in sides)
        return is_named and (self.start() != NO_STATE_ID or self.num_states() == 0)

    def add_state(self) -> int:
        return self._core.add_states(1)

    def add_states(self, n: int) -> None:
        self._core.add_states(natural("n", n))

    def add_arc(self, state: int, arc: Arc) -> Self:
        self._core.set_arc(_state(state), None, tuple_of(arc, self._core.is_log))
        return self

    def set_start(self, state: int) -> Self:
        self._core.set_start(None if state == NO_STATE_ID else _state(state))
        return self

    def set_final(self, state: int, weight: WeightLike | None = None) -> Self:
        self._core.set_final(_state(state), cost(weight, self._core.is_log))
        return self

    def delete_arcs(self, state: int, n: int = 0) -> Self:
        self._core.delete_arcs(_state(state), natural("n", n))
        return self

    def delete_states(self, states: Iterable[int] | None = None) -> Self:
        """Remove some states; or all, as Pynini does, if none is listed."""
        self._core.delete_states([_state(it) for it in states or self.states()])
        return self

    def reserve_arcs(self, state: int, n: int) -> Self:
        """Room is made when it is needed, so this only checks the state."""
        self.num_arcs(state)
        return self

    def reserve_states(self, n: int) -> Self:
        return self

    def mutable_input_symbols(self) -> SymbolTable | None:
        return self._lent(0)

    def mutable_output_symbols(self) -> SymbolTable | None:
        return self._lent(1)

    def _lent(self, side: int) -> SymbolTable | None:
        if (table := self._tables[side]) is not None and not table._is_lent:
            table = table.copy()
            table._is_lent = True
            self._tables = (self._tables[0], table) if side else (table, self._tables[1])
        return table

    def string(self, token_type: TokenType | None = None) -> str:
        """The output of a transducer that is one path."""
        return decoded(self._core.string(), resolved(token_type))

    def paths(
        self, input_token_type: TokenType | None = None, output_token_type: TokenType | None = None
    ) -> StringPathIterator:
        """The paths of a transducer without cycles."""
        return StringPathIterator(self._core, resolved(input_token_type), resolved(output_token_type))

    def _shown_tables(self, *given: SymbolTableView | None) -> _printing.Tables:
        return [table or own for table, own in zip(given, (*self._tables, None), strict=True)]

    def print(
        self,
        isymbols: SymbolTableView | None = None,
        osymbols: SymbolTableView | None = None,
        ssymbols: SymbolTableView | None = None,
        acceptor: bool = False,
        show_weight_one: bool = False,
        missing_sym: str = "",
    ) -> str:
        """Its AT&T text."""
        tables = self._shown_tables(isymbols, osymbols, ssymbols)
        acceptor = acceptor and self._core.is_acceptor()
        return "".join(_printing.lines(self._core, tables, acceptor, show_weight_one, missing_sym))

    def __str__(self) -> str:
        return self.print()

    def draw(
        self,
        source: Filename,
        isymbols: SymbolTableView | None = None,
        osymbols: SymbolTableView | None = None,
        ssymbols: SymbolTableView | None = None,
        acceptor: bool = False,
        title: str = "",
        width: float = 8.5,
        height: float = 11,
        portrait: bool = False,
        vertical: bool = False,
        ranksep: float = 0.4,
        nodesep: float = 0.25,
        fontsize: int = 14,
        precision: int = 5,
        float_format: str = "g",
        show_weight_one: bool = False,
    ) -> None:
        """Write a file for Graphviz."""
        acceptor = acceptor and self._core.is_acceptor()

        def weight(cost: float) -> str:
            return f"/{cost:.{precision}{float_format}}" if cost or show_weight_one else ""

        lines = [
            "digraph FST {",
            f'rankdir = {"BT" if vertical else "LR"}; size = "{width},{height}"; label = {_printing.quoted(title)};',
            f"orientation = {'Portrait' if portrait else 'Landscape'}; ranksep = {ranksep}; nodesep = {nodesep};",
            f"node [fontsize = {fontsize}]; edge [fontsize = {fontsize}];",
            *_printing.statements(
                self._core, self._shown_tables(isymbols, osymbols, ssymbols), acceptor, weight
            ),
            "}\n",
        ]
        write_bytes(source, "\n".join(lines).encode())
