//! Shortest paths and distances.

use wmta_algorithms::search::{from_start, to_end};
use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::{Commutative, Log, Tropical};
use wmta_core::{Alphabet, Label, Result, StateId, Wmta};
use wmta_runtime::{BestOptions, Listing, Operation, Weight};

use crate::best_path::{ArcOrder, best_path};
use crate::compose::Applied;
use crate::draft::{Draft, Transition};
use crate::fst::{ArcType, Costs, Fst, invalid, two_tapes};

impl Fst {
    /// The `count` best paths; or with `unique`, a path for each of an acceptor's best strings.
    pub fn shortest_paths(&self, count: usize, unique: bool) -> Result<Self> {
        self.check_path_property()?;
        let costs = match self.as_applied() {
            Some(applied) if count == 1 => return self.with(applied.best_path()?),
            // ε-arcs change neither which strings are best, nor their weights.
            Some(applied) if unique && applied.side.is_some() => {
                Applied { lacks_epsilons: false, ..applied }.lattice(self.arc_type)?
            }
            _ => self.costs()?,
        };
        match count {
            0 => Ok(Self::new(self.arc_type)),
            1 => self.with(best_path(&costs, ArcOrder::ByLabels)?),
            _ if unique && !costs.is_acceptor() => {
                invalid("only an acceptor has unique shortest paths; project it")
            }
            _ => self.with(best_paths(&costs, count, unique)?),
        }
    }

    /// The arcs of the paths that cost at most so much more than the best.
    pub fn prune(&self, threshold: f64) -> Result<Self> {
        self.check_path_property()?;
        self.run(&Operation::Prune(threshold))
    }

    fn check_path_property(&self) -> Result<()> {
        match self.arc_type {
            ArcType::Standard => Ok(()),
            ArcType::Log => {
                invalid("no path of log weights is the shortest; arcmap has \"to_std\"")
            }
        }
    }

    /// For each state the ⊕ of the paths from the start to it, or from it to an end.
    pub fn distances(&self, to_ends: bool) -> Result<Vec<f64>> {
        let costs = self.costs()?;
        Ok(match self.arc_type {
            ArcType::Standard => {
                distances(&costs, to_ends)?.into_iter().map(Tropical::value).collect()
            }
            ArcType::Log => {
                let machine = costs.map_weights(|cost| Log::new(cost.value()))?;
                distances(&machine, to_ends)?.into_iter().map(Log::value).collect()
            }
        })
    }
}

/// The library's distances ignore the states that lie on no path, so here each is made to lie on one.
fn distances<W: Commutative>(machine: &Wmta<W>, to_ends: bool) -> Result<Vec<W>> {
    let mut whole = Assembler::new(two_tapes(), Budget::unlimited())?;
    for state in machine.states() {
        if to_ends || machine.initial_states().iter().any(|it| it.0 == state) {
            whole.add_initial(state, W::one());
        }
        whole.arcs().extend_from(machine.arc_list(), machine.arc_range(state));
        whole.end_state(if to_ends { machine.final_weight(state) } else { W::one() })?;
    }
    (if to_ends { to_end } else { from_start })(&whole.finish()?)
}

/// Paths are searched as strings of the numbers of their arcs, so that they keep those arcs.
fn best_paths(costs: &Costs, count: usize, unique: bool) -> Result<Costs> {
    let strings = costs.rewrite_arcs(vec![Alphabet::ids()], |arc, arcs| {
        let label = if unique { arc.label(0) } else { Label::new(arc.position() as u32 + 1) };
        arcs.push(arc.target(), arc.weight(), |_| label)
    })?;
    let search = Operation::Best(BestOptions::default().count(count).paths(!unique));
    let best: Listing = ArcType::Standard.answer(&search, &[strings])?.try_into()?;
    let mut draft = if best.is_empty() { Draft::default() } else { Draft::started() };
    for tuple in best.iter() {
        let Weight::Tropical(cost) = tuple.weight() else { unreachable!("the search is tropical") };
        let numbers = tuple.strings()[0].iter().filter_map(|name| name.parse::<u32>().ok());
        if unique {
            draft.add_path(numbers.map(|label| ([label; 2], 0.0)), cost);
        } else {
            let arcs = Vec::from_iter(
                numbers.map(|it| Transition::of(costs.arc_list().get(it as usize - 1))),
            );
            let last =
                arcs.last().map_or(costs.initial_states()[0].0, |it| StateId::new(it.target));
            draft.add_path(
                arcs.iter().map(|it| (it.labels, it.cost)),
                costs.final_weight(last).value(),
            );
        }
    }
    draft.build()
}
