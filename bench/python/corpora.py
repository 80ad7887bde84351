"""Real text from Debian's packages and from PyPI, and noisy copies of it."""

import importlib.util
import pathlib
import random
import re
from collections.abc import Sequence
from functools import cache

FORTUNES = pathlib.Path("/usr/share/games/fortunes")
PRONUNCIATIONS = pathlib.Path("/usr/share/festival/dicts/cmu/cmudict-0.4.out")
WORDS = pathlib.Path("/usr/share/dict/american-english")


def package_folder(name: str) -> pathlib.Path:
    package = importlib.util.find_spec(name)
    assert package is not None and package.origin is not None, f"{name} is not installed"
    return pathlib.Path(package.origin).parent


def tagger_path() -> str:
    return str(package_folder("wetext") / "fsts" / "en" / "tn" / "tagger.fst")


@cache
def words() -> list[str]:
    return [word for word in WORDS.read_text().split() if word.isascii()]


@cache
def pronunciations() -> list[tuple[str, str]]:
    entries = re.findall(r'^\("(\w+)" \S+ (.*)', PRONUNCIATIONS.read_text(), re.MULTILINE)
    return [(word, " ".join(re.findall("[a-z]+", phones))) for word, phones in entries]


@cache
def cmudict() -> dict[str, list[str]]:
    """The pronunciations of each word of letters and apostrophes, without their stress."""
    text, found = (package_folder("cmudict") / "data" / "cmudict.dict").read_text(), dict[str, list[str]]()
    for word, phones in re.findall(r"^([a-z']+)(?:\(\d\))? ([A-Z\d ]+)", text, re.MULTILINE):
        if (plain := re.sub(r"\d", "", phones).strip()) not in found.setdefault(word, []):
            found[word].append(plain)
    return found


@cache
def sentences() -> list[str]:
    files = sorted(path for path in FORTUNES.iterdir() if path.is_file() and not path.suffix)
    text = " ".join(path.read_text(errors="ignore") for path in files)
    return [" ".join(piece.split()) for piece in re.split(r"(?<=[.!?])\s+|%", text)]


def sentences_with_numbers(count: int) -> list[str]:
    """They are what a tagger is for."""
    pattern = re.compile(r"[\w ,.$:/-]*\d[\w ,.$:/-]*", re.ASCII)
    fitting = [it for it in sentences() if 40 < len(it) < 160 and pattern.fullmatch(it)]
    return random.Random(1).sample(fitting, count)


@cache
def sentences_of_words() -> list[list[str]]:
    return [found for sentence in sentences() if (found := re.findall("[a-z]+", sentence.lower()))]


def noisy(string: Sequence[str], noise: float, symbols: Sequence[str], chance: random.Random) -> list[str]:
    """Each symbol is edited with this probability: replaced, dropped, or followed by another."""
    copy = []
    for symbol in string:
        other = chance.choice(symbols)
        edits: list[list[str]] = [[other], [other], [], [symbol, other]]
        copy += chance.choice(edits) if chance.random() < noise else [symbol]
    return copy or [chance.choice(symbols)]
