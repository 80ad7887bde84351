//! Holding one race.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::contestant::{Sample, at_its_best};
use crate::race::{Group, Race};

pub const ROUNDS: usize = 7;
/// A contestant that needs longer than this for a sample gives only a few, and has no warm-up.
const SLOW: Duration = Duration::from_secs(5);
const SLOW_ROUNDS: usize = 3;
/// Twice what the largest command of the growth races needs.
const WARMED_BYTES: usize = 3 << 30;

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
        warm_memory_for(race);
        let started = Instant::now();
        let first = contestant.sample()?;
        let is_slow = started.elapsed() > SLOW;
        let (samples, rounds) = if is_slow { (vec![first], SLOW_ROUNDS) } else { (vec![], ROUNDS) };
        contestants.push((*name, contestant, samples, rounds));
    }
    let count = contestants.len();
    for turn in (0..ROUNDS).flat_map(|round| round..round + count) {
        let (_, contestant, samples, rounds) = &mut contestants[turn % count];
        if samples.len() < *rounds {
            warm_memory_for(race);
            samples.push(contestant.sample()?);
        }
    }

    let mut performances = Vec::new();
    let mut our_results: Option<Vec<PathBuf>> = None;
    for (name, mut contestant, samples, _) in contestants {
        performances.push(Performance {
            name,
            way: contestant.way().into(),
            samples,
            peak_bytes: contestant.peak_bytes()?,
            indexing_seconds: contestant.indexing_seconds()?,
        });
        let results = contestant.results()?;
        let Some(ours) = &our_results else {
            our_results = Some(results);
            continue;
        };
        for (ours, theirs) in ours.iter().zip(&results) {
            race.check
                .compare(ours, theirs)
                .with_context(|| format!("{name} disagrees with wmta"))?;
        }
    }
    Ok(performances)
}

/// A virtual machine may hand free memory back to its host, and getting it again costs several times a page
/// fault. Where a command races itself, the large run would pay all of that, and the small one would use what
/// it leaves. So before each, enough for either is touched and freed.
fn warm_memory_for(race: &Race) {
    if race.group == Group::Growth {
        std::hint::black_box(vec![1u8; WARMED_BYTES]);
    }
}
