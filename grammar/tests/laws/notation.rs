//! Tokens and precedence. Each value is that of foma 0.10 or of HFST 3.16, and by default of both.

use wmta_grammar::Options;

use crate::{Ran, foma, hfst, read, script};

fn regex(text: &str, options: Options) -> Ran {
    read(&[("main", &format!("regex {text} ;"))], options)
}

#[test]
fn where_foma_and_hfst_agree_so_does_the_default() {
    for (text, expected) in [
        ("[a|b < c] & [c a|a c]", "ac"),
        ("{aa} .o. a -> b || \".#.\" _", "aa:ba"),
        ("a %@%_EPSILON%_SYMBOL%_%@ b \"\"", "ab"),
        ("a .o. \"@_IDENTITY_SYMBOL_@\"", "a"),
        ("a .o. \"@_UNKNOWN_SYMBOL_@\":b", "a:b"),
        ("a:= =b ==", "a=b==:==b=="),
        ("{cad} .o. a -> b || c __ d", "cad:cbd"),
    ] {
        regex(text, Options::new()).gives(expected).notes(&[]);
    }
    for (text, expected, note) in [
        ("a\u{a0}b \u{3000}", "a\u{a0}b\u{3000}", "U+00A0"),
        ("a ← b", "a←b", "`<-`"),
        ("[a:b].ub", "ab", "`.u` is an operator"),
        ("a .#.", "a.#.", "outside a context"),
    ] {
        regex(text, Options::new()).gives(expected).notes(&[note]);
    }
    script("define V a; define A-B b; regex %V \"V\" A%-B;").gives("aVb").notes(&["in quotes"]);
}

#[test]
fn foma_s_levels_and_signs() {
    for (text, expected) in [
        ("a .o. a -> b <> c", "a:bc a:cb"),
        ("[a|b]^2:c & [a b]:c", "ab:c"),
        ("[a:b]₁ c:d₂ [e:f]⁻¹", "adf:ade"),
        ("[a ≺ b] & [a b|b a]", "ab:ab"),
        ("[a → b] & [a|b|c]", "b:b c:c"),
        ("[a ↔ a|b] & [a|b|c]", "a:a b:b c:c"),
        ("[x @<- a b|a b c|b c] .o. {abcd}", "xd:abcd"),
        ("{abcd} .o. [a b|a b c|b c|b c d] (@->) x", "abcd:abcd abcd:xd"),
        ("{abcd} .o. [a b|a b c|b c|b c d] (@>) x", "abcd:abcd abcd:xcd"),
    ] {
        regex(text, foma()).gives(expected);
    }
    regex("a \"@0@\" & a", foma()).gives("").notes(&["ε is 0"]);
    regex("aεb", foma()).gives("ab:ab").notes(&["no letter"]);
    regex("aεb", Options::new()).gives("aεb").notes(&[]);
    regex("a .o. a → b", Options::new()).gives("a:b").notes(&["implication"]);
    regex("H₂O", Options::new()).gives("HO").notes(&["in quotes"]);
}

#[test]
fn hfst_s_levels_and_signs() {
    for (text, expected) in [
        ("ε Σ × ∅ a#b", "εΣ×∅a#b:εΣ×∅a#b"),
        (r#""\t" "\\" "\q""#, "\t\\q:\t\\q"),
        ("{ab} .o. 0 -> x || a _ b", "ab:axb"),
        ("[b <- a || a _] .o. {aaaa}", "abbb:aaaa"),
        ("{ab} .o. [a b|b] ->@ x", "ab:x"),
        ("a^2,3", "aa:aa aaa:aaa"),
        ("[a => c _ b < d] & [a|d|d d]", "a:a"),
    ] {
        regex(text, hfst()).gives(expected).notes(&[]);
    }
    read(&[("main", "define A b;\nregex \"A\";")], hfst()).gives("b:b").notes(&["definition"]);
    regex(r#""\t""#, Options::new()).gives("\\t").notes(&["backslash"]);
    regex(r#""\x61""#, hfst()).fails(&["escape"]);
    regex("a => c _ b => c _ d", hfst()).fails(&["`=>`"]);
    regex("\\a:b", hfst()).fails(&["whole pair"]);
}

#[test]
fn a_large_power_of_what_may_be_empty_takes_linear_room() {
    regex("(a)^100000 & a^{7,9}", Options::new()).gives("aaaaaaa aaaaaaaa");
    regex("[a*]^100000 & a^2", Options::new()).gives("aa");
    regex("[(a) (b)]^2 & [b|a]^3", Options::new()).gives("aab aba abb bab");
}

#[test]
fn eq_takes_its_strings_from_whichever_copy_is_bounded() {
    let copies = |text: &str| regex(&format!("_eq({text}, l, r)"), Options::new());
    copies("l [a|b]* r l a b r").gives("labrlabr");
    copies("l a* r l [a|b] r | l b b r l [a|b]* r").gives("larlar lbbrlbbr");
    copies("[l a* r l 0 r l b* r]").gives("lrlrlr");
    copies("l a* r l a+ r").fails(&["finitely many"]);
}

#[test]
fn in_a_lexicon_only_ascii_has_blanks_and_a_gloss_may_hold_a_weight_anywhere() {
    let lexicon =
        |text: &str| read(&[("main.lexc", &format!("LEXICON Root\n{text}"))], Options::new());
    lexicon("2\u{a0}5 # ;").gives("2\u{a0}5:2\u{a0}5").notes(&[]);
    lexicon("y:\u{2009} # ;").gives("y:\u{2009}").notes(&["U+2009"]);
    lexicon("a #\"a gloss\" ; b # \"cow, weight: 3, old\" ; c # \"net weight: low\" ;")
        .gives("a:a b:b/3 c:c");
    lexicon("< a \"+Abr\":0 > # ;").gives("a+Abr:a").notes(&["lacks `+Abr`"]);
    read(&[("main.lexc", "LEXICON Root\na # ;;\nb # ;")], foma()).fails(&["names no lexicon"]);
}
