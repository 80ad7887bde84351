"""Weights and arcs."""

from __future__ import annotations

import math
import struct
from typing import TypeAlias, Union

from .. import _native
from ._errors import FstBadWeightError, FstOpError, natural, one_of, refuse

WeightLike: TypeAlias = Union["Weight", str, int, float]
# The target of an arc that has none yet.
_NOWHERE = 2**32 - 1


def is_log(arc_type: str | None) -> bool:
    if arc_type == "log64":
        refuse("the arc type log64")
    return one_of("arc_type", arc_type or "standard", "standard log") == "log"


def weight_type(log: bool) -> str:
    return "log" if log else "tropical"


def number(weight: WeightLike) -> float:
    try:
        return weight._cost if isinstance(weight, Weight) else float(weight)
    except (TypeError, ValueError, OverflowError):
        raise FstBadWeightError(f"a weight is a number, not {weight!r}") from None


def cost(weight: WeightLike | None, log: bool) -> float:
    """The number of a weight that is to stand in a transducer. `None` is the semiring's one."""
    if weight is None:
        return 0.0
    if isinstance(weight, Weight) and weight._type != weight_type(log):
        raise FstOpError(f"a {weight._type} weight cannot stand among {weight_type(log)} ones")
    if not (found := number(weight)) > -math.inf:
        raise FstBadWeightError(f"{weight} is no weight of the {weight_type(log)} semiring")
    return found + 0.0


def shown(cost: float, digits: int = 9) -> str:
    """As OpenFst prints a weight, in single precision."""
    try:
        [single] = struct.unpack("f", struct.pack("f", cost))
    except OverflowError:
        single = cost * math.inf
    return f"{single:.{digits}g}".replace("inf", "Infinity").replace("nan", "BadNumber")


class Weight:
    """A cost in the "tropical" or the "log" semiring."""

    __slots__ = ("_cost", "_type")

    def __init__(self, weight_type: str, weight: WeightLike) -> None:
        if weight_type == "log64":
            refuse("the weight type log64")
        self._type: str = one_of("weight_type", weight_type, "tropical log")
        self._cost: float = number(weight)

    @classmethod
    def zero(cls, weight_type: str) -> Weight:
        return cls(weight_type, math.inf)

    @classmethod
    def one(cls, weight_type: str) -> Weight:
        return cls(weight_type, 0.0)

    @classmethod
    def no_weight(cls, weight_type: str) -> Weight:
        return cls(weight_type, math.nan)

    def copy(self) -> Weight:
        return Weight(self._type, self._cost)

    def member(self) -> bool:
        return self._cost > -math.inf

    def type(self) -> str:
        return self._type

    def to_string(self) -> str:
        return shown(self._cost)

    def __str__(self) -> str:
        return shown(self._cost)

    def __float__(self) -> float:
        return float(shown(self._cost).replace("BadNumber", "nan"))

    def __repr__(self) -> str:
        return f"<{self._type} Weight {self} at {id(self):#x}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Weight):
            raise TypeError(f"a Weight is compared with a Weight, not with {other!r}; see float()")
        return self._type == other._type and float(self) == float(other)


def _costs(lhs: Weight, rhs: Weight) -> tuple[float, float]:
    if lhs._type != rhs._type:
        raise FstOpError(f"one weight is {lhs._type} and the other {rhs._type}")
    return lhs._cost, rhs._cost


def _member(weight_type: str, cost: float) -> Weight:
    if not cost > -math.inf:
        raise FstBadWeightError(f"the result is no weight of the {weight_type} semiring")
    return Weight(weight_type, cost)


def plus(lhs: Weight, rhs: Weight) -> Weight:
    """Their ⊕."""
    return _member(lhs._type, _native.Fst.plus(lhs._type == "log", *_costs(lhs, rhs)))


def times(lhs: Weight, rhs: Weight) -> Weight:
    """Their ⊗."""
    return _member(lhs._type, sum(_costs(lhs, rhs)))


def divide(lhs: Weight, rhs: Weight) -> Weight:
    """The weight that the second must be multiplied by to give the first."""
    first, second = _costs(lhs, rhs)
    return _member(lhs._type, first - second)


def power(lhs: Weight, rhs: float) -> Weight:
    """A weight multiplied by itself so many times."""
    return _member(lhs._type, lhs._cost * rhs if rhs else 0.0)


class Arc:
    """Two labels, a weight and the state that they lead to."""

    __slots__ = ("_weight", "ilabel", "nextstate", "olabel")

    def __init__(self, ilabel: int, olabel: int, weight: WeightLike | None, nextstate: int) -> None:
        self.ilabel, self.olabel, self.nextstate = ilabel, olabel, nextstate
        self.weight = weight

    @property
    def weight(self) -> Weight:
        return self._weight

    @weight.setter
    def weight(self, weight: WeightLike | None) -> None:
        self._weight = weight if isinstance(weight, Weight) else Weight("tropical", weight or 0.0)

    def copy(self) -> Arc:
        return Arc(self.ilabel, self.olabel, self._weight, self.nextstate)

    def __repr__(self) -> str:
        return f"<Arc at {id(self):#x}>"


def arc_of(arc: tuple[int, int, float, int], log: bool) -> Arc:
    return Arc(arc[0], arc[1], Weight(weight_type(log), arc[2]), -1 if arc[3] == _NOWHERE else arc[3])


def tuple_of(arc: Arc, log: bool) -> tuple[int, int, float, int]:
    labels = natural("a label", arc.ilabel), natural("a label", arc.olabel)
    return (
        *labels,
        cost(arc.weight, log),
        _NOWHERE if arc.nextstate == -1 else natural("a state", arc.nextstate),
    )
