"""A transducer as AT&T text, and as Graphviz's."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterator, Sequence

from .. import _native
from ._errors import FstOpError
from ._symbols import SymbolTableView
from ._weights import shown

Tables = Sequence[SymbolTableView | None]


def _namer(table: SymbolTableView | None, missing: str) -> Callable[[int], str]:
    def name(label: int) -> str:
        if table is None:
            return str(label)
        if not table.member(label) and not missing:
            raise FstOpError(f"the symbol table has no label {label}; missing_sym names such labels")
        return table.find(label) if table.member(label) else missing

    return name


def _start_first(core: _native.Fst) -> list[int]:
    start = core.start()
    return [] if start is None else sorted(range(core.state_count()), key=lambda state: state != start)


def lines(core: _native.Fst, tables: Tables, acceptor: bool, shows_one: bool, missing: str) -> Iterator[str]:
    """`tables` name the inputs, the outputs and the states."""
    input_name, output_name, state_name = (_namer(table, missing) for table in tables)

    def line(fields: list[str], cost: float) -> str:
        return "\t".join([*fields, shown(cost, 6)] if cost or shows_one else fields) + "\n"

    for state in _start_first(core):
        arcs = core.arcs(state)
        for ilabel, olabel, cost, target in arcs:
            labels = [input_name(ilabel)] if acceptor else [input_name(ilabel), output_name(olabel)]
            yield line([state_name(state), state_name(target), *labels], cost)
        if core.final_cost(state) < math.inf or not arcs:
            yield line([state_name(state)], core.final_cost(state))


def statements(
    core: _native.Fst, tables: Tables, acceptor: bool, weight: Callable[[float], str]
) -> Iterator[str]:
    """A node for each state and an edge for each arc. `weight` gives what follows a label."""
    input_name, output_name, state_name = (_namer(table, "") for table in tables)
    for state in _start_first(core):
        is_final = (last := core.final_cost(state)) < math.inf
        label = quoted(state_name(state) + (weight(last) if is_final else ""))
        shape, style = "doublecircle" if is_final else "circle", "bold" if state == core.start() else "solid"
        yield f"{state} [label = {label}, shape = {shape}, style = {style}];"
        for ilabel, olabel, cost, target in core.arcs(state):
            labels = input_name(ilabel) + ("" if acceptor else f":{output_name(olabel)}")
            yield f"{state} -> {target} [label = {quoted(labels + weight(cost))}];"


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
