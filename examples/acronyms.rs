//! Acronyms aligned with their expansions, by a machine of three tapes: the acronym, the expansion,
//! and the expansion with the acronym's letters as capitals.
//!
//! Usage: acronyms TABLE.tsv

use std::collections::BTreeSet;
use std::process::ExitCode;

use wmta::semiring::{One, Tropical};
use wmta::transduce::Transducer;
use wmta::{Builder, Result, Wmta};

/// A state remembers whether a word begins here, and otherwise whether the last letter was taken.
fn aligner(characters: &BTreeSet<char>) -> Result<Wmta<Tropical>> {
    let mut builder = Builder::new(3);
    let [word_start, after_taken, after_skipped] = [(); 3].map(|()| builder.add_state());
    builder.set_initial(word_start, Tropical::one());
    // The costs of taking the next letter into the acronym, and of skipping it.
    for (state, taking, skipping) in
        [(word_start, 0.0, 1.0), (after_taken, 1.0, 0.0), (after_skipped, 2.0, 0.0)]
    {
        builder.set_final(state, Tropical::one());
        for character in characters {
            let (plain, capital) = (character.to_string(), character.to_uppercase().to_string());
            let mut add = |target, symbols: [&str; 3], cost| {
                builder.add_arc(state, target, &symbols, Tropical::new(cost))
            };
            if character.is_alphanumeric() {
                add(after_taken, [&plain, &plain, &capital], taking);
                add(after_skipped, ["", &plain, &plain], skipping);
            } else {
                add(word_start, ["", &plain, &plain], 0.0);
                add(state, [&plain, "", ""], 0.0);
            }
        }
    }
    builder.build()
}

/// The best alignment of each row of a table, which has an acronym and its expansion.
pub fn report(path: &str) -> Result<String> {
    let table = std::fs::read_to_string(path)?;
    let characters = table.to_lowercase().chars().filter(|it| !it.is_control()).collect();
    let aligner = Transducer::new(&aligner(&characters)?, &[0, 1], &[2])?;
    let line = |row: &str| {
        let (acronym, expansion) = row.split_once('\t').unwrap_or((row, ""));
        let best = aligner.best(&[acronym.to_lowercase(), expansion.to_lowercase()], 1)?;
        Ok(match best.first() {
            Some(best) => {
                format!("{:>4}  {acronym}: {}\n", best.weight().value(), best.strings()[0].concat())
            }
            None => format!("none  {acronym}: {expansion}\n"),
        })
    };
    table.lines().map(line).collect()
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: acronyms TABLE.tsv");
        return ExitCode::from(2);
    };
    report(&path)
        .map(|text| print!("{text}"))
        .inspect_err(|error| eprintln!("{path}: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
