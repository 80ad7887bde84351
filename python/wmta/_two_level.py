"""Two-level rules, whose intersection is built only as far as a lexicon or a query needs it."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any, Literal

from . import _lookup, _native
from ._arguments import checked_methods
from ._display import Tuples
from ._errors import ArgumentError
from ._machine import Machine, cores
from ._running import settings
from ._traces import PairTest, Trace, pair_test_of, trace_of
from ._values import EachTokens, Limits, Path, Semiring

if TYPE_CHECKING:
    from typing_extensions import Unpack


class RuleOptions(Limits, total=False):
    """The keyword arguments of `Rules`."""

    resolve: bool
    conflicts: bool
    semiring: Semiring
    dialect: Literal["hfst"] | None
    encoding: str | None
    normalize: bool


@checked_methods
class Rules:
    """Two-level rules in the notation of `hfst-twolc`. They can be an operand of `compose`, `join`, `best` and `total`.

    With `resolve`, of two rules that demand different pairs the more specific wins. `conflicts` gives a note for
    each two rules that restrict one pair, and not only for the first few.

    >>> rules = wmta.Rules('Alphabet a n p ; Rules "place" n:m <=> _ p ;')
    >>> rules.apply("anpa")
    [Tuple(('ampa',), 0.0)]
    """

    def __init__(self, text: str, **options: Unpack[RuleOptions]) -> None:
        if not isinstance(text, str):
            raise ArgumentError(f"rules are a text, not a {type(text).__name__}; Rules.read takes a file")
        self._begin(text, "", options)

    @classmethod
    def read(cls, path: Path, **options: Unpack[RuleOptions]) -> Rules:
        """The rules in a file: twolc source, or an archive of compiled rules."""
        rules = cls.__new__(cls)
        rules._begin(None, os.fspath(path), options)
        return rules

    def _begin(self, text: str | None, path: str, options: RuleOptions) -> None:
        rest: Any = dict(options)
        defaults = {"semiring": "tropical", "dialect": None, "encoding": None}
        own = {name: rest.pop(name, default) for name, default in defaults.items()}
        on_conflict = rest.pop("resolve", False), rest.pop("conflicts", False)
        normalize = rest.pop("normalize", True)
        script = {**own, "name": None, "allow_writes": False}
        self._core = _native.Rules(text, path, script, on_conflict, settings(rest, normalize))
        self._semiring = str(own["semiring"])
        self._last: tuple[Machine | None, str, _native.Lookup] | None = None

    def machine(self) -> Machine:
        """Their whole intersection, which for a real language is often too large to build."""
        return Machine(self._core.machine())

    def analyser(self, lexicon: Machine, *, stages: bool = False) -> Machine:
        """A lexicon composed with them, as a minimal machine. With `stages` the lexical tape stays.

        >>> wmta.Rules('Alphabet a t ; Rules "r" t:d <=> a _ a ;').analyser(wmta.compile("{atat}")).tuples()
        [Tuple(('atat', 'adat'), 0.0)]
        """
        return Machine(self._core.analyser(cores([lexicon])[0], stages))

    def pair_test(self, pairs: str) -> PairTest:
        """Which of them reject a string of pairs. It is true if none does.

        >>> wmta.Rules('Alphabet a n p ; Rules "place" n:m <=> _ p ;').pair_test("a n p a").rejections
        (('place', 2),)
        """
        return pair_test_of(json.loads(self._core.test(pairs)))

    def apply(
        self,
        *texts: str,
        lexicon: Machine | None = None,
        inputs: _lookup.Tapes | None = None,
        n: int | None = None,
        tokens: EachTokens = None,
    ) -> Tuples:
        """What `Machine.apply` gives for the `analyser` of a lexicon, or without one for `machine`. Neither is built."""
        tapes = range(len(texts)) if inputs is None else inputs
        return Tuples(self._lookup(lexicon, tapes, n, False, tokens).apply(texts))

    def trace(self, text: str, *, lexicon: Machine | None = None, tape: int | str = 0, n: int = 10) -> Trace:
        """The `n` best derivations of a text, or the nearest forms and the rules that reject them."""
        lines = self._lookup(lexicon, tape, n, True, None).trace(text)
        return trace_of(text, lines, self._semiring if lexicon is None else lexicon.semiring)

    def _lookup(
        self, lexicon: Machine | None, inputs: _lookup.Tapes, n: int | None, trace: bool, tokens: EachTokens
    ) -> _native.Lookup:
        core = None if lexicon is None else cores([lexicon])[0]
        names = self._core.stage_names(core, False)
        options = _lookup.options(
            _lookup.places(inputs, len(names), names), [], n, trace=trace, tokens=tokens
        )
        last = self._last
        if last is None or last[0] is not lexicon or last[1] != options:
            last = self._last = lexicon, options, self._core.lookup(core, options)
        return last[2]

    def write(self, path: Path) -> None:
        """Write a .hfst or .far archive with a machine for each rule; or in another format, `machine`."""
        self._core.save(path)
