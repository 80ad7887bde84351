"""Races NeMo's and WeTextProcessing's grammars under wmta.pynini and under Pynini. Run it with `just bench python`.

Each is built in a process of its own, whose peak memory is then its alone.
"""

import importlib
import json
import logging
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

import corpora

NEMO = "nemo_text_processing."
FORWARD = NEMO + "text_normalization.normalize:Normalizer"
INVERSE = NEMO + "inverse_text_normalization.inverse_normalize:InverseNormalizer"
SENTENCES = 40


def made_up(*patterns: str) -> Callable[[], list[str]]:
    """Sentences with a day, a month, a year and an amount."""
    numbers = [(1 + 5 * at % 28, 1 + at % 12, 1950 + 7 * at % 80, 3 + 379 * at) for at in range(SENTENCES)]
    return lambda: [patterns[at % len(patterns)].format(*it) for at, it in enumerate(numbers)]


def english() -> list[str]:
    return corpora.sentences_with_numbers(SENTENCES)


def spoken() -> list[str]:
    words = importlib.import_module("inflect").engine().number_to_words
    amounts = [words(3 + 379 * at).replace("-", " ").replace(",", "") for at in range(SENTENCES)]
    return [f"on the third of may they paid {it} dollars for two kilograms of it" for it in amounts]


GERMAN = made_up("Am {0}.{1}.{2} kostete die Reise {3} € für alle.", "Er lief {0} km und fand {3} Steine.")
SPANISH = made_up("El {0}/{1}/{2} el viaje costó {3} € para todos.", "Corrió {0} km y contó {3} piedras.")
CHINESE = made_up("{2}年{1}月{0}日这次旅行一共花了{3}元", "他跑了{0}公里以后数了{3}块石头")

GRAMMARS: dict[str, tuple[str, dict[str, str], Callable[[], list[str]]]] = {
    "NeMo, English": (FORWARD, {"lang": "en", "input_case": "cased"}, english),
    "NeMo, English, inverse": (INVERSE, {"lang": "en"}, spoken),
    "NeMo, German": (FORWARD, {"lang": "de", "input_case": "cased"}, GERMAN),
    "NeMo, Spanish": (FORWARD, {"lang": "es", "input_case": "cased"}, SPANISH),
    "NeMo, Chinese": (FORWARD, {"lang": "zh", "input_case": "cased"}, CHINESE),
    "WeTextProcessing, English": ("tn.english.normalizer:Normalizer", {}, english),
    "WeTextProcessing, Chinese": ("tn.chinese.normalizer:Normalizer", {}, CHINESE),
}


def queries(name: str, normalizer: Any, texts: list[str]) -> list[tuple[str, Any]]:
    """The strings that normalizing these texts composes with the tagger and the verbalizer."""
    escape = importlib.import_module("pynini").escape
    if not name.startswith("NeMo"):
        reorder = importlib.import_module("tn.token_parser").TokenParser(normalizer.ordertype).reorder
        tagged = [(escape(reorder(normalizer.tag(it))), normalizer.verbalizer) for it in texts]
        return [(escape(it), normalizer.tagger) for it in texts] + tagged
    asked, find = [(escape(it), normalizer.tagger.fst) for it in texts], normalizer.find_verbalizer

    def noting(tags: str) -> Any:
        asked.append((tags, normalizer.verbalizer.fst))
        return find(tags)

    normalizer.find_verbalizer = noting
    for text in texts:
        normalizer.normalize(text)
    return asked


def measure(name: str) -> dict[str, Any]:
    """In a process in which `pynini` is the one library or the other."""
    pynini, (place, options, texts) = importlib.import_module("pynini"), GRAMMARS[name]
    logging.disable(logging.WARNING)
    # NeMo would import it while building, which takes longer than a small grammar.
    importlib.import_module("inflect")
    module, _, kind = place.partition(":")
    make = getattr(importlib.import_module(module), kind)
    with tempfile.TemporaryDirectory() as cache:
        started = time.perf_counter()
        normalizer = make(cache_dir=cache, overwrite_cache=True, **options)
        building = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    sentences = texts()
    asked = queries(name, normalizer, sentences)

    def applying() -> float:
        started = time.perf_counter()
        for text, grammar in asked:
            if (best := pynini.shortestpath(text @ grammar, nshortest=1, unique=True)).start() >= 0:
                best.string()
        return (time.perf_counter() - started) / SENTENCES

    as_built = min(applying() for _ in range(3))
    for grammar in {id(it): it for _, it in asked}.values():
        grammar.arcsort()
    times = {"building": building, "applying": as_built, "sorted": min(applying() for _ in range(3))}
    return {**times, "peak": peak, "outputs": [normalizer.normalize(it) for it in sentences]}


def race(name: str) -> None:
    ours, theirs = (
        json.loads(subprocess.check_output([sys.executable, *start, __file__, "--measure", name]))
        for start in (["-m", "wmta.pynini"], [])
    )
    rows = [
        ("building", "built and written", 5, "s"),
        ("peak", "peak memory", 1, "MB"),
        ("applying", "a sentence", 10, "s"),
        ("sorted", "a sentence, once the grammars' arcs are sorted", 10, "s"),
    ]
    for key, what, goal, unit in rows:
        ratio = theirs[key] / ours[key]
        print(
            f"[{'held' if ratio >= goal else 'did not hold'}] {name}, {what}: {ratio:.3g}× for a goal of {goal}×."
            f" wmta {ours[key]:.3g} {unit}, Pynini {theirs[key]:.3g} {unit}"
        )
    same = sum(a == b for a, b in zip(ours["outputs"], theirs["outputs"], strict=True))
    print(f"{name}: {same} of {SENTENCES} sentences come out the same", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(sys.argv[2])))
    else:
        for each in sys.argv[1:] or GRAMMARS:
            race(each)
