//! Look-up: one machine with a string on one tape, through an index of its rows, depth first or on a trellis.

mod back_off;
mod lattice;
mod outputs;
mod paths;
mod walker;

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;
use wmta_core::internal::Budget;
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Limits, MAX_TAPES, Monitor, Wmta};

pub(crate) use outputs::Outputs;
use walker::Walker;

use super::engine::PreparedJoin;
use super::{Attempt, BoundQuery, Goal, Stop, Tuples};
use crate::flags::Checks;
use crate::query::{Query, Role};
use crate::rows::RowIndex;
use crate::search::AnswerBudget;

/// What a walk may have to remember of a step, besides its outputs.
const BYTES_PER_STEP: usize = 64;

pub(crate) struct Lookup<W> {
    pub machine: Wmta<W>,
    /// The fixed name, and its tape.
    pub name: usize,
    tape: usize,
    outputs: Vec<usize>,
    obeys_flags: bool,
    /// The label of its failure arcs, if it is a model.
    failure: Option<Label>,
    rows: Arc<OnceLock<Option<RowIndex<W>>>>,
    walker: Arc<OnceLock<Walker>>,
}

/// A look-up with its string.
struct Reading<'a, W> {
    machine: &'a Wmta<W>,
    walker: &'a Walker,
    failure: Option<Label>,
    tape: usize,
    string: &'a [Label],
    /// The walker's key for each symbol.
    keys: SmallVec<[u32; 64]>,
    outputs: &'a [usize],
}

impl<W: Commutative> Lookup<W> {
    /// The join as a look-up, if it is one.
    pub fn of(join: &PreparedJoin<W>) -> Option<Self> {
        let ([operand], layout) = (&join.operands[..], &join.layout) else { return None };
        let [(name, id, _)] = Vec::from_iter(layout.fixed())[..] else { return None };
        let Query { operands, kept, .. } = join.query();
        let is_plain = operand.special().is_none_or(|it| it.is_model && !operand.is_open())
            && !operand.is_stand_in()
            && operand.has_flags() == operand.machine.has_flags()
            && !layout.tree.roles.contains(&Role::Led)
            && layout.has_ids_of_its_operands();
        let output = |name: &usize| operands[0].iter().position(|own| own == name);
        is_plain.then(|| Self {
            machine: operand.machine.clone(),
            name,
            tape: id.tape,
            outputs: kept.iter().filter_map(output).collect(),
            obeys_flags: operand.has_flags(),
            failure: operand.failure_label(),
            rows: operand.machine.kept(id.tape),
            walker: operand
                .machine
                .kept(id.tape + MAX_TAPES * usize::from(operand.special().is_some())),
        })
    }

    /// That of the first tape of a machine, if it is closed and has no special arcs.
    pub fn of_plain(machine: &Wmta<W>) -> Option<Self> {
        (!machine.is_open() && !machine.has_flags() && !machine.has_failure_arcs()).then(|| Self {
            machine: machine.clone(),
            name: 0,
            tape: 0,
            outputs: Vec::new(),
            obeys_flags: false,
            failure: None,
            rows: machine.kept(0),
            walker: machine.kept(0),
        })
    }

    /// The paths of such a machine that read a string: all, or those that tie for the best.
    pub fn paths(&self, string: &[Label], only_best: bool, limits: Limits) -> Attempt<Wmta<W>> {
        paths::copied(&self.reading(string), only_best, limits)
    }

    /// Whether its arcs have been arranged for an earlier query.
    pub fn is_prepared(&self) -> bool {
        self.walker.get().is_some() || matches!(self.rows.get(), Some(Some(_)))
    }

    pub fn obeys_flags(&self) -> bool {
        self.obeys_flags
    }

    pub fn is_model(&self) -> bool {
        self.failure.is_some()
    }

    /// The outputs from the hash table of a long list's rows. It gives up on any other machine.
    pub fn in_rows(&self, string: &[Label]) -> Attempt<Outputs<W>> {
        // The index is kept for later inputs, so it is built whole even if this one is cancelled.
        let index = || Monitor::within(None, || RowIndex::new(&self.machine, self.tape));
        if self.is_model() {
            return Err(Stop::GaveUp);
        }
        let rows = self.rows.get_or_init(index).as_ref().ok_or(Stop::GaveUp)?;
        Ok(Outputs::of_rows(rows, string, &self.outputs)?)
    }

    /// The outputs of all paths, unless that takes more than so many steps, or there are more than so many.
    pub fn depth_first(
        &self,
        string: &[Label],
        [steps, paths]: [usize; 2],
        limits: Limits,
    ) -> Attempt<Outputs<W>> {
        if let Some(failure) = self.failure {
            let weight = back_off::weight_of(&self.machine, failure, string).ok_or(Stop::GaveUp)?;
            return Ok(Outputs::of_string(string, self.outputs.len(), weight)?);
        }
        let room = Budget::new(limits, BYTES_PER_STEP + 4 * self.outputs.len(), 0).states;
        self.reading(string).depth_first(steps.min(room), paths)
    }

    pub fn on_trellis(
        &self,
        query: &BoundQuery<'_, W>,
        edges: Option<usize>,
    ) -> Attempt<Tuples<W>> {
        lattice::answer(&self.reading(query.string(self.name)), query, edges)
    }

    fn reading<'a>(&'a self, string: &'a [Label]) -> Reading<'a, W> {
        let Self { machine, tape, outputs, .. } = self;
        let walker = self.walker.get_or_init(|| {
            let finals = machine.final_weights().iter().map(|weight| !weight.is_zero()).collect();
            let columns = machine.arc_list().columns();
            let checks = Checks::new(machine.alphabets(), columns, None);
            // The trellis takes every failure arc, as if it had ε.
            let silenced = self.failure.map(|failure| {
                let label = |(&first, &own)| if first == failure { Label::EPSILON } else { own };
                Vec::from_iter(columns[0].iter().zip(&columns[*tape]).map(label))
            });
            Walker::new(
                &machine.graph(),
                finals,
                (*tape, silenced.as_ref().unwrap_or(&columns[*tape])),
                machine.is_open(),
                checks,
            )
        });
        let known = machine.alphabets()[0].table().filter(|_| machine.is_open());
        let key = |&label: &Label| Walker::key(label, known.is_some_and(|it| !it.contains(label)));
        let keys = string.iter().map(key).collect();
        Reading { machine, walker, failure: self.failure, tape: *tape, string, keys, outputs }
    }
}

impl<W: Commutative> Reading<'_, W> {
    /// What an arc writes on a tape, unless it is an unknown symbol that the string does not decide.
    #[inline(always)]
    fn symbol(&self, arc: u32, tape: usize, position: impl FnOnce() -> usize) -> Option<Label> {
        let (columns, checks) = (self.machine.arc_list().columns(), &self.walker.checks);
        match columns[tape][arc as usize] {
            label if label.is_unknown() && self.machine.is_open() => {
                (columns[self.tape][arc as usize] == label).then(|| self.string[position()])
            }
            _ if checks.is_on_tape(checks.list_of(arc as usize), tape) => Some(Label::EPSILON),
            label => Some(label),
        }
    }
}

impl<W: Commutative> Outputs<W> {
    /// The best of them, as many as the query asks for.
    pub fn tuples(&self, query: &BoundQuery<'_, W>) -> Attempt<Tuples<W>> {
        if query.goal.is_total() {
            return Ok(Goal::of_total(self.iter().fold(W::zero(), |sum, it| sum + it.1)));
        }
        let (mut answers, count) = (AnswerBudget::new(query.goal.limits), query.goal.count);
        answers.reserve(self.symbols(count))?;
        let alphabets = || query.join.query().kept.iter().map(|&name| query.alphabet(name));
        let best = self.iter().take(count);
        let tuples = best.map(|(strings, weight)| answers.spell(strings.zip(alphabets()), weight));
        Ok(tuples.collect::<Result<_, _>>()?)
    }
}
