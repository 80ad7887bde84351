//! The host and the factors' columns, as one lazy machine with a bound for each state.
//!
//! At a wide state of the host, only the symbols of small classes are looked up. Each large class gets one
//! ε-arc, to a state that lists the arcs of its symbols if the search ever comes to it.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use wmta_core::internal::Budget;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, Automaton, Label, Limits, Result, StateId, Wmta};

use super::bounds::Bounds;
use super::classes::Classes;
use super::columns::Columns;
use super::relaxation::Relaxation;
use super::symbols_ahead::LexiconBound;
use crate::compose::Work;
use crate::operators::{Attempt, optional};
use crate::support::interner::TupleTable;
use crate::support::weights::cost;

/// A state is wide if it has this many times as many arcs as there are classes.
const WIDE: usize = 8;
/// Costs that differ by this much may be equal.
const ROUNDING: f64 = 1e-6;
/// In place of a class whose symbols are yet to be listed.
const NO_CLASS: u32 = u32::MAX;

pub(super) struct Host<'a, W> {
    pub machine: &'a dyn Automaton<Weight = W>,
    /// Those of the hidden name, and of the result.
    pub tape: usize,
    pub kept: Vec<usize>,
    /// Whether it is no operand, and takes any string at no cost.
    pub is_free: bool,
}

/// What the bound of a state is made of.
pub(super) struct Guide<'a, W> {
    pub bounds: &'a Bounds,
    pub relaxation: &'a Relaxation,
    pub lexicon: Option<&'a LexiconBound<'a>>,
    /// What the host adds to the cost of its relaxation, at least.
    pub to_end: &'a dyn Fn(StateId) -> W,
    /// Paths that cost more than this above the first bound are cut. Each state must then be listed best first.
    pub slack: Option<f64>,
}

pub(super) struct Product<'a, W> {
    host: &'a Host<'a, W>,
    classes: &'a Classes<W>,
    guide: Option<Guide<'a, W>>,
    alphabets: Vec<Alphabet>,
    initial: Vec<(StateId, W)>,
    budget: Budget,
    built: RefCell<Built<'a, W>>,
    listed: RefCell<ArcList<W>>,
}

struct Built<'a, W> {
    columns: Columns<'a, W>,
    /// A state of the host, a column, and the class that the column has read and the host not yet.
    states: TupleTable,
    bounds: Vec<W>,
    /// By column and state of the relaxation.
    known_bounds: FxHashMap<[u32; 2], f64>,
    costs: Vec<f64>,
    arcs: u64,
    band: Band,
}

/// What a search with a slack knows of its paths.
struct Band {
    /// The cost of the best way to each state, less the first bound.
    spent: Vec<f64>,
    /// The least excess that was cut.
    least_cut: f64,
    costs: Vec<f64>,
}

impl Band {
    /// Clears the entries of a column through which no path from a state stays within the slack.
    fn narrow<W: Commutative>(
        &mut self,
        column: &mut [W],
        source: StateId,
        bounds: &Bounds,
        slack: f64,
    ) {
        let spent = self.spent[source.index()];
        self.costs.clear();
        self.costs.extend(column.iter().map(|&weight| cost(weight)));
        let through = bounds.through_each(&mut self.costs, slack - spent + ROUNDING);
        for (weight, bound) in column.iter_mut().zip(through) {
            if spent + bound > slack + ROUNDING && !weight.is_zero() {
                (*weight, self.least_cut) = (W::zero(), self.least_cut.min(spent + bound));
            }
        }
    }
}

impl<'a, W: Commutative> Product<'a, W> {
    pub fn new(
        host: &'a Host<'a, W>,
        (factors, classes): (&[Wmta<W>], &'a Classes<W>),
        guide: Option<Guide<'a, W>>,
        limits: Limits,
    ) -> Attempt<Self> {
        let budget = Budget::new(limits, 128, 2 * size_of::<W>());
        let (columns, first) = optional(Columns::new(factors, classes, budget))?;
        let (bounds, known_bounds, costs) = Default::default();
        let mut product = Self {
            alphabets: host
                .kept
                .iter()
                .map(|&tape| host.machine.alphabets()[tape].clone())
                .collect(),
            built: Built {
                columns,
                states: TupleTable::new(3),
                bounds,
                known_bounds,
                costs,
                arcs: 0,
                band: Band { spent: Vec::new(), least_cut: f64::INFINITY, costs: Vec::new() },
            }
            .into(),
            listed: ArcList::new(host.machine.alphabets().len()).into(),
            initial: Vec::new(),
            host,
            classes,
            guide,
            budget,
        };
        for ((state, weight), (column, taken_out)) in
            product.host.machine.list_initial()?.into_iter().zip(first.into_iter().cycle())
        {
            let state =
                product.number(&mut product.built.borrow_mut(), [state.number(), column, NO_CLASS]);
            product.initial.push((state, weight * taken_out));
            let Built { bounds, band, .. } = product.built.get_mut();
            band.spent.extend(bounds.get(state.index()).map(|&bound| -cost(bound)));
        }
        Ok(product)
    }

    pub fn bound(&self, state: StateId) -> W {
        self.built.borrow().bounds[state.index()]
    }

    /// The least slack that might give better answers than those which end with this weight, if any might.
    pub fn slack_wanted(&self, last: Option<W>) -> Option<f64> {
        let least_cut =
            Some(self.built.borrow().band.least_cut).filter(|&it| it < f64::INFINITY)?;
        let &(start, weight) = self.initial.first()?;
        let excess =
            last.map_or(f64::INFINITY, |last| cost(last) - cost(weight * self.bound(start)));
        (least_cut <= excess + ROUNDING).then_some(least_cut)
    }

    /// The step by a class from a state that has been [left](Self::leave).
    #[inline]
    fn step(
        &self,
        built: &mut Built<'a, W>,
        source: StateId,
        [column, class]: [u32; 2],
    ) -> Result<Option<(u32, W)>> {
        match self.guide {
            Some(Guide { bounds, slack: Some(slack), .. }) => built
                .columns
                .narrowed_step(class, |next| built.band.narrow(next, source, bounds, slack)),
            _ => built.columns.step(column, class),
        }
    }

    fn leave(&self, built: &mut Built<'a, W>, source: StateId, column: u32) {
        if let Some(Guide { bounds, slack: Some(slack), .. }) = self.guide {
            built.columns.leave(column, |own| built.band.narrow(own, source, bounds, slack));
        }
    }

    pub fn work(&self) -> Work {
        let built = self.built.borrow();
        let cells = built.columns.cells() + self.guide.as_ref().map_or(0, |it| it.bounds.cells());
        Work {
            states: built.states.len() as u64,
            arcs: built.arcs,
            cells: cells as u64,
            ..Work::default()
        }
    }

    #[inline]
    fn number(&self, built: &mut Built<'a, W>, state @ [host, column, class]: [u32; 3]) -> StateId {
        let number = built.states.intern(&state);
        if let Some(Guide { bounds, relaxation, lexicon, to_end, .. }) =
            self.guide.as_ref().filter(|_| number as usize == built.bounds.len())
        {
            let Built { columns, known_bounds, costs, .. } = built;
            let mut from = |relaxed: u32| {
                *known_bounds.entry([column, relaxed]).or_insert_with(|| {
                    columns.costs(column, costs);
                    bounds.of(costs, relaxed)
                })
            };
            let mut least = match relaxation.state(StateId::new(host)) {
                relaxed if class == NO_CLASS => from(relaxed),
                relaxed => relaxation.least_way_on(relaxed, class, &mut from),
            };
            if let Some(lexicon) = lexicon {
                least = least.max(lexicon.of(host, columns.entries(column), costs));
            }
            let bound = W::of_cost(least).filter(|_| least < f64::INFINITY).unwrap_or_else(W::zero);
            built.bounds.push(bound * to_end(StateId::new(host)));
        }
        StateId::new(number)
    }

    fn words(&self, state: StateId) -> [u32; 3] {
        let states = &self.built.borrow().states;
        std::array::from_fn(|at| states.get(state.number())[at])
    }
}

impl<W: Commutative> Automaton for Product<'_, W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        Ok(self.initial.clone())
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        let [host, column, class] = self.words(state);
        let own = self.host.machine.weigh_final(StateId::new(host))?;
        Ok(match own.is_zero() || class != NO_CLASS {
            true => W::zero(),
            false => own * self.built.borrow_mut().columns.final_weight(column),
        })
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        let ([host, column, pending], Host { machine, tape, kept, .. }) =
            (self.words(state), self.host);
        let (built, listed) = (&mut *self.built.borrow_mut(), &mut *self.listed.borrow_mut());
        let (source, symbols, start) = (StateId::new(host), &self.classes.symbols, arcs.len());
        let is_wide = machine
            .searchable_width(source)
            .is_some_and(|it| it > WIDE * (self.classes.count() + 8));
        listed.clear();
        if pending == NO_CLASS && is_wide {
            let few = symbols.members.iter().flatten().flatten().chain([&Label::EPSILON]);
            few.into_iter()
                .try_for_each(|&label| machine.list_arcs_with(source, &[(*tape, label)], listed))?;
            for (_, class) in symbols.members.iter().zip(0..).filter(|it| it.0.is_none()) {
                if let Some((next, weight)) = built.columns.step(column, class)? {
                    arcs.push(self.number(built, [host, next, class]), weight, |_| Label::EPSILON);
                }
            }
        } else {
            machine.list_arcs(source, listed)?;
        }
        self.leave(built, state, column);
        for arc in listed.iter() {
            let (label, stays) = (arc.label(*tape), Some((column, W::one())));
            let step = match (!label.is_epsilon()).then(|| symbols.class(label)) {
                class if pending != NO_CLASS => stays.filter(|_| class == Some(Some(pending))),
                None => stays,
                Some(None) => None,
                Some(Some(class)) => self.step(built, state, [column, class])?,
            };
            if let Some((next, weight)) = step {
                let target = self.number(built, [arc.target().number(), next, NO_CLASS]);
                if self.guide.as_ref().is_some_and(|guide| guide.slack.is_some()) {
                    built.band.spent.resize(built.states.len(), f64::INFINITY);
                    let spent = built.band.spent[state.index()] + cost(weight);
                    built.band.spent[target.index()] = spent.min(built.band.spent[target.index()]);
                }
                arcs.push(target, arc.weight() * weight, |own| arc.label(kept[own]));
            }
        }
        built.arcs += (arcs.len() - start) as u64;
        self.budget.check_states(built.states.len())
    }
}
