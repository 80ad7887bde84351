"""What a composition, a join or a search works on."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from . import _native
from ._machine import Machine, cores
from ._scores import Scores
from ._two_level import Rules

Operand: TypeAlias = Machine | Rules | Scores
Core: TypeAlias = _native.Machine | _native.Rules | _native.Scores


def operands(given: Iterable[object]) -> list[Core]:
    return [it._core if isinstance(it, Rules | Scores) else cores([it])[0] for it in given]
