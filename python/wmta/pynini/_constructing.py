"""Transducers from strings, lists and rules."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .. import _native
from . import _tokens
from ._errors import FstArgError, FstBadWeightError, natural, one_of
from ._fst import Fst, FstLike, all_compiled, difference, made, product
from ._symbols import Filename
from ._tokens import TokenType
from ._weights import WeightLike, cost, is_log

_SPECIAL = re.compile(r"[\[\]\\]")


def escape(data: str) -> str:
    """A string whose brackets and backslashes stand for themselves."""
    return _SPECIAL.sub(r"\\\g<0>", data)


def accep(
    astring: str,
    weight: WeightLike | None = None,
    arc_type: str | None = None,
    token_type: TokenType | None = None,
) -> Fst:
    """The acceptor of a string. In square brackets, a number is a label and a name is a generated symbol."""
    log = arc_type is not None and is_log(arc_type)
    return made(_native.Fst.accep(astring, cost(weight, log), log, _tokens.native(token_type)))


def cross(fst1: FstLike, fst2: FstLike) -> Fst:
    """Each string of the first with each of the second."""
    upper, lower = all_compiled(fst1, fst2)
    return made(upper._core.cross(lower._core), (upper._tables[0], lower._tables[1]))


def union(*fsts: FstLike) -> Fst:
    """The paths of all."""
    if not fsts:
        raise FstArgError("a union needs an operand")
    first, *others = all_compiled(*fsts)
    return first.copy().union(*others)


def concat(fst1: FstLike, fst2: FstLike) -> Fst:
    """A path of the first, and then one of the second."""
    first, second = all_compiled(fst1, fst2)
    return first + second


def _row(line: str | Iterable[str], log: bool) -> tuple[str, str, float]:
    cells = [line] if isinstance(line, str) else list(line)
    if not 1 <= len(cells) <= 3:
        raise FstArgError(f"a line is an input, an output and a weight, not {cells!r}")
    try:
        return cells[0], cells[len(cells) > 1], cost(cells[2], log) if cells[2:] else 0.0
    except FstBadWeightError as error:
        raise FstArgError(f"in the line {cells!r}, {error}") from None


def string_map(
    lines: Iterable[str | Iterable[str]],
    arc_type: str = "standard",
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
) -> Fst:
    """The union of lines, each a string, or an input with its output and perhaps a weight."""
    log, tokens = is_log(arc_type), [_tokens.native(input_token_type), _tokens.native(output_token_type)]
    return made(_native.Fst.string_map([_row(line, log) for line in lines], log, tokens))


def string_file(
    filename: Filename,
    arc_type: str = "standard",
    input_token_type: TokenType | None = None,
    output_token_type: TokenType | None = None,
) -> Fst:
    """`string_map` of a file whose cells are parted by tabs, and in which `#` begins a comment."""
    tokens = [_tokens.native(input_token_type), _tokens.native(output_token_type)]
    return made(_native.Fst.string_file(filename, is_log(arc_type), tokens))


def cdrewrite(
    tau: FstLike,
    l: FstLike,
    r: FstLike,
    sigma_star: FstLike,
    direction: str = "ltr",
    mode: str = "obl",
) -> Fst:
    """The rule that rewrites as `tau` does between `l` and `r`, in which "[BOS]" and "[EOS]" are the string's ends."""
    direction, is_optional = (
        one_of("direction", direction, "ltr rtl sim"),
        one_of("mode", mode, "obl opt") == "opt",
    )
    change, *others = all_compiled(tau, l, r, sigma_star)
    return made(
        change._core.cdrewrite([it._core for it in others], direction, is_optional), others[-1]._tables
    )


def leniently_compose(
    mu: FstLike, nu: FstLike, sigma_star: FstLike, compose_filter: str = "auto", connect: bool = True
) -> Fst:
    """The composition of two, and the first alone for the inputs to which that gives nothing."""
    first, second, strings = all_compiled(mu, nu, sigma_star)
    strict = product("compose", first, second, compose_filter, connect)
    return priority_union(strict, first, strings)


def priority_union(q: FstLike, r: FstLike, sigma: FstLike) -> Fst:
    """The first transducer, and the second for those strings of `sigma` that the first does not read."""
    first, second, strings = all_compiled(q, r, sigma)
    domain = made(first._core.project(False).arcmap("scale", 0.0))
    return first | difference(strings, domain) @ second


def replace(
    pairs: Iterable[tuple[int, FstLike]],
    call_arc_labeling: str = "input",
    return_arc_labeling: str = "neither",
    epsilon_on_replace: bool = False,
    return_label: int = 0,
) -> Fst:
    """The first transducer, in which each arc that writes the label of a pair is replaced by that pair's."""

    def sides(name: str, word: str) -> list[bool]:
        one_of(name, word, "neither input output both")
        return [word in (side, "both") and not epsilon_on_replace for side in ("input", "output")]

    given = list(pairs)
    fsts = all_compiled(*(fst for _, fst in given))
    parts = [(natural("a label", label), fst) for (label, _), fst in zip(given, fsts, strict=True)]
    returns = [
        natural("a label", return_label) * it for it in sides("return_arc_labeling", return_arc_labeling)
    ]
    keeps = sides("call_arc_labeling", call_arc_labeling)
    core = _native.Fst.replace([(label, fst._core) for label, fst in parts], keeps, returns)
    return made(core, parts[0][1]._tables)
