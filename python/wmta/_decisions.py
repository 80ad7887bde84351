"""Whether a machine has a property, and why not."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ._errors import InexactError

Property: TypeAlias = Literal["deterministic", "functional", "unambiguous", "sequential", "twins"]
Strings: TypeAlias = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Witness:
    """An input that shows why a machine lacks a property. Each string is a tuple of symbols, with one for each tape.

    Two paths read `input` and write `outputs`. For a drift, they then have cycles that read `repeated_input` and write
    `repeated_outputs`. `violation` is a word such as "two-outputs", and `text` says it all in a sentence.
    """

    text: str
    violation: str = field(repr=False)
    input: Strings = field(repr=False)
    outputs: tuple[Strings, Strings] = field(repr=False)
    repeated_input: Strings = field(repr=False)
    repeated_outputs: tuple[Strings, Strings] = field(repr=False)
    states: tuple[int, ...] = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Decision:
    """True if a machine has a property. If not, it has a `witness`."""

    witness: Witness | None

    def __bool__(self) -> bool:
        return self.witness is None


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def decision(text: str) -> Decision:
    """The decision that the native side has written as JSON."""
    answer = json.loads(text)
    if answer["holds"] is None:
        raise InexactError(f"cannot decide: {answer['reason']}")
    fields = {name: _frozen(value) for name, value in answer.get("witness", {}).items()}
    return Decision(Witness(**fields) if fields else None)
