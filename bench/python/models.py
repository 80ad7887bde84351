"""Races wmta's models against Phonetisaurus, OpenGrm, MITLM, KenLM, Kaldi's decoder and PyTorch, on one thread.

Run it with `just bench models`.
"""

import math
import random
import re
import subprocess
import sys
import warnings
from functools import partial
from typing import Any

import corpora
import kaldi_decoder
import kaldifst
import kenlm
import speech
import torch
import wmta
import wmta.torch
from front_ends import PROGRAMS
from races import race
from workloads import KEPT, phonetisaurus

OPENGRM = PROGRAMS.parent / "opengrm" / "bin"


def claim(name: str, holds: bool) -> None:
    print(f"[{'held' if holds else 'did not hold'}] {name}")


def shell(script: str) -> str:
    script = f"set -eo pipefail; PATH={PROGRAMS}:{OPENGRM}:$PATH; {script}"
    return subprocess.run(["bash", "-c", script], cwd=KEPT, check=True, capture_output=True, text=True).stdout


def write(name: str, lines: list[str]) -> None:
    (KEPT / name).write_text("".join(f"{line}\n" for line in lines))


def pronunciations() -> None:
    """Phonetisaurus runs with the settings of its package's `train`."""
    lexicon = corpora.cmudict()
    held_out = set(random.Random(1).sample(sorted(lexicon), len(lexicon) // 10))
    write(
        "cmudict.tsv",
        [f"{word}\t{it}" for word, own in lexicon.items() if word not in held_out for it in own],
    )
    write("cmudict.words", sorted(held_out))

    def by_phonetisaurus() -> None:
        steps = "--seq1_del=false", "--seq2_del=true", "--seq1_max=2", "--seq2_max=2", "--grow=false"
        phonetisaurus("phonetisaurus-align", "--input=cmudict.tsv", "--ofile=cmudict.aligned", *steps)
        phonetisaurus("estimate-ngram", "-o", 8, "-t", "cmudict.aligned", "-wl", "cmudict.arpa")
        phonetisaurus("phonetisaurus-arpa2wfst", "--lm=cmudict.arpa", "--ofile=cmudict.fst")

    train = partial(shell, "wmta ngram cmudict.tsv --order 8 --tokens chars,words -o cmudict.wmta")
    race("a pronunciation model from CMUdict", 5, {"wmta": train, "Phonetisaurus": by_phonetisaurus})
    decode = {
        "wmta": partial(shell, "wmta apply cmudict.wmta -n 1 < cmudict.words"),
        "Phonetisaurus": partial(
            phonetisaurus, "phonetisaurus-g2pfst", "--model=cmudict.fst", "--wordlist=cmudict.words"
        ),
    }
    results = race(f"the pronunciations of {len(held_out):,} held-out words", 1, dict(decode))

    def error_rate(output: str, column: int) -> float:
        rows = [line.split("\t") for line in output.splitlines()]
        return 1 - len({row[0] for row in rows if row[column] in lexicon[row[0]]}) / len(held_out)

    ours, theirs = error_rate(results["wmta"], 1), error_rate(results["Phonetisaurus"], 2)
    claim(f"their word error rate: wmta {ours:.2%}, Phonetisaurus {theirs:.2%}", ours <= theirs)


def language_model() -> None:
    """Peers score unknown words in different ways, so the held-out sentences have none."""
    sentences = [" ".join(it) for it in corpora.sentences_of_words()]
    text = [it for at, it in enumerate(sentences) if at % 10]
    known = {word for it in text for word in it.split()}
    held_out = [it for it in sentences[::10] if known.issuperset(it.split())]
    write("fortunes.txt", text)
    write("fortunes.held-out", held_out)
    opengrm = (
        "ngramsymbols fortunes.txt > fortunes.syms; "
        "farcompilestrings --fst_type=compact --symbols=fortunes.syms --keep_symbols fortunes.txt"
        " | ngramcount --order=4 | ngrammake --method=kneser_ney --bins=3 > fortunes.fst"
    )
    estimate = "wmta ngram fortunes.txt --order 4 -o fortunes."
    race(
        "a 4-gram model of fortunes",
        3,
        {"wmta": partial(shell, estimate + "wmta"), "OpenGrm": partial(shell, opengrm)},
    )
    shell(estimate + "arpa")
    phonetisaurus("estimate-ngram", "-o", 4, "-t", "fortunes.txt", "-s", "ModKN", "-wl", "mitlm.arpa")

    config = kenlm.Config()
    config.show_progress, config.arpa_complain = False, kenlm.ARPALoadComplain.NONE
    model, (peer, mitlm) = (
        wmta.read(KEPT / "fortunes.wmta"),
        (kenlm.Model(str(KEPT / it), config) for it in ("fortunes.arpa", "mitlm.arpa")),
    )
    found = wmta.perplexity(model, held_out)
    theirs = 10 ** (-sum(map(mitlm.score, held_out)) / found.tokens)
    claim(
        f"its perplexity: wmta {found.value:.2f}, MITLM {theirs:.2f}", abs(found.value / theirs - 1) <= 0.01
    )

    scoring = {
        "wmta": lambda: wmta.perplexity(model, sentences).cost,
        "KenLM": lambda: -sum(map(peer.score, sentences)) * math.log(10),
    }
    ours, theirs = race(f"scoring {len(sentences):,} sentences", 1 / 3, dict(scoring)).values()
    assert math.isclose(ours, theirs, rel_tol=1e-5), (ours, theirs)
    ngrams = sum(map(int, re.findall(r"^ngram \d=(\d+)", (KEPT / "fortunes.arpa").read_text(), re.MULTILINE)))
    write("one.txt", held_out[:1])
    shell("wmta ngram one.txt -o one.wmta")
    peaks = [
        int(
            shell(f"command time -f %M -o /dev/stdout wmta perplexity {it}.wmta fortunes.held-out").split()[
                -1
            ]
        )
        for it in ("fortunes", "one")
    ]
    size = 1024 * (peaks[0] - peaks[1]) / ngrams
    claim(
        f"{size:.1f} bytes for each of its {ngrams:,} n-grams, at the peak of a command that scores",
        size <= 40,
    )


def decoding() -> None:
    """Both get the same graph with bare ids, and single precision rounds Kaldi's costs."""
    graph, phones = speech.whole_graph(), speech.phones()
    ids = {name: str(id) for names in (speech.lexicon(), phones) for id, name in enumerate(names, 1)}
    text = str(graph.map(relabel=ids)).replace("tapes=2", "tapes=2 labels=ids").replace("<eps>", "0")
    wmta.read(re.sub("# wmta-tokens.*\n", "", text).encode()).write(KEPT / "TLG.fst")
    ours, theirs = (
        wmta.read(KEPT / "TLG.fst"),
        kaldifst.StdConstFst(kaldifst.StdVectorFst.read(str(KEPT / "TLG.fst"))),
    )
    print(f"TLG has {ours.state_count:,} states and {ours.arc_count:,} arcs")

    def by_kaldi(batch: list[Any], beam: float, active: int) -> list[float]:
        decoder, costs = (
            kaldi_decoder.FasterDecoder(theirs, kaldi_decoder.FasterDecoderOptions(beam, active)),
            [],
        )
        for matrix in batch:
            decoder.decode(kaldi_decoder.DecodableCtc(-matrix))
            weight = kaldifst.get_linear_symbol_sequence(decoder.get_best_path()[1])[3]
            costs.append(weight.value1 + weight.value2 if decoder.reached_final() else math.inf)
        return costs

    def by_wmta(
        batch: list[Any], beam: float, active: int, symbols: Any, *operands: wmta.Machine
    ) -> list[float]:
        found = wmta.decode(
            [wmta.Scores(it, symbols) for it in batch], *operands, beam=beam, max_active=active
        )
        return [float(it[0].weight) if it else math.inf for it in found]

    for confidence, beam, active in (8, 16, 7000), (6, 16, 2000), (10, 12, 1000):
        setting = speech.utterances(30, confidence), beam, active
        name = (
            f"{sum(map(len, setting[0])):,} frames with peaks of {confidence}, beam {beam}, {active} active"
        )
        results = race(
            name, 1.5, {"wmta": partial(by_wmta, *setting, None, ours), "Kaldi": partial(by_kaldi, *setting)}
        )
        gaps = [own - other for own, other in zip(*results.values(), strict=True)]
        worse, better = sum(it > 1e-2 for it in gaps), sum(it < -1e-2 for it in gaps)
        claim(f"of those {len(gaps)} paths, {worse} cost more than Kaldi's and {better} less", worse == 0)
    apart = partial(by_wmta, *setting, phones, *speech.parts())
    race(
        "the last with T, L and G apart, and exact back-off",
        0,
        {"wmta": apart, "Kaldi": partial(by_kaldi, *setting)},
    )


def ctc_loss() -> None:
    symbols = ["-", *(f"s{it}" for it in range(1, 500))]
    topology = wmta.ctc(symbols, semiring="log")
    torch.set_num_threads(1)
    torch.manual_seed(1)

    def by_wmta(logits: Any, target: Any) -> Any:
        batch = wmta.torch.Scores(-logits.log_softmax(1)[None], symbols)
        text = " ".join(symbols[it] for it in target.tolist())
        loss = wmta.torch.total(batch, topology, join="x, x y", where={"y": text})[0]
        return loss, *torch.autograd.grad(loss, logits)

    def by_torch(logits: Any, target: Any) -> Any:
        loss = torch.nn.functional.ctc_loss(
            logits.log_softmax(1), target, (len(logits),), (len(target),), reduction="sum"
        )
        return loss, *torch.autograd.grad(loss, logits)

    for length in 30, 100, 300:
        logits, target = torch.randn(1000, 500, requires_grad=True), torch.randint(1, 500, (length,))
        contestants = {"wmta": partial(by_wmta, logits, target), "PyTorch": partial(by_torch, logits, target)}
        race(
            f"the CTC loss and gradient of 1,000 frames by 500 symbols, for {length} labels",
            1 / 3,
            dict(contestants),
        )
        exact = logits.detach().double().requires_grad_()
        gap = max(
            float((own - other).detach().abs().max())
            for own, other in zip(by_wmta(exact, target), by_torch(exact, target), strict=True)
        )
        claim(f"in double precision they differ by {gap:.0e}", gap < 1e-8)


if __name__ == "__main__":
    warnings.simplefilter("ignore", wmta.Note)
    KEPT.mkdir(parents=True, exist_ok=True)
    for each in pronunciations, language_model, decoding, ctc_loss:
        if each.__name__ in sys.argv[1:] or not sys.argv[1:]:
            each()
