//! An operand: a stored machine, or the lazy machine that flags, special symbols, rules or scores make of it.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use wmta_core::internal::is_reserved;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Automaton, Error, Label, Limits, Monitor, Result, SymbolTable, Wmta};

use super::TapeId;
use super::tree::Facts;
use crate::compose::product::{Resolved, SpecialSymbols};
use crate::failure::{spell_out, unknown_word};
use crate::flags::{FlagFilter, Obeyed, eliminate_flags};
use crate::scores::{Frames, Scores, weight};
use crate::search;
use crate::two_level::{Intersection, RuleSet};

/// A machine with more arcs than this for each state is a channel, whose distances are dear and tell little.
const CHANNEL_WIDTH: usize = 1000;

#[derive(Clone)]
pub(crate) struct Operand<W> {
    /// The arcs as they are stored.
    pub machine: Wmta<W>,
    view: View<W>,
    to_end: Arc<OnceLock<Option<Vec<W>>>>,
}

#[derive(Clone)]
enum View<W> {
    Stored,
    Flags(Arc<OnceLock<Arc<FlagFilter>>>),
    Special(Arc<Resolved<W>>),
    /// The stored arcs are the feasible pairs.
    Rules(RuleSet),
    /// The stored arcs are a loop for each column.
    Scores(Scores),
}

impl<W: Commutative> Operand<W> {
    /// One whose flags are symbols like any other.
    pub fn stored(machine: Wmta<W>) -> Self {
        Self { to_end: machine.kept(0), machine, view: View::Stored }
    }

    /// One whose flags are obeyed, and whose failure arcs are followed.
    pub fn new(machine: Wmta<W>) -> Result<Self> {
        Ok(match Resolved::of_failure_arcs(&machine)? {
            None => Self::obeying_flags(machine),
            Some(_) if machine.has_flags() => {
                let problem =
                    "an operand has both flag diacritics and failure arcs; eliminate them first";
                return Err(Error::Invalid(problem.into()));
            }
            Some(model) => Self { view: View::Special(model.into()), ..Self::stored(machine) },
        })
    }

    pub fn obeying_flags(machine: Wmta<W>) -> Self {
        match machine.has_flags() {
            true => Self { view: View::Flags(machine.kept(0)), to_end: machine.kept(1), machine },
            false => Self::stored(machine),
        }
    }

    pub fn of_rules(rules: &RuleSet) -> Result<Self> {
        Ok(Self { view: View::Rules(rules.clone()), ..Self::stored(rules.feasible()?) })
    }

    pub fn of_scores(scores: &Scores) -> Result<Self> {
        Ok(Self { view: View::Scores(scores.clone()), ..Self::stored(scores.stand_in()?) })
    }

    /// The operand with the special symbols that its first tape has. One with a wildcard is open, unless
    /// it has bare ids.
    pub fn with_special_symbols(&self, symbols: &SpecialSymbols, limits: Limits) -> Result<Self> {
        // A tape of bare ids has a label for every number, so there only its arcs tell.
        let (input, on_arcs) = (&self.machine.alphabets()[0], || self.machine.labels_on(0));
        let is_in = |label: Label| {
            input.table().is_some() || label.is_epsilon() || on_arcs().contains(&label)
        };
        let is_new = |label: Label| is_in(label) && Some(label) != self.failure_label();
        if !symbols.labels(input).into_iter().flatten().any(is_new) {
            return Ok(self.clone());
        }
        let (mut machine, mut symbols) = (self.without_filter(limits)?, symbols.clone());
        if symbols.claims_unknown_symbols(&machine) {
            machine = without_reserved_names(&machine.with_foreign_names()?)?;
            let names = [&mut symbols.phi, &mut symbols.rho, &mut symbols.sigma];
            names.into_iter().flatten().for_each(|name| *name = unreserved(name));
        }
        let input = &machine.alphabets()[0];
        Ok(match Resolved::new(&machine, &symbols, input, input.table().is_some())? {
            None => Self::stored(machine),
            Some(it) => {
                let stored = Self::stored(it.machine.clone());
                Self { view: View::Special(it.into()), ..stored }
            }
        })
    }

    pub fn as_stored(&self) -> Option<&Wmta<W>> {
        matches!(self.view, View::Stored).then_some(&self.machine)
    }

    pub fn special(&self) -> Option<&Resolved<W>> {
        if let View::Special(resolved) = &self.view { Some(resolved) } else { None }
    }

    /// The label of its own failure arcs, if it is a model.
    pub fn failure_label(&self) -> Option<Label> {
        self.special().filter(|it| it.is_model)?.phi
    }

    /// The label as which it scores a word that it lacks.
    pub fn unknown_word(&self) -> Option<Label> {
        self.failure_label().and_then(|_| unknown_word(&self.machine))
    }

    pub fn has_flags(&self) -> bool {
        matches!(self.view, View::Flags(_))
    }

    pub fn rules(&self) -> Option<&RuleSet> {
        if let View::Rules(rules) = &self.view { Some(rules) } else { None }
    }

    pub fn scores(&self) -> Option<&Scores> {
        if let View::Scores(scores) = &self.view { Some(scores) } else { None }
    }

    /// Whether its stored machine only stands in for rules or scores.
    pub fn is_stand_in(&self) -> bool {
        matches!(self.view, View::Rules(_) | View::Scores(_))
    }

    /// Its stored machine, unless that is a stand-in.
    pub fn as_given(&self) -> Option<&Wmta<W>> {
        (!self.is_stand_in()).then_some(&self.machine)
    }

    /// Whether it has only some of the stored paths, and states of its own.
    pub fn is_filtered(&self) -> bool {
        self.has_flags() || self.is_stand_in()
    }

    /// The stored machine of the paths that its flags or rules let through.
    pub fn without_filter(&self, limits: Limits) -> Result<Wmta<W>> {
        match &self.view {
            View::Rules(_) | View::Scores(_) => search::store(&self.start(limits), limits),
            _ => eliminate_flags(&spell_out(&self.machine, limits)?, limits),
        }
    }

    /// A machine that has its alphabets and all its symbols.
    pub fn symbols(&self) -> &dyn Automaton<Weight = W> {
        self.special().map_or(&self.machine as _, |resolved| resolved)
    }

    pub fn is_open(&self) -> bool {
        self.symbols().alphabets()[0].is_open()
    }

    /// The operand for one run. A lazy one begins with no state built.
    pub fn start(&self, limits: Limits) -> Box<dyn Automaton<Weight = W> + Send> {
        match &self.view {
            View::Stored => Box::new(self.machine.clone()),
            View::Special(resolved) => Box::new(Arc::clone(resolved)),
            View::Rules(rules) => Box::new(Intersection::new(rules, limits)),
            View::Scores(scores) => Box::new(Frames::new(scores)),
            View::Flags(filter) => {
                let filter = filter.get_or_init(|| FlagFilter::of(&self.machine, None));
                Box::new(Obeyed::by(&self.machine, Arc::clone(filter), limits))
            }
        }
    }

    pub fn materialized(&self, limits: Limits) -> Result<Self> {
        Ok(Self::stored(match &self.view {
            View::Stored => return Ok(self.clone()),
            View::Flags(_) | View::Rules(_) | View::Scores(_) => self.without_filter(limits)?,
            View::Special(resolved) if resolved.is_model => self.without_filter(limits)?,
            View::Special(resolved) => search::store(&**resolved, limits)?,
        }))
    }

    /// Whether [`to_end`](Self::to_end) has yet to search the whole machine.
    pub fn needs_distances(&self) -> bool {
        let machine = &self.machine;
        let is_channel = machine.arc_count() > CHANNEL_WIDTH * machine.state_count();
        let tell_little = self.has_flags() || is_channel || machine.has_unweighted_arcs();
        self.to_end.get().is_none() && !(tell_little && machine.never_improves())
    }

    /// For each state, a weight that its best path to an end is no better than. Beyond the end of the
    /// list that is one. `None` if there is no such weight.
    pub fn to_end(&self) -> Option<&[W]> {
        let machine = &self.machine;
        let distances = || match machine.never_improves() {
            _ if let Some(scores) = self.scores() => {
                scores.to_end().into_iter().map(|cost| weight(cost).ok()).collect()
            }
            true if !self.needs_distances() => Some(Vec::new()),
            // Its states are not the machine's.
            _ if self.is_filtered() => None,
            _ => search::best_suffixes(machine).ok(),
        };
        // They are kept for later queries, so they are found even if this one is cancelled.
        self.to_end.get_or_init(|| Monitor::within(None, distances)).as_deref()
    }
}

/// An open alphabet has no ordinary symbol by foma's name for an unknown one.
fn unreserved(name: &str) -> String {
    if is_reserved(name) { format!("{name} ") } else { name.into() }
}

fn without_reserved_names<W: Commutative>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    let mut table = SymbolTable::new();
    for (label, name) in machine.alphabets()[0].table().iter().flat_map(|table| table.iter()) {
        table.insert(&unreserved(name), label)?;
    }
    machine.rewrite_arcs(Alphabet::from(table).in_place_of(machine.alphabets()), |arc, arcs| {
        arcs.push(arc.target(), arc.weight(), |tape| arc.label(tape))
    })
}

/// The operands of a query, as its join tree sees them.
pub(crate) struct Operands<'a, W>(pub &'a [Operand<W>]);

impl<W: Commutative> Facts for Operands<'_, W> {
    fn is_acyclic(&self, operand: usize) -> bool {
        self.0[operand].as_stored().is_some_and(Wmta::is_acyclic)
    }

    fn has_unknown_symbols(&self, TapeId { operand, tape }: TapeId) -> bool {
        self.0[operand].machine.has_unknown_on(tape)
    }

    fn width(&self, operand: usize) -> usize {
        let machine = &self.0[operand].machine;
        let mean = machine.arc_count() / machine.state_count().max(1);
        self.0[operand].special().map_or(mean, |_| usize::MAX)
    }

    fn matching_arcs(&self, tapes: [TapeId; 2]) -> u64 {
        let [own, other] = tapes.map(|id| &self.0[id.operand].machine.alphabets()[id.tape]);
        let [first, second] =
            tapes.map(|id| counts(self.0[id.operand].machine.arc_list().labels(id.tape)));
        let in_second = |label: Label| second.get(&other.label(&own.name(label))?).copied();
        first.into_iter().map(|(label, count)| count * in_second(label).unwrap_or(0)).sum()
    }
}

fn counts(labels: &[Label]) -> FxHashMap<Label, u64> {
    let mut counts = FxHashMap::default();
    labels.iter().for_each(|&label| *counts.entry(label).or_default() += 1);
    counts
}
