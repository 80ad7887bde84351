"""What becomes of a word in a grammar's stages, or under two-level rules."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from ._display import paragraph, table
from ._values import Weight


@dataclass(frozen=True)
class PairTest:
    """Some pairs, and each rule that rejects them with the place of the pair at which it does."""

    pairs: tuple[str, ...]
    rejections: tuple[tuple[str, int], ...]

    def __bool__(self) -> bool:
        return not self.rejections


@dataclass(frozen=True)
class Derivation:
    """The name and the string of each stage that changed something, and the weight of the whole."""

    stages: tuple[tuple[str, str], ...]
    weight: Weight


@dataclass(frozen=True)
class Trace:
    """The derivations of a text. Without any, `lost_at` is the stage that accepts none of the `forms` that reach it.

    Under two-level rules, `near` has instead the forms that break the fewest, each with the test of its pairs.
    """

    text: str
    derivations: tuple[Derivation, ...]
    lost_at: str | None = None
    forms: tuple[str, ...] = ()
    near: tuple[tuple[str, PairTest], ...] | None = None

    def __bool__(self) -> bool:
        return bool(self.derivations)

    def _repr_html_(self) -> str:
        if self.near is not None:
            rows = [
                (form, " ".join(test.pairs), rule) for form, test in self.near for rule, _ in test.rejections
            ]
            return table(["nearly", "pairs", "rejected by"], rows, f"{self.text} has no derivation")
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


def pair_test_of(test: dict[str, Any]) -> PairTest:
    return PairTest(tuple(test["pairs"]), tuple((it["rule"], it["position"]) for it in test["rejections"]))


def trace_of(text: str, printed: bytes, semiring: str) -> Trace:
    lines = [json.loads(line) for line in printed.splitlines()]
    if lines[0]["stages"] is None:
        lost = lines[0]["lost"] or {}
        near = (
            tuple((it["text"], pair_test_of(it["test"])) for it in lost["near"]) if "near" in lost else None
        )
        return Trace(text, (), lost.get("stage"), tuple(lost.get("forms", ())), near)
    number = {"boolean": bool, "natural": int}.get(semiring, float)
    stages = [tuple((stage["name"], stage["text"]) for stage in it["stages"]) for it in lines]
    return Trace(text, tuple(map(Derivation, stages, (number(it["weight"]) for it in lines))))
