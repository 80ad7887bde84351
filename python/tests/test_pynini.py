"""wmta.pynini by itself. The values are those that Pynini gives, unless docs/pynini.md lists a difference."""

import copy
import doctest
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import wmta
from wmta import pynini as p
from wmta.pynini.examples import plurals
from wmta.pynini.export import export
from wmta.pynini.lib import byte, pynutil, rewrite, tagger, utf8

SIGMA = p.union(*"abcxy").star


def pairs(fst, **token_types):
    return sorted((a, b, float(weight)) for a, b, weight in fst.paths(**token_types).items())


def outputs(text, rule):
    return sorted(set((text @ rule).paths().ostrings()))


def table(*names):
    symbols = p.SymbolTable("names")
    for name in "<eps>", *names:
        symbols.add_symbol(name)
    return symbols


def test_the_docstrings_examples_run():
    for module in p, p._fst:
        assert doctest.testmod(module) == (0, {p: 3}.get(module, 2))


def test_strings_have_escapes_numbers_and_generated_symbols():
    assert p.accep(r"[a][0x41][010][6 b]\[\n\q").paths().ilabels() == [97, 65, 8, 54, 98, 91, 10, 92, 113]
    [label] = p.accep("[plural]").paths().ilabels()
    assert p.generated_symbols().find(label) == "plural"
    assert p.accep(p.escape(r"a[b]\n")).string() == r"a[b]\n"
    assert (p.accep("é").num_states(), p.accep("é", token_type="utf8").num_states()) == (3, 2)
    with p.default_token_type(table("big", "cat")):
        assert p.concat("big", "cat").string() == "big cat"
    assert p.concat("big", "cat").string() == "bigcat"


def test_a_method_changes_its_transducer_and_no_other():
    word = p.accep("a")
    before, longer, copied = word.copy(), word + "b", copy.deepcopy(word)
    assert word.closure(2, 2).union("c") is word
    word |= "d"
    word.set_final(word.start(), 3)
    assert pairs(word) == [("", "", 3), ("aa", "aa", 0), ("c", "c", 0), ("d", "d", 0)]
    assert (before.string(), longer.string(), copied.string(), p.closure(before) is before) == (
        "a",
        "ab",
        "a",
        False,
    )


def test_a_composition_keeps_the_grammar_as_it_was():
    grammar = p.cross("a", "b")
    lattice = "a" @ grammar
    grammar.invert()
    assert p.shortestpath(lattice).string() == "b"


def test_a_hundred_thousand_unions_are_built_and_dropped():
    words = p.Fst()
    for number in range(100_000):
        words |= str(number)
    kept = words + "!"
    assert p.shortestpath("99999" @ words).string() == "99999"
    del kept


def test_states_and_arcs_are_edited():
    fst = p.Fst()
    fst.add_states(3)
    fst.add_arc(0, p.Arc(97, 98, 1.5, 2)).add_arc(0, p.Arc(99, 0, None, 1)).set_start(0).set_final(2)
    arcs = fst.mutable_arcs(0)
    for arc in arcs:
        arc.olabel += 1
        arcs.set_value(arc)
    assert str(fst) == "0\t2\t97\t99\t1.5\n0\t1\t99\t1\n1\tInfinity\n2\n"
    assert str(fst.delete_states([1])) == "0\t1\t97\t99\t1.5\n1\n"
    assert fst.properties(p.ACCEPTOR | p.STRING | p.ACYCLIC | p.UNWEIGHTED, True) == p.STRING | p.ACYCLIC
    assert fst.verify() and not fst.add_arc(0, p.Arc(1, 1, 0, 7)).verify()


@pytest.mark.parametrize(
    ("change", "contexts", "options", "text", "expected"),
    [
        (p.cross("a", "b"), ("b", ""), {}, "baa", ["bbb"]),
        (p.cross("a", "b"), ("b", ""), {"direction": "sim"}, "baa", ["bba"]),
        (p.cross("a", "b"), ("", "b"), {"direction": "rtl"}, "aab", ["bbb"]),
        (p.cross("aa", "b"), ("", ""), {}, "aaa", ["ba"]),
        (p.cross("aa", "b"), ("", ""), {"direction": "rtl"}, "aaa", ["ab"]),
        (p.cross("a", "x") | p.cross("ab", "y"), ("", ""), {}, "ab", ["xb", "y"]),
        (p.cross("a", "b"), ("", ""), {"mode": "opt"}, "aa", ["aa", "ab", "ba", "bb"]),
        (p.cross("", "c"), ("", ""), {}, "ab", ["cacbc"]),
        (p.cross("a", "c"), ("[BOS]", "[EOS]"), {}, "aa", ["aa"]),
        (p.cross("[BOS]a", "[BOS]c"), ("", ""), {}, "aa", ["ca"]),
        (p.cross("a", "z"), ("", ""), {}, "a", []),
    ],
)
def test_cdrewrite(change, contexts, options, text, expected):
    assert outputs(text, p.cdrewrite(change, *contexts, SIGMA, **options)) == expected


def test_an_insertion_never_parts_the_bytes_of_a_character():
    assert outputs("é中", p.cdrewrite(pynutil.insert("-"), "", "", utf8.VALID_UTF8_CHAR.star)) == ["-é-中-"]


def test_ties_go_as_in_pynini():
    assert (
        p.shortestpath("$" @ p.string_map([("$", "dollar"), ("$", "us dollar")]).optimize()).string()
        == "dollar"
    )
    grammar = p.string_map([("1", "a"), ("1", "b")]).optimize()
    assert (p.shortestpath("1" @ grammar).string(), rewrite.top_rewrite("1", grammar)) == ("a", "b")


def test_the_best_path_leaves_a_cycle_that_costs_nothing():
    grammar = pynutil.insert("z").star + p.cross("a", "b") + pynutil.insert("z").star
    assert p.shortestpath("a" @ grammar).string() == rewrite.top_rewrite("a", grammar) == "b"


def test_rewrites():
    rule = p.string_map([("a", "x", "1"), ("a", "y", "1"), ("a", "z", "2"), ("b", "c")])
    assert sorted(rewrite.rewrites("a", rule)) == ["x", "y", "z"]
    assert (
        sorted(rewrite.optimal_rewrites("a", rule))
        == sorted(rewrite.top_rewrites("a", rule, 2))
        == ["x", "y"]
    )
    assert rewrite.rewrites("a", p.cross("a", p.union(*"dbc"))) == ["b", "c", "d"]
    assert rewrite.one_top_rewrite("b", rule) == "c" and not rewrite.matches("a", "c", rule)
    for failing in lambda: rewrite.one_top_rewrite("a", rule), lambda: rewrite.top_rewrite("q", rule):
        with pytest.raises(rewrite.Error):
            failing()
    assert tagger.Tagger("n", byte.DIGIT, byte.BYTE.star).tag("a1") == "a<n>1</n>"


def test_lenient_composition_and_priority_union():
    first = p.string_map([("a", "b"), ("a", "c"), ("b", "b", "1")])
    assert pairs(p.leniently_compose(first, "c", SIGMA)) == [("a", "c", 0), ("b", "b", 1)]
    union = plurals._priority_union(p.cross("a", "x"), p.union("a", "b") + pynutil.insert("y"), SIGMA)
    assert pairs(union) == [("a", "x", 0), ("b", "by", 0)]


def test_equivalent_transducers():
    fst = p.string_map([("ab", "x", "1"), ("ac", "y", "2")]) | p.accep("b", 4)
    mapper = p.EncodeMapper("standard", True, True)
    for other in [
        p.determinize(fst).minimize(),
        p.disambiguate(fst),
        p.synchronize(fst),
        p.push(fst, push_weights=True, push_labels=True),
        p.topsort(fst),
        p.determinize(p.encode(fst, mapper)).minimize().decode(mapper),
    ]:
        assert pairs(other) == pairs(fst) and p.randequivalent(other, fst, 10, seed=1)
    assert not p.randequivalent(fst, fst + p.accep("", 1), seed=1)
    assert [it[2] for it in pairs(fst.copy().push(remove_total_weight=True))] == [0, 1, 3]
    assert [it[0] for it in pairs(p.prune(fst, weight=1.5))] == ["ab", "ac"]
    assert p.isomorphic(p.union("ab", "c"), p.union("c", "ab")) and not p.isomorphic("a", "b")
    assert p.equivalent(p.union("ab", "ac"), "a" + p.union("b", "c")) and not p.equivalent(
        "a", p.accep("a", 1)
    )


def test_log_weights_add_up():
    twice = p.string_map(["a", "a"], "log") | p.accep("a", math.log(2), "log")
    assert float(p.shortestdistance(twice, reverse=True)[twice.start()]) == pytest.approx(-math.log(2.5))
    one = p.Weight.one("log")
    assert (str(p.plus(one, one)), str(p.Weight.zero("log")), float(p.Weight("log", 0.1))) == (
        "-0.693147182",
        "Infinity",
        0.100000001,
    )


def test_replace():
    root, name = p.accep("hi [1000]!"), p.union("Al", "[1001]")
    whole = p.replace([(999, root), (1000, name), (1001, p.accep("Bo", 2))], "neither")
    assert pairs(whole) == [("hi Al!", "hi Al!", 0), ("hi Bo!", "hi Bo!", 2)]
    with pytest.raises(p.FstOpError, match="recursion"):
        p.replace([(999, root), (1000, p.union("a", "b[1000]"))])


@pytest.mark.parametrize("text", ["a\tb\t1\nc # note\n\\#\td", "\ufeffa\tb\t1\r\n\r\nc\r\n\\#\td\r\n"])
def test_string_files_as_people_save_them(text, tmp_path):
    (tmp_path / "é.tsv").write_bytes(text.encode())
    assert pairs(p.string_file(tmp_path / "é.tsv")) == [("#", "d", 0), ("a", "b", 1), ("c", "c", 0)]


def test_files_keep_transducers_and_their_tables(tmp_path):
    symbols = table("big", "cat")
    words = p.accep("big cat", 0.5, token_type=symbols).set_input_symbols(symbols)
    exporter = export.Exporter(tmp_path / "x.far")
    exporter["words"], exporter["rule"] = words, p.cross("a", "b")
    exporter.close()
    archive = p.Far(tmp_path / "x.far")
    assert [key for key, _ in archive] == ["rule", "words"] and not archive.find("none")
    for back in archive["words"], pickle.loads(pickle.dumps(words)):
        assert back == words and list(back.input_symbols()) == list(symbols) and back.output_symbols() is None
    symbols.write(tmp_path / "binary")
    symbols.write_text(tmp_path / "text")
    assert list(p.SymbolTable.read(tmp_path / "binary")) == list(p.SymbolTable.read_text(tmp_path / "text"))
    with pytest.raises(KeyError), p.Far(tmp_path / "x.far", "w") as failing:
        failing["other"] = words
        archive["none"]
    assert p.Far(tmp_path / "x.far").get_key() == "rule"


def test_a_table_changes_only_for_its_owner():
    fst = p.accep("a").set_input_symbols(table("x"))
    lent, other = fst.mutable_input_symbols(), fst.copy()
    fst.mutable_input_symbols().add_symbol("y")
    lent.add_symbol("z")
    copy.copy(lent).add_symbol("w")
    assert [it.input_symbols().num_symbols() for it in (fst, other, pickle.loads(pickle.dumps(other)))] == [
        4,
        2,
        2,
    ]


def test_threads_share_the_default_token_type():
    with p.default_token_type("utf8"), ThreadPoolExecutor(1) as pool:
        assert pool.submit(p.accep, "é").result().num_states() == 2


def test_an_archive_is_written_where_it_was_opened_even_if_dropped_or_empty(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    archive = p.Far("x.far", "w")
    archive["a"] = p.accep("a")
    monkeypatch.chdir(tmp_path.parent)
    del archive
    assert p.Far(tmp_path / "x.far").get_key() == "a"
    p.Far(tmp_path / "x.far", "w").close()
    assert p.Far(tmp_path / "x.far").done()


def test_pynini_reads_our_archives_and_we_read_its(tmp_path):
    theirs = pytest.importorskip("pynini")
    for writer, reader, kind in (p, theirs, "default"), (theirs, p, "sttable"), (theirs, p, "stlist"):
        with writer.Far(str(tmp_path / "x.far"), "w", "log", kind) as archive:
            archive["a"] = writer.accep("é", 0.5, "log")
            archive["b"] = writer.cross(writer.accep("x", None, "log"), "yz")
        archive = reader.Far(str(tmp_path / "x.far"))
        assert (archive.arc_type(), pairs(archive["a"])) == ("log", [("é", "é", 0.5)])
        assert pairs(archive["b"]) == [("x", "yz", 0)]


def test_generated_symbols_go_to_a_machine_and_back():
    machine = p.cross("ox[PL]", "öxen").to_machine()
    assert machine.tuples()[0].strings == ("ox[PL]", "öxen")
    assert ("ox[PL]" @ p.Fst.from_machine(machine)).string() == "öxen"


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: p.accep("a]"), p.FstStringCompilationError, "bracket"),
        (lambda: p.accep("a", "heavy"), p.FstBadWeightError, "heavy"),
        (lambda: p.accep("a", math.nan), p.FstBadWeightError, "nan"),
        (lambda: p.accep("a").final(2), p.FstIndexError, "no state 2"),
        (lambda: p.accep("a") + 3, TypeError, "int"),
        (lambda: p.accep("a") | p.accep("a", arc_type="log"), p.FstOpError, "log arcs"),
        (lambda: p.closure("a", 3, 2), p.FstOpError, "lower bound"),
        (lambda: p.closure(p.closure("ab", 10**6, 10**6), 10**6), p.FstOpError, "states"),
        (lambda: p.closure("a").paths(), p.FstOpError, "cycle"),
        (lambda: ("a" @ p.accep("b")).string(), p.FstOpError, "empty"),
        (lambda: p.difference("a", p.accep("a", 1)), p.FstOpError, "weights"),
        (lambda: p.shortestpath(p.accep("a", -1).star), p.FstOpError, "cycle"),
        (lambda: p.project("a", "upper"), p.FstArgError, "'input'"),
        (lambda: p.string_file("absent.tsv"), p.FstIOError, "absent.tsv"),
        (lambda: p.Fst.read_from_string(b"0 1 a\n1"), p.FstIOError, "OpenFst"),
        (lambda: p.pdt_compose("a", "b", None), NotImplementedError, "pdt_compose"),
        (lambda: p.determinize("abc", nstate=2), NotImplementedError, "nstate"),
    ],
)
def test_errors(call, error, words):
    with pytest.raises(error, match=words):
        call()


WORKER = """
import multiprocessing, sys
import pynini
from pynini.lib import pynutil

def work(fst):
    return pynini.__name__, (fst + pynutil.insert(sys.argv[1])).string()

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply(work, [pynini.accep("a")]))
    try:
        import pynini.lib.paradigms
    except ModuleNotFoundError as error:
        print(error)
"""


@pytest.mark.parametrize("start", [["job.py"], ["-m", "job"]])
def test_the_name_is_taken_only_when_asked_and_then_by_workers_too(start, tmp_path):
    (tmp_path / "job.py").write_text(WORKER)
    command = [sys.executable, "-m", "wmta.pynini", *start, "!"]
    printed = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    assert printed == "('wmta.pynini', 'a!')\nwmta.pynini leaves out the module pynini.lib.paradigms\n"
    assert sys.modules.get("pynini") is not p


def test_a_machine_takes_texts_rules_and_bounds():
    plural = wmta.compile('{cat} "+Pl":s')
    assert ("cat+Pl" @ plural).tuples()[0].strings == ("cat+Pl", "cats")
    assert (plural @ "cats").tuples()[0].strings == ("cat+Pl", "cats")
    assert {it.strings for it in ("<" + plural | "ox").tuples()} == {("ox", "ox"), ("<cat+Pl", "<cats")}
    assert wmta.total("aa", wmta.compile("$a", semiring="natural")) == 2
    assert (wmta.compile("a") | wmta.compile("a:b")).equivalent(wmta.compile("a | a:b"))
    assert wmta.compile("a").closure(2, 3).equivalent(wmta.compile("a^{2,3}"))
    assert wmta.compile("a:b").cdrewrite("[BOS]c", "[EOS]").apply("ca")[0].strings == ("cb",)
    assert wmta.compile('a:"+N"').cdrewrite("+N").apply("+Naa")[0].strings == ("+N+N+N",)
    rule = wmta.compile("?:0").cdrewrite(left=wmta.compile('"[BOS]" ?'), direction="sim")
    assert [rule.apply(it)[0].strings for it in ("xyz", "x")] == [("xz",), ("x",)]


def test_an_expression_takes_machines():
    nouns, triple = wmta.Machine.from_tuples({"cat": 1.0}), wmta.compile("a:b:c::2")
    assert wmta.compile("Noun 0:s", define={"Noun": nouns}).equivalent(wmta.compile("{cat}::1 0:s"))
    assert wmta.compile("keep(T T, 3)", define={"T": triple}).equivalent(wmta.compile("{cc}::4"))
    grammar = pickle.loads(pickle.dumps(wmta.Grammar("Noun .o. c -> b", define={"Noun": nouns})))
    assert grammar.machine().apply("cat")[0].strings == ("bat",)
