//! The races of compiling a grammar and of looking words up in it, and their inputs.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use wmta::datasets::{Corpus, two_level};

use crate::agreement::Check;
use crate::inputs::{Files, TEXT};
use crate::race::{Entry, Group, Memory, RIVAL, Race, WMTA};

const GRAMMARS: [&str; 2] = ["plain", "flags"];
/// How many running words are looked up.
const WORDS: usize = 300_000;
/// Those of the invented language with two-level rules.
const STEMS: usize = 30_000;

const SUFFIXES: &str = "
LEXICON Noun
+N+Sg:0 Clitic ; +N+Pl:^s # ; +Ish:^ish Adjective ; +Less:^less Adjective ;
LEXICON Clitic
# ; +Gen:'s # ;
LEXICON Verb
+V:0 # ; +V+3Sg:^s # ; +V+Past:^ed # ; +V+Ing:^ing # ; +Er:^er Noun ; +Able:^able Adjective ;
LEXICON Adjective
+A:0 # ; +A+Cmp:^er # ; +A+Sup:^est # ; +Adv:^ly # ; +Ness:^ness Clitic ;
";

pub fn races() -> Vec<Race> {
    let race =
        |name: String, goal, memory, check, ours: String, theirs: Vec<(&str, String)>| Race {
            name,
            group: Group::Grammars,
            goal: Some(goal),
            memory,
            check,
            entries: vec![
                (WMTA, Entry::Commands(vec![("default".into(), ours)])),
                (
                    RIVAL,
                    Entry::Commands(
                        theirs.into_iter().map(|(way, text)| (way.into(), text)).collect(),
                    ),
                ),
            ],
        };
    let compiling = GRAMMARS.map(|name| {
        let ours = format!(r#""$WMTA" compile {name}.foma --to wmta > "$RESULT""#);
        let theirs = format!(r#"foma -e "source {name}.foma" -e "save stack $RESULT" -s"#);
        race(
            format!("grammar-compile-{name}"),
            3.0,
            Memory::TimesThePeers(1.5),
            Check::Analysers,
            ours,
            vec![("foma", theirs)],
        )
    });
    let looking_up = GRAMMARS.map(|name| {
        let ours = format!(r#""$WMTA" apply {name}.wmta --in 2 --format flookup < {TEXT}"#);
        let theirs = vec![
            ("flookup", format!("flookup {name}.bin < {TEXT}")),
            ("hfst-optimized-lookup", format!("hfst-optimized-lookup {name}.hfstol < {TEXT}")),
        ];
        race(format!("grammar-lookup-{name}"), 2.0, Memory::Any, Check::Analyses, ours, theirs)
    });
    let two_level = race(
        "grammar-two-level".into(),
        20.0,
        Memory::Any,
        Check::Minimal,
        r#""$WMTA" compile invented.lexc --rules invented.twol --to hfst > "$RESULT""#.into(),
        vec![(
            "HFST",
            r#"hfst-lexc -q invented.lexc -o lexicon.hfst && hfst-twolc -q invented.twol -o rules.hfst &&
                hfst-compose-intersect lexicon.hfst rules.hfst | hfst-minimize > "$RESULT""#.into(),
        )],
    );
    compiling.into_iter().chain(looking_up).chain([two_level]).collect()
}

/// Every word is a noun, a verb and an adjective. With flags, each prefix goes with only some of those.
fn lexicon(words: &str, has_flags: bool) -> Result<String> {
    let flag = |operator: &str, class: &str| {
        if has_flags { format!("@{operator}.CLASS.{class}@") } else { String::new() }
    };
    let mut text = String::from(
        "Multichar_Symbols +N +V +A +Sg +Pl +Gen +3Sg +Past +Ing +Cmp +Sup +Adv +Ish +Less +Er +Able +Ness Re+ Un+ In+ Non+\n",
    );
    for class in ["Noun", "Verb", "Adjective"] {
        writeln!(text, "{}", flag("U", class))?;
    }
    text += "LEXICON Root\nStem ;\n";
    let prefixes = [
        ("Re+:re", "Verb"),
        ("Un+:un", "Verb"),
        ("Un+:un", "Adjective"),
        ("In+:iN", "Adjective"),
        ("Non+:non", "Noun"),
    ];
    for (prefix, class) in prefixes {
        writeln!(
            text,
            "{0}{1}^ Stem ;",
            flag("U", class),
            prefix.replace(':', &format!(":{}", flag("U", class)))
        )?;
    }
    text += "LEXICON Stem\n";
    for word in words.lines().filter(|word| word.bytes().all(|it| it.is_ascii_lowercase())) {
        writeln!(text, "{word} Class ;")?;
    }
    text += "LEXICON Class\n";
    for class in ["Noun", "Verb", "Adjective"] {
        writeln!(text, "{} {class} ;", flag("U", class))?;
    }
    Ok(text + SUFFIXES)
}

impl Files<'_> {
    pub fn for_grammars(&self, corpus: &Corpus, words: &str) -> Result<()> {
        let text = corpus
            .sentences()
            .flatten()
            .filter(|word| word.bytes().all(|it| it.is_ascii_alphabetic()));
        fs::write(TEXT, text.take(WORDS).map(|word| format!("{word}\n")).collect::<String>())?;
        fs::write("invented.lexc", two_level::lexicon(STEMS, 1))?;
        fs::write("invented.twol", two_level::rules(two_level::MOST_RULES))?;
        for name in GRAMMARS {
            fs::write(format!("{name}.lexc"), lexicon(words, name == "flags")?)?;
            let rules = include_str!("../grammars/english.foma");
            fs::write(
                format!("{name}.foma"),
                format!("read lexc {name}.lexc\ndefine Lexicon ;\n{rules}"),
            )?;
            let script = format!(
                r#"set -e; "$0" compile {name}.foma -o {name}.wmta
                foma -e "source {name}.foma" -e "save stack {name}.bin" -e "invert net" -e "write att {name}.att" -s
                hfst-txt2fst {name}.att | hfst-fst2fst --optimized-lookup-unweighted -o {name}.hfstol"#
            );
            let made = Command::new("sh")
                .args(["-c", &script])
                .arg(self.programs.join("wmta"))
                .output()?;
            ensure!(
                made.status.success(),
                "{name}.foma: {}",
                String::from_utf8_lossy(&made.stderr)
            );
        }
        Ok(())
    }
}
