"""Machines to and from Pynini, as OpenFst's bytes in memory."""

from __future__ import annotations

import importlib
import re
from typing import Any

from ._errors import ArgumentError, Error


def load(data: bytes, token_type: str, has_code_points: list[bool]) -> Any:
    """An `Fst` whose labels are named by its symbol tables, or are bytes or code points."""
    if token_type not in ("symbol", "byte", "utf8"):
        raise ArgumentError(f"token_type is 'symbol', 'byte' or 'utf8', not {token_type!r}")
    pynini = importlib.import_module("pynini")
    fst = pynini.Fst.read_from_string(data)
    tables = [fst.input_symbols(), fst.output_symbols()]
    # A tape without a table has bytes or code points already.
    own_types = ["utf8" if has_code_points[tape] else "byte" for tape in (0, -1)]
    if token_type == "symbol" or (tables == [None, None] and own_types == [token_type] * 2):
        return fst
    for side, name in enumerate(("ilabel", "olabel")):
        if tables[side] is None:
            labels = {getattr(arc, name) for state in fst.states() for arc in fst.arcs(state)}
            tables[side] = [
                (it, chr(it) if own_types[side] == "utf8" or it < 128 else f"<0x{it:02X}>") for it in labels
            ]
    codes = [_codes(table, token_type) for table in tables]
    one = pynini.Weight.one(fst.weight_type())
    for state in list(fst.states()):
        arcs = [arc.copy() for arc in fst.arcs(state)]
        fst.delete_arcs(state)
        for arc in arcs:
            upper, lower = (own[label] for own, label in zip(codes, (arc.ilabel, arc.olabel), strict=True))
            # A symbol of several codes becomes a chain of arcs.
            source, length = state, max(len(upper), len(lower))
            for at in range(length):
                target = arc.nextstate if at + 1 == length else fst.add_state()
                pair = [string[at] if at < len(string) else 0 for string in (upper, lower)]
                fst.add_arc(source, pynini.Arc(*pair, one if at else arc.weight, target))
                source = target
    return fst.set_input_symbols(None).set_output_symbols(None)


def _codes(table: Any, token_type: str) -> dict[int, list[int]]:
    codes = {0: [0]}
    for label, name in table:
        if label != 0:
            if name.startswith("@_") and name.endswith("_@"):
                raise Error("Pynini has no unknown symbols; give the machine its alphabet with close()")
            is_byte = re.fullmatch("<0x[89A-F][0-9A-F]>", name)
            if is_byte and token_type == "utf8":
                raise Error(
                    "the labels are bytes, of which a code point takes several; use token_type='byte'"
                )
            text = list(name.encode()) if token_type == "byte" else list(map(ord, name))
            codes[label] = [int(name[3:5], 16)] if is_byte else text
    return codes
