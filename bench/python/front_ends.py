"""The ways to run a query. Each does what comes once, and gives a function that answers all rows with their costs."""

import json
import pathlib
import subprocess
from collections.abc import Callable, Iterable

import wmta
from workloads import Query

PROGRAMS = pathlib.Path(__file__).parent.parent / "target" / "release"

Run = Callable[[], list[list[float]]]


def costs(tuples: Iterable[wmta.Tuple]) -> list[float]:
    return [float(it.weight) for it in tuples]


def prepared(query: Query) -> Run:
    join = wmta.PreparedJoin(query.pattern, *query.operands, given=query.given, **query.options)
    return lambda: [costs(join.best(*row)) for row in query.rows]


def totals(query: Query) -> Run:
    join = wmta.PreparedJoin(query.pattern, *query.operands, given=query.given, **query.options)
    return lambda: [[float(join.total(*row))] for row in query.rows]


def calls(query: Query) -> Run:
    wheres = [dict(zip(query.given, row, strict=True)) for row in query.rows]
    return lambda: [
        costs(wmta.best(*query.operands, join=query.pattern, where=where, **query.options))
        for where in wheres
    ]


def acceptor(text: str, query: Query, width: int) -> wmta.Machine:
    """Beside every third symbol stand the `width` − 1 before it, at a cost of a half."""
    symbols = text.split() if query.options.get("tokens") == "words" else list(text)
    builder = wmta.Builder(1, semiring=query.operands[0].semiring)
    for at in range(len(symbols) + 1):
        builder.add_state(initial=at == 0, final=at == len(symbols))
    for at in range(len(symbols)):
        for back in range(width if at % 3 == 2 else 1):
            builder.add_arc(at, at + 1, symbols[at - back], 0.5 * back)
    return builder.build()


def lattices(query: Query, width: int) -> Run:
    pattern = query.pattern.replace(" ->", "".join(f", {name}" for name in query.given) + " ->")
    rows = [[acceptor(text, query, width) for text in row] for row in query.rows]
    options = {name: value for name, value in query.options.items() if name != "tokens"}
    return lambda: [costs(wmta.best(*query.operands, *row, join=pattern, **options)) for row in rows]


def two_tapes(query: Query) -> Run:
    """Each string goes through its own machine, and a search intersects the resulting acceptors."""
    lists = [it.split() for it in query.pattern.split(" -> ")[0].split(", ")]
    options = {name: value for name, value in query.options.items() if name != "tokens"}

    def answer(row: list[str]) -> list[float]:
        acceptors = []
        for names, machine in zip(lists, query.operands, strict=True):
            for name, text in zip(query.given, row, strict=True):
                if name in names:
                    machine = machine.project(names.index(name), 1 - names.index(name))
                    machine = (acceptor(text, query, 1) @ machine).project(1)
            acceptors.append(machine)
        return costs(wmta.best(*acceptors, **options))

    return lambda: [answer(row) for row in query.rows]


def arguments(query: Query, folder: str) -> list[str]:
    """The `best` command without its strings. Its operands are written to a folder."""
    paths = [str(pathlib.Path(folder, f"{query.operands.index(it)}.wmta")) for it in query.operands]
    for path, machine in zip(paths, query.operands, strict=True):
        machine.write(path)
    flags = [f"{'-n' if name == 'n' else '--' + name}={value}" for name, value in query.options.items()]
    return [str(PROGRAMS / "wmta"), "best", "--json", "--join", query.pattern, *paths, *flags]


def command(query: Query, folder: str) -> Run:
    """One process answers line after line."""
    given = [*arguments(query, folder), "--given", ",".join(query.given)]
    process = subprocess.Popen(
        given, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )

    def answer(row: list[str]) -> list[float]:
        assert process.stdin and process.stdout
        process.stdin.write("\t".join(row).encode() + b"\n")
        process.stdin.flush()
        return [json.loads(process.stdout.readline()).get("weight", float("inf"))]

    answer(query.rows[0])
    return lambda: [answer(row) for row in query.rows]
