use std::collections::BTreeMap;

use wmta_algorithms::search::tuples;
use wmta_core::Limits;
use wmta_core::semiring::Natural;
use wmta_grammar::{Grammar, Options};

use crate::{Ran, check, foma, read};

fn lexicon(text: &str, options: Options) -> Ran {
    read(&[("words.lexc", text)], options)
}

#[test]
fn a_lexicon_holds_each_sequence_of_its_entries_once() {
    check(200, |entries: Vec<(u8, Vec<bool>, Vec<bool>, u8)>| {
        let text = |bits: &[bool]| {
            bits.iter().take(3).map(|&bit| if bit { 'a' } else { 'b' }).collect::<String>()
        };
        let entry = |(own, upper, lower, next): &(u8, Vec<bool>, Vec<bool>, u8)| {
            (own % 3, text(upper), text(lower), own % 3 + 1 + next % 3)
        };
        let entries: Vec<_> = entries.iter().map(entry).collect();
        let name = |lexicon: u8| *["Root", "B", "C"].get(usize::from(lexicon)).unwrap_or(&"#");
        let line = |(own, upper, lower, next): &(u8, String, String, u8)| {
            format!("LEXICON {}\n{upper}0:{lower} {} ;\n", name(*own), name(*next))
        };
        let source: String = entries.iter().map(line).collect();

        let (mut expected, mut pending) =
            (BTreeMap::new(), vec![(0, String::new(), String::new())]);
        while let Some((lexicon, upper, lower)) = pending.pop() {
            pending.extend(
                entries
                    .iter()
                    .filter(|it| it.0 == lexicon)
                    .map(|it| (it.3, upper.clone() + &it.1, lower.clone() + &it.2)),
            );
            (lexicon > 2).then(|| *expected.entry([upper, lower]).or_insert(0) += 1);
        }
        let mut grammar = Grammar::new::<Natural>(Options::new());
        grammar.run_file(&format!("LEXICON Root\n{source}"), "words.lexc".as_ref()).unwrap();
        let found = tuples(&grammar.machine::<Natural>().unwrap(), Limits::default()).unwrap();
        let found = found
            .iter()
            .map(|it| ([0, 1].map(|tape| it.strings()[tape].concat()), it.weight().value()));
        assert_eq!(BTreeMap::from_iter(found), expected);
        let lines = Vec::from_iter(
            expected.keys().map(|pair| pair.join(":")).collect::<std::collections::BTreeSet<_>>(),
        );
        let short = lines.iter().filter(|line| line.split(':').all(|side| side.len() <= 8));
        lexicon(&format!("LEXICON Root\n{source}"), Options::new())
            .gives(&short.cloned().collect::<Vec<_>>().join(" "));
    });
}

#[test]
fn entries_are_read_as_people_write_them() {
    for (text, expected) in [
        ("Multichar_Symbols +N0\nLEXICON Root\na+N0:b0c #; %0% %!%; # ;! x", "0 !;:0 !; a+N0:bc"),
        (
            "Definitions\nV = a | b ;\nLEXICON Root\n< V c:d > # \"gloss\" ;\nEND\nwhatever",
            "ac:ad bc:bd",
        ),
        (
            "\u{feff}LEXICON Root\r\nEND # ;\r\nLexicon N ;\r\n\u{feff}Lexicon N\r\n:s\t#;",
            "END:END Lexicon:Lexicons",
        ),
        ("LEXICON Root\na # \"weight: 1.5\" ;\n<b::1> # ;", "a:a/1.5 b:b/1"),
        ("LEXICON Root\n<a -> b .o. b> X ;\nLEXICON X\n# ;", "a:b b:b"),
        ("LEXICON Root\ne\u{301} # ;", "é:é"),
    ] {
        lexicon(text, Options::new()).gives(expected);
    }
    read(
        &[("main", "read lexc w\ndefine W;\nregex ~W & ? & [a|b];"), ("w", "LEXICON Root\na #;")],
        Options::new(),
    )
    .gives("b:b");
}

#[test]
fn where_foma_and_hfst_differ_a_note_gives_the_reading() {
    let undefined = "LEXICON Root\na Missing ;\nb # ;";
    lexicon(undefined, Options::new()).gives("b:b").notes(&[
        "line 2",
        "`Missing`",
        "HFST",
        "dialect=foma",
    ]);
    lexicon(undefined, foma()).gives("a:a b:b").notes(&["`Missing`", "foma"]);
    for blanks in ["ab :cd", "ab: cd", "ab : cd"] {
        lexicon(&format!("LEXICON Root\n{blanks} # ;"), Options::new())
            .gives("ab:cd")
            .notes(&["HFST"]);
    }
    lexicon("LEXICON Root\nab :cd # ;", foma()).gives(":cd").notes(&["foma"]);
    lexicon("LEXICON Root\ncat #\ndog # ;", foma()).gives("dog:dog").notes(&["`;` is missing"]);
    lexicon("LEXICON Root\ncat #\ndog # ;", Options::new()).fails(&[
        "line 2",
        "`;` is missing",
        "dialect=foma",
    ]);
    lexicon("LEXICON Root\ncat #", Options::new()).fails(&["does not end with `;`"]);
}

#[test]
fn a_lexicon_may_follow_a_colon_without_a_blank() {
    let text =
        "LEXICON Root\na:N \"weight: 2\" ;\nb:# ;\nc:N ;\nLEXICON N\nn # ;\nLEXICON c:N\nd # ;";
    lexicon(text, Options::new())
        .gives("an:n/2 b: d:d")
        .notes(&["the form `a:` and the lexicon `N`"]);
}

#[test]
fn authors_are_warned_of_what_costs_hours() {
    let text = "Multichar_Symbols +N\nLEXICON Nouns\na+N+Pl # ;\nLEXICON Lost\nb@P.F.A@ # ;\nLEXICON Nouns\nc # ;";
    let warnings = [
        "no `Root`",
        "lacks `+Pl`, `@P.F.A@`",
        "reaches the lexicon `Lost`",
        "`Nouns` stands twice",
    ];
    lexicon(text, Options::new()).gives("a+N+Pl:a+N+Pl c:c").notes(&warnings);
}
