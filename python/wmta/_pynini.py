"""Machines to and from Pynini or `wmta.pynini`, as OpenFst's bytes in memory."""

from __future__ import annotations

import importlib
from typing import Any

from . import _native
from ._errors import ArgumentError, Error
from ._running import plain, run, variant


def with_generated_symbols(core: _native.Machine, fst: object) -> _native.Machine:
    """Pynini numbers a symbol such as `[PL]` when it first meets it, so only this process knows the names."""
    is_own = any(it.__module__.startswith("wmta.") for it in type(fst).__mro__)
    generated = importlib.import_module("wmta.pynini" if is_own else "pynini").generated_symbols()
    return core.with_generated_symbols([(label, name) for label, name in generated if label])


def fst_of(core: _native.Machine, token_type: str, library: str) -> Any:
    """An `Fst` whose labels are named by its symbol tables, or are bytes or code points."""
    variant("token_type", token_type, "byte utf8 symbol")
    if core.semiring not in ("tropical", "log"):
        raise ArgumentError(f"Pynini has no {core.semiring} weights; see to_semiring")
    core = run(plain("EliminateFlags"), [core], {}) if core.has_special_arcs else core
    pynini = importlib.import_module(library)
    if token_type == "symbol":
        return pynini.Fst.read_from_string(core.to_bytes("openfst"))
    if core.is_open:
        raise Error("Pynini has no unknown symbols; give the machine its alphabet with close()")
    try:
        spelt = core.spelt_out(token_type == "utf8")
    except Error as error:
        raise ArgumentError(f"{error}; use another token_type") from None
    fst = pynini.Fst.read_from_string(spelt.to_bytes("openfst"))

    def generated(table: Any) -> list[tuple[int, int]]:
        bracketed = [(label, name) for label, name in table or () if name[0] == "[" and name != "["]
        return [(label, next(iter(pynini.accep(name).arcs(0))).ilabel) for label, name in bracketed]

    inputs, outputs = generated(fst.input_symbols()), generated(fst.output_symbols())
    fst.set_input_symbols(None).set_output_symbols(None)
    return fst.relabel_pairs(inputs, outputs) if inputs or outputs else fst
