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

/// The median, and half the distance between the quartiles as a share of it.
pub(crate) fn median_and_spread(samples: &[f64]) -> (f64, f64) {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    let quantile = |share: f64| {
        let place = share * (sorted.len() - 1) as f64;
        sorted[place.floor() as usize] * (1.0 - place.fract())
            + sorted[place.ceil() as usize] * place.fract()
    };
    let median = quantile(0.5);
    (median, if median > 0.0 { (quantile(0.75) - quantile(0.25)) / 2.0 / median } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outlier_moves_neither_median_nor_spread() {
        assert_eq!(median_and_spread(&[5.0, 1.0, 4.0, 3.0, 900.0]), (4.0, 0.25));
        assert_eq!(median_and_spread(&[1.0, 3.0]), (2.0, 0.25));
        assert_eq!(median_and_spread(&[7.0]), (7.0, 0.0));
    }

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
