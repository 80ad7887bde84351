"""N-gram models."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, NamedTuple

from . import _native, _rows
from ._arguments import checked
from ._errors import ArgumentError
from ._machine import Machine, cores
from ._running import cost, operation, run, settings, tokens_option, variant, whole
from ._values import EachTokens, Limits, Path, Semiring

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Perplexity(NamedTuple):
    """How well a model predicts a text: the `value`, its `cost` in nats, its `tokens`, and how many were `unknown`."""

    value: float
    cost: float
    tokens: int
    unknown: int


def _texts(
    data: _rows.Rows | Path, tokens: EachTokens, weighted: bool, header: bool, encoding: str | None
) -> _native.Texts:
    if isinstance(data, str | os.PathLike):
        table = _rows.table_options(weighted, header, tokens=tokens, encoding=encoding)
        return _native.Texts.read(data, table, weighted or header)
    if weighted or header or encoding is not None:
        raise ArgumentError("weighted, header and encoding are for a file")
    cells, counts = _rows.split(data)
    if not all(isinstance(cell, str) for row in cells for cell in row):
        raise ArgumentError("give every string as a text, with blanks between its words")
    seen = [1.0 if count is None else count for count in counts or [None] * len(cells)]
    return _native.Texts(list(zip(cells, seen, strict=True)))


@checked
def ngram(
    data: _rows.Rows | Path,
    order: int = 3,
    *,
    tokens: EachTokens = None,
    prune: float | None = None,
    aligner: Machine | None = None,
    semiring: Semiring = "tropical",
    normalize: bool = True,
    weighted: bool = False,
    header: bool = False,
    encoding: str | None = None,
    **limits: Unpack[Limits],
) -> Machine:
    """A back-off model with modified Kneser-Ney smoothing, of some sentences, some rows, or a file of either.

    It has a tape for each string of a row. Those are aligned by `aligner`, or by one that is learnt first. A number after
    them says how often the row was seen. `prune` drops the n-grams that are worth less than that share of the
    perplexity, or with a whole number those that were seen at most so often.

    >>> import warnings
    >>> with warnings.catch_warnings(record=True):
    ...     warnings.simplefilter("always")
    ...     model = wmta.ngram([("ba", "B A"), ("ad", "A D"), ("a", "A")], 2, tokens=["chars", "words"])
    >>> model.apply("dab", n=1)[0].strings
    ('D A B',)
    """
    options = {
        "order": whole("order", order, 1),
        "prune": cost("prune", prune),
        "tokens": tokens_option(tokens),
        "semiring": variant("semiring", semiring, "tropical log real"),
    }
    texts, given = _texts(data, tokens, weighted, header, encoding), None
    if aligner is not None:
        [given] = cores([aligner])
    return Machine(texts.estimate(json.dumps(options), given, settings(limits, normalize)))


@checked
def prune_ngrams(model: Machine, threshold: float, **limits: Unpack[Limits]) -> Machine:
    """An n-gram model without the n-grams that are worth less than this share of its perplexity, such as 1e-7."""
    return Machine(run(operation("PruneNgrams", cost("threshold", threshold)), cores([model]), limits))


@checked
def perplexity(
    model: Machine,
    data: _rows.Rows | Path,
    *,
    tokens: EachTokens = None,
    normalize: bool = True,
    header: bool = False,
    encoding: str | None = None,
    **limits: Unpack[Limits],
) -> Perplexity:
    """The perplexity of a model on some sentences, some rows with a text for each tape, or a file of either.

    Each symbol counts as a token, and so does the end of each row. A word that the model lacks is scored as `<unk>`.

    >>> wmta.perplexity(wmta.compile("a::0.25 | b::0.75", semiring="real"), ["a"]).value
    2.0
    """
    texts = _texts(data, tokens, False, header, encoding)
    return Perplexity(*texts.perplexity(cores([model])[0], _rows.each(tokens), settings(limits, normalize)))
