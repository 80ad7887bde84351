"""Expressions, scripts and lexicons, and tracing a word through their stages."""

from __future__ import annotations

import contextlib
import io
import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from . import _lookup, _native
from ._arguments import checked, checked_methods
from ._errors import ArgumentError, Note
from ._machine import Machine, cores
from ._running import Settings, settings
from ._traces import Trace, trace_of
from ._values import Limits, Path, Semiring, Tokens

if TYPE_CHECKING:
    from typing_extensions import Unpack


class GrammarOptions(Limits, total=False):
    """The keyword arguments of a `Grammar`."""

    semiring: Semiring
    dialect: Literal["foma", "hfst"] | None
    name: str | None
    encoding: str | None
    allow_writes: bool
    normalize: bool
    define: Mapping[str, Machine]


def _script(text: str | None, path: str, options: dict[str, Any], limits: Settings) -> _native.Script:
    named = options.get("define", {})
    return _native.Script(text, path, options, limits, list(zip(named, cores(named.values()), strict=True)))


@checked
def compile(text: str, *, stages: bool = False, **options: Unpack[GrammarOptions]) -> Machine:
    """The machine of an expression, a foma script or a lexc lexicon, with the options of a `Grammar`.

    With `stages`, each stage of a cascade keeps a tape.

    >>> wmta.compile("N -> m || _ p").apply("kaNpa")
    [Tuple(('kampa',), 0.0)]
    """
    return Grammar(text, **options).machine(stages=stages)


@checked_methods
class Grammar:
    """An expression, a foma script or a lexc lexicon that has been run. Its result is the top of its stack.

    `name` takes a definition instead. `dialect` follows foma or HFST wherever wmta would differ or refuse. A
    script writes files only with `allow_writes`. `define` gives names to machines, for the text to use.

    >>> grammar = wmta.Grammar("define Nasal N -> m || _ p; define Stop p -> m || m _; regex Nasal .o. Stop;")
    >>> grammar.trace("kaNpa").derivations[0].stages
    (('input', 'kaNpa'), ('Nasal', 'kampa'), ('Stop', 'kamma'))
    """

    def __init__(self, text: str, **options: Unpack[GrammarOptions]) -> None:
        if not isinstance(text, str):
            raise ArgumentError(
                f"a grammar is a text, not a {type(text).__name__}; Grammar.read takes a file"
            )
        self._begin(text, "", options)

    @classmethod
    def read(cls, path: Path, **options: Unpack[GrammarOptions]) -> Grammar:
        """The grammar in a file. The files that it names are looked for beside it."""
        grammar = cls.__new__(cls)
        grammar._begin(None, os.fspath(path), options)
        return grammar

    def _begin(self, text: str | None, path: str, options: GrammarOptions) -> None:
        rest: Any = dict(options)
        defaults = {
            "semiring": "tropical",
            "dialect": None,
            "name": None,
            "encoding": None,
            "allow_writes": False,
        }
        own = {name: rest.pop(name, default) for name, default in defaults.items()}
        own["define"], normalize = dict(rest.pop("define", {})), rest.pop("normalize", True)
        self._source = text, path, own, settings(rest, normalize)
        self._script = _script(*self._source)
        self._lookups: dict[str, _native.Lookup] = {}

    def machine(self, *, stages: bool = False) -> Machine:
        """Its result, or with `stages` that with a named tape for each stage of its cascade."""
        return Machine(self._script.machine(stages))

    def stage_names(self) -> list[str]:
        """What those tapes are called."""
        return self._script.stage_names()

    def trace(self, text: str, *, tape: int | str = 0, n: int = 10, tokens: Tokens | None = None) -> Trace:
        """The `n` best derivations that have a text at a stage: the first, or with `tape=-1` the last.

        The stages are joined for this text alone, so it works where they are too large to build together.
        """
        names = self.stage_names()
        options = _lookup.options(_lookup.places(tape, len(names), names), [], n, trace=True, tokens=tokens)
        if options not in self._lookups:
            self._lookups[options] = self._run_again().take_lookup(options)
        return trace_of(text, self._lookups[options].trace(text), self._source[2]["semiring"])

    def _run_again(self) -> _native.Script:
        """A look-up takes a script over. Its notes have been told, and its files written."""
        text, path, own, limits = self._source
        with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
            warnings.simplefilter("ignore", Note)
            return _script(text, path, {**own, "allow_writes": False}, limits)

    def __getstate__(self) -> object:
        return self._source

    def __setstate__(self, source: Any) -> None:
        self._source, self._lookups = source, {}
        self._script = self._run_again()
