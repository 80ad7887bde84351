"""Races wmta's Python package against Pynini and kaldifst, on one thread. Run it with `just bench python`."""

import importlib.util
import pathlib
import random
import re
import statistics
import time
from collections.abc import Callable
from typing import Any

import kaldifst
import pynini
import wmta

FORTUNES = pathlib.Path("/usr/share/games/fortunes")
PRONUNCIATIONS = pathlib.Path("/usr/share/festival/dicts/cmu/cmudict-0.4.out")
SENTENCES = 100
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
        f"[{'held' if ratio >= goal else 'did not hold'}] {name}: {ratio:.3g}× for a goal of {goal}×. {each}"
    )
    return results


def sentences() -> list[str]:
    """Sentences with a number in them, which is what a tagger is for."""
    files = sorted(path for path in FORTUNES.iterdir() if path.is_file() and not path.suffix)
    text = " ".join(path.read_text(errors="ignore") for path in files)
    every = (" ".join(piece.split()) for piece in re.split(r"(?<=[.!?])\s+|%", text))
    fitting = [
        it for it in every if 40 < len(it) < 160 and re.fullmatch(r"[\w ,.$:/-]*\d[\w ,.$:/-]*", it, re.ASCII)
    ]
    return random.Random(1).sample(fitting, SENTENCES)


def tagger() -> None:
    package = importlib.util.find_spec("wetext")
    assert package is not None and package.origin is not None, "wetext is not installed"
    path = str(pathlib.Path(package.origin).parent / "fsts" / "en" / "tn" / "tagger.fst")
    ours, theirs = wmta.read(path, labels="bytes"), pynini.Fst.read(path).arcsort("ilabel")
    normalizer, texts = kaldifst.TextNormalizer(path), sentences()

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


def lexicon() -> None:
    entries = re.findall(r'^\("(\w+)" \S+ (.*)', PRONUNCIATIONS.read_text(), re.MULTILINE)
    rows = [(word, " ".join(re.findall("[a-z]+", phones))) for word, phones in entries][:ROWS]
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
    tagger()
    lexicon()
    calls()
