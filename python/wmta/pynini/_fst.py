"""The mutable transducer, with its operators and the operations that change it in place."""

from __future__ import annotations

import math
from collections.abc import Iterable
from types import EllipsisType
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Union

from .. import _native, _pynini
from .._machine import Machine
from . import _tokens
from ._errors import FstArgError, FstOpError, natural, one_of, refuse
from ._states import NO_STATE_ID, NO_TABLES, States, Tables, shared
from ._symbols import Entries, Filename, SymbolTableView, agreed, parsed, relabelling, table_of
from ._weights import WeightLike, cost, is_log

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._encoding import EncodeMapper

FstLike: TypeAlias = Union["Fst", str]
DELTA, SHORTEST_DELTA = 1 / 1024, 1e-6
FILTERS = "auto sequence alt_sequence match no_match null trivial"
QUEUES = "auto fifo lifo shortest state top"


def made(core: _native.Fst, tables: Tables = NO_TABLES) -> Fst:
    fst = Fst.__new__(Fst)
    fst._core, fst._tables = core, NO_TABLES if tables == NO_TABLES else shared(tables)
    return fst


def compiled(operand: FstLike, log: bool = False) -> Fst:
    """An `Fst` itself, or the acceptor of a string."""
    if isinstance(operand, Fst):
        return operand
    if not isinstance(operand, str):
        hint = "; see Fst.from_machine" if isinstance(operand, Machine) else ""
        raise TypeError(f"an operand is an Fst or a str, not a {type(operand).__name__}{hint}")
    return made(_native.Fst.accep(operand, 0.0, log, _tokens.native(None)))


def all_compiled(*operands: FstLike) -> list[Fst]:
    """Strings get the arc type of the transducers beside them."""
    log = any(isinstance(operand, Fst) and operand._core.is_log for operand in operands)
    return [compiled(operand, log) for operand in operands]


def within(fst: States, nstate: int) -> None:
    """A threshold on states changes nothing as long as a result is within it."""
    if nstate != NO_STATE_ID and fst.num_states() > nstate:
        refuse(f"cutting a result of {fst.num_states()} states down to nstate={nstate}")


def product(name: str, first: FstLike, second: FstLike, compose_filter: str, connect: bool) -> Fst:
    """A composition or an intersection."""
    if compose_filter != "auto" and one_of("compose_filter", compose_filter, FILTERS) in FILTERS.split()[4:]:
        refuse(f"the composition filter {compose_filter!r}")
    left, right = all_compiled(first, second)
    agreed(left._tables[1], right._tables[0])
    core = getattr(left._core, name)(right._core, compose_filter == "match", connect)
    return made(core, (left._tables[0], right._tables[1]))


def difference(ifst1: FstLike, ifst2: FstLike, compose_filter: str = "auto", connect: bool = True) -> Fst:
    """The strings of an acceptor that another, which has no weights, lacks. The result is always trim."""
    one_of("compose_filter", compose_filter, FILTERS)
    left, right = all_compiled(ifst1, ifst2)
    agreed(left._tables[1], right._tables[0])
    return made(left._core.difference(right._core), left._tables)


def entry(key: str, fst: Fst) -> tuple[str, _native.Fst, list[Entries | None]]:
    return key, fst._core.copy(), [None if it is None else (it.name(), list(it)) for it in fst._tables]


def of_entry(core: _native.Fst, tables: list[Entries | None]) -> Fst:
    return made(core, (tables[0] and table_of(tables[0]), tables[1] and table_of(tables[1])))


class Fst(States):
    """A weighted transducer that can be changed. A method that changes it also returns it.

    >>> from wmta import pynini
    >>> ("cat" @ (pynini.cross("c", "b") + "at")).string()
    'bat'
    """

    __slots__ = ("__weakref__",)

    def __init__(self, arc_type: str = "standard") -> None:
        self._core, self._tables = _native.Fst(is_log(arc_type)), NO_TABLES

    @classmethod
    def read(cls, filename: Filename) -> Fst:
        return parsed(filename, cls.read_from_string)

    @classmethod
    def read_from_string(cls, state: bytes | bytearray) -> Fst:
        [(_, core, tables)] = _native.read_fsts(bytes(state), False)
        return of_entry(core, tables)

    @classmethod
    def from_pywrapfst(cls, fst: Any) -> Fst:
        """A copy of a transducer of pywrapfst's, or of Pynini's."""
        return cls.read_from_string(fst.write_to_string())

    @classmethod
    def from_machine(cls, machine: Machine, token_type: Literal["byte", "utf8", "symbol"] = "byte") -> Fst:
        """A `wmta.Machine` of one or two tapes, for strings of this type, or with "symbol" with symbol tables."""
        fst: Fst = _pynini.fst_of(machine._core, token_type, "wmta.pynini")
        return fst

    def to_machine(self, token_type: Literal["byte", "utf8", "symbol"] | None = None) -> Machine:
        """Its `wmta.Machine`. Its labels are bytes, unless it has symbol tables or this says otherwise."""
        return Machine.from_pynini(self, token_type=token_type)

    def write(self, source: Filename) -> None:
        _native.write_fsts([entry("", self)], False, source)

    def write_to_string(self) -> bytes:
        return _native.write_fsts([entry("", self)], False, None)

    def copy(self) -> Fst:
        return made(self._core.copy(), self._tables)

    def __copy__(self) -> Fst:
        return self.copy()

    def __deepcopy__(self, _: object) -> Fst:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return Fst.read_from_string, (self.write_to_string(),)

    def __repr__(self) -> str:
        return f"<vector Fst at {id(self):#x}>"

    def _repr_svg_(self) -> str:
        return self.to_machine()._core.draw("svg", 60)[0]

    def __eq__(self, other: object) -> bool:
        """Whether both have the same states and arcs."""
        if not isinstance(other, Fst | str):
            return NotImplemented
        return self._core.equal(compiled(other, self._core.is_log)._core, DELTA)

    def _become(self, core: _native.Fst) -> Self:
        self._core = core
        return self

    def _beside(self, other: FstLike) -> _native.Fst:
        fst = compiled(other, self._core.is_log)
        if fst._tables is not NO_TABLES:
            agreed(self._tables[0], fst._tables[0])
            agreed(self._tables[1], fst._tables[1])
        return fst._core

    def union(self, *fsts2: FstLike) -> Self:
        return self._become(self._core.union([self._beside(other) for other in fsts2]))

    def concat(self, fst2: FstLike) -> Self:
        return self._become(self._core.concat(self._beside(fst2)))

    def closure(self, lower: int = 0, upper: int = 0) -> Self:
        """Repeat it at least `lower` times, and at most `upper` times unless that is 0."""
        bounds = natural("lower", lower, FstOpError), natural("upper", upper, FstOpError) or None
        return self._become(self._core.closure(*bounds))

    @property
    def star(self) -> Fst:
        return self.copy().closure()

    @property
    def plus(self) -> Fst:
        return self.copy().closure(1)

    @property
    def ques(self) -> Fst:
        return self.copy().closure(0, 1)

    def __or__(self, other: FstLike) -> Fst:
        return made(self._core.union([self._beside(other)]), self._tables)

    def __ror__(self, other: FstLike) -> Fst:
        return compiled(other, self._core.is_log) | self

    def __ior__(self, other: FstLike) -> Self:
        return self.union(other)

    def __add__(self, other: FstLike) -> Fst:
        return made(self._core.concat(self._beside(other)), self._tables)

    def __radd__(self, other: FstLike) -> Fst:
        return compiled(other, self._core.is_log) + self

    def __iadd__(self, other: FstLike) -> Self:
        return self.concat(other)

    def __matmul__(self, other: FstLike) -> Fst:
        return product("compose", self, other, "auto", True)

    def __rmatmul__(self, other: FstLike) -> Fst:
        return product("compose", other, self, "auto", True)

    def __sub__(self, other: FstLike) -> Fst:
        return difference(self, other)

    def __rsub__(self, other: FstLike) -> Fst:
        return difference(other, self)

    def __pow__(self, bounds: int | tuple[int, int | EllipsisType]) -> Fst:
        """`closure` with both bounds the same, or with two, of which `...` is none."""
        lower, upper = bounds if isinstance(bounds, tuple) else (bounds, bounds)
        return self.copy().closure(lower, 0 if isinstance(upper, EllipsisType) else upper)

    def optimize(self, compute_props: bool = False) -> Self:
        """Make it as small and as deterministic as is safe."""
        return self._become(self._core.optimize())

    def connect(self) -> Self:
        return self._become(self._core.connect())

    def topsort(self) -> Self:
        return self._become(self._core.topsort())

    def arcsort(self, sort_type: str = "ilabel") -> Self:
        return self._become(self._core.arcsort(one_of("sort_type", sort_type, "ilabel olabel") == "olabel"))

    def invert(self) -> Self:
        self._become(self._core.invert())._tables = self._tables[1], self._tables[0]
        return self

    def project(self, project_type: str) -> Self:
        is_output = one_of("project_type", project_type, "input output") == "output"
        table = self._tables[is_output]
        self._become(self._core.project(is_output))._tables = shared((table, table))
        return self

    def rmepsilon(
        self,
        queue_type: str = "auto",
        connect: bool = True,
        weight: WeightLike | None = None,
        nstate: int = NO_STATE_ID,
        delta: float = SHORTEST_DELTA,
    ) -> Self:
        one_of("queue_type", queue_type, QUEUES)
        return self._become(made(self._core.rmepsilon()).prune(delta, nstate, weight)._core)

    def minimize(self, delta: float = SHORTEST_DELTA, allow_nondet: bool = False) -> Self:
        return self._become(self._core.minimize())

    def prune(
        self, delta: float = DELTA, nstate: int = NO_STATE_ID, weight: WeightLike | None = None
    ) -> Self:
        if weight is not None and (threshold := cost(weight, self._core.is_log)) < math.inf:
            core = self._core.prune(threshold)
        else:
            core = self._core
        if nstate != NO_STATE_ID:
            within(made(core.connect()), nstate)
        return self._become(core)

    def push(
        self,
        delta: float = SHORTEST_DELTA,
        remove_total_weight: bool = False,
        reweight_type: str = "to_initial",
    ) -> Self:
        return self._become(self._core.push(True, False, is_to_final(reweight_type), remove_total_weight))

    def reweight(self, potentials: Iterable[WeightLike], reweight_type: str = "to_initial") -> Self:
        costs = [cost(potential, self._core.is_log) for potential in potentials]
        return self._become(self._core.reweight(costs, is_to_final(reweight_type)))

    def encode(self, mapper: EncodeMapper) -> Self:
        mapper._check(self)._tables, self._tables = shared(self._tables), NO_TABLES
        return self._become(mapper._core.encode(self._core))

    def decode(self, mapper: EncodeMapper) -> Self:
        self._become(mapper._check(self)._core.decode(self._core))._tables = mapper._tables
        return self

    def relabel_pairs(
        self, ipairs: Iterable[tuple[int, int]] | None = None, opairs: Iterable[tuple[int, int]] | None = None
    ) -> Self:
        sides = [
            [(natural("a label", a), natural("a label", b)) for a, b in it or ()] for it in (ipairs, opairs)
        ]
        if not any(sides):
            raise FstArgError("no pair of labels is given")
        return self._become(self._core.relabel(sides))

    def relabel_tables(
        self,
        old_isymbols: SymbolTableView | None = None,
        new_isymbols: SymbolTableView | None = None,
        unknown_isymbol: str = "",
        attach_new_isymbols: bool = True,
        old_osymbols: SymbolTableView | None = None,
        new_osymbols: SymbolTableView | None = None,
        unknown_osymbol: str = "",
        attach_new_osymbols: bool = True,
    ) -> Self:
        if new_isymbols is None and new_osymbols is None:
            raise FstArgError("no new symbol table is given")
        inputs = relabelling(self, False, old_isymbols, new_isymbols, unknown_isymbol)
        outputs = relabelling(self, True, old_osymbols, new_osymbols, unknown_osymbol)
        self._become(self._core.relabel([inputs, outputs]))
        if new_isymbols is not None and attach_new_isymbols:
            self.set_input_symbols(new_isymbols)
        if new_osymbols is not None and attach_new_osymbols:
            self.set_output_symbols(new_osymbols)
        return self


def is_to_final(reweight_type: str) -> bool:
    return one_of("reweight_type", reweight_type, "to_initial to_final") == "to_final"
