//! The twins property: where two paths read the same input and then cycles on the same string, a round changes
//! neither the delay between their outputs nor the ratio of their weights.

use rustc_hash::FxHashSet;
use wmta_core::internal::{Components, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Result, StateId};

use super::search::{Follow, Visit, edges_to};
use super::{Delay, Square, delay_after};
use crate::support::outputs::Outputs;
use crate::support::real_time::{RealTime, output_at};
use crate::support::weights::{Allowance, Balance, Tolerance};

/// How many pairs may be visited to find a shorter witness than one that is known.
const VISITS_TO_SHORTEN: usize = 2_000_000;

/// Two paths and the two cycles after them, as pairs of arcs.
pub(crate) struct Lasso {
    pub prefix: Vec<[u32; 2]>,
    pub cycle: Vec<[u32; 2]>,
}

impl Lasso {
    pub fn length(&self) -> usize {
        self.prefix.len() + self.cycle.len()
    }
}

/// The search for a shortest lasso whose cycle changes a label.
struct Lassos<'a> {
    square: &'a Square,
    components: Components,
    best: Option<Lasso>,
    visits_since_first: usize,
}

impl Square {
    /// A shortest lasso that moves two outputs apart.
    pub fn drifting_outputs<W: Semiring>(&self, source: &mut RealTime<W>) -> Result<Option<Lasso>> {
        let (mut lassos, column) = (Lassos::new(self), source.output_column().to_vec());
        // There can be exponentially many delays before the first drift, and as a rule two show one.
        for most_delays in [2, u32::MAX] {
            lassos.change_delays(&mut source.outputs, &column, most_delays)?;
        }
        Ok(lassos.best)
    }

    /// A shortest lasso whose two cycles weigh differently.
    pub fn drifting_weights<W: Semiring>(&self, source: &RealTime<W>) -> Result<Option<Lasso>> {
        let (mut lassos, weights) = (Lassos::new(self), source.machine.arc_list().weights());
        let allowance = Allowance::new(Tolerance::Rounding, [&source.machine; 2])?;
        let (visits, mut is_even) = (self.breadth_first(), vec![false; self.is_final.len()]);
        for (at, visit) in visits.iter().enumerate() {
            if lassos.is_done(visit.length) {
                break;
            } else if !is_even[visit.pair.index()] {
                let mut follow = |balance: Balance<W>, edge: usize| {
                    balance.times(self.arcs[edge].map(|arc| weights[arc as usize])).map(Some)
                };
                let are_same = |a: &Balance<W>, b: &Balance<W>| a.has_ratio_of(b, &allowance);
                let even =
                    lassos.try_cycles((&visits, at), Balance::new(), &mut follow, &are_same)?;
                even.iter().for_each(|it| is_even[it.pair.index()] = true);
            }
        }
        Ok(lassos.best)
    }

    fn breadth_first(&self) -> Vec<Visit<()>> {
        let start = |&pair: &StateId| Visit { pair, label: (), length: 0, came_by: None };
        let (mut visits, graph) = (Vec::from_iter(self.starts.iter().map(start)), self.graph());
        for (source, before) in graph.states().zip(0..) {
            let length = visits[source.index()].length + 1;
            for (edge, &pair) in graph.arc_range(source).zip(graph.successors(source)) {
                let came_by = Some((before, edge as u32));
                visits.extend((pair.index() == visits.len()).then_some(Visit {
                    pair,
                    label: (),
                    length,
                    came_by,
                }));
            }
        }
        visits
    }
}

impl<'a> Lassos<'a> {
    fn new(square: &'a Square) -> Self {
        Self { square, components: square.graph().components(), best: None, visits_since_first: 0 }
    }

    /// Whether it is of no use to go on from prefixes of this length.
    fn is_done(&self, length: usize) -> bool {
        self.best.as_ref().is_some_and(|best| {
            length + 1 >= best.length() || self.visits_since_first > VISITS_TO_SHORTEN
        })
    }

    /// Looks for a cycle after a visit that changes a label. If there is none at all, it returns each pair of the
    /// component with its label, from which there is none either.
    fn try_cycles<L: Copy, M>(
        &mut self,
        (visits, at): (&[Visit<M>], usize),
        label: L,
        follow: Follow<'_, L>,
        are_same: &dyn Fn(&L, &L) -> bool,
    ) -> Result<Vec<Visit<L>>> {
        let (Self { square, components, .. }, Visit { pair, length, .. }) = (&*self, &visits[at]);
        let is_inside = |other: &StateId| components.of(*other) == components.of(*pair);
        if !square.graph().successors(*pair).iter().any(is_inside) {
            return Ok(Vec::new());
        }
        let mut within = |label: L, edge: usize| {
            if is_inside(&square.targets[edge]) { follow(label, edge) } else { Ok(None) }
        };
        let is_goal = |other: StateId, own: &L| other == *pair && !are_same(own, &label);
        let bound = self.best.as_ref().map_or(usize::MAX, |best| best.length() - length);
        let found = square.search(
            [(*pair, label)].into_iter(),
            bound,
            &mut within,
            (are_same, &is_goal),
        )?;
        self.visits_since_first += if self.best.is_some() { found.visits.len() } else { 0 };
        let Some(cycle) = found.path else {
            return Ok(if found.is_cut { Vec::new() } else { found.visits });
        };
        let [prefix, cycle] =
            [edges_to(visits, at), cycle].map(|edges| self.square.arcs_of(&edges));
        self.best = Some(Lasso { prefix, cycle });
        Ok(Vec::new())
    }

    /// Tries each pair with each of its first few delays.
    fn change_delays(
        &mut self,
        outputs: &mut Outputs,
        column: &[Label],
        most_delays: u32,
    ) -> Result<()> {
        let (square, graph) = (self.square, self.square.graph());
        let written = |edge: usize| square.arcs[edge].map(|arc| output_at(column, arc as usize));
        let writes_on_cycle = |&pair: &StateId| {
            let mut edges = graph.arc_range(pair).zip(graph.successors(pair));
            edges.any(|(edge, &to)| {
                self.components.of(to) == self.components.of(pair)
                    && written(edge) != [Outputs::NONE; 2]
            })
        };
        let matters = graph.reversed().reachable(graph.states().filter(writes_on_cycle));
        let start =
            |&pair: &StateId| Visit { pair, label: [Outputs::NONE; 2], length: 0, came_by: None };
        let mut visits =
            Vec::from_iter(square.starts.iter().filter(|it| matters[it.index()]).map(start));
        let mut seen = FxHashSet::from_iter(visits.iter().map(|it| (it.pair, it.label)));
        let (mut steady, mut counts) = (FxHashSet::default(), vec![0; matters.len()]);
        for at in 0.. {
            let Some(&Visit { pair, label, length, .. }) =
                visits.get(at).filter(|it| !self.is_done(it.length))
            else {
                break;
            };
            if !steady.contains(&(pair, label)) {
                let mut follow = |delay: Delay, edge: usize| {
                    Ok(Some(delay_after(outputs, delay, written(edge))))
                };
                let even = self.try_cycles((&visits, at), label, &mut follow, &PartialEq::eq)?;
                steady.extend(even.iter().map(|it| (it.pair, it.label)));
            }
            for (edge, &pair) in graph.arc_range(pair).zip(graph.successors(pair)) {
                if matters[pair.index()] && counts[pair.index()] < most_delays {
                    let (label, came_by) = (
                        delay_after(outputs, label, written(edge)),
                        Some((at as u32, edge as u32)),
                    );
                    if seen.insert((pair, label)) {
                        counts[pair.index()] += 1;
                        self.visits_since_first += usize::from(self.best.is_some());
                        visits.push(Visit { pair, label, length: length + 1, came_by });
                    }
                }
            }
            checkpoint(at + 1)?;
            if self.best.is_none() {
                square.budget.check_states(visits.len().max(steady.len()))?;
            }
        }
        Ok(())
    }
}
