//! Spelling correction: word ∘ edits ∘ dictionary, searched lazily.
//!
//! Usage: spelling WORD-LIST WORD…

use std::collections::BTreeSet;
use std::fs::File;
use std::process::ExitCode;

use wmta::compose::Composer;
use wmta::formats::{TableOptions, read_table};
use wmta::semiring::{One, Tropical};
use wmta::{Builder, Limits, Result, Tuple, Wmta, optimize, search};

const SUGGESTIONS: usize = 3;

/// Every edit costs 1, and so does swapping two neighbours.
fn edits(letters: &BTreeSet<String>) -> Result<Wmta<Tropical>> {
    let mut builder = Builder::new(2);
    let state = builder.add_state();
    builder.set_initial(state, Tropical::one());
    builder.set_final(state, Tropical::one());
    let mut add = |from: &[&str], to: &[&str]| {
        let cost = Tropical::new(if from == to { 0.0 } else { 1.0 });
        builder.add_tuple(state, state, &Tuple::new([from, to].map(<[&str]>::to_vec), cost));
    };
    for a in letters {
        add(&[a], &[]);
        add(&[], &[a]);
        for b in letters {
            add(&[a], &[b]);
            if a != b {
                add(&[a, b], &[b, a]);
            }
        }
    }
    builder.build()
}

/// The best corrections of each word, and how much of the product it took to find them.
pub fn report(path: &str, words: &[String]) -> Result<String> {
    let list = read_table::<Tropical>(
        File::open(path)?,
        &TableOptions::new().separator(b'\t').verbatim(true).skip(0),
    )?
    .machine;
    let dictionary = optimize(&list.project(&[0])?, Limits::default())?.machine;
    let known = dictionary.alphabets()[0]
        .table()
        .into_iter()
        .flat_map(|table| table.iter())
        .map(|(_, name)| name.to_owned());
    let edits = edits(
        &known.chain(words.iter().flat_map(|word| word.chars().map(String::from))).collect(),
    )?;

    let mut text = format!(
        "The dictionary has {} states and {} arcs.\n",
        dictionary.state_count(),
        dictionary.arc_count()
    );
    for word in words {
        let typed = Wmta::from_tuple(&Tuple::from_chars([word], Tropical::one()))?;
        let product = Composer::new().lazy(&[&typed, &edits, &dictionary])?;
        let found = search::best(&product, SUGGESTIONS, Limits::default())?;
        let suggestions: Vec<String> = found
            .iter()
            .map(|tuple| format!("{} ({})", tuple.strings()[1].concat(), tuple.weight()))
            .collect();
        text +=
            &format!("{word}: {}; {} arcs built\n", suggestions.join(", "), product.work().arcs);
    }
    Ok(text)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((path, words)) = arguments.split_first() else {
        eprintln!("usage: spelling WORD-LIST WORD…");
        return ExitCode::from(2);
    };
    report(path, words)
        .map(|text| print!("{text}"))
        .inspect_err(|error| eprintln!("{path}: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
