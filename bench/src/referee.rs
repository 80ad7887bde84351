//! Holding one race.

use std::path::Path;

use anyhow::{Context, Result};

use crate::contestant::{Sample, at_its_best};
use crate::races::Race;

pub const ROUNDS: usize = 7;

/// What one contestant did.
pub struct Performance {
    pub name: &'static str,
    pub way: String,
    pub samples: Vec<Sample>,
    pub peak_bytes: u64,
    pub indexing_seconds: f64,
}

/// The contestants warm up and then take turns, starting with another one in each round, so that
/// a slow spell of the computer falls on all alike. It fails unless their results agree.
pub fn hold(race: &Race, programs: &Path) -> Result<Vec<Performance>> {
    eprintln!("{}", race.name);
    let mut contestants = Vec::new();
    for (name, entry) in &race.entries {
        eprintln!("  {name}");
        let mut contestant = at_its_best(entry, programs, &Path::new("results").join(name))?;
        contestant.sample()?;
        contestants.push((*name, contestant, Vec::new()));
    }
    let count = contestants.len();
    for turn in (0..ROUNDS).flat_map(|round| round..round + count) {
        let (_, contestant, samples) = &mut contestants[turn % count];
        samples.push(contestant.sample()?);
    }

    let (mut performances, mut our_results) = (Vec::new(), Vec::new());
    for (name, mut contestant, samples) in contestants {
        performances.push(Performance {
            name,
            way: contestant.way().into(),
            samples,
            peak_bytes: contestant.peak_bytes()?,
            indexing_seconds: contestant.indexing_seconds()?,
        });
        let results = contestant.results()?;
        for (ours, theirs) in std::iter::zip(&our_results, &results) {
            let ours: &std::path::PathBuf = ours;
            race.check.compare(ours, theirs).with_context(|| format!("{name} disagrees with wmta"))?;
        }
        if our_results.is_empty() {
            our_results = results;
        }
    }
    Ok(performances)
}
