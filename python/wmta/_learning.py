"""Learning weights by expectation-maximization."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _native, _rows
from ._arguments import checked, checked_methods
from ._display import Drawing
from ._errors import ArgumentError
from ._lookup import Tapes
from ._machine import Machine, cores
from ._operands import Operand, operands
from ._running import join_options, settings, whole
from ._values import EachTokens, Limits, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack


class TrainOptions(Limits, total=False):
    inputs: Tapes
    join: str | None
    given: str | Sequence[str]
    learn: int | Sequence[int]
    where: Mapping[str, str] | None
    smoothing: float
    condition_on: int | Sequence[int]
    tokens: EachTokens
    normalize: bool


def _numbers(name: str, given: int | Sequence[int]) -> list[int]:
    return [whole(name, it) for it in (given if isinstance(given, Sequence) else [given])]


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

    `smoothing` is added to every count, so that no arc is dropped. With `condition_on`, it learns the probability of
    the other tapes given those. With a pattern in `join`, `machine` is a list of operands, the rows have a string for each
    `given` name, and `learn` says which operands are learnt, counting from 0. One machine that is learnt in several places has one set of
    weights.

    >>> trainer = wmta.Trainer(wmta.compile("h | t", semiring="real"), [("h", 3), ("t", 1)])
    >>> round(trainer.round(), 3), round(trainer.round(), 3)
    (0.0, -2.249)
    >>> trainer.model().best()
    [Tuple(('h',), 0.75)]
    """

    def __init__(
        self,
        machine: Machine | Sequence[Operand],
        rows: _rows.Rows = (),
        *,
        inputs: Tapes = (),
        join: str | None = None,
        given: str | Sequence[str] = (),
        learn: int | Sequence[int] = (),
        where: Mapping[str, str] | None = None,
        smoothing: float = 0,
        condition_on: int | Sequence[int] = (),
        tokens: EachTokens = None,
        normalize: bool = True,
        **limits: Unpack[Limits],
    ) -> None:
        normalization = (smoothing, _numbers("condition_on", condition_on))
        self._training: _native.Training
        if join is not None and inputs == ():
            options = {
                "join": join_options(join, where, tokens, None, False),
                "given": _rows.each(given),
                "learn": _numbers("learn", learn),
            }
            each = operands([machine] if isinstance(machine, Machine) else machine)
            self._training = _native.Training.of_join(
                each, json.dumps(options), normalization, settings(limits, normalize)
            )
        elif join is not None or given or learn != () or where or isinstance(machine, Sequence):
            raise ArgumentError("given, learn, where and several machines go with join, and inputs without")
        else:
            core, places = cores([machine])[0], machine._places(inputs)
            self._training = _native.Training(
                core, places, _rows.each(tokens), normalization, settings(limits, normalize)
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
        """The machine with its present weights, without the arcs that no row uses. Of several, it is the first."""
        return self.models()[0]

    def models(self) -> list[Machine]:
        """Each distinct machine that is learnt, in order."""
        return list(map(Machine, self._training.models()))

    def plot(self) -> Drawing:
        """The log-likelihood of each round so far."""
        return Drawing(self._training.plot())


@checked
def train(
    machine: Machine | Sequence[Operand],
    data: _rows.Rows | Path,
    *,
    iterations: int = 10,
    **options: Unpack[TrainOptions],
) -> Machine:
    """The model of a `Trainer` after some rounds on rows, or on the table in a file.

    >>> wmta.train(wmta.compile("h | t", semiring="real"), ["h", "t", "h", "h"]).best()
    [Tuple(('h',), 0.75)]
    """
    trainer = Trainer(machine, **options)
    if len(trainer.models()) > 1:
        raise ArgumentError("train gives one machine; name it in learn, or use a Trainer and its models")
    if isinstance(data, str | os.PathLike):
        trainer.read(data)
    else:
        trainer.add(data)
    for _ in range(whole("iterations", iterations, 1)):
        trainer.round()
    return trainer.model()
