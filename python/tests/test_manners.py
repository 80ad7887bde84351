"""Exceptions, warnings, signals, threads and what a notebook shows."""

import html.parser
import inspect
import os
import pickle
import signal
import subprocess
import sys
import threading

import pytest
import wmta
from wmta import Machine

PAIR = wmta.compile("a:b")
# Its deterministic form has 2⁴¹ states.
ENDLESS = wmta.read(
    (
        "# wmta tapes=1\n0 0 a\n0 0 b\n0 1 a\n"
        + "".join(f"{n} {n + 1} a\n{n} {n + 1} b\n" for n in range(1, 41))
        + "41"
    ).encode()
)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: wmta.compile("[a"), wmta.ParseError, "line 1"),
        (lambda: wmta.join("x y,, z", PAIR), wmta.ParseError, "expected a name"),
        (lambda: wmta.read("absent.fst"), wmta.FileError, "absent.fst"),
        (lambda: ENDLESS.determinize(max_states=100), wmta.LimitError, "raise max_states"),
        (lambda: ENDLESS.tuples(), wmta.DivergenceError, "with max_length"),
        (lambda: PAIR.project(2), ValueError, "no tape 2: the tapes are numbered from 0 to 1"),
        (lambda: PAIR.apply("a", inputs="x"), ValueError, "0 tapes are named"),
        (lambda: PAIR.apply("a", max_sates=1), TypeError, "max_sates"),
        (lambda: PAIR.best(-1), ValueError, "n is a whole number"),
        (lambda: PAIR.prune(float("nan")), ValueError, "beam"),
        (lambda: PAIR.cross(PAIR, method="fast"), ValueError, "'pa', 'pc'"),
        (lambda: PAIR.arcs(-1), ValueError, "no state"),
        (lambda: wmta.join("x y, y", PAIR, "b"), TypeError, "not a str"),
        (lambda: wmta.best(PAIR, where={"x": "a"}), ValueError, "join"),
        (lambda: Machine.from_tuples([("a", "b"), ("a",)]), ValueError, "row 1"),
        (lambda: Machine.from_tuples([("a", None)]), TypeError, "a cell"),
        (lambda: Machine.from_tuples([("a", -1)], semiring="real"), wmta.Error, "row 0"),
        (lambda: Machine.from_tuples("cat"), ValueError, "list of rows"),
        (lambda: wmta.compile("a", semiring="max"), ValueError, "tropical"),
    ],
)
def test_a_mistake_is_an_exception_in_python_s_words(call, kind, words):
    with pytest.raises(kind, match=words) as raised:
        call()
    assert isinstance(raised.value, wmta.Error) and "--" not in str(raised.value)
    assert type(pickle.loads(pickle.dumps(raised.value))) is raised.type


def public_calls():
    """Each public callable, with arguments that it takes."""
    coin, builder = wmta.compile("h | t", semiring="real"), wmta.Builder(1)
    builder.add_state()
    known = {
        **dict.fromkeys(["machine", "other", "machines"], PAIR),
        **dict.fromkeys(["text", "texts", "first", "second", "labels"], "a"),
        **dict.fromkeys(["state", "target", "tapes", "beam", "order"], 1),
        **dict.fromkeys(["rows", "data"], (("a", "b"),)),
        "source": b"0 1 a b\n1",
        "pattern": "x y",
        "semiring": "log",
        "tokens": "chars",
    }
    functions = [getattr(wmta, name) for name in wmta.__all__ if inspect.isfunction(getattr(wmta, name))]
    functions += [wmta.Builder, wmta.Grammar, wmta.Trainer]
    for thing in PAIR, builder, wmta.Grammar("a -> b"), wmta.Trainer(coin):
        functions += [it for name, it in inspect.getmembers(thing, inspect.isroutine) if name[0] != "_"]
    for function in functions:
        parameters = inspect.signature(function).parameters.values()
        yield function, [it for it in parameters if it.kind != it.VAR_KEYWORD], known


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "odd", [None, object(), -1, 2**70, 1.5, "\ud800", ["\ud800"], [[None]], {1: 2}, b"\xff"]
)
def test_no_argument_raises_anything_but_an_error_of_wmta_s(odd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    refused = 0
    for function, parameters, known in public_calls():
        for changed in parameters:
            needed = [it for it in parameters if it.default is it.empty or it is changed]
            values = {it: odd if it is changed else known.get(it.name, "a") for it in needed}
            is_positional = {it: it.default is it.empty and it.kind != it.KEYWORD_ONLY for it in needed}
            try:
                function(
                    *(values[it] for it in needed if is_positional[it]),
                    **{it.name: values[it] for it in needed if not is_positional[it]},
                )
            except wmta.Error:
                refused += 1
    assert refused > 50


def test_answers_that_would_not_fit_in_memory_are_refused():
    with pytest.raises(wmta.LimitError, match="answers"):
        wmta.compile("a*").best(20000)
    long_names = wmta.compile(f'0:"{"x" * 5000}"^200 [a | b]^3')
    for listing in long_names.tuples, lambda **limits: long_names.best(8, **limits):
        with pytest.raises(wmta.LimitError, match="symbols"):
            listing(max_arcs=50_000)
    with pytest.raises(wmta.LimitError, match="one text"):
        PAIR.apply("a" * 40_000_000)


def test_an_inexact_result_raises_unless_it_is_allowed():
    machine = wmta.compile("[a:0]* [0:a]*")
    with pytest.raises(wmta.InexactError, match="allow_partial=True"):
        machine.auto_intersect()
    with pytest.warns(wmta.Note) as notes:
        assert len(machine.auto_intersect(allow_partial=True, max_delay=2).tuples()) == 3
    assert notes[0].message.kind == "Inexact" and notes[0].filename == __file__


def test_further_outputs_get_a_note_only_if_no_number_was_asked_for():
    machine = wmta.compile("a:0 [0:b::1]*")
    with pytest.warns(wmta.Note, match="; n shows more"):
        assert len(machine.apply("a")) == 10
    assert len(machine.apply("a", n=2)) == 2


def long_matrix():
    words = [f"{n:b}" for n in range(300)]
    wmta.edit_distance(words * 10, words * 60)


def long_grammar():
    wmta.compile("~[[a | b]* a [a | b]^23]")


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
@pytest.mark.parametrize("work", [ENDLESS.determinize, long_matrix, long_grammar])
def test_another_thread_runs_during_a_long_call_and_ctrl_c_stops_it(work):
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        work()
    assert PAIR.apply("a")[0].strings == ("b",)


def test_a_long_call_shows_progress_on_a_terminal(monkeypatch):
    class Terminal(list):
        def isatty(self):
            return True

        def write(self, text):
            self.append(text)
            if len(self) == 1:
                raise KeyboardInterrupt

        def flush(self):
            pass

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with pytest.raises(KeyboardInterrupt):
        ENDLESS.determinize()
    assert "steps" in terminal[0]


def test_users_text_stays_text_in_a_notebook():
    word = "<script>&$x$"
    machine = Machine.from_tuples([([word], [word])])
    with wmta.explain() as steps:
        machine @ machine
    grammar = wmta.Grammar(f'regex a:"{word}" .o. ?*;')
    shown = [
        machine,
        machine.draw(),
        machine.tuples(),
        steps,
        grammar.trace("a"),
        grammar.trace(word),
        wmta.align([word], "a"),
    ]
    for thing in shown:
        tags, texts, parser = [], [], html.parser.HTMLParser()
        parser.handle_starttag, parser.handle_data = lambda tag, _, tags=tags: tags.append(tag), texts.append
        parser.feed(thing._repr_html_())
        assert "script" not in tags and word in "".join(texts), thing


def test_the_package_brings_the_command():
    command = os.path.join(os.path.dirname(sys.executable), "wmta")
    machine = subprocess.run([command, "compile", "-e", "a:b"], capture_output=True, check=True).stdout
    assert wmta.read(machine).equivalent(PAIR)
    assert subprocess.run([command, "total", "absent"], capture_output=True, check=False).returncode == 1


RACE = """(name: "race", repetitions: 1, cases: [(name: "c", sweep: ("n", [2, 4, 8]), data: WordList(words: n))],
    methods: [(name: "ours", run: Optimize), (name: "<mine>", run: Function("f"))])"""


def test_a_function_is_a_method_whose_exception_is_a_failed_cell(tmp_path):
    report = wmta.reproduce(RACE, functions={"f": Machine.minimize}, out=tmp_path)
    assert len(report.measurements) == 6 and "∝" in (tmp_path / "race.growth-1.svg").read_text()
    assert "<mine>" not in report._repr_html_()
    with pytest.warns(wmta.Note, match="ZeroDivisionError"):
        assert len(wmta.reproduce(RACE, functions={"f": lambda _: 1 / 0}).failures) == 3
    with pytest.raises(wmta.Error, match="disagree"):
        wmta.reproduce(RACE, functions={"f": Machine.reverse})
    with pytest.raises(SystemExit):
        wmta.reproduce(RACE, functions={"f": lambda _: sys.exit()})


@pytest.mark.parametrize("step", [Machine.optimize, len])
def test_a_time_out_stops_a_function_whether_it_calls_wmta_or_not(step):
    def endless(machine):
        while True:
            step(machine if step is Machine.optimize else "")

    with pytest.warns(wmta.Note):
        report = wmta.reproduce(RACE.replace('("f")', '("f"), timeout: 0.05'), functions={"f": endless})
    assert [failure["reason"] for failure in report.failures] == ["it took more than 0.05 s"] * 3


def test_a_bad_argument_is_refused_after_an_equal_good_one():
    machine = wmta.compile("a")
    with pytest.warns(wmta.Note, match="not exact"):
        machine.best(max_active=1)
    with pytest.raises(wmta.ArgumentError, match="max_active"):
        machine.best(max_active=1.0)
