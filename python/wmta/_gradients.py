"""The derivatives of a join's total."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import checked
from ._operands import Operand, operands
from ._operations import joining
from ._running import Settings, Special, operation, settings, special
from ._scores import Scores, array
from ._values import EachTokens, Limits

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class Gradients:
    """The `total` cost of a join, and for each operand an array of its derivatives.

    That in `operands` has the shape of a `Scores`, or follows a machine's `arcs()`. Those in `finals` and `initials` have
    an entry for each state of a machine.
    """

    total: float
    operands: list[Any]
    finals: list[Any]
    initials: list[Any]


def of_all(
    jobs: Sequence[tuple[Sequence[Operand], Mapping[str, str] | None]],
    join: str | None,
    tokens: EachTokens,
    symbols: Special,
    limits: Settings,
) -> list[Gradients]:
    """For each list of operands with its fixed names, on every core."""

    def work(where: Mapping[str, str] | None) -> _native.Operation:
        options = joining(join, where, tokens, None, False, "auto")
        return operation("Gradients", {"join": options, "special": special(symbols)})

    def shaped(given: Sequence[Operand], total: float, each: list[list[bytearray]]) -> Gradients:
        arcs, finals, initials = ([array(own[part]) for own in each] for part in range(3))
        pairs = zip(arcs, given, strict=True)
        arcs = [own.reshape(it.shape) if isinstance(it, Scores) else own for own, it in pairs]
        return Gradients(total, arcs, finals, initials)

    found = _native.gradients([(work(where), operands(given)) for given, where in jobs], limits)
    return [shaped(given, *own) for (given, _), own in zip(jobs, found, strict=True)]


@checked
def gradients(
    *machines: Operand,
    join: str | None = None,
    where: Mapping[str, str] | None = None,
    tokens: EachTokens = None,
    phi: str | None = None,
    rho: str | None = None,
    sigma: str | None = None,
    plan: bool = False,
    **limits: Unpack[Limits],
) -> Gradients:
    """The total cost of the machines' composition or `join`, and its derivative by each of their costs. It needs NumPy.

    A derivative is how often a path is expected to pay that cost; in the tropical semiring, how often a best path does.

    >>> scores, topology = wmta.Scores([[1, 1], [1, 1]], "-a"), wmta.ctc("-a", semiring="log")
    >>> wmta.gradients(scores, topology, join="x, x y", where={"y": "a"}).operands[0].round(2).tolist()
    [[0.33, 0.67], [0.33, 0.67]]
    """
    return of_all([(machines, where)], join, tokens, (phi, rho, sigma), settings(limits, plan=plan))[0]
