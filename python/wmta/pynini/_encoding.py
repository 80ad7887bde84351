"""Encoding labels and weights."""

from __future__ import annotations

from .. import _native
from ._errors import FstOpError, left_out
from ._states import NO_TABLES, States, WithTables
from ._weights import Arc, arc_of, is_log, tuple_of, weight_type

ENCODE_LABELS, ENCODE_WEIGHTS, ENCODE_FLAGS = 1, 2, 3


class EncodeMapper(WithTables):
    """Gives one label to each pair of labels, each label with a weight, or all three, for `Fst.encode`."""

    def __init__(
        self, arc_type: str = "standard", encode_labels: bool = False, encode_weights: bool = False
    ) -> None:
        self._is_log, self._tables = is_log(arc_type), NO_TABLES
        self._flags = ENCODE_LABELS * encode_labels + ENCODE_WEIGHTS * encode_weights
        self._core = _native.Encoder(encode_labels, encode_weights)

    def __call__(self, arc: Arc) -> Arc:
        return arc_of(self._core.encode_arc(tuple_of(arc, self._is_log)), self._is_log)

    def _check(self, fst: States) -> EncodeMapper:
        if fst._core.is_log != self._is_log:
            raise FstOpError(f"the mapper is for {self.arc_type()} arcs, and not {fst.arc_type()} ones")
        return self

    def arc_type(self) -> str:
        return "log" if self._is_log else "standard"

    def weight_type(self) -> str:
        return weight_type(self._is_log)

    def flags(self) -> int:
        return self._flags

    read = read_from_string = write = write_to_string = left_out(
        "the files of an EncodeMapper", "read or written"
    )
