"""Making machines, reading them back, and the operations against their definitions."""

import copy
import itertools
import pickle
import random

import pytest
import wmta
from wmta import Machine


def relation(machine):
    return {it.strings: it.weight for it in machine.tuples()}


def random_rows(chance):
    def string():
        return "".join(chance.choices("ab", k=chance.randrange(3)))

    return {(string(), string()): chance.randint(1, 5) for _ in range(8)}


def summed(rows):
    sums = {}
    for strings, weight in rows:
        sums[strings] = sums.get(strings, 0) + weight
    return sums


@pytest.mark.filterwarnings("ignore::wmta.Note")
@pytest.mark.parametrize("seed", range(30))
def test_the_operators_follow_their_definitions(seed):
    chance = random.Random(seed)
    left, right = random_rows(chance), random_rows(chance)
    a, b = (Machine.from_tuples(rows, semiring="natural") for rows in (left, right))
    pairs = list(itertools.product(left.items(), right.items()))
    assert relation(a) == left == relation(a.optimize())
    assert relation(a @ b) == summed(((x[0], y[1]), v * w) for (x, v), (y, w) in pairs if x[1] == y[0])
    assert relation(a + b) == summed(((x[0] + y[0], x[1] + y[1]), v * w) for (x, v), (y, w) in pairs)
    assert relation(a | b) == summed([*left.items(), *right.items()])
    assert relation(a & b) == {x: v * right[x] for x, v in left.items() if x in right}
    assert relation(a - b) == {x: v for x, v in left.items() if x not in right}
    joined = summed(((x[1], y[1]), v * w) for (x, v), (y, w) in pairs if x[0] == y[0])
    assert relation(wmta.join("x y, x z -> y z", a, b)) == joined
    assert wmta.total(a, b, join="x y, x z") == sum(joined.values())


@pytest.mark.parametrize("semiring", ["boolean", "natural", "real", "tropical", "log"])
def test_a_machine_is_rebuilt_from_its_arcs_and_survives_pickling(semiring):
    machine = wmta.random(3, 6, semiring=semiring, acyclic=True, seed=3)
    builder = wmta.Builder(machine.tapes, semiring=semiring)
    for _ in machine.states():
        builder.add_state()
    for state, weight in machine.initial_states().items():
        builder.set_initial(state, weight)
    for state, weight in machine.final_states().items():
        builder.set_final(state, weight)
    for arc in machine.arcs():
        builder.add_arc(*arc)
    for other in builder.build(), pickle.loads(pickle.dumps(machine)), copy.deepcopy(machine):
        assert str(other) == str(machine)
    assert pickle.loads(pickle.dumps(machine.tuples())) == machine.tuples()
    assert Machine.from_tuples(machine.tuples(), semiring=semiring).equivalent(machine)
    assert type(machine.total()) is {"boolean": bool, "natural": int}.get(semiring, float)


def test_unknown_symbols_and_stages_survive_pickling():
    stages = pickle.loads(pickle.dumps(wmta.compile("define R a -> b; regex [?] .o. R;", stages=True)))
    assert stages.apply("é", outputs="R")[0].strings == ("é",)
    other = pickle.loads(pickle.dumps(wmta.compile("?:a").tuples()))
    assert (wmta.Unknown(None),) in [it.symbols[0] for it in other]


@pytest.mark.parametrize("name", ["m.txt", "m.wmta", "m.fst", "m.att", "m.txt.gz"])
def test_a_file_reads_back(tmp_path, name):
    machine = Machine.from_tuples([("naïve cat", "<b>", 0.5)])
    machine.write(tmp_path / name)
    assert relation(wmta.read(tmp_path / name)) == {("naïve cat", "<b>"): 0.5}


def test_a_grammar_is_read_and_traced(tmp_path):
    (tmp_path / "words.lexc").write_text("LEXICON Root\nfox # ;\ncat # ;\n")
    script = (
        "read lexc words.lexc\ndefine Words; define NoX ~$x; define Up a -> A; regex Words .o. NoX .o. Up;"
    )
    (tmp_path / "g.foma").write_text(script)
    assert wmta.read(tmp_path / "g.foma").apply("cat")[0].strings == ("cAt",)
    grammar = pickle.loads(pickle.dumps(wmta.Grammar.read(tmp_path / "g.foma")))
    assert grammar.trace("cAt", tape=-1).derivations[0].stages[-1] == ("Up", "cAt")
    lost = grammar.trace("fox")
    assert not lost and (lost.lost_at, lost.forms) == ("NoX", ("fox",))


def test_look_ups_with_other_options_do_not_get_each_other_s_answers():
    machine = wmta.compile("a:b:c | b:a:d")
    for _ in range(2):
        assert machine.apply("a")[0].strings == ("b", "c")
        assert machine.apply("a", inputs=1)[0].strings == ("b", "d")
        assert [machine.apply("b", inputs=iter([tape]))[0].strings[1] for tape in (0, 1)] == ["d", "c"]
        assert machine.apply("a", outputs=2)[0].strings == ("c",)
        assert machine.apply("a", "b")[0].strings == ("c",)
        assert machine.apply("a", "b", inputs=[1, 0])[0].strings == ("d",)


def test_matrices_and_posteriors_are_arrays_or_lists(monkeypatch):
    numpy = pytest.importorskip("numpy")
    machine = wmta.read(b"# wmta tapes=1 semiring=real\n0 2 x\n0 1 a 1\n0 1 b 3\n1")

    def answers():
        costs = {("a", "b"): 0.25}
        return wmta.edit_distance(["a", "abc"], ["b", "", "abc"], costs=costs), machine.posteriors()

    expected = [[0.25, 1, 2], [2, 3, 0]], [0, 0.25, 0.75]
    for found, wanted in zip(answers(), expected, strict=True):
        assert isinstance(found, numpy.ndarray) and numpy.allclose(found, wanted)
    monkeypatch.setitem(__import__("sys").modules, "numpy", None)
    for found, wanted in zip(answers(), expected, strict=True):
        assert isinstance(found, list) and numpy.allclose(found, wanted)


def test_pynini_machines_pass_both_ways():
    pynini = pytest.importorskip("pynini")
    theirs = pynini.cross("naïve", "né") | pynini.cross("cat", "chat")
    assert Machine.from_pynini(theirs).apply("naïve")[0].strings == ("né",)
    assert ("naïve" @ Machine.from_pynini(theirs).to_pynini()).string() == "né"
    ours = wmta.compile('[{naïve}:{né} "+Pl":s]::1.5')
    assert ("naïve+Pl" @ ours.to_pynini()).string() == "nés"
    output = pynini.accep("naïve+Pl", token_type="utf8") @ ours.to_pynini(token_type="utf8")
    assert output.string("utf8") == "nés" and Machine.from_pynini(output, token_type="utf8").total() == 1.5
    assert Machine.from_pynini(ours.to_pynini(token_type="symbol")).equivalent(ours)
    with pytest.raises(wmta.Error, match="unknown symbols"):
        wmta.compile("?").to_pynini()


def test_pynini_s_token_types_and_flags_are_converted_or_refused():
    pynini = pytest.importorskip("pynini")
    of_bytes = Machine.from_pynini(pynini.accep("café"))
    of_code_points = Machine.from_pynini(pynini.accep("café", token_type="utf8"), token_type="utf8")
    assert (
        of_code_points.to_pynini().string()
        == of_code_points.to_pynini(token_type="utf8").string("utf8")
        == "café"
    )
    with pytest.raises(wmta.Error, match="bytes"):
        of_bytes.to_pynini(token_type="utf8")
    assert len((wmta.compile("{café}:{café}") | of_bytes).tuples()) == 1
    with pytest.raises(wmta.Error, match='tokens="bytes"'):
        wmta.edit_distance([of_bytes], ["café"])
    assert wmta.edit_distance([of_bytes], ["café", "cafe"], tokens="bytes")[0].tolist() == [0, 2]
    with pytest.raises(wmta.Error, match="words"):
        Machine.from_tuples(["K AE T"], tokens="words").to_pynini()
    assert wmta.compile('"@P.F.x@" ["@R.F.x@" a | "@R.F.y@" b]').to_pynini().string() == "a"


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
def test_pynini_s_generated_symbols_survive(token_type):
    pynini = pytest.importorskip("pynini")
    pynini.accep("[earlier][symbols]")
    plural = pynini.accep("café[PL]", token_type=token_type)
    theirs = pynini.cross(plural, pynini.accep("cafés", token_type=token_type))
    taken = Machine.from_pynini(theirs, token_type=token_type)
    read = wmta.read_table("café[PL]\tcafés\n".encode(), string_file=True)
    for machine in taken, read:
        assert machine.tuples()[0].strings == ("café[PL]", "cafés")
        assert machine.apply("café[PL]")[0].strings == ("cafés",)
        assert (plural @ machine.to_pynini(token_type=token_type)).string(token_type) == "cafés"


def test_a_text_is_cut_and_printed_as_its_tape_says():
    sounds = Machine.from_tuples([("cat", "K AE T")], tokens=["chars", "words"])
    output = sounds.apply("cat")[0]
    assert output.strings == pickle.loads(pickle.dumps(output)).strings == ("K AE T",)
    assert sounds.apply(*output.strings, inputs=1)[0].strings == ("cat",)
    assert wmta.edit_distance([sounds.project(1)], ["K AE T", "K AH T"])[0].tolist() == [0, 1]
    copy = wmta.compile("?*")
    assert copy.apply("the cat", tokens="words")[0].symbols == (("the", "cat"),)
    assert wmta.best(copy, join="x", where={"x": "the cat"}, tokens="words")[0].strings == ("the cat",)


def test_training_takes_symbols_as_they_are():
    model = wmta.compile('[h | t | " "]*', semiring="real").optimize()
    expected = wmta.train(model, ["hht"])
    for rows in [(["h", "h", "t"],)], wmta.compile("{hht}").tuples():
        assert wmta.train(model, rows).equivalent(expected)


def test_a_data_frame_gives_its_rows():
    class Frame(dict):
        def itertuples(self, index):
            return zip(*self.values(), strict=True)

    assert relation(Machine.from_tuples(Frame(word=["cat"], cost=[0.5]))) == {("cat",): 0.5}
