"""Queries on real data. Each function has the usual case as its defaults, and `cliffs.py` varies them."""

import math
import os
import pathlib
import random
import string
import subprocess
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import corpora
import wmta

# What is slow to make is kept here.
KEPT = pathlib.Path(__file__).parent.parent / "target" / "workloads"
EDITS = "[? | [?:? | ?:0 | 0:?]::1]*"
# A wrong word costs about as much as an unlikely one does in a language model.
WORD_EDITS = "[? | [?:? | ?:0 | 0:?]::5]*"
FAILURE = "#0"


@dataclass
class Query:
    """A join, and rows of texts for some of its names."""

    pattern: str
    operands: list[wmta.Machine]
    given: list[str]
    rows: list[list[str]]
    options: dict[str, Any] = field(default_factory=dict)


def with_hidden_string(
    host: wmta.Machine | None, channel: wmta.Machine, rows: list[list[str]], **options: Any
) -> Query:
    """`m, m x0, m x1 … -> m`."""
    given = [f"x{at}" for at in range(len(rows[0]))]
    lists, hosts = [f"m {name}" for name in given], [] if host is None else [host]
    pattern = ", ".join(["m"] * len(hosts) + lists) + " -> m"
    return Query(pattern, hosts + [channel] * len(given), given, rows, options)


@cache
def lexicon(letters: int, form: str) -> tuple[list[str], wmta.Machine]:
    """`wamerican`; or with more letters, as many short words of Chinese characters, by Zipf's law."""
    words = corpora.words()
    if letters > 26:
        chance, characters = random.Random(1), [chr(0x4E00 + at) for at in range(letters)]
        stream = iter(chance.choices(characters, [1 / (at + 10) for at in range(letters)], k=5 * len(words)))
        words = ["".join(next(stream) for _ in range(chance.randint(2, 5))) for _ in words]
    machine = wmta.Machine.from_tuples([(word,) for word in words])
    return words, machine.optimize() if form == "optimized" else machine


def nearest_word(
    strings: int = 3, noise: float = 0.25, letters: int = 26, form: str = "optimized", edits: str = "open"
) -> Query:
    (words, machine), chance = lexicon(letters, form), random.Random(2)
    symbols = sorted(set("".join(words))) if letters > 26 else string.ascii_lowercase
    truths = chance.sample([word for word in words if len(word) >= (4 if letters > 26 else 8)], 10)
    rows = [["".join(corpora.noisy(it, noise, symbols, chance)) for _ in range(strings)] for it in truths]
    channel = wmta.compile(EDITS)
    return with_hidden_string(
        machine, channel if edits == "open" else channel.close(set("".join(words))), rows
    )


def hypotheses(strings: int, noise: float, length: int, count: int) -> list[list[str]]:
    chance, sentences = random.Random(3), corpora.sentences_of_words()
    running = [word for sentence in sentences for word in sentence]
    truths = chance.sample([it for it in sentences if len(it) >= length], count)
    return [
        [" ".join(corpora.noisy(it[:length], noise, running, chance)) for _ in range(strings)]
        for it in truths
    ]


def median(strings: int = 5, noise: float = 0.2, length: int = 18) -> Query:
    return with_hidden_string(
        None, wmta.compile(EDITS), hypotheses(strings, noise, length, 5), tokens="words"
    )


@cache
def language_model(order: int, back_off: str) -> wmta.Machine:
    """An n-gram model of `fortunes` by absolute discounting, whose back-off arcs have this symbol."""
    followers: dict[tuple[str, ...], Counter[str]] = {}
    for sentence in corpora.sentences_of_words():
        padded = ["<s>", *sentence, "</s>"]
        for at in range(1, len(padded)):
            for start in range(max(0, at + 1 - order), at + 1):
                followers.setdefault(tuple(padded[start:at]), Counter())[padded[at]] += 1
    builder = wmta.Builder(1)
    states = {history: builder.add_state(initial=history == ("<s>",)) for history in followers}
    for history, counts in followers.items():
        total, discount = counts.total(), 0.75 if history else 0
        if history:
            builder.add_arc(
                states[history], states[history[1:]], back_off, -math.log(discount * len(counts) / total)
            )
        for word, count in counts.items():
            cost = -math.log((count - discount) / total)
            if word == "</s>":
                builder.set_final(states[history], cost)
            else:
                builder.add_arc(states[history], states[(*history, word)[1 - order :]], word, cost)
    return builder.build().with_tokens("words")


def under_a_model(
    strings: int = 3, noise: float = 0.2, length: int = 12, order: int = 3, back_off: str = FAILURE
) -> Query:
    options = {"tokens": "words", **({"phi": back_off} if back_off else {})}
    rows = hypotheses(strings, noise, length, 5)
    return with_hidden_string(language_model(order, back_off), wmta.compile(WORD_EDITS), rows, **options)


def look_up(machine: wmta.Machine, texts: Sequence[str]) -> Query:
    return Query("x y -> y", [machine], ["x"], [[text] for text in texts])


def tagger(joined: int = 1) -> Query:
    texts = corpora.sentences_with_numbers(100)
    longer = [" ".join(texts[at : at + joined]) for at in range(0, len(texts), joined)]
    return look_up(wmta.read(corpora.tagger_path(), labels="bytes"), longer)


def phonetisaurus(program: str, *arguments: object) -> str:
    folder, machine = corpora.package_folder("phonetisaurus"), os.uname().machine
    environment = {**os.environ, "LD_LIBRARY_PATH": str(folder / "lib" / machine)}
    command = [str(folder / "bin" / machine / program), *map(str, arguments)]
    return subprocess.run(
        command, env=environment, cwd=KEPT, check=True, capture_output=True, text=True
    ).stdout


def joint_model_path() -> pathlib.Path:
    """Phonetisaurus's 8-gram model of a third of `festlex-cmu`, with one letter and one phone a step."""
    if not (KEPT / "joint.fst").exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        (KEPT / "lexicon.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in corpora.pronunciations()[::3]))
        steps = "--seq1_max=1", "--seq2_max=1"
        phonetisaurus(
            "phonetisaurus-align", "--input=lexicon.tsv", "--ofile=aligned", "--seq1_del=false", *steps
        )
        phonetisaurus("estimate-ngram", "-o", 8, "-t", "aligned", "-wl", "joint.arpa")
        phonetisaurus("phonetisaurus-arpa2wfst", "--lm=joint.arpa", "--ofile=joint.fst")
    return KEPT / "joint.fst"


def pronunciation() -> Query:
    held_out = [word for word, _ in corpora.pronunciations()[1::99] if word.isalpha() and word.islower()]
    return look_up(wmta.read(joint_model_path()), held_out)
