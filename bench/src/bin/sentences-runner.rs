//! A measure summed over all pairs of some sentences: by wmta, or by the textbook's routine.
//!
//! Both sides do what depends on one sentence alone in each run, before the pairs.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Result, bail};
use wmta::edit_distance::{Costs, EditDistance};
use wmta::kernel::Kernel;
use wmta::semiring::{Real, Semiring, Tropical};
use wmta::{Alphabet, Label, SymbolTable, Wmta};
use wmta_bench::{Runner, serve};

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

fn over_pairs<T>(items: &[T], measure: impl Fn(&T, &T) -> wmta::Result<f64>) -> Result<f64> {
    Ok(items.iter().flat_map(|x| items.iter().map(|y| measure(x, y))).sum::<wmta::Result<f64>>()?)
}

struct Sentences {
    work: String,
    words: Vec<Vec<Label>>,
    with_costs: Vec<Wmta<Tropical>>,
    with_counts: Vec<Wmta<Real>>,
}

fn acceptors<W: Semiring>(
    alphabet: &Alphabet,
    sentences: &[Vec<Label>],
) -> wmta::Result<Vec<Wmta<W>>> {
    sentences.iter().map(|sentence| Wmta::from_labels(alphabet, sentence, W::one())).collect()
}

impl Runner for Sentences {
    type Output = f64;

    fn load(work: &str, files: &[String], _: Vec<Vec<usize>>) -> Result<Self> {
        let (text, mut table) = (fs::read_to_string(&files[0])?, SymbolTable::new());
        let sentence =
            |line: &str| line.split_whitespace().map(|word| table.intern(word)).collect();
        let words: Vec<Vec<Label>> = text.lines().map(sentence).collect();
        let alphabet = Alphabet::from(table);
        let (with_costs, with_counts) =
            (acceptors(&alphabet, &words)?, acceptors(&alphabet, &words)?);
        Ok(Self { work: work.into(), words, with_costs, with_counts })
    }

    fn ways(&self) -> &'static str {
        if self.work.starts_with("plain") { "textbook" } else { "default" }
    }

    fn run(&self, _: &str, _: usize) -> Result<f64> {
        match &*self.work {
            "edit-distance" => {
                let distance = EditDistance::new(Costs::new());
                over_pairs(&self.with_costs, |x, y| distance.between(x, y))
            }
            "kernel" => {
                let kernel = Kernel::new(&self.with_counts, ORDER)?;
                over_pairs(&self.with_counts, |x, y| kernel.between(x, y))
            }
            "plain-edit-distance" => over_pairs(&self.words, |x, y| Ok(by_table(x, y))),
            "plain-kernel" => {
                let counts: Vec<_> = self.words.iter().map(|sentence| n_grams(sentence)).collect();
                over_pairs(&counts, |x, y| {
                    Ok(x.iter().filter_map(|(gram, count)| Some(count * y.get(gram)?)).sum())
                })
            }
            work => bail!("unknown work {work}"),
        }
    }

    fn save(sum: f64, path: &Path) -> Result<()> {
        Ok(fs::write(path, sum.to_string())?)
    }
}

fn main() -> Result<()> {
    serve::<Sentences>()
}
