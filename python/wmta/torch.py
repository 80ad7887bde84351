"""The total of a join as a function that PyTorch can differentiate. Only this module needs PyTorch.

>>> import torch, wmta.torch
>>> costs = torch.ones(1, 2, 2, requires_grad=True)
>>> batch = wmta.torch.Scores(costs, "-a")
>>> loss = wmta.torch.total(batch, wmta.ctc("-a", semiring="log"), join="x, x y", where={"y": ["a"]})
>>> loss.sum().backward()
>>> costs.grad[0, :, 1]
tensor([0.6667, 0.6667])
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import torch

from . import _gradients, _scores
from ._arguments import checked
from ._errors import ArgumentError
from ._machine import Machine
from ._operands import Operand
from ._running import settings
from ._values import EachTokens, Limits

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Scores", "Weighted", "total"]


@dataclass(frozen=True, eq=False)
class Scores:
    """A tensor of `costs` by item, frame and symbol. `lengths` says how many frames each item has."""

    costs: torch.Tensor
    symbols: Sequence[str] | None = None
    lengths: Sequence[int] | torch.Tensor | None = None

    def _items(self) -> list[Operand]:
        if self.costs.ndim != 3:
            raise ArgumentError(f"a batch has costs by item, frame and symbol, not {tuple(self.costs.shape)}")
        count, frames, _ = self.costs.shape
        lengths = [frames] * count if self.lengths is None else torch.as_tensor(self.lengths).tolist()
        if len(lengths) != count or not all(type(it) is int and 0 <= it <= frames for it in lengths):
            raise ArgumentError(f"lengths has an integer up to {frames} for each of the {count} items")
        each = zip(self.costs.detach(), lengths, strict=True)
        return [_scores.Scores(item[:length], self.symbols) for item, length in each]


@dataclass(frozen=True, eq=False)
class Weighted:
    """A machine whose arcs have these finite `costs`, in the order of `arcs()`, in place of their own."""

    machine: Machine
    costs: torch.Tensor

    def _operand(self) -> Machine:
        return self.machine.with_costs(self.costs.detach().cpu().double().numpy())


class _Total(torch.autograd.Function):  # type: ignore[misc]
    """The derivatives are found with the totals, so the way back only scales them."""

    @staticmethod
    def forward(context: Any, totals: torch.Tensor, slopes: list[torch.Tensor], *costs: torch.Tensor) -> Any:
        context.slopes, context.shapes = slopes, [it.shape for it in costs]
        return totals.clone()

    @staticmethod
    @torch.autograd.function.once_differentiable  # type: ignore[untyped-decorator]
    def backward(context: Any, of_totals: torch.Tensor) -> Any:
        scaled = [own * of_totals.to(own).reshape(-1, *[1] * (own.ndim - 1)) for own in context.slopes]
        if not of_totals.isfinite().all():
            # An item without a path has no slope, whatever its infinite loss has become.
            scaled = [it.where(own != 0, 0) for it, own in zip(scaled, context.slopes, strict=True)]
        return (
            None,
            None,
            *[own.sum_to_size(shape) for own, shape in zip(scaled, context.shapes, strict=True)],
        )


@checked
def total(
    *machines: Scores | Weighted | Operand | Sequence[Operand],
    join: str | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    tokens: EachTokens = None,
    phi: str | None = None,
    rho: str | None = None,
    sigma: str | None = None,
    **limits: Unpack[Limits],
) -> torch.Tensor:
    """The total cost of the machines' composition or `join` for each item of a batch, on every core.

    An operand or a text of `where` serves all items, and a list has one for each. The result is differentiable by the
    costs of each `Scores` and `Weighted`. Log weights sum over all paths, and tropical ones take the best. An item without
    a path costs infinity, and has the gradient 0.
    """
    learnt = [(at, it.costs) for at, it in enumerate(machines) if isinstance(it, Scores | Weighted)]
    if not all(costs.is_floating_point() for _, costs in learnt):
        raise ArgumentError("costs are a tensor of floating-point numbers")
    given: list[Any] = [
        it._items() if isinstance(it, Scores) else it._operand() if isinstance(it, Weighted) else it
        for it in machines
    ]
    operands = (it for own in given for it in (own if _is_list(own) else [own]))
    if any(isinstance(it, _scores.Scores) and it._is_detached for it in operands):
        raise ArgumentError("wmta.Scores copies a tensor, which then gets no gradient; use wmta.torch.Scores")
    texts: list[Any] = list((where or {}).values())
    sizes = {len(it) for it in given + texts if _is_list(it)}
    if len(sizes) > 1:
        raise ArgumentError(f"the batch has {min(sizes)} items in one place, and {max(sizes)} in another")
    jobs = [
        ([_item(it, at) for it in given], {name: _item(it, at) for name, it in (where or {}).items()})
        for at in range(max(sizes, default=1))
    ]
    found = _gradients.of_all(jobs, join, tokens, (phi, rho, sigma), settings(limits))
    slopes = []
    for operand, costs in learnt:
        slopes.append(costs.new_zeros((len(found), *costs.shape[costs.ndim == 3 :])))
        for slope, item in zip(slopes[-1], found, strict=True):
            slope[: len(item.operands[operand])] = torch.from_numpy(item.operands[operand])
    totals = torch.tensor([item.total for item in found], dtype=torch.float64)
    tensors = [it for _, it in learnt]
    if tensors:
        kind = functools.reduce(torch.promote_types, (it.dtype for it in tensors))
        totals = totals.to(tensors[0].device, kind)
    return _Total.apply(totals, slopes, *tensors)


def _is_list(value: Any) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str)


def _item(value: Any, at: int) -> Any:
    return value[at] if _is_list(value) else value
