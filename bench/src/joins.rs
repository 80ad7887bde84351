//! The races of the join, and their inputs. The rival is a program written by hand, or wmta itself
//! by another method or on a smaller input.

use std::fmt::Write;
use std::fs::{self, File};

use anyhow::Result;
use wmta::datasets::{Corpus, Sample};
use wmta::formats::{self, Format, TableOptions};
use wmta::semiring::{Log, Tropical};
use wmta_datasets::synthetic::{alignment_machine, confusions, relatives};

use crate::agreement::Check;
use crate::inputs::{Files, SEED};
use crate::race::{Entry, Group, Memory, RIVAL, Race, WMTA};

const DNA: [&str; 4] = ["A", "C", "G", "T"];
const TRIPLES: usize = 10_000;
const ROWS: usize = 50_000;
const SENTENCES: usize = 250;
const CASCADES: std::ops::RangeInclusive<usize> = 3..=8;
/// How many pairs of lattices a cascade's time is the mean of.
const ENDS: usize = 10;

pub fn races() -> Vec<Race> {
    let race = |name: &str, goal: f64, check, [ours, theirs]: [Entry; 2]| Race {
        name: format!("join-{name}"),
        group: Group::Joins,
        goal: Some(goal),
        memory: Memory::Any,
        check,
        entries: vec![(WMTA, ours), (RIVAL, theirs)],
    };
    let script = |way: &str, text: String| Entry::Commands(vec![(way.into(), text)]);
    let apply = |machine: &str, input: &str| {
        format!("\"$WMTA\" apply {machine}.txt --in 1,2,3 -n 1 < {input}.tsv")
    };
    let against_c = |name: &str, machine: &str, input: &str| {
        let theirs = script("C", format!("\"$PROGRAMS/align\" < {input}.tsv"));
        let race =
            race(name, 1.0 / 3.0, Check::Costs, [script("default", apply(machine, input)), theirs]);
        Race { memory: Memory::Megabytes(150), ..race }
    };
    let lattice = |places: usize| {
        format!("\"$WMTA\" intersect lattice-{places}.txt pair-edits.txt | \"$WMTA\" total -")
    };
    let mut races = vec![
        against_c("dna-related", "dna-steps", "related"),
        against_c("dna-unrelated", "dna-steps", "unrelated"),
        against_c("words", "letters", "triples"),
        against_c("words-steps", "letters-steps", "triples"),
        race(
            "equal",
            0.1,
            Check::Costs,
            [
                script("default", apply("dna-steps", "equal-2000")),
                script("a tenth as long", apply("dna-steps", "equal-200")),
            ],
        ),
        race(
            "lattice",
            1.0 / 3.0,
            Check::Total,
            [script("default", lattice(12)), script("one state less", lattice(11))],
        ),
        race(
            "triangle",
            1.0,
            Check::Rows,
            [
                script(
                    "default",
                    r#""$WMTA" join 'x y, y z, x z' xy.wmta yz.wmta xz.wmta --to wmta > "$RESULT""#
                        .into(),
                ),
                script(
                    "Python",
                    r#"/usr/bin/python3 "$PROGRAMS/triangle.py" xy.tsv yz.tsv xz.tsv"#.into(),
                ),
            ],
        ),
    ];
    for count in CASCADES {
        let stages: String = (2..count).map(|stage| format!("stage-{stage}.fst,")).collect();
        let inputs: Vec<String> =
            (0..ENDS).map(|at| format!("end-0-{at}.fst,{stages}end-1-{at}.fst")).collect();
        let runner = |work| Entry::Runner { program: "wmta-runner", work, inputs: inputs.clone() };
        races.push(race(
            &format!("cascade-{count}"),
            2.0,
            Check::AllPaths,
            ["compose", "pairwise"].map(runner),
        ));
    }
    for works in [["edit-distance", "plain-edit-distance"], ["kernel", "plain-kernel"]] {
        let runner = |work| Entry::Runner {
            program: "sentences-runner",
            work,
            inputs: vec!["sentences.txt".into()],
        };
        races.push(race(works[0], 0.2, Check::Total, works.map(runner)));
    }
    races
}

impl Files<'_> {
    pub fn for_joins(&self, corpus: &Corpus, words: &str) -> Result<()> {
        let words: Vec<&str> =
            words.lines().filter(|word| word.bytes().all(|it| it.is_ascii_lowercase())).collect();
        alignments(&words)?;
        dictionaries(&words)?;
        let sentences = corpus.sentences().map(|words| words.collect::<Vec<_>>().join(" ") + "\n");
        fs::write("sentences.txt", sentences.take(SENTENCES).collect::<String>())?;

        let sample = Sample::of_corpus(corpus, 5_000, ENDS, SEED)?;
        let cost = |probability: f64| Log::new(-probability.ln());
        for variant in 0..2 {
            for (lattice, at) in sample.lattices(variant, cost)?.iter().zip(0..) {
                self.write(&format!("end-{variant}-{at}"), lattice, "input")?;
            }
        }
        (2..*CASCADES.end()).try_for_each(|stage| {
            let machine = confusions(sample.alphabet(), 3, SEED + stage as u64)?;
            self.write(
                &format!("stage-{stage}"),
                &machine.map_weights(|it| cost(it.value()))?,
                "input",
            )
        })
    }
}

/// The word that a stride reaches at a step. Strides that differ make words that are unrelated.
fn pick<'w>(words: &[&'w str], stride: usize, step: usize) -> &'w str {
    words[(step + 1) * stride % words.len()]
}

fn alignments(words: &[&str]) -> Result<()> {
    let letters: Vec<String> = ('a'..='z').map(String::from).collect();
    let letters: Vec<&str> = letters.iter().map(String::as_str).collect();
    for (name, strings, symbols, shows_steps) in [
        ("dna-steps", 3, &DNA[..], true),
        ("letters", 3, &letters, false),
        ("letters-steps", 3, &letters, true),
        ("pair-edits", 2, &letters, false),
    ] {
        fs::write(
            format!("{name}.txt"),
            alignment_machine(strings, symbols, shows_steps)?.to_string(),
        )?;
    }
    for (name, length, mutation) in
        [("related", 200, 0.1), ("equal-200", 200, 0.0), ("equal-2000", 2000, 0.0)]
    {
        let strings: Vec<String> =
            relatives(&DNA, 3, length, mutation, SEED).iter().map(|it| it.concat()).collect();
        fs::write(format!("{name}.tsv"), strings.join("\t") + "\n")?;
    }
    let unrelated = [1, 2, 3].map(|seed| relatives(&DNA, 1, 200, 0.0, seed)[0].concat());
    fs::write("unrelated.tsv", unrelated.join("\t") + "\n")?;
    let triple = |step| {
        [7919, 104_729, 15_485_863].map(|stride| pick(words, stride, step)).join("\t") + "\n"
    };
    fs::write("triples.tsv", (0..TRIPLES).map(triple).collect::<String>())?;

    // The shorter lattice has a final cost, so that both have one total.
    for places in [11, 12] {
        let mut text = String::from("# wmta tapes=2\n");
        for (at, other) in (0..places).flat_map(|at| [(at, 0), (at, 1)]) {
            writeln!(text, "{at} {} {} {}", at + 1, letters[at + other], letters[at + 13 + other])?;
        }
        fs::write(format!("lattice-{places}.txt"), format!("{text}{places} {}\n", 12 - places))?;
    }
    Ok(())
}

/// Each row is a meaning with a word in two of three languages. One word in five has two meanings, and
/// the third dictionary agrees with the others on half of its rows. Each has its rows in another order.
fn dictionaries(words: &[&str]) -> Result<()> {
    let word = |language: usize, meaning: usize| {
        let shared = meaning - usize::from(meaning % 6 == language + 1);
        pick(words, [7919, 104_729, 15_485_863][language], shared)
    };
    for (name, [from, to], shift) in [("xy", [0, 1], 0), ("yz", [1, 2], 0), ("xz", [0, 2], 7)] {
        let row = |meaning: usize| {
            format!("{}\t{}\n", word(from, meaning), word(to, meaning + meaning % 2 * shift))
        };
        let table: String =
            (0..ROWS).map(|at| row(at * [7, 7919, 30_011][from + to - 1] % ROWS)).collect();
        let machine =
            formats::read_table::<Tropical>(table.as_bytes(), &TableOptions::new())?.machine;
        formats::write(&machine, Format::Binary, File::create(format!("{name}.wmta"))?)?;
        fs::write(format!("{name}.tsv"), table)?;
    }
    Ok(())
}
