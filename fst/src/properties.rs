//! What holds of a transducer's states and arcs, and whether two have the same.

use wmta_core::semiring::{One, Zero};
use wmta_core::{Result, StateId};

use crate::draft::Transition;
use crate::fst::{Costs, Fst, invalid};

pub(crate) fn is_weighted(costs: &Costs) -> bool {
    !costs.has_unweighted_arcs() || costs.final_states().any(|(_, weight)| !weight.is_one())
}

/// Whether no state has two arcs with one label on a tape, where ε counts as a label.
pub(crate) fn is_deterministic_on(costs: &Costs, tape: usize) -> bool {
    costs.states().all(|state| {
        let mut labels = costs.arc_list().labels(tape)[costs.arc_range(state)].to_vec();
        labels.sort_unstable();
        labels.windows(2).all(|both| both[0] != both[1])
    })
}

fn are_near(a: f64, b: f64, delta: f64) -> bool {
    a == b || (a - b).abs() <= delta
}

impl Fst {
    /// Whether each arc has one label on both sides.
    pub fn is_acceptor(&self) -> Result<bool> {
        Ok(self.costs()?.is_acceptor())
    }

    /// OpenFst's property bits. From bit 16 on they are pairs, of which the first says that something holds.
    pub fn properties(&self) -> Result<u64> {
        const EXPANDED_AND_MUTABLE: u64 = 3;
        let costs = self.costs()?;
        let (graph, list) = (costs.graph(), costs.arc_list());
        let (start, components) =
            (costs.initial_states().first().map(|it| it.0), graph.components());
        let arcs = || costs.states().flat_map(|it| costs.arcs(it).map(move |arc| (it, arc)));
        let on_cycles =
            || arcs().filter(|(it, arc)| components.of(*it) == components.of(arc.target()));
        let has_epsilon = |tape| list.labels(tape).iter().any(|label| label.is_epsilon());
        let is_sorted =
            |tape| costs.states().all(|it| list.labels(tape)[costs.arc_range(it)].is_sorted());
        let is_link = |state: StateId| match state.index() + 1 == costs.state_count() {
            true => graph.successors(state).is_empty() && !costs.final_weight(state).is_zero(),
            false => {
                graph.successors(state) == [StateId::new(state.number() + 1)]
                    && costs.final_weight(state).is_zero()
            }
        };
        let hold = [
            costs.is_acceptor(),
            is_deterministic_on(&costs, 0),
            is_deterministic_on(&costs, 1),
            costs.epsilon_arc_count() > 0,
            has_epsilon(0),
            has_epsilon(1),
            is_sorted(0),
            is_sorted(1),
            is_weighted(&costs),
            !costs.is_acyclic(),
            on_cycles().any(|(source, _)| Some(source) == start),
            arcs().all(|(source, arc)| source < arc.target()),
            !graph.reachable(start).contains(&false),
            !graph.reversed().reachable(costs.final_states().map(|it| it.0)).contains(&false),
            start.is_none_or(|it| it.index() == 0) && costs.states().all(is_link),
            on_cycles().any(|(_, arc)| !arc.weight().is_one()),
        ];
        let bits =
            hold.iter().zip((16..).step_by(2)).map(|(&it, bit)| 1u64 << (bit + u32::from(!it)));
        Ok(bits.sum::<u64>() + EXPANDED_AND_MUTABLE)
    }

    /// Whether both have the same states, with the same arcs in the same order. Costs may differ by `delta`.
    pub fn equal(&self, other: &Self, delta: f64) -> Result<bool> {
        let (a, b) = (self.costs()?, other.costs()?);
        let costs = |it: &Costs| [it.arc_list().weights(), it.final_weights()].concat();
        Ok(self.arc_type == other.arc_type
            && (a.initial_states(), a.offsets()) == (b.initial_states(), b.offsets())
            && a.arc_list().columns() == b.arc_list().columns()
            && a.arc_list().targets() == b.arc_list().targets()
            && costs(&a).iter().zip(costs(&b)).all(|(a, b)| are_near(a.value(), b.value(), delta)))
    }

    /// Whether they are equal but for the order of states and arcs.
    ///
    /// # Errors
    /// If they seem to differ after a state with arcs that differ only in their targets, which could be paired otherwise.
    pub fn isomorphic(&self, other: &Self, delta: f64) -> Result<bool> {
        let (Some(a), Some(b)) = (self.start()?, other.start()?) else {
            return Ok(self.start()? == other.start()?);
        };
        let sorted = |fst: &Self, state| {
            let mut arcs = fst.arcs(state)?;
            arcs.sort_by(|a, b| a.labels.cmp(&b.labels).then(a.cost.total_cmp(&b.cost)));
            Result::<_>::Ok(arcs)
        };
        let are_alike = |a: &Transition, b: &Transition| {
            a.labels == b.labels && are_near(a.cost, b.cost, delta)
        };
        let mut partners = [self.costs()?, other.costs()?].map(|it| vec![None; it.state_count()]);
        let (mut pending, mut has_guessed) = (vec![(a, b)], false);
        while let Some((a, b)) = pending.pop() {
            let before = [partners[0][a as usize].replace(b), partners[1][b as usize].replace(a)];
            if before == [Some(b), Some(a)] {
                continue;
            }
            let (own, others) = (sorted(self, a)?, sorted(other, b)?);
            let are_same = before == [None; 2]
                && own.len() == others.len()
                && own.iter().zip(&others).all(|(a, b)| are_alike(a, b))
                && are_near(self.final_cost(a)?, other.final_cost(b)?, delta);
            if !are_same && has_guessed {
                return invalid(
                    "isomorphism is decided only where labels and weights tell arcs apart",
                );
            } else if !are_same {
                return Ok(false);
            }
            has_guessed |= own.windows(2).any(|both| are_alike(&both[0], &both[1]));
            pending.extend(own.iter().zip(&others).map(|(a, b)| (a.target, b.target)));
        }
        Ok(true)
    }
}
