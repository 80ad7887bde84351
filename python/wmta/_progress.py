"""A line on standard error that shows a long call at work, in a terminal or a notebook."""

import sys

_SECONDS_BEFORE_SHOWN = 1.0
_WIDTH = 48


def show(seconds: float, steps: int) -> bool:
    """Rewrite the line, and tell whether there is one."""
    stream = sys.stderr
    is_watched = stream is not None and (stream.isatty() or type(stream).__module__.startswith("ipykernel"))
    if seconds < _SECONDS_BEFORE_SHOWN or not is_watched:
        return False
    stream.write("\r" + f"wmta: {seconds:.0f} s, {steps:,} steps".ljust(_WIDTH))
    stream.flush()
    return True


def clear() -> None:
    sys.stderr.write("\r" + " " * _WIDTH + "\r")
    sys.stderr.flush()
