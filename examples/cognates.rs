//! Cognates: a bilingual dictionary, intersected on both tapes with a spelling-similarity transducer.
//!
//! Usage: cognates DICTIONARY.tsv [COUNT]

use std::fs::File;
use std::process::ExitCode;

use wmta::formats::{TableOptions, read_table};
use wmta::semiring::{One, Tropical};
use wmta::{Builder, Limits, Result, Wmta, intersect, search};

/// Dutch letters that often answer to English ones.
const RELATED: [(&str, &str); 9] = [
    ("k", "c"),
    ("z", "s"),
    ("v", "f"),
    ("f", "v"),
    ("d", "t"),
    ("g", "y"),
    ("j", "y"),
    ("b", "v"),
    ("s", "c"),
];
const VOWELS: &str = "aeiouy";

/// Letters in common earn a bonus, so that a long likeness beats a short one.
pub fn cost(from: &str, to: &str) -> f64 {
    match (from, to) {
        ("", _) | (_, "") => 1.0,
        _ if from == to => -1.0,
        pair if RELATED.contains(&pair) => -0.75,
        _ if VOWELS.contains(from) && VOWELS.contains(to) => 0.0,
        _ => 1.5,
    }
}

/// One state, with a loop for every way to turn a letter of one language into one of the other.
pub fn similarity(
    dictionary: &Wmta<Tropical>,
    cost: impl Fn(&str, &str) -> f64,
) -> Result<Wmta<Tropical>> {
    let letters = |tape: usize| {
        dictionary.alphabets()[tape]
            .table()
            .into_iter()
            .flat_map(|table| table.iter())
            .map(|(_, name)| name)
            .chain([""])
    };
    let mut builder = Builder::new(2);
    let state = builder.add_state();
    builder.set_initial(state, Tropical::one());
    builder.set_final(state, Tropical::one());
    for (from, to) in letters(0)
        .flat_map(|from| letters(1).map(move |to| (from, to)))
        .filter(|&pair| pair != ("", ""))
    {
        builder.add_arc(state, state, &[from, to], Tropical::new(cost(from, to)));
    }
    builder.build()
}

/// The `count` entries whose two words are most alike.
pub fn report(path: &str, count: usize) -> Result<String> {
    let dictionary = read_table::<Tropical>(File::open(path)?, &TableOptions::new())?.machine;
    if dictionary.tapes() != 2 {
        return Err(wmta::Error::UnequalTapes { left: 2, right: dictionary.tapes() });
    }
    let scored =
        intersect(&dictionary, &similarity(&dictionary, cost)?, &[(0, 0), (1, 1)])?.exact()?;
    let line = |entry: &wmta::Tuple<Tropical>| {
        format!(
            "{:>6.2}  {}  {}\n",
            entry.weight().value(),
            entry.strings()[0].concat(),
            entry.strings()[1].concat()
        )
    };
    Ok(search::best(&scored, count, Limits::default())?.iter().map(line).collect())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (Some(path), Ok(count)) =
        (arguments.first(), arguments.get(1).map_or(Ok(20), |count| count.parse()))
    else {
        eprintln!("usage: cognates DICTIONARY.tsv [COUNT]");
        return ExitCode::from(2);
    };
    report(path, count)
        .map(|text| print!("{text}"))
        .inspect_err(|error| eprintln!("{path}: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
