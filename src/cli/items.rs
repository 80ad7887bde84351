//! The strings or lattices that a matrix compares.

use std::fs;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;
use wmta::formats::{self, AnyWmta, ReadOptions, SemiringName};
use wmta::semiring::{Boolean, Log, Natural, Real, Tropical};
use wmta::{Alphabet, Label, Wmta};
use wmta_core::formats::Lines;

use crate::failure::{Failure, Outcome, note};
use crate::input::{self, Weight};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Tokens {
    /// Each character is a symbol
    Chars,
    /// Each run of characters between blanks is a symbol
    Words,
}

pub struct Item<W> {
    /// What messages call it.
    pub name: String,
    pub machine: Wmta<W>,
}

/// A semiring that a measure works in, and that any lattice can be turned into.
pub trait Measure: Weight {
    fn from_cost(cost: f64) -> Self;
    fn from_probability(probability: f64) -> Self;
}

impl Measure for Tropical {
    fn from_cost(cost: f64) -> Self {
        Self::new(cost)
    }
    fn from_probability(probability: f64) -> Self {
        Self::new(-probability.ln())
    }
}

impl Measure for Real {
    fn from_cost(cost: f64) -> Self {
        // An underflow must be an invalid weight, not a zero that drops its arc.
        Self::new((-cost).exp().max(f64::MIN_POSITIVE / 2.0))
    }
    fn from_probability(probability: f64) -> Self {
        Self::new(probability)
    }
}

/// Reads the items of each path: the lines of a file, or the lattices in a folder.
pub fn read<W: Measure>(
    paths: &[&Path],
    tokens: Tokens,
    options: &ReadOptions,
    encoding: Option<&str>,
) -> Outcome<Vec<Vec<Item<W>>>> {
    // All lines get one alphabet, so that no pair has to match its symbols by name.
    let mut alphabet = Alphabet::default();
    let mut strings_of = |path: &Path| {
        strings(path, tokens, encoding, &mut alphabet)
            .map_err(|failure| failure.about(input::name(path)))
    };
    let texts = paths
        .iter()
        .map(|path| (!path.is_dir()).then(|| strings_of(path)).transpose())
        .collect::<Outcome<Vec<_>>>()?;
    let items_of = |(path, strings): (&&Path, Option<Vec<Vec<Label>>>)| {
        let line = |(labels, number): (&Vec<Label>, usize)| {
            Ok(Item {
                name: format!("line {number} of {}", input::name(path)),
                machine: Wmta::from_labels(&alphabet, labels, W::one())?,
            })
        };
        let items = strings.map_or_else(
            || lattices(path, options),
            |strings| strings.iter().zip(1..).map(line).collect(),
        )?;
        if items.is_empty() {
            note(format_args!("{} has no items", input::name(path)));
        }
        Ok(items)
    };
    paths.iter().zip(texts).map(items_of).collect()
}

fn strings(
    path: &Path,
    tokens: Tokens,
    encoding: Option<&str>,
    alphabet: &mut Alphabet,
) -> Outcome<Vec<Vec<Label>>> {
    let (mut lines, mut strings) = (Lines::encoded(input::open(path)?, encoding)?, Vec::new());
    let mut first_blank = None;
    while let Some((number, line)) = lines.next_line()? {
        first_blank = first_blank.or(line.trim().is_empty().then_some(number));
        let line: String = line.nfc().collect();
        strings.push(match tokens {
            Tokens::Chars => line
                .split_inclusive(|_| true)
                .map(|name| alphabet.intern(name))
                .collect::<wmta::Result<_>>()?,
            Tokens::Words => line
                .split_whitespace()
                .map(|name| alphabet.intern(name))
                .collect::<wmta::Result<_>>()?,
        });
    }
    if let Some(number) = first_blank {
        note(format_args!(
            "{}: a blank line, such as line {number}, is an item too",
            input::name(path)
        ));
    }
    Ok(strings)
}

/// The files of a folder in the order of their names, but for hidden ones.
fn lattices<W: Measure>(folder: &Path, options: &ReadOptions) -> Outcome<Vec<Item<W>>> {
    let entries = fs::read_dir(folder).and_then(|entries| {
        entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<PathBuf>>>()
    });
    let mut paths = entries.map_err(|error| Failure::from(error).about(folder.display()))?;
    paths.retain(|path| {
        !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    });
    paths.sort();
    let lattice = |path: PathBuf| {
        let machine = converted(input::load(&path, |input| formats::read(input, options))?)
            .and_then(one_tape);
        Ok(Item {
            machine: machine.map_err(|failure| failure.about(path.display()))?,
            name: path.display().to_string(),
        })
    };
    paths.into_iter().map(lattice).collect()
}

/// Tropical and log weights are costs: the negative logarithms of the others.
fn converted<W: Measure>(machine: AnyWmta) -> Outcome<Wmta<W>> {
    Ok(match machine.semiring() {
        SemiringName::Boolean => machine.into_typed::<Boolean>()?.map_weights(|_| W::one())?,
        SemiringName::Natural => machine
            .into_typed::<Natural>()?
            .map_weights(|count| W::from_probability(count.value() as f64))?,
        SemiringName::Real => machine
            .into_typed::<Real>()?
            .map_weights(|weight| W::from_probability(weight.value()))?,
        SemiringName::Log => {
            machine.into_typed::<Log>()?.map_weights(|weight| W::from_cost(weight.value()))?
        }
        _ => {
            machine.into_typed::<Tropical>()?.map_weights(|weight| W::from_cost(weight.value()))?
        }
    })
}

/// Other tools' formats hold an acceptor as equal tapes.
fn one_tape<W: Weight>(machine: Wmta<W>) -> Outcome<Wmta<W>> {
    let alphabets = machine.alphabets();
    let mut arcs = machine.states().flat_map(|state| machine.arcs(state));
    let is_acceptor = arcs.all(|arc| {
        arc.labels()
            .zip(alphabets)
            .all(|(label, alphabet)| alphabet.name(label) == alphabets[0].name(arc.label(0)))
    });
    if !is_acceptor || formats::has_unknown_symbols(&machine) {
        return Err(Failure::Input("a lattice is an acceptor of named symbols, and this is none; pick a tape with `wmta project`".into()));
    }
    Ok(machine.project(&[0])?)
}
