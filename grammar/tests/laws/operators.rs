use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::{Equivalence, equivalent};
use wmta_core::semiring::{Natural, Tropical};
use wmta_core::{Limits, Wmta};
use wmta_grammar::expression::compile;

use crate::random::pick;
use crate::{check, foma, listed, read, script};

#[test]
fn each_operator_has_its_meaning() {
    for (expression, expected) in [
        ("a^{2,3} | b^{1} | c^<2", " aa aaa b c"),
        ("a^>6", "aaaaaaa aaaaaaaa"),
        ("[a:b c].u | [a:b].l | [a:d]₂ | [e:f].1", "ac b d e"),
        ("[a:b c::1].i.r | [x:y]⁻¹", "cb:ca/1 y:x"),
        ("[a:b:c].i", "c:b:a"),
        ("{ab} <> c", "abc acb cab"),
        ("[a b] / x & ?^3", "abx axb xab"),
        ("[a b] ./. x & ?^3", "axb"),
        ("$.a & [a|b]^2", "ab ba"),
        ("$?[a a] & a*", " a aa"),
        ("[a < b] & [a|b]^2", "aa ab bb"),
        ("[a > b] & [a|b]^2", "aa ba bb"),
        ("a:x::1 .P. [a|b]:y", "a:x/1 b:y"),
        ("a:x .p. b:[x|y]", "a:x b:y"),
        ("[a:[x|y] | b:y] .O. x", "a:x b:y"),
        ("`[a b:a::2, a, c]", "cb:cc/2"),
        ("`[a b, a, 0]", "b"),
        ("a ∪ b ∩ ¬a ∘ Σ | ∅", "b"),
        ("_notid(a | b:c | d:0 0:d | e:0)", "b e"),
        ("_eq(%< [a|b] %> %< [a|b] %> | %< a %>, %<, %>)", "<a> <a><a> <b><b>"),
        ("_isfunctional(a:b | a:c) x | _isidentity(a:0 0:a) y", "y"),
        ("[\"@P.F.A@\" a | b] \"@R.F@\"", "a"),
    ] {
        script(expression).gives(expected).notes(&[]);
    }
}

#[test]
fn what_is_left_out_is_refused_by_name() {
    for (expression, words) in [
        ("a /// b", "quotient"),
        ("_lm(a)", "`_lm`"),
        ("(∀x) a", "quantifier"),
        ("a @ b", "reserved"),
    ] {
        script(expression).fails(&[words, "^"]);
    }
}

#[test]
fn foma_s_dialect_follows_foma_and_says_so() {
    let pairs = "regex a:b - a:0 0:b;";
    script(pairs).gives("");
    read(&[("main", pairs)], foma()).gives("a:b").notes(&["label pairs"]);
    script("regex [a:b]* - [a:0 | 0:b]*;").fails(&["dialect=foma"]);
    read(&[("main", "regex a? b.c;")], foma())
        .gives("a?bc:a?bc")
        .notes(&["one symbol", "`.` is skipped"]);
    read(&[("main", "regex a;\nregex b |;\nnonsense\nregex c;\nunion")], foma())
        .gives("a:a c:c")
        .notes(&["line 2", "line 3"]);
}

/// An expression in which `W` stands wherever a weight of one may.
#[derive(Clone, Debug)]
struct Unweighted(String);

impl Arbitrary for Unweighted {
    fn arbitrary(random: &mut Gen) -> Self {
        fn part(random: &mut Gen, depth: usize) -> String {
            let atoms = [
                "a",
                "b",
                "?",
                "\\a",
                "a:b",
                "b:0",
                "0:c",
                "?:?",
                "?:a",
                "[a|b|c|d|e|f|g|h]",
                "[d -> e || ?_]",
            ];
            let forms = [
                "X X",
                "X | X",
                "X .o. X",
                "X*",
                "X.i",
                "X.r",
                "X.l",
                "(X)",
                "~X.u",
                "X.u - X.l",
                "X.u & X.l",
                "X.u:[X.l]",
            ];
            match depth {
                0 => format!("[{}W]", pick(random, &atoms)),
                _ => format!(
                    "[{}]",
                    pick(random, &forms)
                        .chars()
                        .map(|it| if it == 'X' { part(random, depth - 1) } else { it.into() })
                        .collect::<String>()
                ),
            }
        }
        Self(part(random, 3).replace("]:[", "] .x. [").replace(".u:[", ".u .x. ["))
    }
}

/// A weight sends a machine through the generic algorithms, which have their own oracle.
#[test]
fn networks_give_what_weighted_machines_do() {
    check(200, |Unweighted(text)| {
        let short = |weight| {
            let text = format!(
                "[a|b|d|z]^<4 .o. {} .o. [a|b|c|e|z]^<4",
                text.replace('W', weight).replace("_]::0", "_] 0::0")
            );
            listed(&compile(&text, Limits::default()).unwrap())
        };
        assert_eq!(short(""), short("::0"));
    });
}

#[test]
fn a_network_is_minimal() {
    check(200, |Unweighted(text)| {
        let machine: Wmta<Tropical> = compile(&text.replace('W', ""), Limits::default()).unwrap();
        let minimal = wmta_algorithms::optimize::minimize(&machine, Limits::default()).unwrap();
        assert!(machine.is_deterministic() && machine.state_count() == minimal.state_count());
    });
}

#[test]
fn a_range_of_powers_counts_each_once() {
    let counted = |text: &str| compile::<Natural>(text, Limits::default()).unwrap();
    for most in 1..9 {
        let each: Vec<String> = (1..=most).map(|power| format!("[a | a a]^{power}")).collect();
        let [range, sum] =
            [format!("[a | a a]^{{1,{most}}}"), each.join(" | ")].map(|it| counted(&it));
        assert_eq!(equivalent(&range, &sum, Limits::default()).unwrap(), Equivalence::Equal);
    }
}

#[test]
fn what_cannot_be_made_deterministic_still_compiles() {
    let machine: Wmta<Tropical> =
        compile("[[a|b]* a [a|b]^30] .o. {abbbbbbbbbbbbbbbbbbbbbbbbbbbbbb}", Limits::default())
            .unwrap();
    assert_eq!(machine.state_count(), 32);
}

#[test]
fn more_symbols_than_a_network_holds_still_compile() {
    let words: Vec<String> = (0..66_000).map(|number| format!("w{number}")).collect();
    assert_eq!(
        compile::<Tropical>(&words.join(" | "), Limits::default()).unwrap().arc_count(),
        words.len()
    );
}

#[test]
fn the_deepest_nesting_fits_a_small_stack() {
    let deep = format!(
        "{}a{}",
        "(a .o. a | a ~~a:\\".replace("a:\\", "\\").repeat(199),
        "* )".repeat(199)
    );
    assert!(compile::<Tropical>(&deep, Limits::default()).is_ok());
    script(&format!("define F(x) {}F(x){}; regex F(a);", "[a | a ".repeat(150), "]".repeat(150)))
        .fails(&["too deep"]);
}
