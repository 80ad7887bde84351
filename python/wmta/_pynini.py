"""Machines to and from Pynini, as OpenFst's bytes in memory."""

from __future__ import annotations

import importlib
from typing import Any

from . import _native
from ._errors import ArgumentError, Error
from ._running import variant


def with_generated_symbols(core: _native.Machine) -> _native.Machine:
    """Pynini numbers a symbol such as `[PL]` when it first meets it, so only this process knows the names."""
    generated = importlib.import_module("pynini").generated_symbols()
    return core.with_generated_symbols([(label, name) for label, name in generated if label])


def fst_of(core: _native.Machine, token_type: str) -> Any:
    """An `Fst` whose labels are named by its symbol tables, or are bytes or code points."""
    variant("token_type", token_type, "byte utf8 symbol")
    pynini = importlib.import_module("pynini")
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
