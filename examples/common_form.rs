//! The hidden common form of three cognates: the string from which all three are the cheapest to derive.
//!
//! Usage: common_form DUTCH-ENGLISH.tsv ENGLISH-GERMAN.tsv [COUNT]

use std::fs::File;
use std::process::ExitCode;

use wmta::expression::compile;
use wmta::formats::{TableOptions, read_table};
use wmta::join::{Join, join};
use wmta::semiring::Tropical;
use wmta::{Limits, Result, Tuple, Wmta, search};

/// How the common form turns into the word of one language. `?` is any letter.
const CHANGES: &str = "
    define Vowel a | e | i | o | u | y | ä | ö | ü;
    define Shift k:c | k:{ch} | t:s | t:z | t:{ss} | d:t | d:{th} | p:f | p:{ff} | p:{pf}
               | v:f | v:b | s:z | g:y | g:{ch} | g:{gh};
    regex [? | [Shift | Vowel:Vowel]::0.5 | [?:? | ?:0 | 0:?]::1]*;";

/// Two dictionaries give 200,000 triples, and a search can take a tenth of a second, so only so many get one.
const CANDIDATES: usize = 300;

/// The share of a triple's letters that are not in all three words.
fn unlikeness(words: &Tuple<Tropical>) -> f64 {
    let letters = words.strings().concat();
    let is_lacking = |letter: &&String| words.strings().iter().any(|word| !word.contains(letter));
    letters.iter().filter(is_lacking).count() as f64 / letters.len() as f64
}

fn dictionary(path: &str) -> Result<Wmta<Tropical>> {
    Ok(read_table(File::open(path)?, &TableOptions::new())?.machine)
}

/// The common form and the three words, with the cost of the changes.
fn with_common_form(words: &Tuple<Tropical>, changes: &Wmta<Tropical>) -> Result<Tuple<Tropical>> {
    let [dutch, english, german] = [0, 1, 2].map(|tape| &words.strings()[tape]);
    let derivations = Join::new(&"form nl, form en, form de".parse()?, &[changes; 3])?
        .given("nl", dutch)?
        .given("en", english)?
        .given("de", german)?;
    Ok(derivations.best(1)?.remove(0))
}

/// The `count` triples of different words that have changed the least for their length.
pub fn report(paths: [&str; 2], count: usize) -> Result<String> {
    let triples =
        join("nl en, en de", &[&dictionary(paths[0])?, &dictionary(paths[1])?])?.exact()?;
    let changes = compile(CHANGES, Limits::default())?;
    let mut candidates = search::tuples(&triples, Limits::default())?;
    candidates.retain(|words| {
        (0..3).all(|tape| words.strings()[tape] != words.strings()[(tape + 1) % 3])
    });
    candidates.sort_by(|a, b| unlikeness(a).total_cmp(&unlikeness(b)));
    candidates.truncate(CANDIDATES);
    let mut found = candidates
        .iter()
        .map(|words| with_common_form(words, &changes))
        .collect::<Result<Vec<_>>>()?;

    let per_letter = |tuple: &Tuple<Tropical>| {
        tuple.weight().value() / tuple.strings()[1..].concat().len() as f64
    };
    found.sort_by(|a, b| per_letter(a).total_cmp(&per_letter(b)));
    let line = |tuple: &Tuple<Tropical>| {
        let words: Vec<String> = tuple.strings().iter().map(|word| word.concat()).collect();
        format!("{:>4.1}  *{}  {}\n", tuple.weight().value(), words[0], words[1..].join(", "))
    };
    Ok(found.iter().take(count).map(line).collect())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (Some([first, second]), Ok(count)) =
        (arguments.first_chunk(), arguments.get(2).map_or(Ok(20), |count| count.parse()))
    else {
        eprintln!("usage: common_form DUTCH-ENGLISH.tsv ENGLISH-GERMAN.tsv [COUNT]");
        return ExitCode::from(2);
    };
    report([first, second], count)
        .map(|text| print!("{text}"))
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
