"""Taking the name `pynini`."""

from __future__ import annotations

import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Sequence
from types import ModuleType

OWN_NAME = "wmta.pynini"
# A new interpreter inherits the search path, but no finder. This folder on it makes that ask too.
FOR_WORKERS = os.path.join(os.path.dirname(__file__), "for-workers")


class _Aliases(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Gives each module under `pynini` as the very module under `wmta.pynini`, so that no class exists twice."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        if fullname.partition(".")[0] != "pynini":
            return None
        if importlib.util.find_spec(f"wmta.{fullname}") is None:
            raise ModuleNotFoundError(f"{OWN_NAME} leaves out the module {fullname}", name=fullname)
        return importlib.machinery.ModuleSpec(fullname, self)

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(f"wmta.{module.__name__}")


def install() -> None:
    """Make `import pynini` give this module, in this process and in its workers of multiprocessing or joblib.

    It raises `ImportError` if Pynini itself has been imported already, since their transducers do not mix.
    """
    if sys.modules.get("pynini", sys.modules[OWN_NAME]) is not sys.modules[OWN_NAME]:
        raise ImportError("Pynini has been imported already; call wmta.pynini.install() before that")
    if not any(isinstance(finder, _Aliases) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Aliases())
    if FOR_WORKERS not in sys.path:
        sys.path.insert(1, FOR_WORKERS)
