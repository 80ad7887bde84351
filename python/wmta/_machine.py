"""A machine, with each operation as a method."""

from __future__ import annotations

import json
import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, cast

from . import _lookup, _native, _pynini, _rows, _texts
from ._arguments import checked_methods
from ._decisions import Decision, Property, decision
from ._display import Drawing, Tuples, figure, paragraph
from ._errors import ArgumentError, Error, InexactError, tell
from ._lookup import LookupOptions, Tapes
from ._running import cost, finite, operation, optional, plain, run, settings, tokens_option, variant, whole
from ._searching import best_operation, compose_operation, total_operation
from ._values import Arc, EachTokens, Equivalence, Limits, Path, Semiring, Tokens, Weight, numbers

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._two_level import Rules

Format = Literal["text", "wmta", "att", "foma", "openfst", "far", "hfst", "hfstol", "arpa"]

_STATES_DRAWN = 60
_LOOKUPS_KEPT = 16


def cores(machines: Iterable[object]) -> list[_native.Machine]:
    found = []
    for machine in machines:
        if not isinstance(machine, Machine):
            raise ArgumentError(f"an operand is a Machine, not a {type(machine).__name__}; see wmta.compile")
        found.append(machine._core)
    return found


def with_texts(operands: Sequence[object], *, in_chain: bool = False) -> list[object]:
    """The operands, with the acceptor of each that is a text."""
    if not any(isinstance(it, str) for it in operands):
        return list(operands)
    own = [it._core if isinstance(it, Machine) else None for it in operands]
    return [
        Machine(_texts.acceptor(it, own, at, in_chain)) if isinstance(it, str) else it
        for at, it in enumerate(operands)
    ]


def _operator(work: _native.Operation, *both: object, in_chain: bool = False) -> Machine:
    if not all(isinstance(it, Machine | str) for it in both):
        return cast(Machine, NotImplemented)
    return Machine(run(work, cores(with_texts(both, in_chain=in_chain)), {}))


def read_core(source: Path | bytes, **options: Any) -> _native.Machine:
    defaults = dict.fromkeys(("tapes", "semiring", "epsilon", "part", "encoding"))
    return _native.read(source, {**defaults, "labels": [], "symbols": [None] * 3, **options})


def _unpickle(data: bytes) -> Machine:
    return Machine(read_core(data))


@checked_methods
class Machine:
    """A weighted multi-tape automaton. It never changes, threads can share it, and it can be pickled.

    Make one with `compile`, `read`, `read_table`, `Machine.from_tuples` or a `Builder`.
    `a @ b` composes, `a | b` unites, `a + b` concatenates, `a & b` intersects and `a - b` subtracts. Either
    may be a text, which stands for its acceptor.

    >>> (wmta.compile("{cat}") @ wmta.compile("[? | a:u::1]*")).tuples()
    [Tuple(('cat', 'cat'), 0.0), Tuple(('cat', 'cut'), 1.0)]
    """

    __slots__ = ("_core", "_lookups")

    def __init__(self, core: _native.Machine) -> None:
        if type(core) is not _native.Machine:
            raise ArgumentError(
                "make a machine with wmta.compile, wmta.read, Machine.from_tuples or a Builder"
            )
        self._core = core
        self._lookups: dict[object, _native.Lookup] = {}

    @staticmethod
    def from_tuples(
        rows: _rows.Rows,
        *,
        semiring: Semiring = "tropical",
        tokens: EachTokens = None,
        multichar: Sequence[str] = (),
        normalize: bool = True,
        **limits: Unpack[Limits],
    ) -> Machine:
        """The machine of some rows, each a string for every tape and perhaps a weight, or one string.

        A text is split into characters, or as `tokens` says for all tapes or for each; `multichar` lists
        longer symbols. A list in a text's place has the symbols themselves. A mapping gives each row's
        weight. The weights of equal rows add up.

        >>> Machine.from_tuples([("cat", "k ae t", 0.5)], tokens=["chars", "words"]).tuples()[0].symbols
        (('c', 'a', 't'), ('k', 'ae', 't'))
        """
        cells, weights = _rows.split(rows)
        kinds, longer = _rows.each(tokens), _rows.each(multichar)
        try:
            return Machine(
                _native.from_rows(cells, weights, semiring, kinds, longer, settings(limits, normalize))
            )
        except Error:
            raise
        except TypeError:
            if kinds or longer:
                raise ArgumentError("with tokens or multichar, every cell is a text") from None
        try:
            symbols = [
                [
                    list(unicodedata.normalize("NFC", it) if normalize and isinstance(it, str) else it)
                    for it in row
                ]
                for row in cells
            ]
            core = _native.from_symbols(symbols, weights, len(cells[0]), semiring)
        except Error:
            raise
        except TypeError as error:
            raise ArgumentError(
                f"a cell is a text or a list of symbols, and a weight a number: {error}"
            ) from None
        return Machine(run(plain("Identity"), [core], limits))

    @staticmethod
    def from_pynini(fst: Any, *, token_type: Literal["byte", "utf8", "symbol"] | None = None) -> Machine:
        """The machine of a `pynini.Fst`. Its labels are bytes, unless it has symbol tables or this says otherwise."""
        if not hasattr(fst, "write_to_string"):
            raise ArgumentError(f"from_pynini takes a pynini.Fst, not a {type(fst).__name__}")
        token_type = token_type or (
            "byte" if fst.input_symbols() is fst.output_symbols() is None else "symbol"
        )
        variant("token_type", token_type, "byte utf8 symbol")
        labels = {"byte": ["bytes"], "utf8": ["utf8"], "symbol": []}[token_type]
        return Machine(_pynini.with_generated_symbols(read_core(fst.write_to_string(), labels=labels), fst))

    def to_pynini(self, *, token_type: Literal["byte", "utf8", "symbol"] = "byte") -> Any:
        """A `pynini.Fst` that works with Pynini's strings of this type, or with "symbol" one with symbol tables.

        The machine has one or two tapes, and tropical or log weights.
        """
        return _pynini.fst_of(self._core, token_type, "pynini")

    # What it is

    @property
    def tapes(self) -> int:
        """The number of tapes."""
        return self._core.tapes

    @property
    def tape_names(self) -> list[str]:
        """What its tapes are called, such as the stages of a grammar; or nothing."""
        return self._core.tape_names

    @property
    def semiring(self) -> Semiring:
        """The name of its semiring."""
        return cast(Semiring, self._core.semiring)

    @property
    def state_count(self) -> int:
        """The number of states."""
        return self._core.state_count

    @property
    def arc_count(self) -> int:
        """The number of arcs."""
        return self._core.arc_count

    def states(self) -> range:
        """The numbers of its states."""
        return range(self._core.state_count)

    def initial_states(self) -> dict[int, Weight]:
        """The initial states, with their weights."""
        return dict(self._core.ends(False))

    def final_states(self) -> dict[int, Weight]:
        """The final states, with their weights."""
        return dict(self._core.ends(True))

    def arcs(self, state: int | None = None) -> list[Arc]:
        """The arcs that leave a state, or those of all states in order.

        >>> wmta.compile("a:0").arcs()
        [Arc(source=0, target=1, labels=('a', ''), weight=0.0)]
        """
        if state is not None and state not in self.states():
            raise ArgumentError(f"there is no state {state!r} among {self.state_count}")
        states = self.states() if state is None else [state]
        return [Arc(*arc) for source in states for arc in self._core.arcs(source)]

    def info(self) -> dict[str, Any]:
        """Its sizes and properties.

        >>> wmta.compile("a*").info()["acyclic"]
        False
        """
        return dict(json.loads(self._core.summary()))

    def draw(
        self, *, format: Literal["svg", "dot", "tikz"] = "svg", max_states: int = _STATES_DRAWN
    ) -> Drawing:
        """A drawing of the states that are nearest to the start, with a note if that is not all.

        >>> wmta.compile("a").draw(format="dot").startswith("digraph")
        True
        """
        text, left_out = self._core.draw(format, whole("max_states", max_states, 1))
        if left_out:
            tell("Lossy", left_out)
        return Drawing(text)

    def write(self, path: Path, *, format: Format | None = None) -> None:
        """Write a file, whole or not at all. Its extension chooses the format: .wmta, .fst, .far, .hfst, .hfstol, .arpa, .att, .gz."""
        self._core.save(path, format)

    def to_bytes(self, format: Format = "wmta") -> bytes:
        """What such a file would hold, which `wmta.read` takes too.

        >>> wmta.read(wmta.compile("{cat}").to_bytes("att")).arc_count
        3
        """
        return self._core.to_bytes(format)

    def __str__(self) -> str:
        """Its wmta text."""
        return self.to_bytes("text").decode()

    def __repr__(self) -> str:
        return f"<Machine: {self.tapes} tapes, {self.state_count} states, {self.arc_count} arcs, {self.semiring}>"

    def _repr_html_(self) -> str:
        svg, left_out = self._core.draw("svg", _STATES_DRAWN)
        return figure(svg) + paragraph(f"{self!r}" if left_out else "")

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.to_bytes(),)

    def __deepcopy__(self, _: object) -> Machine:
        return self

    # Machines from machines

    def _make(self, work: _native.Operation, limits: Limits, *others: Machine | str) -> Machine:
        return Machine(run(work, cores(with_texts([self, *others])) if others else [self._core], limits))

    def _places(self, tapes: Tapes) -> list[int]:
        return _lookup.places(tapes, self.tapes, self.tape_names)

    def __matmul__(self, other: Machine | str) -> Machine:
        return _operator(compose_operation(), self, other, in_chain=True)

    def __rmatmul__(self, other: str) -> Machine:
        return _operator(compose_operation(), other, self, in_chain=True)

    def __or__(self, other: Machine | str) -> Machine:
        return _operator(plain("Union"), self, other)

    def __ror__(self, other: str) -> Machine:
        return _operator(plain("Union"), other, self)

    def __add__(self, other: Machine | str) -> Machine:
        return _operator(plain("Concat"), self, other)

    def __radd__(self, other: str) -> Machine:
        return _operator(plain("Concat"), other, self)

    def __and__(self, other: Machine | str) -> Machine:
        return _operator(operation("Intersect", {}), self, other)

    def __rand__(self, other: str) -> Machine:
        return _operator(operation("Intersect", {}), other, self)

    def __sub__(self, other: Machine | str) -> Machine:
        return _operator(plain("Difference"), self, other)

    def __rsub__(self, other: str) -> Machine:
        return _operator(plain("Difference"), other, self)

    def intersect(
        self,
        other: Machine,
        *,
        on: Sequence[tuple[int, int]] = (),
        method: Literal["auto", "intersect1", "intersect2", "cross-eps"] = "auto",
        max_delay: int | None = None,
        allow_partial: bool = False,
        **limits: Unpack[Limits],
    ) -> Machine:
        """The tuples of both that agree on pairs of a tape of each, by default on all tapes in order.

        A result that is not proved exact raises `InexactError`, or with `allow_partial` gets a note.

        >>> wmta.compile("a:x | b:y").intersect(wmta.compile("x:1"), on=[(1, 0)]).tuples()
        [Tuple(('a', 'x', '1'), 0.0)]
        """
        options = {
            "on": [self._pair(pair, other) for pair in on],
            "method": variant("method", method, "auto intersect1 intersect2 cross-eps"),
            "max_delay": optional("max_delay", max_delay),
            "allow_partial": allow_partial,
        }
        return self._make(operation("Intersect", options), limits, other)

    def _pair(self, pair: tuple[int, int], other: Machine) -> list[int]:
        if not isinstance(pair, Sequence) or len(pair) != 2 or not isinstance(other, Machine):
            raise ArgumentError("intersect takes a Machine, and in on a list of pairs such as [(1, 0)]")
        return self._places(pair[0]) + other._places(pair[1])

    def auto_intersect(
        self,
        on: tuple[int, int] = (0, 1),
        *,
        method: Literal["sound", "paper"] = "sound",
        max_delay: int | None = None,
        allow_partial: bool = False,
        **limits: Unpack[Limits],
    ) -> Machine:
        """The tuples in which two tapes agree. It may be inexact, as `intersect` may.

        >>> wmta.compile("a:a | a:b").auto_intersect().tuples()
        [Tuple(('a', 'a'), 0.0)]
        """
        options = {
            "on": self._places(on),
            "method": variant("method", method, "sound paper"),
            "max_delay": optional("max_delay", max_delay),
            "allow_partial": allow_partial,
        }
        return self._make(operation("AutoIntersect", options), limits)

    def compose_intersect(
        self, rules: Rules, *, keep_tapes: bool = False, **limits: Unpack[Limits]
    ) -> Machine:
        """Its composition with the intersection of two-level rules. `Rules.analyser` minimizes that too.

        >>> wmta.compile("{anpa}").compose_intersect(wmta.Rules('Rules "r" n:m <=> _ p ;')).tuples()
        [Tuple(('anpa', 'ampa'), 0.0)]
        """
        work = operation("ComposeIntersect", {"keep_tapes": keep_tapes})
        return Machine(run(work, [self._core, rules._core], limits))

    def cross(
        self, other: Machine, *, method: Literal["pa", "pc"] = "pa", **limits: Unpack[Limits]
    ) -> Machine:
        """Every tuple of this beside every tuple of the other: side by side, or with "pc" one after the other.

        >>> wmta.compile("{cat}").cross(wmta.compile("{chat}")).tuples()
        [Tuple(('cat', 'chat'), 0.0)]
        """
        return self._make(operation("Cross", variant("method", method, "pa pc")), limits, other)

    def difference(self, other: Machine | str, **limits: Unpack[Limits]) -> Machine:
        """The tuples that the other lacks.

        >>> wmta.compile("a | b").difference(wmta.compile("a")).tuples()
        [Tuple(('b',), 0.0)]
        """
        return self._make(plain("Difference"), limits, other)

    def complement(self, **limits: Unpack[Limits]) -> Machine:
        """All tuples, of any symbols, that it does not hold. Several tapes must keep in step.

        >>> (wmta.compile("a:b | a:c") & wmta.compile("[a:b]*").complement()).tuples()
        [Tuple(('a', 'c'), 0.0)]
        """
        return self._make(plain("Complement"), limits)

    def replace(
        self, parts: Mapping[str, Machine], *, lazy: bool = False, **limits: Unpack[Limits]
    ) -> Machine:
        """Each arc that has just one of these symbols stands for its machine, which may have such arcs too.

        With `lazy` the result has each part once, and a join or a look-up builds only the states that it reaches.

        >>> wmta.compile("call NAME").replace({"NAME": wmta.compile("home::2")}).tuples()[0].symbols
        (('call', 'home'),)
        """
        return self._make(operation("Replace", {"names": list(parts), "lazy": lazy}), limits, *parts.values())

    def map(
        self,
        *,
        scale: float | None = None,
        add: float | None = None,
        unweighted: bool = False,
        relabel: Mapping[str, str] | None = None,
        on: Tapes = (),
        **limits: Unpack[Limits],
    ) -> Machine:
        """The same arcs with their weights dropped, then their costs scaled, and then a cost added to each.

        `relabel` gives symbols new names, or with "" drops them, on all tapes or `on` some.

        >>> wmta.compile("a::1 b::3").map(scale=0.5, relabel={"a": "x"}).tuples()
        [Tuple(('xb',), 2.0)]
        """
        options = {
            "scale": finite("scale", scale),
            "add_cost": finite("add", add),
            "unweighted": unweighted,
            "relabel": list((relabel or {}).items()),
            "on": self._places(on),
        }
        return self._make(operation("Map", options), limits)

    def project(self, *tapes: Tapes, **limits: Unpack[Limits]) -> Machine:
        """These tapes, in this order and with repeats. A tape is a number, from the end if negative, or a name.

        >>> wmta.compile("a:b:c").project(-1, 0).tuples()
        [Tuple(('c', 'a'), 0.0)]
        """
        return self._make(operation("Project", [at for some in tapes for at in self._places(some)]), limits)

    def project_away(self, *tapes: Tapes, **limits: Unpack[Limits]) -> Machine:
        """All tapes but these.

        >>> wmta.compile("a:b:c").project_away(1).tuples()
        [Tuple(('a', 'c'), 0.0)]
        """
        return self._make(
            operation("ProjectAway", [at for some in tapes for at in self._places(some)]), limits
        )

    def closure(
        self, at_least: int = 0, at_most: int | None = None, *, plus: bool = False, **limits: Unpack[Limits]
    ) -> Machine:
        """Any number of its tuples in a row, or a number between two bounds. `plus` demands one or more.

        >>> wmta.compile("a").closure(1, 2).tuples()
        [Tuple(('a',), 0.0), Tuple(('aa',), 0.0)]
        """
        bounds = max(whole("at_least", at_least), int(plus)), optional("at_most", at_most)
        if bounds in ((0, None), (1, None)):
            return self._make(plain("ClosurePlus" if bounds[0] else "Closure"), limits)
        return self._make(operation("Repeat", bounds), limits)

    def cdrewrite(
        self,
        left: Machine | str = "",
        right: Machine | str = "",
        sigma_star: Machine | None = None,
        *,
        direction: Literal["ltr", "rtl", "sim"] = "ltr",
        optional: bool = False,
        **limits: Unpack[Limits],
    ) -> Machine:
        """The rule that rewrites as it does between two contexts, on all strings or on those of `sigma_star`.

        It is Pynini's: from left to right, the left context is on the output. In a context, the symbols `[BOS]`
        and `[EOS]` are the ends of the string.

        >>> wmta.compile("a:b").cdrewrite(left="b").apply("baaca")
        [Tuple(('bbbca',), 0.0)]
        """
        variant("direction", direction, "ltr rtl sim")
        order = {"ltr": "LeftToRight", "rtl": "RightToLeft", "sim": "Simultaneous"}[direction]
        work = operation("Cdrewrite", {"direction": order, "optional": optional})
        contexts = [
            Machine(_texts.context(it, self._core)) if isinstance(it, str) else it for it in (left, right)
        ]
        return self._make(work, limits, *contexts, *([] if sigma_star is None else [sigma_star]))

    def reverse(self, **limits: Unpack[Limits]) -> Machine:
        """Every string read backwards.

        >>> wmta.compile("{stop}").reverse().tuples()
        [Tuple(('pots',), 0.0)]
        """
        return self._make(plain("Reverse"), limits)

    def trim(self, **limits: Unpack[Limits]) -> Machine:
        """Without the states that lie on no path.

        >>> wmta.read(b"# wmta tapes=1\\n0 1 a\\n0").trim().state_count
        1
        """
        return self._make(plain("Trim"), limits)

    def rmepsilon(self, **limits: Unpack[Limits]) -> Machine:
        """An equivalent machine without arcs that have ε on every tape.

        >>> (wmta.compile("a") + wmta.compile("b")).rmepsilon().info()["epsilon_arcs"]
        0
        """
        return self._make(plain("RemoveEpsilons"), limits)

    def determinize(self, *, on: Tapes = (), keep_best: bool = False, **limits: Unpack[Limits]) -> Machine:
        """An equivalent machine in which no two arcs of a state have the same labels, or the same `on` some tapes.

        The symbols of the other tapes are delayed. An input with several outputs is an error, or with `keep_best`
        keeps its best; the input is then the first tape by default.

        >>> [arc.labels for arc in wmta.compile("a:x b | a:y c").determinize(on=0).arcs(0)]
        [('a', '')]
        """
        return self._make(self._sequential("Determinize", on, keep_best), limits)

    def minimize(self, *, on: Tapes = (), keep_best: bool = False, **limits: Unpack[Limits]) -> Machine:
        """The machine of `determinize` with the fewest states.

        >>> Machine.from_tuples(["cat", "rat"]).minimize().state_count
        4
        """
        return self._make(self._sequential("Minimize", on, keep_best), limits)

    def _sequential(self, name: str, on: Tapes, keep_best: bool) -> _native.Operation:
        if type(on) is tuple and not on and keep_best is False:
            return plain(name)
        return operation(f"{name}On", {"on": self._places(on), "keep_best": keep_best})

    def disambiguate(self, *, on: Tapes = (), **limits: Unpack[Limits]) -> Machine:
        """An equivalent machine with one path for each string of labels, or for each input `on` some tapes.

        >>> (wmta.compile("a::1") | wmta.compile("a::2")).disambiguate().best(5, paths=True)
        [Tuple(('a',), 1.0)]
        """
        return self._make(operation("Disambiguate", self._places(on)), limits)

    def push(
        self, *, to_end: bool = False, labels: bool = False, on: Tapes = (), **limits: Unpack[Limits]
    ) -> Machine:
        """An equivalent machine whose weights are paid as early as can be, or as late.

        With `labels` the outputs move in their place. The input is the first tape, or is `on` others.

        >>> Machine.from_tuples([("cat", 2)]).push().initial_states()
        {0: 2.0}
        """
        if labels:
            return self._make(operation("PushLabels", {"on": self._places(on), "to_end": to_end}), limits)
        if self._places(on):
            raise ArgumentError("on goes with labels=True")
        return self._make(plain("PushToEnd" if to_end else "PushToStart"), limits)

    def synchronize(self, **limits: Unpack[Limits]) -> Machine:
        """An equivalent machine whose tapes advance together.

        >>> [arc.labels for arc in wmta.compile("a:0 0:b").synchronize().arcs()]
        [('a', 'b')]
        """
        return self._make(plain("Synchronize"), limits)

    def optimize(self, **limits: Unpack[Limits]) -> Machine:
        """An equivalent machine that is as small and as deterministic as can safely be had. It always ends.

        >>> Machine.from_tuples(["cat", "rat"]).optimize().state_count
        4
        """
        return self._make(plain("Optimize"), limits)

    def eliminate_flags(self, **limits: Unpack[Limits]) -> Machine:
        """An equivalent machine without flag diacritics.

        >>> wmta.compile('"@P.F.x@" ["@R.F.x@" a | "@R.F.y@" b]').eliminate_flags().tuples()
        [Tuple(('a',), 0.0)]
        """
        return self._make(plain("EliminateFlags"), limits)

    def close(self, symbols: Iterable[str] = (), **limits: Unpack[Limits]) -> Machine:
        """The tuples of an open machine that have only symbols which it knows, and these.

        >>> wmta.compile("?").close("ab").tuples()
        [Tuple(('a',), 0.0), Tuple(('b',), 0.0)]
        """
        return self._make(operation("Close", list(symbols)), limits)

    def to_semiring(self, semiring: Semiring) -> Machine:
        """The same paths in another semiring. Tropical and log weights are the negative logarithms of real ones.

        >>> wmta.compile("a | b").to_semiring("boolean").to_semiring("natural").total()
        2
        """
        name = variant("semiring", semiring, "boolean natural real tropical log")
        return self._make(operation("ToSemiring", name), {})

    def with_tokens(self, tokens: Tokens | Sequence[Tokens], **limits: Unpack[Limits]) -> Machine:
        """The machine whose texts are cut in this way, on all tapes or on each. "bytes" spells each symbol out.

        >>> wmta.compile("the cat").with_tokens("words").tuples()
        [Tuple(('the cat',), 0.0)]
        """
        return self._make(operation("WithTokens", tokens_option(tokens)), limits)

    def with_costs(self, costs: Iterable[float]) -> Machine:
        """The same machine with these costs for its arcs, in the order of `arcs()`.

        >>> wmta.compile("a").with_costs([2]).tuples()
        [Tuple(('a',), 2.0)]
        """
        return Machine(self._core.with_costs(list(costs)))

    def prune(self, beam: float, **limits: Unpack[Limits]) -> Machine:
        """The arcs of the paths that cost at most `beam` more than the best.

        >>> wmta.compile("a::1 | b::4").prune(2).tuples()
        [Tuple(('a',), 1.0)]
        """
        return self._make(operation("Prune", cost("beam", math.nan if beam is None else beam)), limits)

    # Answers

    def equivalent(
        self, other: Machine | str, *, tolerance: float | None = None, **limits: Unpack[Limits]
    ) -> Equivalence:
        """Whether both give every tuple the same weight. It raises `InexactError` if that cannot be decided.

        >>> wmta.compile("a::1").equivalent(wmta.compile("a::2"))
        Equivalence(witness=(Tuple(('a',), 1.0), Tuple(('a',), 2.0)))
        """
        share = cost("tolerance", tolerance)
        work = plain("Equivalent") if share is None else operation("EquivalentWithin", share)
        verdict = run(work, cores(with_texts([self, other])), limits)
        if verdict is None:
            raise InexactError(
                "no proof that the machines are equivalent was found, and no tuple that differs"
            )
        return Equivalence(None if verdict is True else verdict)

    def test(self, property: Property, *, on: Tapes = (), **limits: Unpack[Limits]) -> Decision:
        """Whether it has a property with the input `on` some tapes. It raises `InexactError` if that cannot be decided.

        By default a functional or sequential machine reads its first tape, and otherwise an arc's labels are one letter.

        >>> wmta.compile("a:x | a:y").test("functional").witness.outputs
        ((('x',),), (('y',),))
        """
        name = variant("property", property, "deterministic functional unambiguous sequential twins")
        return decision(
            run(operation("Test", {"property": name, "on": self._places(on)}), [self._core], limits)
        )

    def tuples(self, *, max_length: int | None = None, **limits: Unpack[Limits]) -> Tuples:
        """Each tuple once, best first; or those of at most `max_length` symbols on each tape.

        >>> wmta.compile("a::2 | b::1").tuples()
        [Tuple(('b',), 1.0), Tuple(('a',), 2.0)]
        """
        work = (
            plain("Tuples")
            if max_length is None
            else operation("TuplesUpTo", whole("max_length", max_length))
        )
        return Tuples(run(work, [self._core], limits))

    def best(
        self,
        n: int = 1,
        *,
        paths: bool = False,
        beam: float | None = None,
        max_active: int | None = None,
        **limits: Unpack[Limits],
    ) -> Tuples:
        """The `n` best tuples. With `paths` it ranks paths, so a tuple may come twice. A `beam` makes it inexact.

        >>> wmta.compile("[a::1]* b").best(2)
        [Tuple(('b',), 0.0), Tuple(('ab',), 1.0)]
        """
        return Tuples(run(best_operation(n, paths, beam, max_active), [self._core], limits))

    def total(self, **limits: Unpack[Limits]) -> Weight:
        """The sum, in its semiring, of the weights of all paths.

        >>> wmta.compile("[a::0.75]*", semiring="real").total()
        4.0
        """
        return run(total_operation(), [self._core], limits)  # type: ignore[no-any-return]

    def sample(self, n: int = 1, *, seed: int = 0, **limits: Unpack[Limits]) -> Tuples:
        """The tuples of `n` random paths, each drawn in proportion to its weight. A seed always gives the same.

        >>> len(wmta.compile("a | b", semiring="real").sample(5, seed=7))
        5
        """
        return Tuples(
            run(
                operation("Sample", {"count": whole("n", n), "seed": whole("seed", seed)}),
                [self._core],
                limits,
            )
        )

    def posteriors(self) -> Any:
        """How often a random path takes each of `arcs()`, as a NumPy array, or without NumPy as a list.

        >>> [round(float(it), 9) for it in wmta.compile("a::1 | b::3", semiring="real").optimize().posteriors()]
        [0.25, 0.75]
        """
        return numbers(self._core.arc_counts())

    def with_posteriors(self, **limits: Unpack[Limits]) -> Machine:
        """The same states and arcs in the real semiring, each arc weighing its posterior.

        >>> [arc.weight for arc in wmta.compile("a::3").with_posteriors().arcs() if arc.labels == ("a",)]
        [1.0]
        """
        return self._make(plain("Posteriors"), limits)

    def apply(
        self, *texts: str, n: int | None = None, inputs: Tapes | None = None, **options: Unpack[LookupOptions]
    ) -> Tuples:
        """The `n` best outputs for a text on each input tape, by default the first tapes.

        A text is cut into symbols as its tape or `tokens` says. Without `n` there are ten at most, and a note
        if there are more. `outputs` are the tapes to show, by default all others. A `beam` or `max_active`
        makes the search inexact, and `plan` prints its operators. `phi`, `rho` and `sigma` name special symbols on
        the input tape.

        >>> wmta.compile('{cat} "+Pl":s').apply("cats", inputs=1)
        [Tuple(('cat+Pl',), 0.0)]
        """
        is_usual = not options and (inputs is None or type(inputs) is int)
        lookup = self._lookups.get((len(texts), n, inputs)) if is_usual else None
        return Tuples((lookup or self._lookup(len(texts), n, inputs, options)).apply(texts))

    def apply_all(
        self,
        texts: Iterable[str | Sequence[str]],
        *,
        n: int | None = None,
        inputs: Tapes | None = None,
        **options: Unpack[LookupOptions],
    ) -> list[Tuples]:
        """`apply` for each of many inputs, on every core.

        >>> wmta.compile("a:x | b:y").apply_all(["b", "a"])
        [[Tuple(('y',), 0.0)], [Tuple(('x',), 0.0)]]
        """
        rows, weights = _rows.split(texts)
        if weights:
            raise ArgumentError("an input is a text for each tape, without a weight")
        return (
            list(map(Tuples, self._lookup(len(rows[0]), n, inputs, options).apply_all(rows))) if rows else []
        )

    def _lookup(
        self, count: int, n: int | None, inputs: Tapes | None, options: LookupOptions
    ) -> _native.Lookup:
        """A look-up prepares indexes, so the latest few are kept."""
        rest: dict[str, Any] = dict(options)
        outputs = rest.pop("outputs", None)
        tapes = (
            self._places(range(count) if inputs is None else inputs),
            self._places(() if outputs is None else outputs),
        )
        is_usual = not options and (inputs is None or type(inputs) is int)
        key = (count, n, inputs) if is_usual else repr((tapes, n, rest))
        if key not in self._lookups:
            symbols = rest.pop("phi", None), rest.pop("rho", None), rest.pop("sigma", None)
            beam = rest.pop("beam", None), rest.pop("max_active", None)
            text = _lookup.options(*tapes, n, beam, symbols, tokens=rest.pop("tokens", None))
            normalize, plan = rest.pop("normalize", True), rest.pop("plan", False)
            lookup = _native.Lookup(self._core, text, settings(cast(Limits, rest), normalize, plan))
            self._lookups = {**dict(list(self._lookups.items())[-_LOOKUPS_KEPT:]), key: lookup}
            return lookup
        return self._lookups[key]
