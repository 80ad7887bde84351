"""Running experiments, with Python's functions among the methods."""

from __future__ import annotations

import html
import json
import os
import pathlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._arguments import checked
from ._errors import tell
from ._machine import Machine
from ._methods import Methods
from ._values import Path


@dataclass(frozen=True)
class Report:
    """What a run measured. A notebook shows its page, with the tables and plots."""

    record: dict[str, Any] = field(repr=False)
    """All that `results.json` holds."""
    page: str = field(repr=False)
    """The text of `index.html`."""

    @property
    def measurements(self) -> list[dict[str, Any]]:
        """One for each case and method, with its `seconds`, `counters` and more."""
        return list(self.record["measurements"])

    @property
    def failures(self) -> list[dict[str, Any]]:
        """One for each case and method that gave no result, with its `kind` and `reason`."""
        return list(self.record.get("failures", []))

    def _repr_html_(self) -> str:
        # In a frame of its own, the page's style leaves the notebook's alone.
        style = "width: 100%; height: 56rem; border: 0; background: white"
        return f'<iframe title="wmta results" sandbox="allow-downloads" style="{style}" srcdoc="{html.escape(self.page)}"></iframe>'


@checked
def experiments() -> dict[str, str]:
    """The text of each experiment that comes with wmta, by its name.

    >>> "table-1" in wmta.experiments()
    True
    """
    return dict(_native.shipped())


@checked
def reproduce(
    experiment: Path,
    *,
    functions: Mapping[str, Callable[..., Machine]] | None = None,
    quick: bool = False,
    corpus: Path | None = None,
    allow_commands: bool = False,
    out: Path | None = None,
) -> Report:
    """Run an experiment: one of `experiments()` by its name, a RON file, or the text of one.

    Each of `functions` is the method `Function("name")`. It gets a case's operands, and gives a machine. A method
    that fails gets a note, and the run goes on. `out` is a folder that keeps the tables, plots and page.

    >>> report = wmta.reproduce(
    ...     '''(name: "mine", repetitions: 1, cases: [(name: "words", data: WordList(words: 50))],
    ...         methods: [(name: "wmta", run: Minimize), (name: "Brzozowski", run: Function("twice"))])''',
    ...     functions={"twice": lambda m: m.reverse().determinize().reverse().determinize()},
    ... )
    >>> report.measurements[1]["remarks"]["agreement"]
    'proved'
    """
    import tempfile

    name = os.fspath(experiment)
    is_text = isinstance(experiment, str) and "(" in name and not os.path.exists(name)
    with tempfile.TemporaryDirectory() as scratch, Methods() as methods:
        folder = pathlib.Path(scratch if out is None else out)
        options = {
            "quick": quick,
            "allow_commands": allow_commands,
            "corpus": corpus,
            "functions": [(key, methods.of(function)) for key, function in (functions or {}).items()],
            "out": folder,
        }
        _native.reproduce(name if is_text else experiments().get(name), "" if is_text else name, options)
        record, page = (
            (folder / file).read_text(encoding="utf-8") for file in ("results.json", "index.html")
        )
    report = Report(json.loads(record), page)
    for failure in report.failures:
        tell("Ignored", f"{failure['method']} has no result in {failure['case']}: {failure['reason']}")
    return report
