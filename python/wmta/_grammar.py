"""Expressions, scripts and lexicons, and tracing a word through their stages."""

from __future__ import annotations

import contextlib
import io
import json
import os
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from . import _lookup, _native
from ._arguments import checked, checked_methods
from ._display import paragraph, table
from ._errors import ArgumentError, Note
from ._machine import Machine
from ._running import settings
from ._values import Limits, Path, Semiring, Tokens, Weight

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


@checked
def compile(text: str, *, stages: bool = False, **options: Unpack[GrammarOptions]) -> Machine:
    """The machine of an expression, a foma script or a lexc lexicon, with the options of a `Grammar`.

    With `stages`, each stage of a cascade keeps a tape.

    >>> wmta.compile("N -> m || _ p").apply("kaNpa")
    [Tuple(('kampa',), 0.0)]
    """
    return Grammar(text, **options).machine(stages=stages)


@dataclass(frozen=True)
class Derivation:
    """The name and the string of each stage that changed something, and the weight of the whole."""

    stages: tuple[tuple[str, str], ...]
    weight: Weight


@dataclass(frozen=True)
class Trace:
    """The derivations of a text. Without any, `lost_at` is the stage that accepts none of the `forms` that reach it."""

    text: str
    derivations: tuple[Derivation, ...]
    lost_at: str | None = None
    forms: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.derivations)

    def _repr_html_(self) -> str:
        if not self.derivations:
            where = (
                f"at {self.lost_at}, which accepts none of"
                if self.lost_at
                else "to flag diacritics, on the way to"
            )
            return paragraph(f"{self.text} is lost {where}: {', '.join(form or 'ε' for form in self.forms)}")
        return "".join(
            table(
                ["stage", "string"],
                [(name, string or "ε") for name, string in it.stages],
                f"weight {it.weight}",
            )
            for it in self.derivations
        )


@checked_methods
class Grammar:
    """An expression, a foma script or a lexc lexicon that has been run. Its result is the top of its stack.

    `name` takes a definition instead. `dialect` follows foma or HFST wherever wmta would differ or refuse. A
    script writes files only with `allow_writes`.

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
        normalize = rest.pop("normalize", True)
        self._source = text, path, own, settings(rest, normalize)
        self._script = _native.Script(*self._source)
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
        lines = [json.loads(line) for line in self._lookups[options].trace(text).splitlines()]
        if lines[0]["stages"] is None:
            lost = lines[0]["lost"] or {}
            return Trace(text, (), lost.get("stage"), tuple(lost.get("forms", ())))
        number = {"boolean": bool, "natural": int}.get(self._source[2]["semiring"], float)
        stages = [tuple((stage["name"], stage["text"]) for stage in it["stages"]) for it in lines]
        return Trace(text, tuple(map(Derivation, stages, (number(it["weight"]) for it in lines))))

    def _run_again(self) -> _native.Script:
        """A look-up takes a script over. Its notes have been told, and its files written."""
        text, path, own, limits = self._source
        with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
            warnings.simplefilter("ignore", Note)
            return _native.Script(text, path, {**own, "allow_writes": False}, limits)

    def __getstate__(self) -> object:
        return self._source

    def __setstate__(self, source: Any) -> None:
        self._source, self._lookups = source, {}
        self._script = self._run_again()
