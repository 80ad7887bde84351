"""Weighted multi-tape automata.

>>> words = wmta.compile("{cat}:{chat}:{Katze} | {dog}:{chien}:{Hund}")
>>> words.apply("chien", inputs=1)
[Tuple(('dog', 'Hund'), 0.0)]

Tapes count from 0. Whatever builds a machine takes `max_states` and `max_arcs`.
"""

from ._building import Builder, random, read, read_table
from ._decisions import Decision, Witness
from ._decoding import decode
from ._display import Drawing, Steps, Tuples
from ._errors import (
    ArgumentError,
    DivergenceError,
    Error,
    FileError,
    InexactError,
    LimitError,
    Note,
    ParseError,
)
from ._experiments import Report, experiments, reproduce
from ._gradients import Gradients, gradients
from ._grammar import Grammar, compile
from ._learning import Counts, Trainer, train
from ._machine import Machine
from ._matrices import Alignment, Edit, align, edit_distance, kernel
from ._native import VERSION as __version__
from ._native import Tuple
from ._ngrams import Perplexity, ngram, perplexity, prune_ngrams
from ._operations import best, compose, concat, join, total, union
from ._prepared import PreparedJoin
from ._running import explain
from ._scores import Scores, ctc
from ._traces import Derivation, PairTest, Trace
from ._two_level import Rules
from ._values import Arc, Equivalence, Unknown

__all__ = [
    "Alignment",
    "Arc",
    "ArgumentError",
    "Builder",
    "Counts",
    "Decision",
    "Derivation",
    "DivergenceError",
    "Drawing",
    "Edit",
    "Equivalence",
    "Error",
    "FileError",
    "Gradients",
    "Grammar",
    "InexactError",
    "LimitError",
    "Machine",
    "Note",
    "PairTest",
    "ParseError",
    "Perplexity",
    "PreparedJoin",
    "Report",
    "Rules",
    "Scores",
    "Steps",
    "Trace",
    "Trainer",
    "Tuple",
    "Tuples",
    "Unknown",
    "Witness",
    "__version__",
    "align",
    "best",
    "compile",
    "compose",
    "concat",
    "ctc",
    "decode",
    "edit_distance",
    "experiments",
    "explain",
    "gradients",
    "join",
    "kernel",
    "ngram",
    "perplexity",
    "prune_ngrams",
    "random",
    "read",
    "read_table",
    "reproduce",
    "total",
    "train",
    "union",
]

# Pickles and tracebacks name the public place, so that the modules behind it may move.
for _name in __all__:
    if getattr(globals()[_name], "__module__", "").startswith("wmta._"):
        globals()[_name].__module__ = "wmta"
