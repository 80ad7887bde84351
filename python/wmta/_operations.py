"""The operations on any number of machines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ._arguments import checked
from ._display import Tuples
from ._errors import ArgumentError
from ._machine import Machine, cores, with_texts
from ._operands import Core, Operand, operands
from ._running import beam_options, join_options, operation, plain, run, special
from ._searching import best_operation, best_options, compose_operation, total_operation
from ._values import EachTokens, Limits, Weight

if TYPE_CHECKING:
    from typing_extensions import Unpack

Search = Literal["auto", "best-first", "sweep", "factors", "trellis", "depth-first"]


def _chain(machines: Sequence[object]) -> list[Core]:
    return operands(with_texts(machines, in_chain=True))


@checked
def compose(
    *machines: Operand | str,
    strategy: Literal["combined", "lateral", "central", "pairwise"] = "combined",
    filter: Literal["sequence", "symmetric", "two-way", "two-way-mirrored", "unfiltered"] = "sequence",
    trim: bool = True,
    keep_tapes: bool = False,
    phi: str | None = None,
    rho: str | None = None,
    sigma: str | None = None,
    plan: bool = False,
    **limits: Unpack[Limits],
) -> Machine:
    """The composition of two or more machines, all at once. `keep_tapes` keeps each joined tape.

    >>> wmta.compose(*map(wmta.compile, ["a:b", "b:c", "c:d"]), keep_tapes=True).tuples()
    [Tuple(('a', 'b', 'c', 'd'), 0.0)]
    """
    work = compose_operation(strategy, filter, trim, keep_tapes, (phi, rho, sigma))
    return Machine(run(work, _chain(machines), limits, plan))


@checked
def join(
    pattern: str,
    *machines: Operand,
    where: Mapping[str, str] | None = None,
    tokens: EachTokens = None,
    beam: float | None = None,
    max_active: int | None = None,
    max_delay: int | None = None,
    allow_partial: bool = False,
    phi: str | None = None,
    rho: str | None = None,
    sigma: str | None = None,
    plan: bool = False,
    **limits: Unpack[Limits],
) -> Machine:
    """The tuples that satisfy several machines at once.

    The pattern names the tapes of each machine, and after `->` those of the result. Tapes with one name hold
    one string, and `where` fixes some to texts, which are cut as their tapes or `tokens` say. A result that is
    not proved exact raises `InexactError`, or with `allow_partial` gets a note. With `beam` or `max_active`, it is
    the lattice of the paths that such a search keeps.

    >>> french, german = wmta.compile("{cat}:{chat}"), wmta.compile("{cat}:{Katze}")
    >>> wmta.join("en fr, en de -> fr de", french, german).tuples()
    [Tuple(('chat', 'Katze'), 0.0)]
    """
    options = join_options(pattern, where, tokens, max_delay, allow_partial)
    work = operation(
        "Join", {**options, **beam_options((beam, max_active)), "special": special((phi, rho, sigma))}
    )
    return Machine(run(work, operands(machines), limits, plan))


@checked
def union(*machines: Machine | str, **limits: Unpack[Limits]) -> Machine:
    """The tuples of all machines. The weights of a shared tuple add up.

    >>> wmta.union(*map(wmta.compile, "abc")).best(5)[-1]
    Tuple(('c',), 0.0)
    """
    return Machine(run(plain("Union"), cores(with_texts(machines)), limits))


@checked
def concat(*machines: Machine | str, **limits: Unpack[Limits]) -> Machine:
    """A tuple of each machine in turn, tape by tape.

    >>> wmta.concat(*map(wmta.compile, "abc")).tuples()
    [Tuple(('abc',), 0.0)]
    """
    return Machine(run(plain("Concat"), cores(with_texts(machines)), limits))


def joining(
    pattern: str | None,
    where: Mapping[str, str] | None,
    tokens: EachTokens,
    max_delay: int | None,
    allow_partial: bool,
    search: str,
) -> dict[str, Any] | None:
    if pattern is not None:
        return join_options(pattern, where, tokens, max_delay, allow_partial, search)
    if where or tokens or max_delay is not None or allow_partial or search != "auto":
        raise ArgumentError("where, tokens, max_delay, allow_partial and search go with a pattern in join")
    return None


@checked
def best(
    *machines: Operand | str,
    n: int = 1,
    join: str | None = None,
    where: Mapping[str, str] | None = None,
    tokens: EachTokens = None,
    paths: bool = False,
    beam: float | None = None,
    max_active: int | None = None,
    search: Search = "auto",
    max_delay: int | None = None,
    allow_partial: bool = False,
    phi: str | None = None,
    rho: str | None = None,
    sigma: str | None = None,
    plan: bool = False,
    **limits: Unpack[Limits],
) -> Tuples:
    """The `n` best tuples of the machines' composition, or of their `join`, which is built only as far as needed.

    `plan` prints the operators that the planner has chosen, and `search` asks for one.

    >>> edits = wmta.compile("[? | [?:? | ?:0 | 0:?]::1]*")
    >>> words = {"x": "colour", "y": "couleur", "z": "colours"}
    >>> wmta.best(edits, edits, edits, join="m x, m y, m z -> m", where=words)
    [Tuple(('colour',), 3.0)]
    """
    options, symbols = joining(join, where, tokens, max_delay, allow_partial, search), (phi, rho, sigma)
    if options is None:
        return Tuples(
            run(best_operation(n, paths, beam, max_active, symbols), _chain(machines), limits, plan)
        )
    work = operation("Best", {**best_options(n, paths, (beam, max_active), symbols), "join": options})
    return Tuples(run(work, operands(machines), limits, plan))


@checked
def total(
    *machines: Operand | str,
    join: str | None = None,
    where: Mapping[str, str] | None = None,
    tokens: EachTokens = None,
    search: Search = "auto",
    max_delay: int | None = None,
    allow_partial: bool = False,
    phi: str | None = None,
    rho: str | None = None,
    sigma: str | None = None,
    plan: bool = False,
    **limits: Unpack[Limits],
) -> Weight:
    """The sum of all paths of the machines' composition, or of their `join`, which is not built first.

    >>> wmta.total(wmta.compile("{banana}", semiring="natural"), wmta.compile("$a", semiring="natural"))
    3
    """
    options, symbols = joining(join, where, tokens, max_delay, allow_partial, search), (phi, rho, sigma)
    work = (
        operation("Total", {"join": options, "special": special(symbols)})
        if options
        else total_operation(symbols)
    )
    weight: Weight = run(work, operands(machines) if options else _chain(machines), limits, plan)
    return weight
