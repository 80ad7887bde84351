//! A benchmark: on plain strings, composition against the textbook routines for the same numbers.
//!
//! Usage: plain_strings SENTENCES.txt

use std::collections::HashMap;
use std::time::Instant;

use wmta::edit_distance::{Costs, EditDistance};
use wmta::kernel::Kernel;
use wmta::semiring::One;
use wmta::{Alphabet, Label, Result, SymbolTable, Wmta};

const SENTENCES: usize = 150;
const ORDER: usize = 3;

fn by_table(x: &[Label], y: &[Label]) -> f64 {
    let mut row: Vec<usize> = (0..=y.len()).collect();
    for a in x {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, b) in y.iter().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[y.len()] as f64
}

fn n_grams(sentence: &[Label]) -> HashMap<&[Label], f64> {
    let mut counts = HashMap::new();
    (1..=ORDER)
        .flat_map(|n| sentence.windows(n))
        .for_each(|gram| *counts.entry(gram).or_default() += 1.0);
    counts
}

/// The sum of a measure over all pairs, and the microseconds for each.
fn timed<T>(items: &[T], measure: impl Fn(&T, &T) -> Result<f64>) -> Result<(f64, f64)> {
    let started = Instant::now();
    let sum =
        items.iter().flat_map(|x| items.iter().map(|y| measure(x, y))).sum::<Result<f64>>()?;
    Ok((sum, started.elapsed().as_secs_f64() * 1e6 / items.len().pow(2) as f64))
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let text = std::fs::read_to_string(
        std::env::args().nth(1).ok_or("usage: plain_strings SENTENCES.txt")?,
    )?;
    let mut table = SymbolTable::new();
    let sentences: Vec<Vec<Label>> = text
        .lines()
        .take(SENTENCES)
        .map(|line| line.split_whitespace().map(|word| table.intern(word)).collect())
        .collect();
    let alphabet = Alphabet::from(table);
    let with_costs = sentences
        .iter()
        .map(|sentence| Wmta::from_labels(&alphabet, sentence, One::one()))
        .collect::<Result<Vec<_>>>()?;
    let with_counts = sentences
        .iter()
        .map(|sentence| Wmta::from_labels(&alphabet, sentence, One::one()))
        .collect::<Result<Vec<_>>>()?;
    let (distance, kernel) = (EditDistance::new(Costs::new()), Kernel::new(&with_counts, ORDER)?);
    let counts: Vec<_> = sentences.iter().map(|sentence| n_grams(sentence)).collect();

    let races = [
        (
            "edit distance",
            timed(&with_costs, |x, y| distance.between(x, y))?,
            timed(&sentences, |x, y| Ok(by_table(x, y)))?,
        ),
        (
            "kernel",
            timed(&with_counts, |x, y| kernel.between(x, y))?,
            timed(&counts, |x, y| {
                Ok(x.iter().filter_map(|(gram, count)| Some(count * y.get(gram)?)).sum())
            })?,
        ),
    ];
    for (name, (ours, composed), (theirs, direct)) in races {
        if ours != theirs {
            return Err(format!("{name}: the sums differ, {ours} and {theirs}").into());
        }
        println!(
            "{name}: {composed:.1} µs a pair by composition, {direct:.2} µs directly; {:.0} times as long",
            composed / direct
        );
    }
    Ok(())
}
