"""OpenFst's archives."""

from __future__ import annotations

import bisect
import os
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from .. import _native
from ._errors import FstIOError, FstOpError, one_of, refuse
from ._fst import Fst, entry, of_entry
from ._symbols import Filename, parsed
from ._weights import is_log

if TYPE_CHECKING:
    from typing_extensions import Self

_TYPES = {2_125_656_924: "sttable", 5_656_924: "stlist"}


def _write(path: Path, fsts: dict[str, Fst], is_archive: bool) -> None:
    _native.write_fsts([entry(key, fst) for key, fst in fsts.items()], is_archive, path)


class Far:
    """An archive of transducers under keys, opened to be read ("r") or written ("w").

    One that is written becomes a file, whole or not at all, when it is closed or dropped.
    """

    def __init__(
        self, filename: Filename, mode: str = "r", arc_type: str = "standard", far_type: str = "default"
    ) -> None:
        self._name, self._mode = os.fspath(filename), one_of("mode", mode, "r w")
        self._fsts: dict[str, Fst] = {}
        self._keys: list[str] = []
        self._position = 0
        self._when_dropped: weakref.finalize[..., Far] | None = None
        if mode == "r":
            self._read()
            return
        if one_of("far_type", far_type, "default sttable stlist fst") == "stlist":
            refuse('writing far_type="stlist"')
        self._is_log, self._far_type = is_log(arc_type), far_type.replace("default", "sttable")
        self._path = Path(self._name).absolute()
        if not self._path.parent.is_dir():
            raise FstIOError(f"{self._name}: there is no such folder")

    def _read(self) -> None:
        magic, entries = parsed(self._name, lambda data: (data[:4], _native.read_fsts(data, True)))
        self._fsts = {key or self._name: of_entry(core, tables) for key, core, tables in entries}
        self._keys, self._far_type = list(self._fsts), _TYPES.get(int.from_bytes(magic, "little"), "fst")
        self._is_log = any(core.is_log for _, core, _ in entries)

    def _needs(self, mode: str) -> None:
        if self._mode != mode:
            states = {"r": "open for reading", "w": "open for writing", "c": "closed"}
            raise FstOpError(f"{self._name} is {states[self._mode]}")

    def name(self) -> str:
        return self._name

    def mode(self) -> str:
        return self._mode

    def arc_type(self) -> str:
        return "log" if self._is_log else "standard"

    def far_type(self) -> str:
        return self._far_type

    def error(self) -> bool:
        """Always false, since a failure raises an exception."""
        return False

    def closed(self) -> bool:
        return self._mode == "c"

    def close(self) -> None:
        if self._end() == "w":
            _write(self._path, self._fsts, self._far_type != "fst")

    def _end(self) -> str:
        """Close it without writing, and tell its last mode."""
        if self._when_dropped is not None:
            self._when_dropped.detach()
        mode, self._mode = self._mode, "c"
        return mode

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure is not None:
            self._end()
        self.close()

    def add(self, key: str, fst: Fst) -> None:
        self._needs("w")
        if not isinstance(fst, Fst):
            raise TypeError(f"an archive holds an Fst, not a {type(fst).__name__}; see accep")
        if not key or "\0" in key or key in self._fsts:
            raise FstOpError(f"the key {key!r} is empty, has a zero byte, or is in the archive already")
        if fst.arc_type() != self.arc_type():
            raise FstOpError(f"the archive has {self.arc_type()} arcs, and {key!r} has {fst.arc_type()} ones")
        if self._fsts and self._far_type == "fst":
            raise FstOpError('an archive of the type "fst" holds one transducer')
        self._fsts[key] = fst.copy()
        if self._when_dropped is None:
            self._when_dropped = weakref.finalize(
                self, _write, self._path, self._fsts, self._far_type != "fst"
            )

    __setitem__ = add

    def find(self, key: str) -> bool:
        """Go to a key, or to where it would be, and tell whether it is there."""
        self._needs("r")
        is_there = key in self._fsts
        self._position = self._keys.index(key) if is_there else bisect.bisect(self._keys, key)
        return is_there

    def __getitem__(self, key: str) -> Fst:
        if not self.find(key):
            raise KeyError(key)
        return self.get_fst()

    def done(self) -> bool:
        self._needs("r")
        return self._position >= len(self._keys)

    def next(self) -> None:
        self._needs("r")
        self._position += 1

    def reset(self) -> None:
        self._needs("r")
        self._position = 0

    def get_key(self) -> str:
        if self.done():
            raise FstOpError(f"{self._name} has no further transducer")
        return self._keys[self._position]

    def get_fst(self) -> Fst:
        return self._fsts[self.get_key()].copy()

    def __iter__(self) -> Iterator[tuple[str, Fst]]:
        return self

    def __next__(self) -> tuple[str, Fst]:
        if self.done():
            raise StopIteration
        item = self.get_key(), self.get_fst()
        self.next()
        return item
