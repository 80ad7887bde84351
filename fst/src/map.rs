//! Operations that change each arc by itself, or only the order of arcs and states.

use rustc_hash::FxHashMap;
use wmta_core::internal::{Assembler, Budget, sort};
use wmta_core::semiring::Tropical;
use wmta_core::{Label, Result};

use crate::compose::Applied;
use crate::draft::{NEVER, Transition};
use crate::fst::{ArcType, Costs, Form, Fst, Side, two_tapes};

/// What becomes of each arc and each final weight.
#[derive(Clone, Copy, Debug)]
pub enum ArcMap {
    /// A cost is multiplied by a factor.
    Scale(f64),
    /// It is rounded to a multiple of this.
    Quantize(f64),
    /// It becomes its ⊕ with another.
    Plus(f64),
    /// It becomes its ⊗ with another.
    Times(f64),
    /// It is a weight of this semiring.
    Convert(ArcType),
    /// A label becomes ε.
    Erase(Side),
    /// Final weights go onto ε-arcs to a new state.
    Superfinal,
}

pub(crate) fn relabelled(costs: &Costs, label: impl Fn(usize, Label) -> Label) -> Result<Costs> {
    costs.rewrite_arcs(costs.alphabets().to_vec(), |arc, arcs| {
        arcs.push(arc.target(), arc.weight(), |tape| label(tape, arc.label(tape)))
    })
}

impl Fst {
    /// The acceptor of one side.
    pub fn project(&self, side: Side) -> Result<Self> {
        match self.as_applied() {
            Some(applied) if !applied.lacks_epsilons => {
                let applied = Applied { side: applied.side.or(Some(side)), ..applied };
                Ok(Self::in_form(self.arc_type, Form::Applied(applied)))
            }
            _ => self.with(self.costs()?.project(&[side as usize; 2])?),
        }
    }

    /// With input and output exchanged.
    pub fn invert(&self) -> Result<Self> {
        self.with(self.costs()?.project(&[1, 0])?)
    }

    pub(crate) fn erased(&self, side: Side) -> Result<Self> {
        let label = |tape, label| if tape == side as usize { Label::EPSILON } else { label };
        self.with(relabelled(&self.costs()?, label)?)
    }

    /// With other labels for some, on each side.
    pub fn relabel(&self, pairs: &[Vec<(u32, u32)>; 2]) -> Result<Self> {
        let maps = pairs.each_ref().map(|pairs| FxHashMap::from_iter(pairs.iter().copied()));
        let label =
            |tape: usize, old: Label| maps[tape].get(&old.id()).map_or(old, |&it| Label::new(it));
        self.with(relabelled(&self.costs()?, label)?)
    }

    /// The labels of a side, without ε.
    pub fn labels(&self, side: Side) -> Result<Vec<u32>> {
        Ok(self.costs()?.labels_on(side as usize).iter().map(|label| label.id()).collect())
    }

    /// With each arc and final weight mapped.
    pub fn arcmap(&self, map: ArcMap) -> Result<Self> {
        let with = |change: &dyn Fn(f64) -> f64| {
            self.with(self.costs()?.map_weights(|weight| Tropical::new(change(weight.value())))?)
        };
        // The start's weight must stay one.
        let with_all = |change: &dyn Fn(f64) -> f64| {
            self.edited(|draft| {
                for state in &mut draft.states {
                    let arcs = state.arcs.iter_mut().map(|arc| &mut arc.cost);
                    let costs = arcs.chain([&mut state.final_cost]).filter(|it| **it != NEVER);
                    costs.for_each(|cost| *cost = change(*cost));
                }
                Ok(())
            })
        };
        match map {
            ArcMap::Scale(factor) => with(&|cost| cost * factor + 0.0),
            ArcMap::Quantize(delta) => with(&|cost| (cost / delta + 0.5).floor() * delta),
            ArcMap::Plus(other) => with_all(&|cost| self.arc_type.plus(cost, other)),
            ArcMap::Times(other) => with_all(&|cost| cost + other),
            ArcMap::Convert(arc_type) => Self::of_term(arc_type, self.term()?),
            ArcMap::Erase(side) => self.erased(side),
            ArcMap::Superfinal => self.edited(|draft| {
                let end = draft.add_state();
                for state in draft.states.iter_mut().filter(|state| state.final_cost != NEVER) {
                    let cost = std::mem::replace(&mut state.final_cost, NEVER);
                    state.arcs.push(Transition::epsilon(cost, end));
                }
                draft.states[end as usize].final_cost = 0.0;
                Ok(())
            }),
        }
    }

    /// With the arcs of each state in the order of one side's labels, and then of the other's.
    pub fn arcsort(&self, side: Side) -> Result<Self> {
        let (costs, first) = (self.costs()?, side as usize);
        let (mut result, mut arcs) =
            (Assembler::new(two_tapes(), Budget::unlimited())?, Vec::new());
        costs.initial_states().iter().for_each(|&(state, it)| result.add_initial(state, it));
        for state in costs.states() {
            arcs.extend(costs.arcs(state));
            sort::sort_by_key(&mut arcs, |arc| {
                u64::from(arc.label(first).id()) << 32 | u64::from(arc.label(1 - first).id())
            });
            for arc in arcs.drain(..) {
                result.arcs().push(arc.target(), arc.weight(), |tape| arc.label(tape));
            }
            result.end_state(costs.final_weight(state))?;
        }
        self.with(result.finish()?)
    }

    /// With one arc for those that have the same source, labels and target: with `sums` their ⊕, and
    /// otherwise one for each of their weights.
    pub fn merge_arcs(&self, sums: bool) -> Result<Self> {
        self.edited(|draft| {
            let key = |arc: &Transition| (arc.labels, arc.target);
            for state in &mut draft.states {
                state.arcs.sort_by(|a, b| key(a).cmp(&key(b)).then(a.cost.total_cmp(&b.cost)));
                state.arcs.dedup_by(|arc, kept| {
                    if sums && key(arc) == key(kept) {
                        kept.cost = self.arc_type.plus(kept.cost, arc.cost);
                        return true;
                    }
                    arc == kept
                });
            }
            Ok(())
        })
    }

    /// With each arc leading to a later state, unless it has a cycle.
    pub fn topsort(&self) -> Result<Self> {
        let Some(order) = self.costs()?.graph().topological_order() else {
            return Ok(self.clone());
        };
        self.edited(|draft| {
            draft.keep(&Vec::from_iter(order.iter().map(|state| state.number())));
            Ok(())
        })
    }

    /// With costs moved by a potential for each state, so that no path's cost changes.
    pub fn reweight(&self, potentials: &[f64], to_final: bool) -> Result<Self> {
        let (costs, sign) = (self.costs()?, if to_final { -1.0 } else { 1.0 });
        // A state that is on no path has an infinite potential or none, and keeps its costs.
        let potential = |state: usize| {
            potentials.get(state).map(|it| sign * it).filter(|it| it.is_finite()).unwrap_or(0.0)
        };
        let moved = |weight: Tropical, by: f64| Tropical::new(weight.value() + by);
        let mut result = Assembler::new(two_tapes(), Budget::unlimited())?;
        for &(start, weight) in costs.initial_states() {
            result.add_initial(start, moved(weight, potential(start.index())));
        }
        for state in costs.states() {
            let own = potential(state.index());
            for arc in costs.arcs(state) {
                let weight = moved(arc.weight(), potential(arc.target().index()) - own);
                result.arcs().push(arc.target(), weight, |tape| arc.label(tape));
            }
            result.end_state(moved(costs.final_weight(state), -own))?;
        }
        self.with(result.finish()?)
    }
}
