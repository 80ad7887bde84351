use wmta_algorithms::search::tuples;
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Natural, Tropical};
use wmta_core::{Limits, Tuple};
use wmta_grammar::{Derivations, Grammar, Options};

use crate::random::Rules;
use crate::{check, listed, script};

fn sorted(mut tuples: Vec<Tuple<Natural>>) -> Vec<Tuple<Natural>> {
    tuples.sort_by(|a, b| a.strings().cmp(b.strings()));
    tuples
}

#[test]
fn the_stages_project_to_the_composition_and_a_word_s_derivations_are_their_part() {
    check(40, |rules: [Rules; 2]| {
        let [first, second] = rules.map(|it| it.text(true).replace("[..]", "c"));
        let mut grammar = Grammar::new::<Natural>(Options::new());
        grammar
            .run(&format!(
                "define Rest ~$[x x] .o. {second}; regex {{ab}} | {{ba}} | a .o. {first} .o. Rest;"
            ))
            .unwrap();
        let (stages, whole) =
            (grammar.stages::<Natural>().unwrap(), grammar.machine::<Natural>().unwrap());
        let all = |machine| sorted(tuples(&machine, Limits::default()).unwrap());
        assert_eq!(all(stages.project(&[0, 2]).unwrap()), all(whole));
        for (tape, word) in [(0, "ab"), (0, "b"), (1, "xb"), (1, "ba"), (2, "x"), (2, "ab")] {
            let expected = all(Transducer::new(&stages, &[tape], &[0, 1, 2])
                .unwrap()
                .apply_text(&[word])
                .unwrap());
            match grammar.derivations::<Natural>(tape, word).unwrap() {
                Derivations::Found(machine) => {
                    assert!(all(machine) == expected && !expected.is_empty())
                }
                _ => assert!(expected.is_empty()),
            }
        }
    });
}

#[test]
fn a_lost_word_names_its_stage_from_either_end() {
    let mut grammar = Grammar::new::<Tropical>(Options::new());
    let text = r#"define Words {ab} | "@P.F.A@" {cb} "@D.F@" | {bb}; define Spell a -> x .o. c -> y; define Check ~$[b b];
                  set flag-is-epsilon ON
                  regex Words .o. Spell .o. Check;"#;
    grammar.run(text).unwrap();
    assert_eq!(grammar.stage_names().unwrap(), ["Words", "Spell: a -> x", "Spell: c -> y"]);
    assert_eq!(listed(&grammar.stages().unwrap()), "ab:xb:xb");
    for (tape, word, lost_at, form) in [
        (0, "bb", Some("Check"), "bb"),
        (0, "q", Some("Words"), "q"),
        (2, "ab", Some("Spell: a -> x"), "ab"),
        (2, "xx", Some("Words"), "aa"),
        (2, "yb", None, "cb"),
    ] {
        let Derivations::Lost { stage, forms, .. } =
            grammar.derivations::<Tropical>(tape, word).unwrap()
        else {
            panic!("{word}")
        };
        assert!(
            stage.as_deref() == lost_at && forms.contains(&form.into()),
            "{word}: {stage:?} {forms:?}"
        );
    }
}

#[test]
fn stages_is_a_function_too() {
    script("regex stages({ab}, a -> c::1, b -> d);").gives("ab:cb:cd/1");
    script("regex stages(a .o. a:b .o. b:c);").gives("a:b:c");
    script("regex stages(a);").gives("stages stagesa");
}

#[test]
fn an_inverted_cascade_keeps_its_stages() {
    for ending in ["regex [A .o. B].i;", "regex A .o. B;\ninvert net"] {
        let mut grammar = Grammar::new::<Tropical>(Options::new());
        grammar.run(&format!("define A a:b; define B b:c::1; {ending}")).unwrap();
        assert_eq!(grammar.stage_names().unwrap(), ["input", "B", "A"]);
        assert_eq!(listed(&grammar.stages().unwrap()), "c:b:a/1");
        assert_eq!(listed(&grammar.machine().unwrap()), "c:a/1");
    }
    script("regex c .o. [a:b .o. b:c].i .o. a:d;").gives("c:d");
}

#[test]
fn a_derivation_splits_its_word_as_a_look_up_does() {
    for (text, word, is_accepted) in [
        ("regex [a b c | x ab] .o. x -> y;", "abc", false),
        ("regex {chat} .o. ch -> x;", "chat", true),
        ("regex [{abc} | x ab] .o. ~$x;", "abc", true),
    ] {
        let mut grammar = Grammar::new::<Tropical>(Options::new());
        grammar.run(text).unwrap();
        let machine = grammar.machine::<Tropical>().unwrap();
        let outputs = Transducer::new(&machine, &[0], &[0]).unwrap().best(&[word], 1).unwrap();
        let derivations = grammar.derivations::<Tropical>(0, word).unwrap();
        assert_eq!(!outputs.is_empty(), is_accepted, "{text}");
        assert_eq!(matches!(derivations, Derivations::Found(_)), is_accepted, "{text}");
    }
}
