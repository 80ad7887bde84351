//! Timing several pieces of work against each other.

use std::time::{Duration, Instant};

use wmta_core::Result;

/// Shorter work is repeated until a sample takes this long, so that the clock's grain is no matter.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(3);

/// Seconds for one run of each of `count` pieces of work, `repetitions` times each.
///
/// Each runs once to warm up. They then take turns, starting with another one in each round, so
/// that a slow spell of the computer falls on all alike.
pub(crate) fn interleaved(
    count: usize,
    repetitions: usize,
    mut work: impl FnMut(usize) -> Result<()>,
) -> Result<Vec<Vec<f64>>> {
    let mut time = |piece: usize, runs: u32| -> Result<f64> {
        let started = Instant::now();
        (0..runs).try_for_each(|_| work(piece))?;
        Ok(started.elapsed().as_secs_f64() / f64::from(runs))
    };
    let runs_in_a_sample =
        |piece| Ok((SHORTEST_SAMPLE.as_secs_f64() / time(piece, 1)?).ceil().clamp(1.0, 1e5) as u32);
    let runs = (0..count).map(runs_in_a_sample).collect::<Result<Vec<u32>>>()?;
    let mut samples = vec![Vec::new(); count];
    for round in 0..repetitions {
        for piece in (0..count).map(|turn| (turn + round) % count) {
            samples[piece].push(time(piece, runs[piece])?);
        }
    }
    Ok(samples)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_warm_up_and_then_take_turns() {
        let mut order = Vec::new();
        let work = |piece| {
            order.push(piece);
            Ok(())
        };
        let samples = interleaved(3, 2, work).unwrap();
        order.dedup();
        assert_eq!(order, [0, 1, 2, 0, 1, 2, 1, 2, 0]);
        assert!(samples.iter().all(|samples| samples.len() == 2));
    }
}
