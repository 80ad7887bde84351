"""Races wmta against Pynini, kaldifst, Phonetisaurus and a loop in C, on one thread. Run it with `just bench python`."""

import itertools
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import corpora
import front_ends
import kaldifst
import pynini
import pywrapfst
import wmta
import workloads
from workloads import Query

ROWS = 100_000
ROUNDS = 5
# A contestant stops repeating once it has taken so many seconds.
SLOW = 20


def race(name: str, goal: float, contestants: dict[str, Callable[[], Any]]) -> dict[str, Any]:
    """wmta comes first. All take turns, so that a slow spell falls on all alike. It gives each one's result."""
    results = {}
    times: dict[str, list[float]] = {contestant: [] for contestant in contestants}
    for _ in range(ROUNDS):
        for contestant, work in contestants.items():
            if sum(times[contestant]) > SLOW:
                continue
            started = time.perf_counter()
            results[contestant] = work()
            times[contestant].append(time.perf_counter() - started)
    ours, *theirs = medians = [statistics.median(samples) for samples in times.values()]
    each = ", ".join(f"{who} {seconds:.3g} s" for who, seconds in zip(times, medians, strict=True))
    ratio = min(theirs) / ours
    print(
        f"[{'held' if ratio >= goal else 'did not hold'}] {name}: {ratio:.3g}× for a goal of {goal:.2g}×. {each}"
    )
    return results


def lines(command: list[str], rows: list[list[str]]) -> list[str]:
    text = "".join("\t".join(row) + "\n" for row in rows)
    return subprocess.run(command, input=text, check=True, capture_output=True, text=True).stdout.splitlines()


def commands(query: Query, folder: str) -> tuple[Callable[[], Any], Callable[[], Any]]:
    """A whole command for each row, and one for all with `--given`."""
    start = front_ends.arguments(query, folder)
    wheres = [[f"--where={a}={b}" for a, b in zip(query.given, row, strict=True)] for row in query.rows]
    return (
        lambda: [line for where in wheres for line in lines(start + where, [])],
        partial(lines, [*start, "--given", ",".join(query.given)], query.rows),
    )


def nearest_word() -> None:
    for strings in 2, 3, 5:
        query = workloads.nearest_word(strings)
        with tempfile.TemporaryDirectory() as folder:
            pathlib.Path(folder, "words").write_text("\n".join(corpora.words()))
            loop, (each, given) = (
                [str(front_ends.PROGRAMS / "nearest"), f"{folder}/words"],
                commands(query, folder),
            )
            assert [[float(it)] for it in lines(loop, query.rows)] == front_ends.prepared(query)()
            one_by_one = partial(lambda loop, rows: [lines(loop, [row]) for row in rows], loop, query.rows)
            name = f"the word nearest to {strings} strings, {len(query.rows)} times"
            race(f"{name}, a command each", 0.5, {"wmta": each, "C": one_by_one})
            race(f"{name}, with --given", 1, {"wmta": given, "C": partial(lines, loop, query.rows)})


def more_answers() -> None:
    for n in 2, 5:
        query = workloads.nearest_word(letters=6000)
        with tempfile.TemporaryDirectory() as folder:
            several, one = commands(replace(query, options={"n": n}), folder)[0], commands(query, folder)[0]
            race(
                f"{n} words of 6,000 characters, a command each",
                1 / (n + 1),
                {f"-n {n}": several, "-n 1": one},
            )


def by_two_tapes(model: Any, ids: dict[str, int], row: list[str]) -> float:
    """Pynini's best route: the words that no hypothesis has are one symbol until the model is met."""
    strings, other, cost = [[ids[word] for word in text.split()] for text in row], len(ids) + 1, 5
    own = sorted(set(itertools.chain(*strings)))

    def one_state(arcs: list[tuple[int, int, float]]) -> Any:
        machine = pynini.accep("")
        for read, written, weight in arcs:
            machine.add_arc(0, pywrapfst.Arc(read, written, weight, 0))
        return machine

    def edited(string: list[int]) -> Any:
        chain = pynini.Fst()
        chain.add_states(len(string) + 1)
        for at, label in enumerate(string):
            chain.add_arc(at, pywrapfst.Arc(label, label, 0, at + 1))
        return (chain.set_start(0).set_final(len(string)) @ edits).project("output").arcsort()

    edits = one_state(
        [(a, b, cost * (a != b)) for a in [0, *own] for b in [0, *own, other] if a or b]
    ).arcsort()
    words = one_state([(it if it in own else other, it, 0) for it in ids.values()]).arcsort()
    consensus = reduce(
        lambda a, b: pynini.prune(pynini.intersect(a, b), weight=8 * cost), map(edited, strings)
    )
    best = pynini.shortestpath(consensus.rmepsilon().prune(weight=2 * cost) @ words @ model)
    return float(pynini.shortestdistance(best, reverse=True)[best.start()])


def hypotheses() -> None:
    """Pynini has no failure arcs, so both back off through ε. Its route prunes, and wmta's is exact."""
    for strings in 3, 5:
        query = workloads.under_a_model(strings, back_off="")
        query, model = replace(query, rows=query.rows[:2]), query.operands[0].to_pynini(token_type="symbol")
        ids = {word: label for label, word in model.input_symbols() if label}
        model.set_input_symbols(None).set_output_symbols(None).arcsort()
        contestants: dict[str, Callable[[], Any]] = {
            "wmta": front_ends.prepared(query),
            "Pynini": partial(
                lambda route, rows: list(map(route, rows)), partial(by_two_tapes, model, ids), query.rows
            ),
        }
        results = race(f"{strings} hypotheses under a trigram model, twice", 10, contestants)
        assert all(ours <= theirs + 1e-3 for [ours], theirs in zip(*results.values(), strict=True)), results


def pronunciation() -> None:
    words, model = [word for [word] in workloads.pronunciation().rows], workloads.joint_model_path()
    (workloads.KEPT / "held-out").write_text("\n".join(words) + "\n")
    ours = [str(front_ends.PROGRAMS / "wmta"), "apply", str(model), "-n", "1"]
    contestants: dict[str, Callable[[], Any]] = {
        "wmta": partial(lines, ours, [[word] for word in words]),
        "Phonetisaurus": partial(
            workloads.phonetisaurus, "phonetisaurus-g2pfst", f"--model={model}", "--wordlist=held-out"
        ),
    }
    results = race(f"the best pronunciations of {len(words)} words, as a whole command", 1, contestants)
    for own, other in zip(results["wmta"], results["Phonetisaurus"].splitlines(), strict=True):
        assert float(own.split("\t")[-1]) <= float(other.split("\t")[1]) + 1e-3, (own, other)


def tagger() -> None:
    path = corpora.tagger_path()
    ours, theirs = wmta.read(path, labels="bytes"), pynini.Fst.read(path).arcsort("ilabel")
    normalizer, texts = kaldifst.TextNormalizer(path), corpora.sentences_with_numbers(100)

    for text in texts:
        # Outputs may tie, so each must be one that the tagger gives at the least cost, up to single precision.
        best = ours.apply(text, n=1)[0]
        for output in pynini.shortestpath(pynini.escape(text) @ theirs).string(), normalizer(text):
            cost = ours.apply(text, output, n=1)[0].weight
            assert abs(cost - best.weight) <= 1e-6 * best.weight, f"{output} costs {cost}, and not as {best}"
    contestants: dict[str, Callable[[], Any]] = {
        "wmta": lambda: [ours.apply(text, n=1)[0].strings[0] for text in texts],
        "Pynini": lambda: [pynini.shortestpath(pynini.escape(text) @ theirs).string() for text in texts],
        "kaldifst": lambda: [normalizer(text) for text in texts],
    }
    race(f"the best tags of {len(texts)} sentences", 5, contestants)
    command = [str(front_ends.PROGRAMS / "wmta"), "apply", path, "--labels", "bytes", "-n", "1"]
    contestants = {"wmta": partial(lines, command, [[it] for it in texts]), "Pynini": contestants["Pynini"]}
    race("the same as a whole command, with Pynini's loading left out", 5, contestants)

    def five_by_pynini(text: str) -> list[str]:
        outputs = (pynini.escape(text) @ theirs).project("output").rmepsilon()
        return list(pynini.shortestpath(outputs, nshortest=5, unique=True).paths().ostrings())

    contestants = {
        "wmta": lambda: [[it.strings[0] for it in ours.apply(text, n=5)] for text in texts],
        "Pynini": lambda: list(map(five_by_pynini, texts)),
    }
    results = race("their five best distinct tags", 3, contestants)
    assert all(len(own) == len(other) for own, other in zip(*results.values(), strict=True))


def lexicon() -> None:
    rows = corpora.pronunciations()[:ROWS]
    contestants: dict[str, Callable[[], Any]] = {
        "wmta": lambda: wmta.Machine.from_tuples(rows).optimize(),
        "Pynini": lambda: pynini.string_map(rows).optimize(),
    }
    results = race(f"a lexicon of {len(rows):,} rows, compiled and optimized", 5, contestants)
    assert results["wmta"].equivalent(wmta.Machine.from_pynini(results["Pynini"]))


def calls() -> None:
    """On a machine of one arc, a call's whole time is an upper bound on what Python adds to it."""
    machine, count = wmta.compile("a:b"), 100_000
    kinds: dict[str, Callable[[], Any]] = {
        "apply": lambda: machine.apply("a"),
        "total": machine.total,
        "trim": machine.trim,
    }
    for name, call in kinds.items():
        samples = []
        for _ in range(ROUNDS):
            started = time.perf_counter()
            for _ in range(count):
                call()
            samples.append(1e6 * (time.perf_counter() - started) / count)
        whole = statistics.median(samples)
        print(
            f"[{'held' if whole <= 2 else 'not shown'}] {name} adds at most 2 µs: the whole call takes {whole:.2f} µs"
        )


if __name__ == "__main__":
    for each in nearest_word, more_answers, hypotheses, pronunciation, tagger, lexicon, calls:
        if each.__name__ in sys.argv[1:] or not sys.argv[1:]:
            each()
