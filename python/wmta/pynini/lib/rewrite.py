"""Applying a rule to a string.

Pynini bounds its determinization by `state_multiplier`, and may then lose outputs. Here all are found, within
wmta's limits, whatever it is.
"""

from __future__ import annotations

from contextlib import nullcontext

from .._errors import FstOpError
from .._fst import Fst, FstLike, compiled
from .._operations import determinize, shortestpath
from .._tokens import TokenType, default_token_type

_ROUNDING = 1e-6


class Error(Exception):
    """A rule gives no output, or several where one is demanded."""


def _compiled(string: FstLike, rule: Fst, token_type: TokenType | None) -> Fst:
    with nullcontext() if token_type is None else default_token_type(token_type):
        return compiled(string, rule._core.is_log)


def _outputs(string: FstLike, rule: Fst, token_type: TokenType | None) -> Fst:
    return (_compiled(string, rule, token_type) @ rule).project("output").rmepsilon()


def _not_empty(lattice: Fst) -> Fst:
    if lattice.num_states() == 0:
        raise Error("Composition failure")
    return lattice


def rewrite_lattice(string: FstLike, rule: Fst, token_type: TokenType | None = None) -> Fst:
    """The acceptor of all outputs, without ε-arcs."""
    return _not_empty(_outputs(string, rule, token_type))


def lattice_to_dfa(lattice: Fst, optimal_only: bool, state_multiplier: int = 4) -> Fst:
    """A deterministic acceptor of its strings, or of those that tie for the best."""
    return determinize(lattice, weight=_ROUNDING if optimal_only else None).arcsort()


def lattice_to_nshortest(lattice: Fst, nshortest: int) -> Fst:
    """An acceptor of its best strings."""
    return shortestpath(lattice, nshortest=nshortest, unique=True)


def lattice_to_top_string(lattice: Fst, token_type: TokenType | None = None) -> str:
    """Its best string."""
    return shortestpath(lattice).string(token_type)


def lattice_to_strings(lattice: Fst, token_type: TokenType | None = None) -> list[str]:
    """The output of each of its paths."""
    return list(lattice.paths(output_token_type=token_type).ostrings())


def lattice_to_one_top_string(lattice: Fst, token_type: TokenType | None = None) -> str:
    """The output of its only path."""
    outputs = lattice.paths(output_token_type=token_type).ostrings()
    if (first := next(outputs, None)) is None:
        raise FstOpError("the lattice is empty")
    if (second := next(outputs, None)) is not None:
        raise Error(f"Multiple top rewrites found: {first!r} and {second!r}")
    return first


def matches(
    istring: FstLike,
    ostring: FstLike,
    rule: Fst,
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
) -> bool:
    """Whether a rule can give this output for this input. It is an `Error` if it gives none at all."""
    lattice = _not_empty(_outputs(istring, rule, input_token_type))
    return (lattice @ _compiled(ostring, rule, output_token_type)).num_states() > 0


def rewrites(
    string: FstLike,
    rule: Fst,
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
    state_multiplier: int = 4,
) -> list[str]:
    """All outputs."""
    lattice = rewrite_lattice(string, rule, input_token_type)
    return lattice_to_strings(lattice_to_dfa(lattice, False), output_token_type)


def top_rewrites(
    string: FstLike,
    rule: Fst,
    nshortest: int,
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
) -> list[str]:
    """The best outputs, best first."""
    best = lattice_to_nshortest(_outputs(string, rule, input_token_type), nshortest)
    return lattice_to_strings(_not_empty(best), output_token_type)


def top_rewrite(
    string: FstLike,
    rule: Fst,
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
) -> str:
    """The best output."""
    return _not_empty(shortestpath(_outputs(string, rule, input_token_type))).string(output_token_type)


def one_top_rewrite(
    string: FstLike,
    rule: Fst,
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
    state_multiplier: int = 4,
) -> str:
    """The best output, with which no other may tie."""
    lattice = rewrite_lattice(string, rule, input_token_type)
    return lattice_to_one_top_string(lattice_to_dfa(lattice, True), output_token_type)


def optimal_rewrites(
    string: FstLike,
    rule: Fst,
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
    state_multiplier: int = 4,
) -> list[str]:
    """The outputs that tie for the best."""
    lattice = rewrite_lattice(string, rule, input_token_type)
    return lattice_to_strings(lattice_to_dfa(lattice, True), output_token_type)
