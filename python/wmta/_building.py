"""Machines from files, arcs and chance."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from . import _native, _rows
from ._arguments import checked, checked_methods
from ._errors import ArgumentError
from ._grammar import Grammar
from ._machine import Machine, read_core
from ._running import optional, settings, whole
from ._values import EachTokens, Limits, Path, Semiring, Weight

if TYPE_CHECKING:
    from typing_extensions import Unpack

Labels = Literal["names", "ids", "bytes", "utf8"]


@checked
def read(
    source: Path | bytes,
    *,
    labels: Labels | Sequence[Labels] | None = None,
    symbols: Path | None = None,
    isymbols: Path | None = None,
    osymbols: Path | None = None,
    semiring: Semiring | None = None,
    tapes: int | None = None,
    epsilon: str | None = None,
    part: int | str | None = None,
    encoding: str | None = None,
) -> Machine:
    """The machine in a file, or in a file's bytes: ours, OpenFst's, foma's or HFST's. A grammar is compiled.

    The format is found from the content. `labels="bytes"` reads Pynini's bare ids as text, and `symbols` names
    a symbol table for other ids. `part` picks a machine of an archive by its key, or by its number from 1. The
    other arguments say what AT&T text does not.

    >>> wmta.read(b"0\\t1\\ta\\tb\\t0.5\\n1\\n").tuples()
    [Tuple(('a', 'b'), 0.5)]
    """
    if not isinstance(source, bytes) and _native.is_grammar(source):
        if any(it is not None for it in (labels, symbols, isymbols, osymbols, tapes, epsilon, part)):
            raise ArgumentError(
                f"{source} is a grammar, which takes only semiring and encoding; see wmta.Grammar"
            )
        return Grammar.read(source, semiring=semiring or "tropical", encoding=encoding).machine()
    core = read_core(
        source,
        labels=_rows.each(labels),
        symbols=[symbols, isymbols, osymbols],
        semiring=semiring,
        tapes=optional("tapes", tapes),
        epsilon=epsilon,
        part=None if part is None else str(part),
        encoding=encoding,
    )
    return Machine(core)


@checked
def read_table(
    source: Path | bytes,
    *,
    semiring: Semiring = "tropical",
    weighted: bool = False,
    header: bool = False,
    skip: int | None = None,
    separator: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    verbatim: bool = False,
    string_file: bool = False,
    tokens: EachTokens = None,
    multichar: Sequence[str] = (),
    encoding: str | None = None,
    normalize: bool = True,
    **limits: Unpack[Limits],
) -> Machine:
    """A word list or a lexicon: a row is a tuple, a column a tape, and with `weighted` the last one the weight.

    `string_file` reads Pynini's string files. Cells are split as in `Machine.from_tuples`.

    >>> wmta.read_table(b"cat,chat,0.5\\n", weighted=True).tuples()
    [Tuple(('cat', 'chat'), 0.5)]
    """
    table = _rows.table_options(
        weighted,
        header,
        optional("skip", skip),
        separator,
        decimal,
        verbatim,
        string_file,
        tokens,
        multichar,
        encoding,
    )
    return Machine(_native.read_table(source, semiring, table, settings(limits, normalize)))


@checked
def random(
    tapes: int = 2,
    states: int = 5,
    *,
    arcs: int | None = None,
    symbols: int = 2,
    acyclic: bool = False,
    semiring: Semiring = "tropical",
    seed: int = 0,
    **limits: Unpack[Limits],
) -> Machine:
    """A random machine in which every state lies on a path. A seed always gives the same.

    >>> wmta.random(3, 10, seed=7)
    <Machine: 3 tapes, 10 states, 30 arcs, tropical>
    """
    size = whole("tapes", tapes), whole("states", states), optional("arcs", arcs), whole("symbols", symbols)
    return Machine(_native.random(size, acyclic, semiring, whole("seed", seed), settings(limits)))


@checked_methods
class Builder:
    """Makes a machine arc by arc. A weight that is left out is the semiring's one.

    >>> builder = wmta.Builder(2)
    >>> start, end = builder.add_state(initial=True), builder.add_state(final=True)
    >>> builder.add_arc(start, end, ("a", ""), 1.5)
    >>> builder.build().tuples()
    [Tuple(('a', ''), 1.5)]
    """

    def __init__(self, tapes: int, *, semiring: Semiring = "tropical") -> None:
        self._tapes, self._semiring, self._states = whole("tapes", tapes, 1), semiring, 0
        self._initial: dict[int, Weight | None] = {}
        self._finals: dict[int, Weight | None] = {}
        self._arcs: list[tuple[int, int, Sequence[str], Weight | None]] = []

    def add_state(self, *, initial: bool = False, final: bool = False) -> int:
        """Add a state, and give its number."""
        state, self._states = self._states, self._states + 1
        if initial:
            self.set_initial(state)
        if final:
            self.set_final(state)
        return state

    def set_initial(self, state: int, weight: Weight | None = None) -> None:
        """Make a state initial."""
        self._initial[self._known(state)] = weight

    def set_final(self, state: int, weight: Weight | None = None) -> None:
        """Make a state final."""
        self._finals[self._known(state)] = weight

    def add_arc(
        self, source: int, target: int, labels: str | Sequence[str], weight: Weight | None = None
    ) -> None:
        """Add an arc with a symbol for each tape, or "" for ε. One text is the symbol of a machine of one tape."""
        symbols = (labels,) if isinstance(labels, str) else tuple(labels)
        if len(symbols) != self._tapes or not all(isinstance(symbol, str) for symbol in symbols):
            raise ArgumentError(f"an arc has a symbol for each of {self._tapes} tapes, not {labels!r}")
        self._arcs.append((self._known(source), self._known(target), symbols, weight))

    def build(self) -> Machine:
        """The machine so far. The builder can go on."""
        ends = list(self._initial.items()), list(self._finals.items())
        return Machine(_native.build(self._tapes, self._states, self._semiring, *ends, self._arcs))

    def _known(self, state: int) -> int:
        if state not in range(self._states):
            raise ArgumentError(f"there is no state {state!r}; add_state makes one")
        return state
