"""Random programs of Pynini's calls give the same relations in both libraries.

Pynini reads both results, ours from its file. `just compare` sets WMTA_PROGRAMS to run more of them.
"""

import os
import random

import pytest
from wmta import pynini as ours
from wmta.pynini.lib import pynutil as our_util

theirs = pytest.importorskip("pynini")
their_util = pytest.importorskip("pynini.lib.pynutil")

PROGRAMS = int(os.environ.get("WMTA_PROGRAMS", "400"))
LETTERS = "abc"


class Programs:
    """Writes expressions that meet the preconditions of their calls, and whose sums are finite."""

    def __init__(self, seed, arc_type):
        self.random, self.arc_type = random.Random(seed), arc_type

    def pick(self, *choices):
        return self.random.choice(choices)

    def text(self, least=0):
        return repr("".join(self.random.choices(LETTERS, k=self.random.randint(least, 2))))

    def weight(self):
        return self.pick(0.25, 0.5, 1, 2.75)

    def string(self, least=0, weight=None):
        return f"p.accep({self.text(least)}, {weight}, {self.arc_type!r})"

    def language(self, depth):
        """An unweighted acceptor."""
        if depth == 0:
            return self.string()
        a, b = self.language(depth - 1), self.language(self.random.randrange(depth))
        return self.pick(
            f"({a} | {b})",
            f"({a} + {b})",
            f"({self.text()} + {a})",
            # Inserting any number of letters and then deleting them would give a log weight no finite sum.
            f"p.closure({a} + {self.string(1)}, {self.pick(0, 1)}, {2 * (self.arc_type == 'log')})",
            f"p.difference({a}, {self.unweighted(b)})",
            f"p.intersect({a}, {b})",
        )

    def unweighted(self, language):
        standard = f"p.arcmap(p.arcmap({language}, map_type='to_std'), map_type='rmweight').optimize()"
        return standard if self.arc_type == "standard" else f"p.arcmap({standard}, map_type='to_log')"

    def rule(self, depth):
        left, right = (self.language(self.pick(0, 0, 1, 2)) for _ in "lr")
        # Where a context has both the empty string and a boundary, Pynini charges twice for an insertion there.
        left = self.pick(left, left, f"('[BOS]' + {left})", f"({left} + {self.text(1)} | '[BOS]')")
        right = self.pick(right, right, f"({right} + '[EOS]')", f"({right} + {self.text(1)} | '[EOS]')")
        options = self.pick("ltr", "rtl", "sim"), self.pick("obl", "obl", "opt")
        return f"p.cdrewrite({self.transducer(depth)}, {left}, {right}, p.union(*{LETTERS!r}).closure(), *{options})"

    def transducer(self, depth):
        if depth == 0:
            rows = ", ".join(f"({self.text()}, {self.text()}, '{self.weight()}')" for _ in range(4))
            return self.pick(
                self.string(weight=self.weight()),
                f"p.cross({self.string()}, {self.text()})",
                f"p.cross({self.language(1)}, {self.language(1)})",
                f"u.insert({self.string()}, {self.weight()})",
                f"u.delete({self.language(1)})",
                f"p.string_map([{rows}], {self.arc_type!r})",
            )
        a, b = self.transducer(depth - 1), self.transducer(self.random.randrange(depth))
        side, low = self.pick("input", "output"), self.random.randrange(3)
        choices = [
            f"({a} | {b})",
            f"p.union({a}, {self.text()}, {b})",
            f"({a} + {b})",
            f"({a} @ ({b} | {self.string()}).closure(0, 2))",
            f"({self.text()} @ ({a} | {b}))",
            f"p.compose({a}, p.invert({a}), {self.pick('sequence', 'alt_sequence', 'match')!r})",
            f"p.closure({a} + {self.string(1)}, {low})",
            f"({a} ** ({low}, {low + self.pick(1, 2)}))",
            f"p.invert({a})",
            f"p.reverse({a})",
            f"u.add_weight({a}, {self.weight()})",
            f"u.join({a}, {self.string(1)})",
            f"p.rmepsilon({a})",
            f"p.connect({a}).arcsort('olabel')",
            f"p.relabel_pairs({a}, [(97, 98)], [(98, 99), (99, 98)])",
            f"p.arcmap({a}, map_type='superfinal')",
            f"p.statemap({a}, 'arc_sum')",
        ]
        if self.arc_type == "standard":
            choices += [
                f"p.optimize({a})",
                f"p.project({a}, {side!r})",
                f"p.arcmap({a}, map_type='rmweight')",
                f"p.arcmap({a}, map_type='{side}_epsilon')",
                f"p.push(p.connect({a}), push_weights=True, reweight_type={self.pick('to_initial', 'to_final')!r})",
                f"p.determinize(p.project({a}, {side!r}) @ p.union(*{LETTERS!r}).closure(0, 3).optimize()).minimize()",
                *[self.rule(depth - 1)] * 5,
            ]
        return self.pick(*choices)


def relation(fst):
    """The weight of each pair of strings of up to four letters."""
    short = theirs.union(*LETTERS).closure(0, 4).optimize()
    short = theirs.arcmap(short, map_type="to_log") if fst.arc_type() == "log" else short
    pairs, part = {}, theirs.rmepsilon(short @ fst @ short)
    for *pair, weight in (part if fst.arc_type() == "log" else part.optimize()).paths().items():
        pairs[tuple(pair)] = theirs.plus(pairs.get(tuple(pair), weight.zero(weight.type())), weight)
    return {pair: float(weight) for pair, weight in pairs.items()}


def in_both(program):
    """Its two results; or none where Pynini fails, as its cdrewrite does on some transducers without paths."""
    try:
        expected = eval(program, {"p": theirs, "u": their_util})
    except theirs.FstOpError:
        assert "cdrewrite" in program
        return []
    return [(eval(program, {"p": ours, "u": our_util}), expected)]


@pytest.mark.parametrize("arc_type", ["standard", "log"])
def test_random_programs_give_the_same_relations(arc_type):
    nonempty = 0
    for seed in range(PROGRAMS):
        program = Programs(seed, arc_type).transducer(1 + seed % 3)
        for own, other in in_both(program):
            found, expected = relation(theirs.Fst.read_from_string(own.write_to_string())), relation(other)
            assert found == pytest.approx(expected, abs=2e-3), f"{seed}: {program}"
            nonempty += bool(expected)
    assert nonempty > 0.8 * PROGRAMS


def test_tied_paths_are_mostly_taken_as_pynini_takes_them():
    """Both read one optimized grammar, which gives each string many outputs at a few costs."""
    same, chooser = [], random.Random(1)
    for _ in range(100):
        text = lambda: "".join(chooser.choices(LETTERS, k=chooser.randint(1, 3)))
        rows = [(read, text(), chooser.choice("12")) for read in [*LETTERS, *(text() for _ in range(20))]]
        grammar, string = theirs.string_map(rows).star.optimize(), text() + text() + text()
        own = ours.Fst.read_from_string(grammar.write_to_string())
        same.append(
            ours.shortestpath(string @ own).string() == theirs.shortestpath(string @ grammar).string()
        )
    assert sum(same) >= 95


def test_shortest_paths_cost_the_same():
    nonempty = 0
    for seed in range(PROGRAMS):
        programs = Programs(seed, "standard")
        grammar = f"({programs.transducer(seed % 3)} | {programs.transducer(0)}).closure(0, 3)"
        lattice, count = f"({programs.text()} @ {grammar})", programs.pick(1, 2, 5)
        outputs = f"{lattice}.project('output').rmepsilon()"
        for program in [
            f"p.shortestpath({lattice})",
            f"p.shortestpath({outputs})",
            f"p.shortestpath({outputs} @ p.union(*{LETTERS!r}).closure(0, 6).optimize(), nshortest={count}, unique=True)",
        ]:
            for both in in_both(program):
                found, expected = (sorted(map(float, best.paths().weights())) for best in both)
                assert found == pytest.approx(expected, abs=2e-3), f"{seed}: {program}"
                nonempty += bool(expected)
    assert nonempty > PROGRAMS
