"""Finds cliffs: it varies one thing at a time around each workload. Run it with `just bench cliffs`.

It reports where the chosen plan takes over three times as long as a forced one or as a plain route through
two-tape operations, and where one step multiplies the time by over three times what the job explains.
"""

import signal
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import front_ends
import wmta
import workloads
from workloads import Query

CLIFF = 3
OPERATORS = ["best-first", "sweep", "factors", "trellis", "depth-first"]
# The chosen plan gets so many seconds for all its rows.
PATIENCE = 10

Costs = list[list[float]]
Run = Callable[[], Costs]
# A name, the query, how it is run, and how many times the usual case's time the job explains.
Variant = tuple[str, Query, Callable[[Query], Run], float]


def timed(make: Callable[[], Run], patience: float) -> tuple[float, Costs | str]:
    """The least of a few times, after any planning; or infinity and the reason."""

    def stop(*_: object) -> None:
        raise TimeoutError(f"no answer in {patience:.2g} s")

    signal.signal(signal.SIGALRM, stop)
    times: list[float] = []
    answer: Costs | str = ""
    try:
        run = make()
        try:
            signal.setitimer(signal.ITIMER_REAL, patience)
            while len(times) < 3 and sum(times) < min(0.5, patience / 3):
                started = time.perf_counter()
                answer = run()
                times.append(time.perf_counter() - started)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except (TimeoutError, wmta.Error) as error:
        answer = answer if times else str(error)
    return min(times, default=float("inf")), answer


def with_options(query: Query, **options: Any) -> Query:
    return replace(query, options={**query.options, **options})


def reordered(query: Query) -> Query:
    lists, kept = query.pattern.split(" -> ")
    return replace(
        query, pattern=f"{', '.join(lists.split(', ')[::-1])} -> {kept}", operands=query.operands[::-1]
    )


def around(usual: Query, folder: str) -> Iterator[Variant]:
    """What can be varied in any query."""
    prepared = front_ends.prepared
    yield "as usual", usual, prepared, 1
    for n in 2, 5, 50:
        yield f"n = {n}", with_options(usual, n=n), prepared, (n + 1) / 2
    yield "the total", usual, front_ends.totals, 1
    in_log = replace(usual, operands=[it.to_semiring("log") for it in usual.operands])
    yield "log semiring, best paths", with_options(in_log, paths=True), prepared, 1
    yield "operands reversed", reordered(usual), prepared, 1
    yield "a call for each row", usual, front_ends.calls, 1
    yield "an acceptor for each string", usual, partial(front_ends.lattices, width=1), 1
    yield "a lattice for each string", usual, partial(front_ends.lattices, width=2), 2
    yield "the command, less its start", usual, partial(front_ends.command, folder=folder), 1


def own(make: Callable[..., Query], **values: dict[Any, float]) -> Iterator[Variant]:
    """A workload's own arguments, each with values and what they explain."""
    for name, explained in values.items():
        for value, factor in explained.items():
            yield f"{name} = {value!r}", make(**{name: value}), front_ends.prepared, factor


# Pairs of strings are swept, so the job grows with their number and with the square of their length.
# More noise leaves more prefixes that could be best.
WORKLOADS: dict[str, tuple[Callable[..., Query], dict[str, dict[Any, float]]]] = {
    "nearest": (
        workloads.nearest_word,
        {
            "strings": {1: 1, 2: 1, 5: 2, 9: 3},
            "noise": {0.0: 1, 0.5: 4},
            "letters": {600: 1, 6000: 1},
            "form": {"tree": 1},
            "edits": {"closed": 1},
        },
    ),
    "median": (
        workloads.median,
        {"strings": {2: 1, 3: 1, 7: 2, 11: 3}, "noise": {0.0: 1, 0.4: 4}, "length": {54: 9}},
    ),
    "model": (
        workloads.under_a_model,
        {
            "strings": {1: 1, 2: 1, 5: 2},
            "noise": {0.0: 1, 0.4: 4},
            "length": {36: 9},
            "order": {2: 1, 4: 2},
            "back_off": {"": 1},
        },
    ),
    "tagger": (workloads.tagger, {"joined": {20: 1}}),
    "pronunciation": (workloads.pronunciation, {}),
}


def agree(ours: Costs, theirs: Costs) -> bool:
    pairs = [pair for rows in zip(ours, theirs, strict=True) for pair in zip(*rows, strict=True)]
    return all(abs(a - b) <= 1e-6 * max(1, abs(a)) for a, b in pairs)


def examine(variant: Variant, usual_time: float | None) -> tuple[float, list[str]]:
    _, query, front_end, explained = variant
    seconds, costs = timed(partial(front_end, query), PATIENCE)
    if isinstance(costs, str):
        return seconds, [costs]
    cliffs = []
    if usual_time is not None and seconds > CLIFF * explained * usual_time:
        cliffs.append(f"{seconds / usual_time:.1f}× the usual time, where the job explains {explained:.2g}×")
    if front_end in (front_ends.prepared, front_ends.totals):
        others = {it: partial(front_end, with_options(query, search=it)) for it in OPERATORS}
        if front_end is front_ends.prepared and "phi" not in query.options:
            others["two tapes"] = partial(front_ends.two_tapes, query)
        for name, other in others.items():
            theirs, answer = timed(other, seconds + 0.01)
            assert isinstance(answer, str) or agree(costs, answer), f"{name} gives {answer}, and not {costs}"
            cliffs += [f"{seconds / theirs:.1f}× the time of {name}"] if seconds > CLIFF * theirs else []
    return seconds, cliffs


def main(names: list[str]) -> None:
    warnings.simplefilter("ignore", wmta.Note)
    found = 0
    for workload in names or WORKLOADS:
        (make, arguments), usual_time = WORKLOADS[workload], None
        with tempfile.TemporaryDirectory() as folder:
            for variant in [*around(make(), folder), *own(make, **arguments)]:
                seconds, cliffs = examine(variant, usual_time)
                usual_time, found = usual_time or seconds, found + bool(cliffs)
                each = f"{1000 * seconds / len(variant[1].rows):.3g} ms a row"
                verdict = f"CLIFF: {'; '.join(cliffs)}" if cliffs else ""
                print(f"{workload:14}{variant[0]:30}{each:20}{verdict}".rstrip(), flush=True)
    print(f"{found} cliffs")


if __name__ == "__main__":
    main(sys.argv[1:])
