//! A hidden string that several fixed ones are compared with, as in `m, m x, m y -> m`.
//!
//! An operand with its fixed strings is a small weighted acceptor over the hidden name: a *factor*. The other
//! operands are the *host*, such as a lexicon or a language model. In the plain product, a prefix of the
//! hidden string has a state for each choice of a position in every factor. Here it has one.
//!
//! | File | Job |
//! |---|---|
//! | `classes.rs` | symbols that no factor tells apart are one class |
//! | `columns.rs` | the factors are determinized lazily: a subset with residual weights is the textbook's column. Without the entries that no answer can pass, prefixes with different pasts share one |
//! | `relaxation.rs`, `bounds.rs` | each pair of factors is swept backwards with a small stand-in for the host, which bounds A* |
//! | `symbols_ahead.rs` | a second bound, from the symbols that can still come in a lexicon |
//! | `product.rs` | the host and the columns, as one lazy machine |

mod bounds;
mod classes;
mod columns;
mod product;
mod relaxation;
mod split;
mod symbols_ahead;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use wmta_core::internal::{Assembler, Budget, KnownSymbols, is_reserved};
use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Label, Result, StateId, Tuple, Wmta};

use super::engine::PreparedJoin;
use super::{Attempt, BoundQuery, Goal, Search, Stop, Tuples, optional};
use crate::optimize::remove_epsilons;
use crate::query::{Operand, Query};
use crate::search::Distinct;
use crate::support::tracer::Tracer;
use bounds::Bounds;
use classes::Classes;
use product::{Guide, Host, Product};
use relaxation::{Contexts, Relaxation};
use split::Split;
use symbols_ahead::{LexiconBound, SymbolsAhead};

/// Building an arc of a factor takes about as long as this many steps of a sweep.
const STEPS_PER_ARC: usize = 100;
/// A host with more paths is no lexicon, but a lattice.
const MOST_PATHS_PER_ARC: usize = 16;
/// The first relaxation of a host keeps so many of its states as they are.
const MOST_EXACT: usize = 1 << 11;
/// The bounds for a whole host have at most so many entries.
const MOST_CELLS: usize = 1 << 26;
const GROWTH_OF_SLACK: f64 = 1.5;

/// In steps of a sweep.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// What it takes before its search.
    pub setup: usize,
    pub per_state: usize,
    /// What it would take before its search with the whole host in its bounds, if that is of use.
    pub setup_on_whole_host: Option<usize>,
}

pub(crate) struct Factorization<W> {
    /// The hidden name.
    pub name: usize,
    /// The join of each factor's operands, and the name that each of its own has in the query.
    factors: Vec<(PreparedJoin<W>, Vec<usize>)>,
    /// The operands of the host.
    host: Vec<usize>,
    /// The host's tape of the hidden name, if it is one closed operand that can be read as it is.
    tape: Option<usize>,
}

impl<W: Commutative> Factorization<W> {
    /// `None` if the join has no factor. For a total it does not matter which names are kept.
    pub fn of(join: &PreparedJoin<W>, is_total: bool) -> Option<Self> {
        W::one().rounded_cost()?;
        let query = join.query();
        let Split { name, factors, host } = Split::best(query, &join.operands, is_total)?;
        let prepare = |operands: &Vec<usize>| {
            let (part, names) = query.part(operands, &[name]);
            let operands = operands.iter().map(|&at| join.operands[at].clone()).collect();
            Some((PreparedJoin::new(part, operands).ok()?, names))
        };
        let is_plain = |&only: &usize| {
            let names = query.names_of(&[only]);
            !join.operands[only].is_open()
                && !join.operands[only].special().is_some_and(|special| special.has_wildcard)
                && names.len() == query.operands[only].len()
                && names.iter().all(|&name| !query.is_fixed[name])
        };
        let only = host.first().filter(|only| host.len() == 1 && is_plain(only));
        let tape = only.and_then(|&only| query.operands[only].iter().position(|&it| it == name));
        let factors = factors.iter().map(prepare).collect::<Option<_>>()?;
        Some(Self { name, factors, host, tape })
    }

    pub fn count(&self) -> usize {
        self.factors.len()
    }

    /// `None` unless it suits the goal.
    pub fn estimate(&self, query: &BoundQuery<'_, W>) -> Option<Estimate> {
        let (goal, only) = (query.goal, self.only_host(query));
        let is_deterministic = |host: &Operand<W>| {
            !host.is_filtered() && host.machine.tapes() == 1 && host.machine.is_deterministic()
        };
        // One factor's product has a state for each position, where this has one for each prefix of the host.
        let pays_alone = |host: &Operand<W>| {
            is_weighed_in_bounds(host)
                || host.machine.path_count() as usize / MOST_PATHS_PER_ARC
                    <= host.machine.arc_count().min(1 << 24)
        };
        let suits = match goal.distinct {
            _ if goal.beam.is_some() => false,
            _ if goal.search == Search::Auto
                && self.count() == 1
                && !only.is_some_and(pays_alone) =>
            {
                false
            }
            Distinct::Paths => W::IDEMPOTENT && goal.count == 1,
            _ if W::IDEMPOTENT => true,
            // A sum has a state for each prefix of the host.
            Distinct::Weights => {
                self.count() > 1 && only.is_some_and(|it| it.machine.path_count() < u32::MAX)
            }
            // Each string must have one path.
            Distinct::Tuples => {
                query.join.query().kept.contains(&self.name)
                    && (self.host.is_empty() || only.is_some_and(is_deterministic))
            }
        };
        let size = |(join, names): &(PreparedJoin<W>, Vec<usize>)| {
            let lengths = join.layout.fixed().map(|(name, ..)| query.string(names[name]).len() + 1);
            let states = join.operands.iter().map(|it| it.machine.state_count());
            let states = states.chain(lengths).fold(1, usize::saturating_mul);
            let widths = join
                .operands
                .iter()
                .map(|it| it.machine.arc_count() / it.machine.state_count().max(1));
            // A channel over n symbols has n² arcs, and an open one learns those of its strings.
            [states, 2 * (widths.max().unwrap_or(0).isqrt() + states.min(32))]
        };
        let [states, width] =
            self.factors.iter().map(size).reduce(|a, b| [0, 1].map(|at| a[at].max(b[at])))?;
        let weighed = only.filter(|it| is_weighed_in_bounds(it)).map(|it| &it.machine);
        let host = weighed.map_or(0, Wmta::arc_count);
        let cells = if self.count() == 1 { states } else { states.checked_mul(states)? };
        let sweep = cells.checked_mul(4 * width.min(64) + host.min(1 << 12))?;
        let setup = (states.checked_mul(width * STEPS_PER_ARC)?.checked_add(sweep)?)
            .checked_mul(self.count())?;
        let all_cells = cells.saturating_mul(if self.count() > 2 { self.count() } else { 1 });
        let fits =
            |host: &&Wmta<W>| (MOST_EXACT..MOST_CELLS / all_cells).contains(&host.state_count());
        suits.then_some(Estimate {
            setup: setup + 8 * host,
            per_state: 300 + self.count() * (8 * states + cells / 2),
            setup_on_whole_host: weighed
                .filter(fits)
                .map(|_| setup + (STEPS_PER_ARC + 8 * all_cells) * host),
        })
    }

    /// It gives up after its allowance of states, and wherever a part goes wrong that the answer may not need.
    pub fn run(
        &self,
        query: &BoundQuery<'_, W>,
        allowance: Option<usize>,
        on_whole_host: bool,
    ) -> Attempt<Tuples<W>> {
        let Some(factors) = optional(self.acceptors(query))? else { return Ok(Vec::new()) };
        let symbols = optional(any_string(&factors))?;
        let goal = Goal { limits: query.limits(allowance), ..query.goal };
        let Query { kept, is_fixed, operands, .. } = query.join.query();
        let free =
            Vec::from_iter(kept.iter().copied().filter(|&it| !is_fixed[it] && !goal.is_total()));
        let tuples = if let Some((operand, tape)) = self.only_host(query).zip(self.tape) {
            let names = &operands[self.host[0]];
            let kept =
                free.iter().filter_map(|name| names.iter().position(|own| own == name)).collect();
            let machine = operand.start(goal.limits);
            let host = Host { machine: &*machine, tape, kept, is_free: false };
            let classes = Classes::new(&factors, &symbols, &machine.alphabets()[tape]);
            let relaxation = is_weighed_in_bounds(operand).then(|| {
                let kept = operand.machine.kept::<OnceLock<Contexts>>(Contexts::key(operand, tape));
                let contexts = kept.get_or_init(|| Contexts::new(operand, tape));
                Relaxation::of(
                    operand,
                    contexts,
                    &classes,
                    if on_whole_host { usize::MAX } else { MOST_EXACT },
                )
            });
            // The best answer to several strings is near them, and their pairs bound it well enough.
            let may_be_far = W::IDEMPOTENT && (self.count() == 1 || goal.count > 1);
            let known_ahead = operand.machine.kept::<OnceLock<SymbolsAhead>>(tape);
            let ahead = operand.as_stored().filter(|it| may_be_far && it.is_acyclic()).map(|it| {
                known_ahead
                    .get_or_init(|| SymbolsAhead::new(&it.graph(), it.arc_list().labels(tape)))
            });
            let distances = match relaxation.is_none() && needs_bound::<W>(goal) {
                true => operand.to_end().ok_or(Stop::GaveUp)?,
                false => &[],
            };
            let to_end = |state: StateId| distances.get(state.index()).copied().unwrap_or(W::one());
            let known = KnownOfHost { relaxation: relaxation.transpose()?, ahead, to_end: &to_end };
            search(query, goal, (&factors, &classes), host, known)?
        } else {
            let (join, names) = optional(self.host_join(query, &symbols, &free))?;
            let Some(strings) = query.strings_of(&join, &names) else { return Ok(Vec::new()) };
            let (lazy, bound) = (optional(join.lazy(Some(&strings), goal.limits))?, join.bound());
            if bound.is_none() && !lazy.never_improves() {
                return Err(Stop::GaveUp);
            }
            let to_end = |state| bound.as_ref().map_or(W::one(), |it| lazy.with_words(state, it));
            let host = Host {
                machine: &lazy,
                tape: free.len(),
                kept: (0..free.len()).collect(),
                is_free: self.host.is_empty(),
            };
            let classes = Classes::new(&factors, &symbols, &lazy.alphabets()[host.tape]);
            let known = KnownOfHost { relaxation: None, ahead: None, to_end: &to_end };
            search(query, goal, (&factors, &classes), host, known)?
        };
        let whole = |tuple: Tuple<W>| {
            let mut free = tuple.strings().iter().cloned();
            let string = |&name: &usize| match is_fixed[name] {
                true => query.join.layout.spell(name, query.strings),
                false => free.next().unwrap_or_default(),
            };
            let whole = Tuple::of_names(kept.iter().map(string).collect(), tuple.weight());
            if tuple.has_unknown_symbols() { whole.of_open_machine() } else { whole }
        };
        Ok(if goal.is_total() { tuples } else { tuples.into_iter().map(whole).collect() })
    }

    fn only_host<'a>(&self, query: &BoundQuery<'a, W>) -> Option<&'a Operand<W>> {
        self.tape.map(|_| &query.join.operands[self.host[0]])
    }

    /// The factors, with no cycle of ε-arcs; unless one is empty.
    fn acceptors(&self, query: &BoundQuery<'_, W>) -> Result<Option<Vec<Wmta<W>>>> {
        let (mut factors, limits) = (Vec::new(), query.goal.limits);
        for (join, names) in &self.factors {
            let lazy = join.lazy(query.strings_of(join, names).as_ref(), limits)?;
            let factor = lazy.build(&mut Tracer::off()).inspect(|_| query.add_work(lazy.work()))?;
            if factor.state_count() == 0 {
                return Ok(None);
            }
            let has_cycle = !factor.filter_arcs(|arc| arc.is_epsilon())?.is_acyclic();
            factors.push(if has_cycle { remove_epsilons(&factor, limits)? } else { factor });
        }
        Ok(Some(factors))
    }

    /// The join of the host's operands with the factors' `symbols`, which an open one must learn. Its
    /// tapes are the `kept` names, and then the hidden one.
    fn host_join(
        &self,
        query: &BoundQuery<'_, W>,
        symbols: &Wmta<W>,
        kept: &[usize],
    ) -> Result<(PreparedJoin<W>, Vec<usize>)> {
        let (mut whole, mut numbers) = (query.join.query().clone(), self.host.clone());
        numbers.push(whole.operands.len());
        whole.operands.push(vec![self.name]);
        let (part, names) = whole.part(&numbers, &[kept, &[self.name]].concat());
        let operands = self.host.iter().map(|&at| query.join.operands[at].clone());
        let operands = operands.chain([Operand::stored(symbols.clone())]).collect();
        Ok((PreparedJoin::new(part, operands)?, names))
    }
}

fn needs_bound<W: Commutative>(goal: Goal) -> bool {
    W::IDEMPOTENT || !goal.is_total()
}

/// The distance to the end of a weighted cycle, as in a language model, says nothing of the string to come.
fn is_weighed_in_bounds<W: Commutative>(host: &Operand<W>) -> bool {
    !host.is_filtered() && !host.machine.has_unweighted_arcs() && !host.machine.is_acyclic()
}

/// What the bounds are told of the host.
struct KnownOfHost<'a, W> {
    relaxation: Option<Relaxation>,
    ahead: Option<&'a SymbolsAhead>,
    /// What it adds to the cost of its relaxation, at least.
    to_end: &'a dyn Fn(StateId) -> W,
}

fn search<W: Commutative>(
    query: &BoundQuery<'_, W>,
    goal: Goal,
    (factors, classes): (&[Wmta<W>], &Classes<W>),
    host: Host<'_, W>,
    KnownOfHost { relaxation, ahead, to_end }: KnownOfHost<'_, W>,
) -> Attempt<Tuples<W>> {
    let relaxation = &relaxation.unwrap_or_else(|| Relaxation::free(classes.count()));
    let costs = needs_bound::<W>(goal).then(|| classes.costs(factors));
    let lexicon = ahead.zip(costs.as_ref());
    let lexicon =
        lexicon.and_then(|(ahead, costs)| LexiconBound::new(ahead, costs, &classes.symbols));
    let bounds = |costs| Bounds::new(costs, relaxation, !W::IDEMPOTENT, query.goal.limits);
    let (bounds, lexicon) = (costs.map(bounds).transpose()?, lexicon.as_ref());
    // Each tuple has one path here, where ⊕ is not idempotent.
    let distinct = if W::IDEMPOTENT || goal.is_total() { goal.distinct } else { Distinct::Paths };
    // Without a host, only the columns tell prefixes apart. So they are narrowed to what a path within some slack
    // can pass, and that slack grows until there is an answer.
    let mut slack = Some(0.0).filter(|_| W::IDEMPOTENT && host.is_free);
    loop {
        let guide =
            bounds.as_ref().map(|bounds| Guide { bounds, relaxation, lexicon, to_end, slack });
        let product = Product::new(&host, (factors, classes), guide, goal.limits)?;
        let bound = |state| product.bound(state);
        let answer =
            Goal { distinct, ..goal }.answer(&product, bounds.as_ref().map(|_| &bound as _));
        query.add_work(product.work());
        let found = optional(answer)?;
        match slack.zip(product.slack_wanted(found.get(goal.count - 1).map(Tuple::weight))) {
            Some((own, wanted)) => slack = Some(wanted.max(GROWTH_OF_SLACK * own)),
            None => return Ok(found),
        }
    }
}

/// The acceptor of any string of the symbols that all factors may have.
fn any_string<W: Commutative>(factors: &[Wmta<W>]) -> Result<Wmta<W>> {
    let (alphabet, labels) = match factors.iter().find(|factor| !factor.is_open()) {
        Some(closed) => (closed.alphabets()[0].clone(), closed.labels_on(0).to_vec()),
        None => {
            let known =
                factors.iter().fold(KnownSymbols::default(), |all, it| all.with(it)).alphabet()?;
            let symbols = known.table().into_iter().flat_map(|table| table.iter());
            let labels = symbols.filter(|(_, name)| !is_reserved(name)).map(|(label, _)| label);
            let labels = labels.chain([Label::unknown(1)]).collect();
            (known, labels)
        }
    };
    let (mut any, only) = (Assembler::new(vec![alphabet], Budget::unlimited())?, StateId::new(0));
    any.add_initial(only, W::one());
    labels.into_iter().for_each(|label| any.arcs().push(only, W::one(), |_| label));
    any.end_state(W::one())?;
    any.finish()
}
