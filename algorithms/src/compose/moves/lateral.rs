//! The case that the paper is about: a wide state of T2 between narrow states of T1 and T3.
//!
//! The general [`walk`](super::walk) finds the same blocks. Written out for this shape, the loops
//! take half the instructions.

use wmta_core::Label;
use wmta_core::internal::StateIndex;

use super::chain::Chain;
use super::finder::BlockFinder;
use super::matcher::Side;
use super::pick::Pick;

#[inline(always)]
pub(super) fn suits<const N: usize>(chain: &Chain<'_, '_, N>) -> bool {
    let Chain { matchers, range, .. } = chain;
    // A one-tape index has no cells, so its long rows would be read.
    range.last > 0
        && matchers[1].is_indexed()
        && !matchers[1].is_one_tape()
        && matchers[0].is_narrow()
        && (range.last == 1 || matchers[2].is_narrow())
}

#[inline(always)]
pub(super) fn find<const N: usize>(chain: &Chain<'_, '_, N>, finder: &mut BlockFinder) {
    let Some(index) = chain.matchers[1].index(Side::Left) else { return };
    if chain.least_last <= chain.range.last {
        from_t1(chain, index, finder);
        without_t1(chain, index, finder);
    }
}

/// The blocks that begin with an arc of T1.
#[inline(never)]
fn from_t1<const N: usize>(chain: &Chain<'_, '_, N>, index: &StateIndex, finder: &mut BlockFinder) {
    let Chain { matchers, symbol_maps, states, least_last, range, .. } = chain.with_known_lengths();
    let (t1, t2, t3) = (matchers[0], matchers[1], matchers[2]);
    let outputs = t2.labels(Side::Right);
    let inputs = if range.last == 2 { t3.labels(Side::Left) } else { &[] };
    let (t2_stays, t3_stays) = (Pick::stay(states[1]), Pick::stay(states[2]));

    for (&label, first) in t1.labels(Side::Right).iter().zip(t1.picks()) {
        if label.is_epsilon() {
            if least_last == 0 {
                finder.add([first, t2_stays, t3_stays], 0);
            }
            continue;
        }
        let Some(label) = symbol_maps[0].cross(Side::Right, label) else { continue };
        if finder.is_full() {
            return;
        }
        let row = index.row(label);
        finder.lookups += 1;
        let Some(silent) = row.cell(Label::EPSILON) else {
            // A short row is cheaper to read than to look into.
            for arc in row {
                let output = outputs[arc as usize];
                if output.is_epsilon() {
                    if least_last <= 1 {
                        finder.add([first, t2.pick(arc), t3_stays], 0);
                    }
                } else if let Some(output) = symbol_maps[1].cross(Side::Right, output) {
                    finder.lookups += 1;
                    for (_, last) in
                        inputs.iter().zip(t3.picks()).filter(|(input, _)| **input == output)
                    {
                        finder.add([first, t2.pick(arc), last], 0);
                    }
                }
            }
            continue;
        };
        if least_last <= 1 {
            silent.for_each(|arc| finder.add([first, t2.pick(arc), t3_stays], 0));
        }
        finder.lookups += inputs.len() as u64;
        for (&input, last) in inputs.iter().zip(t3.picks()).filter(|(input, _)| !input.is_epsilon())
        {
            if let Some(cell) =
                symbol_maps[1].cross(Side::Left, input).and_then(|input| row.cell(input))
            {
                cell.for_each(|arc| finder.add([first, t2.pick(arc), last], 0));
            }
        }
    }
}

/// The blocks that begin with an arc of T2 or of T3 that takes ε.
#[inline(never)]
fn without_t1<const N: usize>(
    chain: &Chain<'_, '_, N>,
    index: &StateIndex,
    finder: &mut BlockFinder,
) {
    let Chain { matchers, symbol_maps, states, after, least_last, range } =
        chain.with_known_lengths();
    let (t2, t3) = (matchers[1], matchers[2]);
    let inputs = if range.last == 2 { t3.labels(Side::Left) } else { &[] };
    let (t1_stays, t2_stays, t3_stays) =
        (Pick::stay(states[0]), Pick::stay(states[1]), Pick::stay(states[2]));
    let row = index.row(Label::EPSILON);
    let outputs = t2.labels(Side::Right);

    finder.lookups += inputs.len() as u64 + 1;
    for (&input, last) in inputs.iter().zip(t3.picks()) {
        if input.is_epsilon() {
            finder.add([t1_stays, t2_stays, last], after[2]);
        } else if let Some(input) = symbol_maps[1].cross(Side::Left, input) {
            if let Some(cell) = row.cell(input) {
                cell.for_each(|arc| finder.add([t1_stays, t2.pick(arc), last], after[1]));
            } else {
                for arc in row.clone().filter(|&arc| outputs[arc as usize] == input) {
                    finder.add([t1_stays, t2.pick(arc), last], after[1]);
                }
            }
        }
    }
    if least_last <= 1 && t2.epsilons(Side::Right) > 0 {
        for arc in t2.with_both(Label::EPSILON, Label::EPSILON) {
            finder.add([t1_stays, t2.pick(arc), t3_stays], after[1]);
        }
    }
}

impl BlockFinder {
    #[inline(always)]
    fn add(&mut self, [first, middle, last]: [Pick; 3], filter_state: u64) {
        self.moves.extend_from_slice(&[first, middle, last, Pick::filter(filter_state)]);
    }
}
