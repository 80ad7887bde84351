//! Whether the contestants' results are the same.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use wmta::formats::{self, ReadOptions, SemiringName};
use wmta::semiring::{Log, One, Tropical, Zero};
use wmta::transduce::Transducer;
use wmta::{Equivalence, Limits, Tuple, Wmta, equivalent, search};
use wmta_bench::CORRECTIONS;

/// The peers add hundreds of `f32` weights along a path.
const TOLERANCE: f64 = 1e-4;
/// Enough for the paths through three or four words.
const SHORT_PATH: usize = 20;
/// Our minimal transducer may have this many times the arcs of OpenFst's, and is compared with it on so many paths.
const MOST_ARCS: f64 = 1.05;
const WALKS: u64 = 1000;

#[derive(Clone, Copy)]
pub enum Check {
    /// The sum of all paths in the log semiring, which misses none, even in a tropical machine.
    AllPaths,
    /// The same for the paths of each short length, in a machine with cycles.
    ShortPaths,
    /// The same strings, in as many states and arcs.
    Minimal,
    /// The costs of the best outputs. Which of several tied ones are found may differ.
    Corrections,
    /// The last number printed.
    Total,
    /// The last number of each line.
    Costs,
    /// The tuples of our machine are the lines that the other printed.
    Rows,
    /// The same lines of a word and an analysis, in any order and however often.
    Analyses,
    /// Both machines give the same analyses of some running text.
    Analysers,
    /// Our result has about ten times the arcs or the lines of the other.
    Tenfold,
    /// Ours is input-deterministic by `fstinfo`, has few more arcs, and gives random inputs the same outputs.
    Sequential,
}

impl Check {
    pub fn compare(self, ours: &Path, theirs: &Path) -> Result<()> {
        if let Self::Sequential = self {
            return compare_sequential(ours, theirs);
        }
        if let Self::Tenfold = self {
            let size = |path: &Path| match path.extension() {
                Some(_) => Ok::<_, anyhow::Error>(costs(path)?.arc_count()),
                None => Ok(fs::read_to_string(path)?.lines().count()),
            };
            let growth = size(ours)? as f64 / size(theirs)? as f64;
            ensure!((8.0..12.0).contains(&growth), "the result is {growth} times as large");
            return Ok(());
        }
        if let Self::Rows = self {
            let line = |tuple: &Tuple<Tropical>| {
                tuple.strings().iter().map(|it| it.concat()).collect::<Vec<_>>().join("\t")
            };
            let ours: BTreeSet<String> =
                search::tuples(&costs(ours)?, Limits::default())?.iter().map(line).collect();
            let is_same = ours == fs::read_to_string(theirs)?.lines().map(String::from).collect();
            ensure!(is_same && !ours.is_empty(), "the rows differ, or there are none");
            return Ok(());
        }
        if let Self::Analyses | Self::Analysers = self {
            let (ours, theirs) = (self.analyses(ours)?, self.analyses(theirs)?);
            ensure!(
                ours == theirs && !ours.is_empty(),
                "the analyses differ, as in {:?}",
                ours.symmetric_difference(&theirs).next()
            );
            return Ok(());
        }
        let (a, b) = (self.figures(ours)?, self.figures(theirs)?);
        let is_close = |(a, b): (&f64, &f64)| {
            a == b || (a - b).abs() <= TOLERANCE * a.abs().min(b.abs()).max(1.0)
        };
        ensure!(a.iter().any(|figure| figure.is_finite()), "the result is empty");
        ensure!(a.len() == b.len() && a.iter().zip(&b).all(is_close), "{a:?} is not {b:?}");
        if let Self::Minimal = self {
            let (a, b) = (costs(ours)?, costs(theirs)?);
            ensure!(
                (a.state_count(), a.arc_count()) == (b.state_count(), b.arc_count()),
                "the sizes differ"
            );
            ensure!(
                equivalent(&a, &b, Limits::default())? == Equivalence::Equal,
                "the strings differ"
            );
        }
        Ok(())
    }

    fn analyses(self, path: &Path) -> Result<BTreeSet<String>> {
        if let Self::Analyses = self {
            let is_analysis = |line: &&str| !line.is_empty() && !line.ends_with("+?");
            return Ok(fs::read_to_string(path)?
                .lines()
                .filter(is_analysis)
                .map(String::from)
                .collect());
        }
        let (analyser, mut all) = (Transducer::new(&costs(path)?, &[1], &[0])?, BTreeSet::new());
        for word in BTreeSet::from_iter(fs::read_to_string(crate::inputs::TEXT)?.lines()) {
            all.extend(
                analyser
                    .best(&[word], usize::MAX)?
                    .iter()
                    .map(|it| format!("{word}\t{}", it.strings()[0].concat())),
            );
        }
        Ok(all)
    }

    fn figures(self, path: &Path) -> Result<Vec<f64>> {
        Ok(match self {
            Self::AllPaths | Self::Minimal => {
                vec![
                    search::total(&costs(path)?.map_weights(|cost| Log::new(cost.value()))?)?
                        .value(),
                ]
            }
            Self::ShortPaths => sums_by_length(&costs(path)?),
            Self::Corrections => {
                let found = search::best(&costs(path)?, CORRECTIONS + 1, Limits::default())?;
                found.iter().map(|tuple| tuple.weight().value()).collect()
            }
            Self::Costs
            | Self::Rows
            | Self::Analyses
            | Self::Analysers
            | Self::Tenfold
            | Self::Sequential => {
                let last = |line: &str| line.rsplit('\t').next().unwrap_or_default().parse();
                fs::read_to_string(path)?.lines().map(last).collect::<Result<_, _>>()?
            }
            Self::Total => {
                let printed = fs::read_to_string(path)?;
                vec![printed.split_whitespace().last().context("nothing was printed")?.parse()?]
            }
        })
    }
}

fn compare_sequential(ours: &Path, theirs: &Path) -> Result<()> {
    let info = String::from_utf8(Command::new("fstinfo").arg(ours).output()?.stdout)?;
    let is_deterministic =
        |line: &str| line.starts_with("input deterministic") && line.ends_with('y');
    ensure!(info.lines().any(is_deterministic), "fstinfo does not find it input-deterministic");
    let (ours, theirs) = (costs(ours)?, costs(theirs)?);
    let share = ours.arc_count() as f64 / theirs.arc_count() as f64;
    eprintln!("    {} arcs against {}", ours.arc_count(), theirs.arc_count());
    ensure!(share <= MOST_ARCS, "it has {share} times the arcs");
    for (one, other) in [(&ours, &theirs), (&theirs, &ours)] {
        let other = Transducer::new(other, &[0], &[1])?;
        for walk in 0..WALKS {
            let [input, output] = random_walk(one, walk)?;
            let found = search::tuples(&other.apply(&input)?, Limits::default())?;
            let is_same = |it: &Tuple<Tropical>| {
                it.strings() == output.strings()
                    && (it.weight().value() / output.weight().value() - 1.0).abs() <= TOLERANCE
            };
            ensure!(
                matches!(&found[..], [only] if is_same(only)),
                "{input} gives {output} and {found:?}"
            );
        }
    }
    Ok(())
}

/// The input of a path that takes any arcs until it is final after a while; and its output with its cost.
fn random_walk(machine: &Wmta<Tropical>, seed: u64) -> Result<[Tuple<Tropical>; 2]> {
    let (mut state, mut cost) = *machine.initial_states().first().context("the result is empty")?;
    let mut arcs = Vec::new();
    while arcs.len() < 2 * SHORT_PATH || machine.final_weight(state).is_zero() {
        let choice =
            BuildHasherDefault::<DefaultHasher>::default().hash_one((seed, arcs.len())) as usize;
        let arc = machine
            .arcs(state)
            .nth(choice % machine.arcs(state).len().max(1))
            .context("a path ends")?;
        (state, cost) = (arc.target(), cost * arc.weight());
        arcs.push(arc);
    }
    let tuple = |tape: usize, weight| {
        Tuple::new(
            [machine.alphabets()[tape].spell(arcs.iter().map(|arc| arc.label(tape)))],
            weight,
        )
    };
    Ok([tuple(0, Tropical::one()), tuple(1, cost * machine.final_weight(state))])
}

/// The machine in a file, with its weights as costs.
fn costs(path: &Path) -> Result<Wmta<Tropical>> {
    let machine = formats::read(File::open(path)?, &ReadOptions::new())?.machine;
    Ok(match machine.semiring() {
        SemiringName::Log => {
            machine.into_typed::<Log>()?.map_weights(|cost| Tropical::new(cost.value()))?
        }
        _ => machine.into_typed()?,
    })
}

fn sums_by_length(machine: &Wmta<Tropical>) -> Vec<f64> {
    let chance = |cost: Tropical| (-cost.value()).exp();
    let mut reached = vec![0.0; machine.state_count()];
    machine
        .initial_states()
        .iter()
        .for_each(|&(state, cost)| reached[state.index()] = chance(cost));
    let mut sums = Vec::new();
    for _ in 0..SHORT_PATH {
        let ended =
            machine.final_states().map(|(state, cost)| reached[state.index()] * chance(cost));
        sums.push(-ended.sum::<f64>().ln());
        let mut next = vec![0.0; reached.len()];
        for state in machine.states() {
            for arc in machine.arcs(state) {
                next[arc.target().index()] += reached[state.index()] * chance(arc.weight());
            }
        }
        reached = next;
    }
    sums
}
