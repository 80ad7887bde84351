use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::search::tuples_up_to;
use wmta_core::semiring::{Natural, One, Tropical};
use wmta_core::{Error, Limits};
use wmta_grammar::expression::compile;
use wmta_testing::{Relation, below, check_nontrivial, relation};

/// A random expression without closures, and the relation that its definition gives it.
#[derive(Clone, Debug)]
struct Expression {
    text: String,
    tapes: usize,
    meaning: Relation<Natural>,
}

impl Expression {
    fn new(random: &mut Gen, depth: usize) -> Self {
        if depth == 0 {
            let (text, symbols): (_, &[&str]) =
                [("a", &["a"][..]), ("b", &["b"]), ("0", &[]), ("{ab}", &["a", "b"])]
                    [below(random, 4)];
            let strings = vec![symbols.iter().map(|&symbol| symbol.into()).collect()];
            return Self {
                text: text.into(),
                tapes: 1,
                meaning: [(strings, Natural::one())].into_iter().collect(),
            };
        }
        let (a, b) = (Self::new(random, depth - 1), Self::new(random, depth - 1));
        let wide = a.tapes.max(b.tapes);
        let [left, right] = [&a, &b].map(|own| {
            if own.tapes == 1 { own.meaning.project(&vec![0; wide]) } else { own.meaning.clone() }
        });
        let fit = a.tapes == b.tapes || a.tapes.min(b.tapes) == 1;
        let (operator, tapes, meaning) = match below(random, 9) {
            0 if a.tapes + b.tapes < 4 => (":", a.tapes + b.tapes, a.meaning.pair(&b.meaning)),
            1 if a.tapes == 2 => (".o.", 2.max(b.tapes), a.meaning.compose(&b.meaning)),
            2 if fit => ("&", wide, left.combine(&right, |x, y| (x == y).then(|| x.clone()))),
            3 if fit => (
                "-",
                wide,
                left.map(|strings| (!right.contains_key(strings)).then(|| strings.clone())),
            ),
            4 if fit => ("", wide, left.concat(&right)),
            5 if fit => (
                "::3 |",
                wide,
                left.into_iter()
                    .map(|(strings, weight)| (strings, weight * Natural::new(3)))
                    .chain(right)
                    .collect(),
            ),
            _ if fit => ("|", wide, left.into_iter().chain(right).collect()),
            _ => {
                return Self {
                    text: format!("[{}]^2", a.text),
                    tapes: a.tapes,
                    meaning: a.meaning.concat(&a.meaning),
                };
            }
        };
        Self { text: format!("[{}] {operator} [{}]", a.text, b.text), tapes, meaning }
    }
}

impl Arbitrary for Expression {
    fn arbitrary(random: &mut Gen) -> Self {
        Self::new(random, 3)
    }
}

#[test]
fn an_expression_means_what_its_operators_define() {
    check_nontrivial(400, |expression: Expression| {
        let machine = compile::<Natural>(&expression.text, Limits::default()).unwrap();
        assert_eq!(
            (machine.tapes(), relation(&machine)),
            (expression.tapes, expression.meaning.clone())
        );
        !expression.meaning.is_empty()
    });
}

fn shown(source: &str) -> String {
    let machine = compile::<Tropical>(source, Limits::default()).unwrap();
    tuples_up_to(&machine, 3, Limits::default())
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(" ")
        .replace("⟩ 0", "⟩")
}

#[test]
fn precedence_spelling_and_functions_are_as_documented() {
    let meanings = [
        ("a b | c d+", "⟨ab⟩ ⟨cd⟩ ⟨cdd⟩"),
        ("a | b & b | c - b", "⟨c⟩"),
        ("a .x. b | c .o. c", "⟨a, c⟩"),
        ("a:b^2 (c)::-1.5e-1|d^0", "⟨aa, bb⟩ -0.15 ⟨aac, bbc⟩ -0.15 ⟨ε, ε⟩"),
        (r#"%0 "a b" a0 | "\u00e9" %: | ε [] {#}"#, "⟨#⟩ ⟨0 a b a0⟩ ⟨é:⟩"),
        ("define A a:x:b; # why\ndefine A_2 A A; regex b; read regex keep(A_2, 3, 1);", "⟨bb, aa⟩"),
        ("drop(same(a:a:x | a:b:y, 1, 2), 1)", "⟨a, x⟩"),
        ("join(a:x | b:y, y:z, 2=1)", "⟨b, y, z⟩"),
        ("keep (a)", "⟨keep⟩ ⟨keep a⟩"),
    ];
    for (source, expected) in meanings {
        assert_eq!(shown(source), expected, "{source}");
    }
}

#[test]
fn a_mistake_gets_a_caret_and_its_cause() {
    let error = |source: &str| compile::<Tropical>(source, Limits::default()).unwrap_err();
    let expected = "line 2, column 11:\n  regex 日本語 /// b;\n               ^^^\n`///` (a quotient) is Xerox notation";
    assert!(
        error("# first\nregex 日本語 /// b;").to_string().starts_with(expected),
        "{}",
        error("# first\nregex 日本語 /// b;")
    );

    let (deep, doubling) =
        ("(".repeat(100_000), format!("define A a; {} regex A;", "define A A A;".repeat(80)));
    let mistakes = [
        ("\\[a:b]", "a complement takes one tape"),
        ("[a b", "expected `]`"),
        ("{ab", "not closed"),
        ("a |", "expected a symbol"),
        ("a::x", "`x` is not a tropical weight"),
        ("a::", "expected a weight"),
        ("", "expected an expression"),
        ("define A a\nregex A;", "end the one before with `;`"),
        ("a:b | a:b:c", "2 and 3"),
        ("keep(a:b, 3)", "a tape from 1 to 2"),
        ("a^100001", "a power from 0 to 100000"),
        ("[a^10000]^10000", "more than 10000000 states"),
        (&deep, "nest more than 200"),
        ("[a:b]* [0:c]* & [0:b]* [a:c]*", "not proved exact"),
    ];
    for (source, cause) in mistakes {
        assert!(
            matches!(error(source), Error::At { cause: found, .. } if found.to_string().contains(cause)),
            "{}",
            error(source)
        );
    }
    assert!(compile::<Tropical>(&doubling, Limits::default().max_states(10_000)).is_err());
}
