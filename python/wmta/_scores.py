"""A network's output as an operand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import checked, checked_methods
from ._errors import ArgumentError
from ._machine import Machine
from ._running import settings
from ._values import Limits, Semiring

if TYPE_CHECKING:
    from typing_extensions import Unpack


def array(data: bytearray) -> Any:
    """The floats that the native side gives, as an array of NumPy's that may be written to."""
    import numpy

    return numpy.frombuffer(data)


def _unpickle(data: bytearray, columns: int, symbols: list[str] | None, semiring: Semiring | None) -> Scores:
    return Scores(array(data).reshape(-1, columns), symbols, semiring=semiring)


@checked_methods
class Scores:
    """An array with a cost for each frame and symbol, as an operand of one tape. It needs NumPy.

    A cost is a negative log-probability, and an infinite one rules its symbol out. `symbols` names the columns, which
    otherwise have the bare ids from 1. Without a `semiring` it takes that of the machines beside it.

    >>> scores = wmta.Scores([[2, 1], [1, 2], [2, 1]], ["-", "a"])
    >>> wmta.best(scores, wmta.ctc(["-", "a"]))
    [Tuple(('a-a', 'aa'), 3.0)]
    """

    _is_detached = False

    def __init__(
        self, costs: Any, symbols: Sequence[str] | None = None, semiring: Semiring | None = None
    ) -> None:
        import numpy

        matrix = numpy.asarray(costs.detach().cpu().double() if hasattr(costs, "detach") else costs)
        if matrix.ndim != 2 or matrix.dtype.kind not in "fiu":
            raise ArgumentError(
                f"scores are numbers in a row for each frame, not {matrix.dtype} of the shape {matrix.shape}"
            )
        self._symbols, self._semiring = None if symbols is None else list(symbols), semiring
        self._is_detached = getattr(costs, "requires_grad", False)
        data = matrix.astype(numpy.float64, copy=False).tobytes()
        self._core = _native.Scores(data, matrix.shape[1], self._symbols, semiring)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of frames and of symbols."""
        return self._core.shape

    def __repr__(self) -> str:
        return f"<Scores: {self.shape[0]} frames of {self.shape[1]} symbols>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._core.costs(), self.shape[1], self._symbols, self._semiring)


@checked
def ctc(
    symbols: Sequence[str],
    blank: str | None = None,
    *,
    semiring: Semiring = "tropical",
    **limits: Unpack[Limits],
) -> Machine:
    """The CTC topology: from a symbol for each frame to that string without repeats and blanks.

    The `blank` is by default the first symbol.

    >>> wmta.ctc("-ab").apply("aa-ab")
    [Tuple(('aab',), 0.0)]
    """
    return Machine(_native.ctc(list(symbols), blank, semiring, settings(limits)))
