//! The races of training, and their inputs.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;

use anyhow::Result;

use crate::agreement::Check;
use crate::race::{Entry, Group, Memory, RIVAL, Race, WMTA};

pub fn races() -> [Race; 2] {
    [1, 20].map(|rounds| {
        let ours = format!(r#""$WMTA" train untrained.txt pronunciations.tsv --iterations {rounds} 2>&1 >/dev/null"#);
        let theirs = format!(r#""$PROGRAMS/train" {rounds} < pronunciations.tsv"#);
        let script = |way: &str, text| Entry::Commands(vec![(way.into(), text)]);
        Race {
            name: format!("train-{rounds}"),
            group: Group::Learning,
            // The goal is for a round, and a single one is mostly reading.
            goal: (rounds > 1).then_some(1.0 / 3.0),
            memory: Memory::Any,
            check: Check::Total,
            entries: vec![(WMTA, script("default", ours)), (RIVAL, script("C", theirs))],
        }
    })
}

/// Festival's lexicon as a table, and a model in which every step is as likely as the end.
pub fn write_inputs(festival: &str) -> Result<()> {
    let entries: Vec<(&str, Vec<&str>)> =
        festival.lines().filter_map(crate::speech::entry).collect();
    let rows = entries.iter().map(|(word, phones)| format!("{word}\t{}\n", phones.join(" ")));
    fs::write("pronunciations.tsv", rows.collect::<String>())?;

    let letters: BTreeSet<&str> = entries.iter().flat_map(|entry| entry.0.split("")).collect();
    let phones: BTreeSet<&str> =
        entries.iter().flat_map(|entry| &entry.1).copied().chain([""]).collect();
    let probability = 1.0 / (letters.len() * phones.len()) as f64;
    let mut model = format!("# wmta tapes=2 semiring=real\n0 {probability}\n");
    for pair in
        letters.iter().flat_map(|&letter| phones.iter().map(move |&phone| [letter, phone])).skip(1)
    {
        let [letter, phone] = pair.map(|name| if name.is_empty() { "<eps>" } else { name });
        writeln!(model, "0 0 {letter} {phone} {probability}")?;
    }
    Ok(fs::write("untrained.txt", model)?)
}
