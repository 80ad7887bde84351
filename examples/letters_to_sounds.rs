//! Learns how letters and sounds align in a pronouncing dictionary, which does not say.
//!
//! Usage: letters_to_sounds DICTIONARY.tsv PLOT.svg [WORD…]

use std::collections::BTreeSet;
use std::process::ExitCode;

use wmta::formats::TableOptions;
use wmta::runtime::{ApplyOptions, Training};
use wmta::semiring::{Log, One};
use wmta::{Builder, Context, Machine, Result};

const ROUNDS: usize = 15;

/// One state, with an equally likely loop for each letter with each sound, and for each alone. A third
/// tape names the step.
fn untrained(entries: &[(&str, &str)]) -> Result<Machine> {
    let letters: BTreeSet<&str> = entries.iter().flat_map(|entry| entry.0.split("")).collect();
    let sounds: BTreeSet<&str> =
        entries.iter().flat_map(|entry| entry.1.split(' ')).chain([""]).collect();
    let cost = Log::new(((letters.len() * sounds.len()) as f64).ln());
    let mut builder = Builder::new(3);
    let state = builder.add_state();
    builder.set_initial(state, Log::one());
    builder.set_final(state, cost);
    for (letter, sound) in
        letters.iter().flat_map(|&letter| sounds.iter().map(move |&it| (letter, it))).skip(1)
    {
        builder.add_arc(state, state, &[letter, sound, &format!("{letter}:{sound}")], cost);
    }
    Ok(builder.build()?.into())
}

/// The best alignments of some words, and the plot of the likelihood. A line is a word, a tab and its sounds.
pub fn report(path: &str, words: &[String]) -> Result<(String, String)> {
    let (table, context) = (std::fs::read_to_string(path)?, &mut Context::new());
    let entries: Vec<(&str, &str)> =
        table.lines().filter_map(|line| line.split_once('\t')).collect();
    let mut training = Training::new(&untrained(&entries)?, &[0, 1], context)?;
    training.read_table(&mut table.as_bytes(), path, &TableOptions::new(), context)?;
    (0..ROUNDS).try_for_each(|_| training.round(context).map(drop))?;

    let (model, mut text) =
        (training.model()?.to_semiring("tropical".parse()?, context)?, String::new());
    for &(word, sounds) in entries.iter().filter(|entry| words.iter().any(|word| word == entry.0)) {
        let best = model.apply(
            &[word, sounds],
            ApplyOptions::default().inputs(vec![0, 1]).count(1),
            context,
        )?;
        text.extend(
            best.iter().map(|steps| format!("{word:<10}{}\n", steps.strings()[0].join(" "))),
        );
    }
    Ok((text, training.plot()?))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [table, plot, words @ ..] = &arguments[..] else {
        eprintln!("usage: letters_to_sounds DICTIONARY.tsv PLOT.svg [WORD…]");
        return ExitCode::from(2);
    };
    report(table, words)
        .and_then(|(text, svg)| Ok(std::fs::write(plot, svg).map(|()| print!("{text}"))?))
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
