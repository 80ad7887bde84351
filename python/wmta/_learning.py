"""Learning weights by expectation-maximization."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _native, _rows
from ._arguments import checked, checked_methods
from ._display import Drawing
from ._errors import ArgumentError
from ._lookup import Tapes
from ._machine import Machine, cores
from ._running import settings, whole
from ._values import EachTokens, Limits, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Counts:
    """How often some rows are expected to use each weight of a machine. Those of shards add up with `+` or `sum`."""

    _data: bytes = field(repr=False)

    @property
    def log_likelihood(self) -> float:
        """The natural logarithm of the weight of all rows that the model can give."""
        return _native.summarize_counts(self._data)[0]

    @property
    def impossible(self) -> list[int]:
        """The rows that the model cannot give, counting from 0 through all shards."""
        return _native.summarize_counts(self._data)[1]

    def __add__(self, other: Counts) -> Counts:
        return (
            Counts(_native.merge_counts(self._data, other._data))
            if isinstance(other, Counts)
            else NotImplemented
        )

    def __radd__(self, zero: int) -> Counts:
        return self if zero == 0 else NotImplemented


@checked_methods
class Trainer:
    """Learns a machine's weights from rows of strings on its `inputs` tapes, by default all.

    The other tapes are hidden, and so is the alignment. A row is as for `Machine.from_tuples`, with how often it
    was seen in place of a weight. After a round, each state's arcs and final weight sum to one. A row that the
    model cannot give is left out, with a note.

    >>> trainer = wmta.Trainer(wmta.compile("h | t", semiring="real"), [("h", 3), ("t", 1)])
    >>> round(trainer.round(), 3), round(trainer.round(), 3)
    (0.0, -2.249)
    >>> trainer.model().best()
    [Tuple(('h',), 0.75)]
    """

    def __init__(
        self,
        machine: Machine,
        rows: _rows.Rows = (),
        *,
        inputs: Tapes = (),
        tokens: EachTokens = None,
        normalize: bool = True,
        **limits: Unpack[Limits],
    ) -> None:
        self._training = _native.Training(
            cores([machine])[0], machine._places(inputs), _rows.each(tokens), settings(limits, normalize)
        )
        self.log_likelihoods: list[float] = []
        """That of each round so far, under the weights that it began with."""
        self.add(rows)

    def add(self, rows: _rows.Rows) -> None:
        """Add more rows. A text is cut as in `Machine.apply`."""
        # A tuple's weight is that of its path, and no count.
        cells, counts = _rows.split(rows, weighs_tuples=False)
        seen = [1.0 if count is None else count for count in counts or [None] * len(cells)]
        are_texts = {isinstance(cell, str) for row in cells for cell in row}
        if len(are_texts) > 1:
            raise ArgumentError("give every string as a text, or every one as a list of symbols")
        add = self._training.add_symbols if False in are_texts else self._training.add_rows
        add(list(zip(cells, seen, strict=True)))

    def read(
        self, path: Path, *, weighted: bool = False, header: bool = False, encoding: str | None = None
    ) -> None:
        """Add the rows of a table. With `weighted`, the last column says how often a row was seen."""
        self._training.read_table(path, _rows.table_options(weighted, header, encoding=encoding))

    def counts(self) -> Counts:
        """The first half of a round: the expected counts of its rows, computed on every core."""
        return Counts(self._training.counts())

    def update(self, counts: Counts) -> None:
        """The second half: take the weights under which these counts are most likely."""
        if not isinstance(counts, Counts):
            raise ArgumentError(f"update takes Counts, not a {type(counts).__name__}")
        self._training.update(counts._data)
        self.log_likelihoods.append(counts.log_likelihood)

    def round(self) -> float:
        """Both halves. It gives the log-likelihood under the weights that it began with."""
        self.update(self.counts())
        return self.log_likelihoods[-1]

    def model(self) -> Machine:
        """The machine with its present weights, without the arcs that no row uses."""
        return Machine(self._training.model())

    def plot(self) -> Drawing:
        """The log-likelihood of each round so far."""
        return Drawing(self._training.plot())


@checked
def train(
    machine: Machine,
    data: _rows.Rows | Path,
    *,
    inputs: Tapes = (),
    iterations: int = 10,
    tokens: EachTokens = None,
    normalize: bool = True,
    **limits: Unpack[Limits],
) -> Machine:
    """The model of a `Trainer` after some rounds on rows, or on the table in a file.

    >>> wmta.train(wmta.compile("h | t", semiring="real"), ["h", "t", "h", "h"]).best()
    [Tuple(('h',), 0.75)]
    """
    trainer = Trainer(machine, inputs=inputs, tokens=tokens, normalize=normalize, **limits)
    if isinstance(data, str | os.PathLike):
        trainer.read(data)
    else:
        trainer.add(data)
    for _ in range(whole("iterations", iterations, 1)):
        trainer.round()
    return trainer.model()
