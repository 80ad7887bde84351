"""N-gram models, scores and gradients."""

import doctest
import math
import os
import pickle
import subprocess
import sys

import pytest
import wmta

numpy = pytest.importorskip("numpy")
SENTENCES = ["hot tea", "cold tea", "hot milk", "tea"]


@pytest.fixture
def model():
    with pytest.warns(wmta.Note, match="discounts"):
        return wmta.ngram(SENTENCES, 2, semiring="log")


def test_a_model_backs_off_also_after_a_pickle_a_file_and_pruning(model, tmp_path):
    model.write(tmp_path / "lm.arpa")
    (tmp_path / "held-out.txt").write_text("cold coffee\n")
    cost = model.apply("cold coffee")[0].weight
    for copy in pickle.loads(pickle.dumps(model)), wmta.read(tmp_path / "lm.arpa", semiring="log"):
        found = wmta.perplexity(copy, tmp_path / "held-out.txt")
        assert found == pytest.approx((math.exp(cost / 3), cost, 3, 1))
    pruned = wmta.prune_ngrams(model, 0.05)
    assert pruned.arc_count < model.arc_count and pruned.total() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    "costs, symbols",
    [([1, 2], "ab"), ([["1", "2"]], "ab"), ([[1, 2]], "a"), ([[1, 2]], "aa"), ([[1, math.nan]], "ab")],
)
def test_a_bad_matrix_is_an_error(costs, symbols):
    with pytest.raises(wmta.Error):
        wmta.Scores(costs, symbols)


def test_a_matrix_reads_the_same_in_any_layout_and_log_probabilities_get_a_note():
    costs = numpy.arange(12, dtype=numpy.float32).reshape(4, 3)[::-1] % 5
    each = [wmta.Scores(it, "-ab") for it in (costs, numpy.asfortranarray(costs), costs.tolist())]
    assert {wmta.best(it)[0].strings for it in [*each, pickle.loads(pickle.dumps(each[0]))]} == {("a-b-",)}
    with pytest.warns(wmta.Note, match="log-probabilities"):
        wmta.Scores(numpy.log([[0.25, 0.75]]), "ab")


def test_a_lattice_and_a_batch_have_the_best_path_for_any_number_of_threads():
    script = """
import numpy, warnings, wmta
warnings.simplefilter("ignore", wmta.Note)
batch = [wmta.Scores(it, "-abc") for it in numpy.random.default_rng(1).random((40, 9, 4))]
found = wmta.decode(batch, wmta.ctc("-abc"), beam=0.5, max_active=3)
lattices = [wmta.join("x, x y -> y", it, wmta.ctc("-abc"), beam=0.5, max_active=3) for it in batch]
assert [it[0].strings for it in found] == [it.best()[0].strings for it in lattices]
print(found)
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env={**os.environ, "RAYON_NUM_THREADS": count}
        )
        for count in "12"
    }
    assert len(outputs) == 1


def test_a_gradient_follows_the_order_of_the_arcs(model):
    found = wmta.gradients(model, join="x", where={"x": "cold milk"})
    paid = sum(count * arc.weight for count, arc in zip(found.operands[0], model.arcs(), strict=True))
    ends = sum(found.finals[0][state] * cost for state, cost in model.final_states().items())
    assert found.total == pytest.approx(paid + ends) == model.apply("cold milk")[0].weight


def test_a_channel_is_learnt_under_a_source_that_keeps_its_weights():
    source = wmta.compile("[a b]*", semiring="real")
    channel = wmta.compile("[a:x | a:y | b:x | b:y]*", semiring="real").optimize()
    learnt = wmta.train([source, channel], ["yxyx"], join="m, m c", given="c", learn=1, condition_on=0)
    assert learnt.apply("ba") == learnt.apply("ba", n=1) and learnt.apply("ba")[0].strings == ("xy",)
    with pytest.raises(wmta.ArgumentError, match="learn"):
        wmta.train([source, channel], ["yx"], join="m, m c", given="c")


def test_the_ctc_loss_and_its_gradient_are_pytorchs():
    torch = pytest.importorskip("torch")
    import wmta.torch

    torch.manual_seed(1)
    logits, lengths = torch.randn(3, 7, 4, dtype=torch.float64, requires_grad=True), [7, 5, 2]
    batch, shares = wmta.torch.Scores(-logits.log_softmax(2), "-abc", lengths), torch.tensor([1, 2, 3])
    texts = {"y": ["abb", "c", ""]}
    ours = wmta.torch.total(batch, wmta.ctc("-abc", semiring="log"), join="x, x y", where=texts)
    theirs = torch.nn.functional.ctc_loss(
        logits.log_softmax(2).transpose(0, 1),
        torch.tensor([1, 2, 2, 3]),
        lengths,
        [3, 1, 0],
        reduction="none",
    )
    assert torch.allclose(ours, theirs)
    assert torch.allclose(*(torch.autograd.grad((it * shares).sum(), logits)[0] for it in (ours, theirs)))
    assert doctest.testmod(wmta.torch).failed == 0


def test_pytorch_learns_a_machines_arcs_too():
    torch = pytest.importorskip("torch")
    import wmta.torch

    edits = wmta.compile("[a:a | a:b | a:0 | 0:b]*", semiring="log").optimize()

    def loss(costs):
        texts = {"x": ["aa", "a"], "y": "ab"}
        return wmta.torch.total(wmta.torch.Weighted(edits, costs), join="x y", where=texts)

    assert torch.autograd.gradcheck(
        loss, torch.rand(edits.arc_count, dtype=torch.float64, requires_grad=True)
    )


@pytest.mark.parametrize("matrices", [1, 2])
def test_a_cost_that_swamps_the_others_is_an_error_and_no_wrong_gradient(matrices):
    def run(cost):
        scores = [wmta.Scores([[1, cost, 1]] * 6, "-ab")] * matrices
        pattern = "x, " * matrices + "x y"
        return wmta.gradients(*scores, wmta.ctc("-ab", semiring="log"), join=pattern, where={"y": "ab"})

    assert run(1e9).operands[0].sum(1) == pytest.approx(1, abs=1e-4)
    with pytest.raises(wmta.Error, match="infinite cost"):
        run(1e20)


def test_pytorch_gets_no_gradient_that_is_silently_wrong():
    torch = pytest.importorskip("torch")
    import wmta.torch

    topology, costs = wmta.ctc("-a", semiring="log"), torch.ones(2, 3, 2, requires_grad=True)
    for scores in (
        wmta.torch.Scores(costs, "-a", torch.tensor([1.0, 0.67])),
        wmta.torch.Scores(costs.long(), "-a"),
        wmta.Scores(costs[0], "-a"),
    ):
        with pytest.raises(wmta.ArgumentError):
            wmta.torch.total(scores, topology)

    arcs = torch.zeros(topology.arc_count, dtype=torch.float16, requires_grad=True)
    operands = wmta.torch.Weighted(topology, arcs), wmta.torch.Scores(costs, "-a")
    loss = wmta.torch.total(*operands, join="x y, x", where={"y": ["aaaa", "a"]})
    (loss**2).sum().backward()
    assert loss.dtype == torch.float32 and loss[0] == math.inf
    assert arcs.grad.isfinite().all() and arcs.grad.any() and not costs.grad[0].any()


def test_trim_says_when_it_spells_out_a_model():
    model = wmta.read(b"# wmta tapes=1\n0 1 @_FAILURE_SYMBOL_@\n0 2 a\n1 3 a\n1 3 b\n3\n")
    with pytest.warns(wmta.Note, match="spelt out"):
        assert [it.strings for it in model.trim().tuples()] == [("b",)]
