//! The expected counts of an item's n-grams. They depend on that item alone, and the kernel of two
//! items is the inner product of theirs.

use wmta_core::internal::{PrefixTree, Relabelling, check_weight, report_steps, sort};
use wmta_core::semiring::{Real, Semiring, Zero};
use wmta_core::{Result, StateId, Wmta};

use crate::search::distance;

/// A lattice has exponentially many n-grams, and a string one of each length at each arc. They are listed
/// only while there are this many times as many as a string would have; beyond that composition is the faster.
const GRAMS_PER_ARC_AND_LENGTH: usize = 16;
/// All items together may have this many different ones, which is about 2 GB.
const MAX_GRAMS: u32 = 1 << 26;

/// Each n-gram's number and count, in order.
#[derive(Debug)]
pub(super) struct Counts(Vec<(u32, Real)>);

impl Counts {
    /// The counts of an acyclic acceptor, unless they are too many or overflow. `grams` numbers the
    /// n-grams of all items, in the labels that `relabelling` gives.
    pub fn of(
        item: &Wmta<Real>,
        relabelling: &Relabelling,
        order: usize,
        grams: &mut PrefixTree,
    ) -> Result<Option<Self>> {
        if !item.is_acyclic() {
            return Ok(None);
        }
        let (before, after) = (distance::from_start(item)?, distance::to_end(item)?);
        let (known, mut counts) = (grams.count(), Vec::new());
        let start = |state: StateId| (state, PrefixTree::ROOT, before[state.index()]);
        let mut pending: Vec<_> = item.states().map(start).collect();
        let (mut steps, most_steps) =
            (0, order.max(4).saturating_mul(GRAMS_PER_ARC_AND_LENGTH * item.arc_count()));
        while let Some((state, gram, weight)) = pending.pop() {
            // An occurrence begins with a symbol and ends with one, so that each is counted once.
            for arc in item.arcs(state).filter(|arc| gram != PrefixTree::ROOT || !arc.is_epsilon())
            {
                let (longer, weight) =
                    (grams.append(gram, relabelling.apply(arc.label(0))), weight * arc.weight());
                counts.extend(
                    (longer != gram).then(|| (longer, weight * after[arc.target().index()])),
                );
                pending.extend((grams.length(longer) < order).then_some((
                    arc.target(),
                    longer,
                    weight,
                )));
                steps += 1;
            }
            if steps > most_steps || grams.count() > MAX_GRAMS {
                grams.truncate(known);
                return Ok(None);
            }
        }
        report_steps(steps)?;
        sort::sort_by_key(&mut counts, |&(gram, _)| gram.into());
        let sum = |alike: &[(u32, Real)]| {
            (alike[0].0, alike.iter().fold(Real::zero(), |sum, it| sum + it.1))
        };
        let counts: Vec<_> = counts.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
        Ok(counts.iter().all(|(_, count)| count.is_valid()).then_some(Self(counts)))
    }

    pub fn inner_product(&self, other: &Self) -> Result<f64> {
        let (mut own, mut others, mut sum) = (0, 0, Real::zero());
        while let (Some(&(a, count)), Some(&(b, other_count))) =
            (self.0.get(own), other.0.get(others))
        {
            if a == b {
                sum = sum + count * other_count;
            }
            own += usize::from(a <= b);
            others += usize::from(b <= a);
        }
        Ok(check_weight(sum)?.value())
    }
}
