import pytest
import wmta

SOURCE = 'Alphabet a n m p t ; Rules "place" n:m <=> _ p ;'


@pytest.fixture
def lexicon():
    return wmta.compile('{an} ["+P":{pa} | "+T":{ta}]')


def test_rules_answer_alike_built_or_not(lexicon, tmp_path):
    rules = wmta.Rules(SOURCE)
    rules.write(tmp_path / "rules.hfst")
    rules.analyser(lexicon).write(tmp_path / "analyser.hfstol")
    answers = [
        rules.apply("ampa", lexicon=lexicon, inputs="surface"),
        wmta.Rules.read(tmp_path / "rules.hfst").apply("ampa", lexicon=lexicon, inputs=1),
        wmta.read(tmp_path / "analyser.hfstol").apply("ampa", inputs=1),
        lexicon.compose_intersect(rules).apply("ampa", inputs=1),
        wmta.compose(lexicon, rules).apply("ampa", inputs=1),
        wmta.best(lexicon, rules, join="u l, l s -> u", where={"s": "ampa"}, n=5),
        wmta.PreparedJoin("u l, l s -> u", lexicon, rules, given="s", n=5).best("ampa"),
    ]
    assert [[it.strings for it in answer] for answer in answers] == [[("an+P",)]] * 7


def test_a_trace_names_the_rule(lexicon):
    rules = wmta.Rules(SOURCE)
    assert rules.trace("an+P", lexicon=lexicon).derivations[0].stages[-1] == ("surface", "ampa")
    [(form, test)] = rules.trace("anpa", lexicon=lexicon, tape=-1).near
    assert (form, test, bool(test)) == ("an+P", rules.pair_test("anpa"), False)
    assert test.rejections == (("place", 2),)


def test_a_conflict_is_a_note_and_can_be_resolved():
    source = 'Alphabet a c ; Rules "general" a:b <=> c _ ; "specific" a:d <=> c c _ ;'
    with pytest.warns(wmta.Note, match='"general" and "specific"'):
        assert wmta.Rules(source, resolve=True).apply("cca")[0].strings == ("ccd",)


def test_mistakes_are_told():
    with pytest.raises(wmta.ParseError, match="expected `_`"):
        wmta.Rules('Rules "r" a:b => c ;')
    with pytest.raises(wmta.ArgumentError):
        wmta.compile("a").compose_intersect(SOURCE)
