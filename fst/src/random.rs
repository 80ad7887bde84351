//! Random paths.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wmta_core::internal::{Budget, checkpoint};
use wmta_core::{Limits, Result};

use crate::draft::{Draft, NEVER, Transition};
use crate::fst::Fst;

/// How paths are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    /// How many walks are made.
    pub count: usize,
    /// A walk is dropped once it has more arcs.
    pub max_length: usize,
    /// Whether each way on is as likely as its weight says, and not as likely as any other.
    pub is_by_weight: bool,
    /// The same seed gives the same paths.
    pub seed: u64,
}

impl Fst {
    /// The paths of some random walks.
    pub fn randgen(&self, sampling: Sampling) -> Result<Self> {
        let (costs, mut random) = (self.costs()?.trim(), ChaCha8Rng::seed_from_u64(sampling.seed));
        let Some(&(start, _)) = costs.initial_states().first() else { return self.with(costs) };
        let (mut result, budget) = (Draft::started(), Budget::new(Limits::default(), 256, 0));
        let mut steps = 0;
        for _ in 0..sampling.count {
            let (mut state, mut path) = (start, Vec::new());
            while path.len() <= sampling.max_length {
                steps += 1;
                checkpoint(steps).and_then(|()| budget.check_states(steps))?;
                let end =
                    Some((None, costs.final_weight(state).value())).filter(|it| it.1 != NEVER);
                let ways =
                    costs.arcs(state).map(|arc| (Some(arc), arc.weight().value())).chain(end);
                let least = ways.clone().map(|way| way.1).fold(NEVER, f64::min);
                let share =
                    |cost: f64| if sampling.is_by_weight { (least - cost).exp() } else { 1.0 };
                let mut left =
                    random.random::<f64>() * ways.clone().map(|it| share(it.1)).sum::<f64>();
                let is_drawn = |way: &(_, f64)| {
                    left -= share(way.1);
                    left < 0.0
                };
                let Some((Some(arc), _)) = ways.clone().find(is_drawn).or(ways.last()) else {
                    result.add_path(path.into_iter(), 0.0);
                    break;
                };
                path.push((Transition::of(arc).labels, 0.0));
                state = arc.target();
            }
        }
        self.with(result.build()?.trim())
    }
}
