"""Writing the rules of a grammar to an archive."""

from __future__ import annotations

from .._far import Far
from .._fst import Fst
from .._symbols import Filename


class Exporter:
    """Collects transducers under names, and writes them when it is closed."""

    def __init__(self, filename: Filename, arc_type: str = "standard", far_type: str = "default") -> None:
        self._archive = Far(filename, "w", arc_type, far_type)
        self._fsts: dict[str, Fst] = {}

    def __setitem__(self, name: str, fst: Fst) -> None:
        self._archive._needs("w")
        self._fsts[name] = fst

    def close(self) -> None:
        with self._archive as archive:
            for name, fst in self._fsts.items():
                archive[name] = fst
