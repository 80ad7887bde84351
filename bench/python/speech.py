"""A decoding graph from real text and real pronunciations, and scores that imitate a CTC network's."""

import random
from functools import cache
from typing import Any

import corpora
import numpy
import wmta

BLANK = "-"


@cache
def lexicon() -> dict[str, list[str]]:
    words = {word for sentence in corpora.sentences_of_words() for word in sentence}
    return {word: own[0].split() for word, own in corpora.cmudict().items() if word in words}


@cache
def phones() -> list[str]:
    return [BLANK, *sorted({phone for own in lexicon().values() for phone in own})]


@cache
def sentences() -> list[list[str]]:
    return [it for it in corpora.sentences_of_words() if all(word in lexicon() for word in it)]


@cache
def parts() -> list[wmta.Machine]:
    """T, L and G. Each word is written on an arc after its phones, which share their prefixes."""
    builder, states = wmta.Builder(2), dict[tuple[str, ...], int]()
    states[()] = root = builder.add_state(initial=True, final=True)
    for word, own in lexicon().items():
        for at, phone in enumerate(own):
            if (prefix := tuple(own[: at + 1])) not in states:
                states[prefix] = builder.add_state()
                builder.add_arc(states[prefix[:-1]], states[prefix], [phone, ""])
        builder.add_arc(states[tuple(own)], root, ["", word])
    text = [" ".join(it) for at, it in enumerate(sentences()) if at % 10]
    return [wmta.ctc(phones()), builder.build(), wmta.ngram(text, 3, tokens="words", prune=1)]


@cache
def whole_graph() -> wmta.Machine:
    """T ∘ min(det(L ∘ G)) as Kaldi's recipes make it: G backs off through ε, and marks part the homophones."""
    builder, seen = wmta.Builder(2), dict[tuple[str, ...], int]()
    root = builder.add_state(initial=True, final=True)
    builder.add_arc(root, root, ["#0", "#0"])
    for word, own in lexicon().items():
        seen[tuple(own)] = seen.get(tuple(own), 0) + 1
        path = [root, *(builder.add_state() for _ in own), root]
        for at, phone in enumerate([*own, f"#{seen[tuple(own)]}"]):
            builder.add_arc(path[at], path[at + 1], [phone, "" if at else word])
    topology, _, model = parts()
    model = wmta.read(str(model).replace("@_FAILURE_SYMBOL_@", "#0").encode())
    marked = wmta.join("p w, w", builder.build(), model).determinize(on=0).minimize(on=0)
    return topology @ marked.map(relabel={f"#{it}": "" for it in range(max(seen.values()) + 1)})


def costs(sentence: list[str], confidence: float, seed: int) -> Any:
    """Each phone peaks for a frame or two between blanks, by about this much above the noise."""
    chance, frames = random.Random(seed), []
    for phone in (phone for word in sentence for phone in lexicon()[word]):
        frames += [phones().index(phone)] * chance.randint(1, 2) + [0] * chance.randint(1, 3)
    logits = numpy.random.default_rng(seed).normal(0, 2, (len(frames), len(phones())))
    logits[numpy.arange(len(frames)), frames] += confidence
    return (numpy.log(numpy.exp(logits).sum(axis=1, keepdims=True)) - logits).astype(numpy.float32)


def utterances(count: int, confidence: float) -> list[Any]:
    held_out = [it for it in sentences()[::10] if 8 <= len(it) <= 25]
    return [costs(it, confidence, seed) for seed, it in enumerate(held_out[:count])]
