"""From keyword arguments to a native operation, and running it."""

from __future__ import annotations

import json
import math
import operator
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Real
from typing import Any, TypeAlias

from . import _native
from ._display import Steps
from ._errors import ArgumentError
from ._rows import each
from ._values import EachTokens, Limits

Settings: TypeAlias = tuple[int | None, int | None, bool, bool] | None
Beam: TypeAlias = tuple[float | None, int | None]
Special: TypeAlias = tuple[str | None, str | None, str | None]

_steps: ContextVar[Steps | None] = ContextVar("steps", default=None)


@contextmanager
def explain() -> Iterator[Steps]:
    """Keep the steps of each composition, join, cross product and intersection within a block.

    It is for small machines: a result of more than 500 states is then an error.

    >>> with wmta.explain() as steps:
    ...     result = wmta.compile("a:b") @ wmta.compile("b:c")
    >>> "a:c" in str(steps)
    True
    """
    steps = Steps()
    token = _steps.set(steps)
    try:
        yield steps
    finally:
        _steps.reset(token)


def whole(name: str, number: int, least: int = 0) -> int:
    """An argument that counts something."""
    try:
        if least <= operator.index(number) < 2**64:
            return operator.index(number)
    except TypeError:
        pass
    raise ArgumentError(f"{name} is a whole number of {least} or more, not {number!r}")


def optional(name: str, number: int | None) -> int | None:
    return None if number is None else whole(name, number)


def settings(limits: Limits, normalize: bool = True, plan: bool = False) -> Settings:
    if not limits and normalize and not plan:
        return None
    for name in limits.keys() - {"max_states", "max_arcs"}:
        raise ArgumentError(f"there is no argument {name!r}")
    return (
        optional("max_states", limits.get("max_states")),
        optional("max_arcs", limits.get("max_arcs")),
        normalize,
        plan,
    )


def variant(name: str, word: str, words: str) -> str:
    """What the native side calls one of some words, as "TwoWay" for "two-way"."""
    if word not in words.split():
        raise ArgumentError(f"{name} is one of {', '.join(map(repr, words.split()))}, not {word!r}")
    return word.title().replace("-", "")


def cost(name: str, number: float | None) -> float | None:
    """JSON has no infinity, so the greatest float stands for it."""
    if number is not None and not (isinstance(number, Real) and number >= 0):
        raise ArgumentError(f"{name} is a number of 0 or more, not {number!r}")
    return None if number is None else min(float(number), 1.7e308)


def finite(name: str, number: float | None) -> float | None:
    if number is not None and not (isinstance(number, Real) and math.isfinite(number)):
        raise ArgumentError(f"{name} is a finite number, not {number!r}")
    return None if number is None else float(number)


def beam_options(beam: Beam) -> dict[str, Any]:
    width, active = beam
    return {
        "beam": cost("beam", width),
        "max_active": None if active is None else whole("max_active", active, 1),
    }


def special(symbols: Special) -> dict[str, str | None]:
    return dict(zip(("phi", "rho", "sigma"), symbols, strict=True))


def tokens_option(tokens: EachTokens) -> list[str]:
    return [variant("tokens", word, "chars words bytes") for word in each(tokens)]


def join_options(
    pattern: str,
    where: Mapping[str, str] | None,
    tokens: EachTokens,
    max_delay: int | None,
    allow_partial: bool,
    search: str = "auto",
) -> dict[str, Any]:
    return {
        "pattern": pattern,
        "given": list((where or {}).items()),
        "tokens": tokens_option(tokens),
        "search": variant("search", search, "auto best-first sweep factors trellis depth-first"),
        "max_delay": optional("max_delay", max_delay),
        "allow_partial": allow_partial,
    }


def _plain_value(value: Any) -> Any:
    if not hasattr(value, "item"):
        raise ArgumentError(f"{value!r} is of no use as an option")
    return value.item()


def operation(name: str, options: object = None) -> _native.Operation:
    return _native.Operation(json.dumps(name if options is None else {name: options}, default=_plain_value))


@cache
def plain(name: str) -> _native.Operation:
    """An operation without options."""
    return operation(name)


def run(
    work: _native.Operation,
    cores: Iterable[_native.Machine | _native.Rules | _native.Scores],
    limits: Limits,
    plan: bool = False,
) -> Any:
    return work.run(list(cores), settings(limits, plan=plan) if limits or plan else None, _steps.get())
