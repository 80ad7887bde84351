//! Learns the costs of the `cognates` example from a dictionary, and tries both on words that were held out.
//!
//! Usage: learned_costs DICTIONARY.tsv

// Its `main` is unused here.
#[allow(dead_code)]
#[path = "cognates.rs"]
pub mod cognates;

use std::collections::{BTreeMap, HashMap};
use std::process::ExitCode;

use cognates::similarity;
use wmta::learn::Trainer;
use wmta::semiring::{Log, One, Tropical};
use wmta::{Limits, Result, Tuple, Wmta, compose, optimize, search};

const ROUNDS: usize = 20;
/// About so many words of the first language are held out, and at most a quarter.
const HELD_OUT: usize = 1000;

/// Words with their translations.
type Entries<'a> = [(&'a str, Vec<&'a str>)];

fn pairs<'a>(entries: &Entries<'a>) -> impl Iterator<Item = [&'a str; 2]> {
    entries.iter().flat_map(|(word, translations)| translations.iter().map(move |&it| [*word, it]))
}

fn lexicon<const TAPES: usize>(
    rows: impl Iterator<Item = [impl AsRef<str>; TAPES]>,
) -> Result<Wmta<Tropical>> {
    let tuple =
        |row: [_; TAPES]| Tuple::from_chars(row.each_ref().map(AsRef::as_ref), Tropical::one());
    Wmta::from_tuples(TAPES, rows.map(tuple))
}

/// The negative log-probability of each step, in a model of one state that gives both words.
fn learn(dictionary: &Wmta<Tropical>, entries: &Entries<'_>) -> Result<HashMap<[String; 2], f64>> {
    let mut trainer = Trainer::new(&similarity(dictionary, |_, _| 7.0)?, &[0, 1])?;
    pairs(entries).try_for_each(|pair| trainer.add(&pair, 1.0))?;
    (0..ROUNDS).try_for_each(|_| trainer.round().map(drop))?;
    let model: Wmta<Log> = trainer.model()?;
    let step = |arc: wmta::ArcRef<'_, Log>| {
        (
            [0, 1].map(|tape| model.alphabets()[tape].name(arc.label(tape)).into()),
            arc.weight().value(),
        )
    };
    Ok(model.states().flat_map(|state| model.arcs(state)).map(step).collect())
}

/// The negative log-probability of each letter of the second language.
fn letter_costs(entries: &Entries<'_>) -> HashMap<String, f64> {
    let mut counts: HashMap<String, f64> = HashMap::new();
    pairs(entries)
        .flat_map(|pair| pair[1].chars())
        .for_each(|it| *counts.entry(it.into()).or_default() += 1.0);
    let all: f64 = counts.values().sum();
    counts.into_iter().map(|(letter, count)| (letter, (all / count).ln())).collect()
}

/// For how many words the cheapest of all held-out translations is one of their own.
fn hits(costs: &Wmta<Tropical>, held_out: &Entries<'_>) -> Result<usize> {
    let candidates =
        optimize(&lexicon(pairs(held_out).map(|pair| [pair[1]]))?, Limits::default())?.machine;
    let is_hit = |(word, translations): &(&str, Vec<&str>)| {
        let scored = compose(&[&lexicon([[word]].into_iter())?, costs, &candidates])?;
        let best = search::best(&scored, 1, Limits::default())?;
        Ok(usize::from(best.iter().any(|it| translations.contains(&&*it.strings()[1].concat()))))
    };
    held_out.iter().map(is_hit).sum()
}

/// The hits of each set of costs. A line of the table is a word, a tab and a translation.
pub fn report(path: &str) -> Result<String> {
    let (table, mut entries) = (std::fs::read_to_string(path)?, BTreeMap::<_, Vec<_>>::new());
    table
        .lines()
        .filter_map(|line| line.split_once('\t'))
        .for_each(|(word, it)| entries.entry(word).or_default().push(it));
    let (every, mut parts) = ((entries.len() / HELD_OUT).max(4), [Vec::new(), Vec::new()]);
    entries
        .into_iter()
        .enumerate()
        .for_each(|(at, entry)| parts[usize::from(at % every == 0)].push(entry));
    let [seen, held_out] = &parts;

    let dictionary = lexicon(pairs(seen).chain(pairs(held_out)))?;
    let (steps, letters) = (learn(&dictionary, seen)?, letter_costs(seen));
    // A step that was never used costs as much as one in e²⁰.
    let joint = |from: &str, to: &str| {
        steps.get(&[from, to].map(String::from)).map_or(20.0, |it| it.min(20.0))
    };
    // A joint probability favours short words of common letters. This divides that out.
    let odds = |from: &str, to: &str| joint(from, to) - letters.get(to).unwrap_or(&0.0);
    let costs = [
        ("set by hand", similarity(&dictionary, cognates::cost)?),
        ("learnt", similarity(&dictionary, joint)?),
        ("learnt, over chance", similarity(&dictionary, odds)?),
    ];
    let line = |(name, costs): &(&str, _)| {
        Ok(format!("{name:<20}{:>4} of {}\n", hits(costs, held_out)?, held_out.len()))
    };
    costs.iter().map(line).collect()
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: learned_costs DICTIONARY.tsv");
        return ExitCode::from(2);
    };
    report(&path)
        .map(|text| print!("{text}"))
        .inspect_err(|error| eprintln!("{path}: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
