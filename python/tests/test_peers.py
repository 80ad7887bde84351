"""Each row of the manual's table against Pynini and PyFoma. `just compare` installs both."""

import pathlib
import re

import pytest
import wmta
from wmta import Machine

pynini, pyfoma = pytest.importorskip("pynini"), pytest.importorskip("pyfoma")

PAGE = (pathlib.Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
TABLE = PAGE.split("| Pynini | PyFoma | wmta |\n|---|---|---|\n")[1].split("\n\n")[0].splitlines()
WORDS = ["", "a", "b", "c", "ab", "cc", "aa", "cat", "caa", "cad", "[PL]"]
PAIRS = [("a", "b"), ("ab", "c"), ("c", "c")]


def names(tool, path, are_acceptors):
    """What the cells of a column may name."""
    first, second = (["a", "ab", "c"], ["c", "b"]) if are_acceptors else (PAIRS, [("b", "a"), ("c", "cc")])
    make = {
        "Pynini": lambda rows: pynini.string_map(rows).optimize(),
        "PyFoma": lambda rows: pyfoma.FST.re(
            "|".join(it if isinstance(it, str) else "({}):({})".format(*it) for it in rows)
        ),
        "wmta": Machine.from_tuples,
    }[tool]
    own = {"Pynini": vars(pynini), "PyFoma": {"FST": pyfoma.FST}, "wmta": vars(wmta)}[tool]
    sigma_star = pynini.union(*"abcdt").star
    known = {"text": "c", "pairs": PAIRS, "words": ["a", "ab"], "path": str(path), "sigma_star": sigma_star}
    return {**own, **known, "a": make(first), "b": make(second)}


def outputs(machine, word):
    if isinstance(machine, Machine):
        return {it.strings[0] for it in machine.apply(word, n=99, outputs=-1)}
    if isinstance(machine, pyfoma.FST):
        return set(machine.generate(word))
    return set((word @ machine).paths().ostrings())


def meaning(value):
    if isinstance(value, Machine | pyfoma.FST | pynini.Fst):
        return [outputs(value, word) for word in WORDS if word != "[PL]" or not has_wildcards(value)]
    if isinstance(value, str):
        return value
    if isinstance(value, float | pynini.Weight):
        return float(value)
    return sorted(map(pair, value))


def has_wildcards(machine):
    return outputs(machine, "d") == {"d"}


def pair(path):
    if isinstance(path, wmta.Tuple):
        return path.strings
    if isinstance(path[0], str):
        return path[:2]
    return tuple("".join(label[side] for label in path[1]) for side in (0, -1))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("row", TABLE)
def test_a_row_gives_what_its_peers_do(row, tmp_path):
    cells = [re.findall("`(.*?)`", it.replace(r"\|", "|")) for it in re.split(r"(?<!\\)\|", row)[1:-1]]
    path, are_acceptors = tmp_path / "file", "acceptors" in row

    def run(tool, code):
        known = names(tool, path, are_acceptors)
        path.write_text("a\tb\n[PL]\tc\t2\ncat\n")
        if "string_file" not in code and re.search(r"(read|load)\(", code):
            saved = names("PyFoma" if tool == "PyFoma" else "Pynini", path, False)["a"]
            saved.save(str(path)) if tool == "PyFoma" else saved.write(str(path))
        value = eval(code, known)
        if re.search(r"\.(write|save)\(", code):
            value = {"Pynini": pynini.Fst.read, "PyFoma": pyfoma.FST.load, "wmta": wmta.read}[tool](str(path))
        return meaning(value)

    ours = [run("wmta", code) for code in cells[2]]
    assert all(isinstance(it, float) or any(it) for it in ours) and (cells[0] or cells[1])
    for tool, codes in zip(["Pynini", "PyFoma"], cells, strict=False):
        assert not codes or [run(tool, code) for code in codes] == ours, tool
