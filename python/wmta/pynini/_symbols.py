"""Symbol tables."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar, overload

from .. import _native
from ._errors import FstArgError, FstIOError, FstOpError, natural, refuse

if TYPE_CHECKING:
    from ._states import States

NO_SYMBOL = -1
Parsed = TypeVar("Parsed")
Filename: TypeAlias = str | os.PathLike[str]
Entries: TypeAlias = tuple[str, list[tuple[int, str]]]


def parsed(source: Filename, parse: Callable[[bytes], Parsed]) -> Parsed:
    """What a file holds. An error names it."""
    try:
        return parse(Path(source).read_bytes())
    except OSError as error:
        raise FstIOError(f"{os.fspath(source)}: {error.strerror or error}") from None


def write_bytes(target: Filename, data: bytes) -> None:
    try:
        Path(target).write_bytes(data)
    except OSError as error:
        raise FstIOError(f"{os.fspath(target)}: {error.strerror}") from error


class SymbolTableView:
    """Names for labels, which can only be read."""

    def __init__(self, name: str = "<unspecified>") -> None:
        self._name, self._available, self._is_lent = name, 0, False
        self._keys: dict[str, int] = {}
        self._symbols: dict[int, str] = {}

    def name(self) -> str:
        return self._name

    def available_key(self) -> int:
        return self._available

    def num_symbols(self) -> int:
        return len(self._keys)

    def get_nth_key(self, pos: int) -> int:
        return list(self._keys.values())[pos] if 0 <= pos < len(self._keys) else NO_SYMBOL

    @overload
    def find(self, key: str) -> int: ...
    @overload
    def find(self, key: int) -> str: ...
    def find(self, key: str | int) -> int | str:
        """The label of a name, or `NO_SYMBOL`; or the name of a label, or ""."""
        return self._keys.get(key, NO_SYMBOL) if isinstance(key, str) else self._symbols.get(key, "")

    def member(self, key: str | int) -> bool:
        return key in (self._keys if isinstance(key, str) else self._symbols)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return iter([(key, symbol) for symbol, key in self._keys.items()])

    def copy(self) -> SymbolTable:
        table = SymbolTable(self._name)
        table._keys, table._symbols, table._available = dict(self._keys), dict(self._symbols), self._available
        return table

    def __copy__(self) -> SymbolTable:
        return self.copy()

    def checksum(self) -> bytes:
        return hashlib.sha256(repr(list(self._keys)).encode()).digest()

    def labeled_checksum(self) -> bytes:
        return hashlib.sha256(repr(sorted(self)).encode()).digest()

    def write_to_string(self) -> bytes:
        return _native.symbols_bytes((self._name, list(self)))

    def write(self, source: Filename) -> None:
        write_bytes(source, self.write_to_string())

    def write_text(self, source: Filename) -> None:
        write_bytes(source, "".join(f"{symbol}\t{key}\n" for key, symbol in self).encode())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._name!r} at {id(self):#x}>"


class SymbolTable(SymbolTableView):
    """Names for labels."""

    @classmethod
    def read(cls, source: Filename) -> SymbolTable:
        return table_of(parsed(source, lambda data: _native.read_symbols(data, False)))

    @classmethod
    def read_text(cls, source: Filename, allow_negative_labels: bool = False) -> SymbolTable:
        if allow_negative_labels:
            refuse("negative labels")
        _, entries = parsed(source, lambda data: _native.read_symbols(data, True))
        return table_of((os.fspath(source), [(key, symbol.strip(" ") or symbol) for key, symbol in entries]))

    @classmethod
    def read_fst(cls, source: Filename, input_table: bool) -> SymbolTable:
        [(_, _, tables)] = parsed(source, lambda data: _native.read_fsts(data, False))
        if (entries := tables[not input_table]) is None:
            raise FstIOError(f"{os.fspath(source)} has no such symbol table")
        return table_of(entries)

    def add_symbol(self, symbol: str, key: int = NO_SYMBOL) -> int:
        """The label of a name, which is `key` or the next free one if the name is new."""
        if symbol not in self._keys:
            key = self._keys[symbol] = natural("a label", self._available if key == NO_SYMBOL else key)
            self._symbols.setdefault(key, symbol)
            self._available = max(self._available, key + 1)
        return self._keys[symbol]

    def add_table(self, symbols: SymbolTableView) -> None:
        for _, symbol in symbols:
            self.add_symbol(symbol)

    def set_name(self, new_name: str) -> None:
        self._name = new_name


def table_of(entries: tuple[str, Iterable[tuple[int, str]]]) -> SymbolTable:
    table = SymbolTable(entries[0])
    for key, symbol in entries[1]:
        table.add_symbol(symbol, key)
    return table


def generated_symbols() -> SymbolTableView:
    """The names that have stood in square brackets in this process, with their labels."""
    return table_of(("**Generated symbols", [(0, "<epsilon>"), *_native.generated_symbols()]))


def compact_symbol_table(symbols: SymbolTableView) -> SymbolTable:
    """The same names in the order of their labels, which become 0, 1, 2 and so on."""
    return table_of((symbols.name() + "_compact", enumerate(symbol for _, symbol in sorted(symbols))))


def merge_symbol_table(lhs: SymbolTableView, rhs: SymbolTableView) -> SymbolTable:
    """The first table, with the second's further names under their own labels where those are free."""
    merged = lhs.copy()
    merged.set_name(f"merge_{lhs.name()}_{rhs.name()}")
    for key, symbol in rhs:
        if not merged.member(key):
            merged.add_symbol(symbol, key)
    merged.add_table(rhs)
    return merged


def agreed(first: SymbolTable | None, second: SymbolTable | None) -> None:
    """Check that the tables of two tapes that meet are the same, if both have one."""
    if first is not None and second is not None and first is not second and first._keys != second._keys:
        raise FstOpError(f"the symbol tables {first.name()!r} and {second.name()!r} differ")


def relabelling(
    fst: States, is_output: bool, old: SymbolTableView | None, new: SymbolTableView | None, unknown: str
) -> list[tuple[int, int]]:
    """The new label of each that a side has."""
    if new is None:
        return []
    if (old := old or fst._tables[is_output]) is None:
        raise FstArgError("relabelling needs the old symbol table, and the transducer has none")
    pairs = [(key, new._keys.get(symbol, new.find(unknown) if unknown else NO_SYMBOL)) for key, symbol in old]
    for key in {key for key, label in pairs if label == NO_SYMBOL} & {*fst._core.labels(is_output)}:
        raise FstOpError(f"the new symbol table has no {old.find(key)!r}")
    return [pair for pair in pairs if pair[1] != NO_SYMBOL]
