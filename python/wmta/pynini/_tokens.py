"""Token types: how strings become labels, and labels strings."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ContextDecorator
from typing import Literal, TypeAlias

from ._errors import FstArgError, FstOpError
from ._symbols import SymbolTableView

TokenType: TypeAlias = SymbolTableView | Literal["byte", "utf8"]

# As in Pynini, all threads share it.
_defaults: list[TokenType] = ["byte"]


def resolved(token_type: TokenType | None) -> TokenType:
    if token_type is None:
        return _defaults[-1]
    if token_type in ("byte", "utf8") or isinstance(token_type, SymbolTableView):
        return token_type
    raise FstArgError(f'a token type is "byte", "utf8" or a SymbolTable, not {token_type!r}')


class default_token_type(ContextDecorator):
    """Within a block, or a function that it decorates, use this token type wherever none is given."""

    def __init__(self, token_type: TokenType) -> None:
        self._token_type = resolved(token_type)

    def __enter__(self) -> None:
        _defaults.append(self._token_type)

    def __exit__(self, *_: object) -> None:
        _defaults.pop()


def native(token_type: TokenType | None) -> bool | dict[str, int]:
    found = resolved(token_type)
    return found == "utf8" if isinstance(found, str) else found._keys


def decoded(labels: Iterable[int], token_type: TokenType) -> str:
    """The string of some labels, of which ε is left out."""
    symbols = list(filter(None, labels))
    if isinstance(token_type, SymbolTableView):
        try:
            return " ".join(token_type._symbols[label] for label in symbols)
        except KeyError as error:
            raise FstOpError(f"the symbol table has no label {error}") from None
    if (greatest := max(symbols, default=0)) > (0xFF if token_type == "byte" else 0x10FFFF):
        raise FstOpError(f"the label {greatest} has no text as {token_type!r}; give another token_type")
    return bytes(symbols).decode() if token_type == "byte" else "".join(map(chr, symbols))
