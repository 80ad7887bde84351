//! Random rules and expressions against foma and HFST, which must be installed: `just compare`.

#[allow(dead_code)]
mod random;

use std::collections::BTreeSet;
use std::fs::File;
use std::process::Command;

use quickcheck::{Arbitrary, Gen};
use random::two_level::{TwoLevel, typed, with_flags};
use random::{Rules, Strings, pick, words};
use wmta_algorithms::search::tuples_up_to;
use wmta_algorithms::transduce::Transducer;
use wmta_core::formats::{Archives, Format, ReadOptions, read_as, read_parts, write, write_parts};
use wmta_core::semiring::Tropical;
use wmta_core::{Limits, NoteKind, Wmta};
use wmta_grammar::{Dialect, Grammar, Options, twolc};

fn transducer(machine: &Wmta<Tropical>) -> Transducer<Tropical> {
    Transducer::new(machine, &[0], &[machine.tapes() - 1]).unwrap()
}

fn ours(text: &str, dialect: Dialect) -> wmta_core::Result<Transducer<Tropical>> {
    let mut grammar = Grammar::new::<Tropical>(Options::new().dialect(dialect));
    grammar.run(&format!("regex {text} ;"))?;
    grammar.machine().map(|machine| transducer(&machine))
}

/// An expression as the tool of a dialect compiles it, unless that refuses it, crashes or hangs.
fn theirs(text: &str, dialect: Dialect) -> Option<Transducer<Tropical>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("script"), format!("regex {text} ;\nsave stack saved\n"))
        .unwrap();
    let tool = if dialect == Dialect::Foma { ["foma", "-f"] } else { ["hfst-xfst", "-F"] };
    let ran =
        Command::new("timeout").arg("10").args(tool).arg("script").current_dir(&folder).output();
    assert_ne!(ran.unwrap().status.code(), Some(127), "{} is not installed", tool[0]);
    let saved = read_as(File::open(folder.path().join("saved")).ok()?, &ReadOptions::new()).ok()?;
    (!saved.notes.iter().any(|note| note.kind() == NoteKind::Empty))
        .then(|| transducer(&saved.machine))
}

/// Those of up to so many symbols, over the symbols of the rules and z.
fn outputs(transducer: &Transducer<Tropical>, word: &str, length: usize) -> BTreeSet<String> {
    let outputs = transducer.apply_text(&[word]).unwrap();
    let closed = wmta_core::formats::expand_unknown_symbols(
        &outputs,
        ["a", "b", "c", "x", "y", "z"],
        Limits::default(),
    )
    .unwrap();
    tuples_up_to(&closed, length, Limits::default())
        .unwrap()
        .iter()
        .map(|tuple| tuple.strings()[0].concat())
        .collect()
}

/// On every short word, in the outputs of up to so many symbols.
fn assert_all_agree(texts: Vec<String>, length: usize) {
    let mut compared = 0;
    for (text, theirs) in texts.iter().filter_map(|text| Some((text, theirs(text, Dialect::Foma)?)))
    {
        let ours = ours(text, Dialect::Foma).expect(text);
        for word in words(3) {
            assert_eq!(
                outputs(&ours, &word, length),
                outputs(&theirs, &word, length),
                "{text} on `{word}`"
            );
        }
        compared += 1;
    }
    assert!(compared * 10 > texts.len() * 9, "foma compiled only {compared}");
}

/// foma 0.10 crashes on `[..] -> 0`. It loses outputs where one way to rewrite begins another, as in
/// `a b (->) a` and `[..] -> x | x a`, and it misreads lower contexts that stand next to markup.
fn is_sound_in_foma(rules: &Rules) -> bool {
    let mappings = || rules.groups.iter().flat_map(|group| &group.mappings);
    let is_one_symbol =
        |strings: &Strings| strings.0.iter().all(|string| ["x", "c"].contains(string));
    mappings().all(|mapping| {
        is_one_symbol(&mapping.replacement)
            || mapping.target.is_some() && mapping.replacement.0 == [""]
    }) && (mappings().all(|mapping| mapping.after.is_none())
        || mappings().count() == 1
            && rules.groups[0].separator == "||"
            && mappings().all(|it| it.target.is_some()))
}

#[test]
#[ignore = "needs foma"]
fn random_rules_give_what_foma_s_do() {
    let mut random = Gen::from_size_and_seed(10, 15);
    let all = std::iter::repeat_with(|| Rules::arbitrary(&mut random)).filter(is_sound_in_foma);
    assert_all_agree(all.take(3000).map(|rules| rules.text(false)).collect(), 7);
}

/// Two forms are left out, which foma gets wrong: `.#.` and `?` in different contexts of a
/// restriction, and `\a:a .o. a:\a`, in which it forgets that the two may be equal.
fn language(random: &mut Gen, depth: usize) -> String {
    if depth == 0 {
        return pick(random, &["a", "a", "b", "c", "?", "0", "{ab}", "\\a"]).into();
    }
    let forms = [
        "A B",
        "A | B",
        "A & B",
        "A - B",
        "A*",
        "A+",
        "(A)",
        "~A",
        "$A",
        "A^{1,2}",
        "A^>1",
        "A^<3",
        "A.r",
        "A / b",
        "A <> B",
        "T.u",
        "T.l",
        "$.[a A]",
        "$?[a A]",
        "[a A] => B _",
        "[A b] => _ B , c _",
    ];
    filled(random, &forms, depth)
}

fn relation(random: &mut Gen, depth: usize) -> String {
    let forms = [
        "A .x. B",
        "A:B",
        "T U",
        "T | U",
        "T*",
        "T.i",
        "T .o. A",
        "A .o. T",
        "T .P. U",
        "T .p. U",
        "T .O. A",
        "T.r",
        "[a A] -> B",
        "[A b] (->) x || a A _",
        "[a A] @-> B // B _",
        "B <- [a A]",
        "[a A] <-> b || _ B",
        "[. A .] -> x || B _",
    ];
    filled(random, &forms[..if depth == 0 { 2 } else { forms.len() }], depth)
}

fn filled(random: &mut Gen, forms: &[&str], depth: usize) -> String {
    let form = pick(random, forms).replace(".P.", ".1.").replace(".O.", ".2.");
    let part = |character| match character {
        'A' | 'B' => format!("[ {} ]", language(random, depth.saturating_sub(1))),
        'T' | 'U' => format!("[ {} ]", relation(random, depth.saturating_sub(1))),
        _ => character.into(),
    };
    form.chars().map(part).collect::<String>().replace(".1.", ".P.").replace(".2.", ".O.")
}

#[test]
#[ignore = "needs foma"]
fn random_expressions_give_what_foma_s_do() {
    let mut random = Gen::from_size_and_seed(10, 16);
    let texts: Vec<String> =
        (0..2000).map(|at| [language, relation][at % 2](&mut random, 1 + at / 2 % 2)).collect();
    assert_all_agree(texts, 3);
}

#[test]
#[ignore = "needs foma"]
fn the_ambiguous_part_of_a_random_transducer_is_foma_s() {
    let mut random = Gen::from_size_and_seed(10, 26);
    let mut transducer = || {
        let mut pair =
            || pick(&mut random, &["a", "b", "a:b", "b:a", "a:0", "0:b", "a:c", "c", "b:x"]);
        format!(
            "{} [{} | {}]* {} | [{} {}]+ ({})",
            pair(),
            pair(),
            pair(),
            pair(),
            pair(),
            pair(),
            pair()
        )
    };
    let functions = ["_ambdom", "_ambpart", "_unambpart", "_isfunctional", "_isunambiguous"];
    // An empty result would not be compared.
    assert_all_agree(
        (0..500).map(|at| format!("{}({}) | z", functions[at % 5], transducer())).collect(),
        5,
    );
}

/// The binary operators, from the tightest row to the loosest. HFST has `=>` before `<`.
const LEVELS: [&[&str]; 6] = [
    &["/", "./."],
    &["", "", ""],
    &["|", "|", "&", "-", ".P.", ".p."],
    &["<", ">", "<>"],
    &["->", "(->)", "@->", "<-", "-> x || c _", "=> c _"],
    &[".o.", ".x.", ".O."],
];

/// Operands, each without brackets and with all, and the operators between them.
struct Run(Vec<[String; 2]>, Vec<&'static str>);

impl Run {
    fn new(random: &mut Gen) -> Self {
        let operand = |random: &mut Gen| {
            let prefix = pick(random, &["", "", "", "", "", "", "", "", "~", "$", "$.", "$?"]);
            let atom = pick(random, &["a", "a", "a", "b", "b", "b", "c", "{ab}", "\\a"]);
            let suffixes = ["*", "+", "^2", "^{1,2}", "^<3", "^>1", ".r", ".i", ".u", ".l"];
            let choices = [&[""; 24][..], &suffixes, &[":b", ":c"]].concat();
            let [first, second] = [pick(random, &choices), pick(random, &choices)];
            [
                format!("{prefix} {atom}{first}{second}"),
                format!("[{prefix} [[[{atom}]{first}]{second}]]"),
            ]
        };
        let operators =
            Vec::from_iter((0..pick(random, &[2, 2, 3])).map(|_| pick(random, &LEVELS.concat())));
        Self(Vec::from_iter((0..=operators.len()).map(|_| operand(random))), operators)
    }

    fn bare(&self) -> String {
        let rest = self.1.iter().zip(&self.0[1..]);
        rest.fold(self.0[0][0].clone(), |text, (operator, next)| {
            format!("{text} {operator} {}", next[0])
        })
    }

    /// With the brackets that the table implies.
    fn bracketed(&self, dialect: Dialect) -> String {
        let level = |&at: &usize| match self.1[at] {
            "=> c _" if dialect == Dialect::Hfst => 5,
            operator => 2 * LEVELS.iter().position(|row| row.contains(&operator)).unwrap(),
        };
        let Some(at) = (0..self.1.len()).max_by_key(level) else { return self.0[0][1].clone() };
        let left = Self(self.0[..=at].into(), self.1[..at].into()).bracketed(dialect);
        let right = Self(self.0[at + 1..].into(), self.1[at + 1..].into()).bracketed(dialect);
        format!("[{left} {} {right}]", self.1[at])
    }
}

/// The outputs for each short word.
fn meaning(transducer: &Transducer<Tropical>) -> Vec<BTreeSet<String>> {
    words(3).iter().map(|word| outputs(transducer, word, 3)).collect()
}

/// Where one of the two departs from the definition of an operator, we must still agree on the brackets.
#[test]
#[ignore = "needs foma and HFST"]
fn operators_without_brackets_bind_as_in_foma_and_hfst() {
    let (mut random, mut wrong) = (Gen::from_size_and_seed(10, 17), Vec::new());
    let (mut equal, mut bound_alike) = ([0; 3], [0; 3]);
    for run in (0..2000).map(|_| Run::new(&mut random)) {
        let text = run.bare();
        let [foma, hfst] =
            [Dialect::Foma, Dialect::Hfst].map(|it| theirs(&text, it).as_ref().map(meaning));
        let agreed = foma.clone().filter(|_| foma == hfst);
        let cases = [(Dialect::Foma, foma), (Dialect::Hfst, hfst), (Dialect::Wmta, agreed)];
        for (place, (dialect, expected)) in cases.into_iter().enumerate() {
            let own = |text: &str| ours(text, dialect).ok().as_ref().map(meaning);
            // What we refuse is not wrong in silence.
            let Some((expected, found)) = expected.zip(own(&text)) else { continue };
            let bracketed = run.bracketed(dialect);
            let binds_so = || theirs(&bracketed, dialect).is_none_or(|it| meaning(&it) == expected);
            if found == expected {
                equal[place] += 1;
            } else if dialect != Dialect::Wmta && own(&bracketed) == Some(found) && binds_so() {
                bound_alike[place] += 1;
            } else {
                wrong.push(format!("{dialect:?}: {text}"));
            }
        }
    }
    println!("for foma, HFST and both, {equal:?} are equal, and {bound_alike:?} only bound alike");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(equal.iter().zip(bound_alike).all(|(&equal, others)| equal > 500.max(9 * others)));
}

/// Runs one of HFST's tools in a folder, and tells whether it has succeeded.
fn hfst(folder: &std::path::Path, command: &str) -> bool {
    let ran = Command::new("timeout")
        .args(["20", "sh", "-c", command])
        .current_dir(folder)
        .output()
        .unwrap();
    assert_ne!(ran.status.code(), Some(127), "HFST is not installed");
    ran.status.success()
}

fn machines_in(path: std::path::PathBuf) -> Vec<(String, Wmta<Tropical>)> {
    let parts =
        read_parts(&mut File::open(path).unwrap(), &ReadOptions::new(), Archives::All).unwrap();
    parts.into_iter().map(|(key, part)| (key, part.machine.into_typed().unwrap())).collect()
}

/// The definitions know no variable, centre of several pairs or diacritic, so those are added as text.
fn with_further_forms(grammar: &TwoLevel<2>, random: &mut Gen) -> String {
    let further = [
        "",
        "",
        "\"v\" X:Y <=> _ Z ; except Y _ ; where X in (a b) Y in (b c) matched and Z in (c .#.) ;",
        "\"v\" a:X <= Y _ ; where X in (0 b) Y in (b c) mixed ;",
        "\"v\" a:0 <= c _ ; \"w\" a:b <= b c _ ; \"x\" a <= a b c _ ;",
        "\"v\" a:0 <= c _ ; \"w\" a:b <= c _ ;",
        "\"v\" a:b <= b c _ ; \"w\" a:0 <= c _ ; _ .#. ;",
        "\"v\" a:b | b:c <=> _ $.c .#. ;",
        "\"v\" AB:0 /<= _ b^1,2 # ;",
        "\"v\" a:b => d _ ; \"w\" b:c <= _ :0 ;",
    ];
    let diacritics = if bool::arbitrary(random) { "Diacritics d ;\nSets" } else { "Sets" };
    // HFST inserts beyond the edges too, unless this forbids it.
    let inside = "\"inside\" 0:c /<= _ ?* .#. ?* .#. ; .#. ?* .#. ?* _ ;\n";
    grammar.text().replace("Sets", diacritics) + inside + pick(random, &further)
}

#[test]
#[ignore = "needs HFST"]
fn random_two_level_rules_and_their_conflicts_are_as_in_hfst() {
    let (mut random, mut conflicts, limits) =
        (Gen::from_size_and_seed(10, 27), 0, Limits::default());
    let count = std::env::var("WMTA_GRAMMARS").map_or(300, |it| it.parse().unwrap());
    let words = "[a | b | c | d | z | x:0 | \"@P.F.V@\"]^{0,3}";
    let lexicon = with_flags(words);
    let listed = |machine: &Wmta<Tropical>| {
        let plain = wmta_algorithms::flags::eliminate_flags(machine, limits).unwrap();
        BTreeSet::from_iter(
            tuples_up_to(&plain, 4, limits).unwrap().iter().map(ToString::to_string),
        )
    };
    let folder = tempfile::tempdir().unwrap();
    let (folder, path) = (folder.path(), |name: &str| folder.path().join(name));
    write(&lexicon, Format::Hfst, File::create(path("lexicon")).unwrap()).unwrap();
    for number in 0..count {
        let (text, resolves) =
            (with_further_forms(&TwoLevel::arbitrary(&mut random), &mut random), number % 2 == 1);
        std::fs::write(path("source"), &text).unwrap();
        let flag = if resolves { "-R" } else { "" };
        assert!(hfst(folder, &format!("hfst-twolc {flag} source -o rules 2>told")), "{text}");
        let (ours, notes) = twolc::compile(&text, &Options::new().resolve(resolves)).unwrap();
        let machines = machines_in(path("rules"));
        let theirs = twolc::of_machines(
            &Vec::from_iter(machines.iter().map(|(key, it)| (&**key, it))),
            limits,
        )
        .unwrap();
        for string in TwoLevel::<2>::strings(4).iter().map(|it| typed(it)) {
            let [ours, theirs] = [&ours, &theirs].map(|it| it.test(&string).unwrap().rejections);
            assert_eq!(
                ours.is_empty(),
                theirs.is_empty(),
                "{string}: {ours:?}, {theirs:?}, with `{flag}`\n{text}"
            );
        }
        // HFST also tells of two rules that demand the same pair.
        let has_conflict = notes.iter().any(|note| note.to_string().contains(" demand "));
        assert!(
            !has_conflict
                || std::fs::read_to_string(path("told")).unwrap().contains("<=-rule conflict"),
            "{text}"
        );
        conflicts += usize::from(has_conflict);

        let machines = twolc::to_machines::<Tropical>(&ours).unwrap();
        let parts = Vec::from_iter(machines.iter().map(|(name, it)| (&**name, it)));
        write_parts(&parts, Format::Hfst, &mut File::create(path("ours")).unwrap()).unwrap();
        let expected = listed(&twolc::analyser(&lexicon, &ours, false, limits).unwrap());
        for rules in ["rules", "ours"].into_iter().filter(|_| !expected.is_empty()) {
            assert!(
                hfst(folder, &format!("hfst-compose-intersect lexicon {rules} -o result")),
                "{text}"
            );
            let theirs = listed(&machines_in(path("result"))[0].1);
            assert_eq!(
                theirs.symmetric_difference(&expected).next(),
                None,
                "{rules}, with `{flag}`\n{text}"
            );
        }
    }
    assert!(conflicts * 10 > count, "only {conflicts} had a conflict");
}
