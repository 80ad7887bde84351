//! Unions, concatenations and closures that are kept as a tree, and built in one pass.
//!
//! A grammar makes thousands of them, and building each by itself would copy its operands every time.

use std::sync::Arc;

use wmta_core::internal::{Assembler, Budget, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Error, Label, Limits, Result, StateId, Wmta};

/// A rational expression over machines that have the same alphabets. A clone costs nothing.
#[derive(Clone)]
pub struct Term<W>(Arc<Node<W>>);

struct Node<W> {
    kind: Kind<W>,
    parts: Vec<Term<W>>,
    /// At least the states and the arcs that it takes, and no less than the work of building it.
    size: [usize; 2],
}

enum Kind<W> {
    Machine(Wmta<W>),
    /// The labels of one arc after another, and the weight at the end.
    Path(Box<[Label]>, W),
    Union,
    Concat,
    Repeat(usize, Option<usize>),
}

/// A tree may be deeper than the stack.
impl<W> Drop for Node<W> {
    fn drop(&mut self) {
        while let Some(Term(part)) = self.parts.pop() {
            if let Some(mut node) = Arc::into_inner(part) {
                self.parts.append(&mut node.parts);
            }
        }
    }
}

impl<W: Semiring> Term<W> {
    /// A machine as it is.
    pub fn machine(machine: Wmta<W>) -> Self {
        let size = [machine.state_count(), machine.arc_count()];
        Self(Arc::new(Node { kind: Kind::Machine(machine), parts: Vec::new(), size }))
    }

    /// One path, given as the labels of one arc after another.
    pub fn path(labels: Vec<Label>, weight: W) -> Self {
        let size = [labels.len() + 1; 2];
        Self(Arc::new(Node { kind: Kind::Path(labels.into(), weight), parts: Vec::new(), size }))
    }

    /// The paths of all parts.
    pub fn union(parts: Vec<Self>) -> Self {
        Self::of(Kind::Union, parts, 1)
    }

    /// A path of each part in turn.
    pub fn concat(parts: Vec<Self>) -> Self {
        Self::of(Kind::Concat, parts, 1)
    }

    /// From `least` to `most` of its paths in a row.
    ///
    /// # Errors
    /// If `least` is greater than `most`.
    pub fn repeat(self, least: usize, most: Option<usize>) -> Result<Self> {
        match most {
            Some(most) if least > most => Err(Error::Invalid(format!(
                "a closure's lower bound, {least}, is greater than its upper bound, {most}"
            ))),
            _ => Ok(Self::of(Kind::Repeat(least, most), vec![self], most.unwrap_or(least.max(1)))),
        }
    }

    fn of(kind: Kind<W>, parts: Vec<Self>, copies: usize) -> Self {
        let size = [0, 1].map(|at| {
            let sizes = parts.iter().map(|part| part.0.size[at]);
            sizes.fold(1, usize::saturating_add).saturating_mul(copies)
        });
        Self(Arc::new(Node { kind, parts, size }))
    }

    /// The machine, if it is one already.
    pub fn as_machine(&self) -> Option<&Wmta<W>> {
        if let Kind::Machine(machine) = &self.0.kind { Some(machine) } else { None }
    }

    /// What [`path`](Self::path) was given, if that made it.
    pub fn as_path(&self) -> Option<(&[Label], W)> {
        if let Kind::Path(labels, weight) = &self.0.kind { Some((labels, *weight)) } else { None }
    }

    /// Fails if its machine would be too large.
    pub fn check(&self, tapes: usize, limits: Limits) -> Result<()> {
        // Each arc is held twice, until the arcs are in the order of their states.
        let budget = Budget::for_machine::<W>(limits, 2 * tapes + 5, 0);
        budget.check_states(self.0.size[0])?;
        budget.check_arcs(self.0.size[1])
    }

    /// Its machine, which starts in state 0 unless the term is a machine. The states of a path are in order.
    ///
    /// # Errors
    /// If it outgrows the limits.
    pub fn build(&self, alphabets: Vec<Alphabet>, limits: Limits) -> Result<Wmta<W>> {
        let tapes = alphabets.len();
        if let Some(machine) = self.as_machine() {
            return Ok(machine.clone());
        }
        self.check(tapes, limits)?;
        let mut arcs = Arcs { sources: Vec::new(), list: ArcList::new(tapes), states: 2 };
        let (end, final_weight) = match self.as_path() {
            Some((labels, weight)) => {
                arcs.states = (labels.len() / tapes) as u32 + 1;
                for (labels, state) in labels.chunks(tapes).zip(0..) {
                    arcs.add(state, state + 1, W::one(), |tape| labels[tape]);
                }
                (arcs.states - 1, weight)
            }
            None => {
                let mut pending = vec![(self, [0, 1])];
                for count in 1.. {
                    let Some((term, ends)) = pending.pop() else { break };
                    checkpoint(count)?;
                    let before = pending.len();
                    arcs.lay(term, ends, &mut pending);
                    pending[before..].reverse();
                }
                (1, W::one())
            }
        };
        arcs.assemble(alphabets, end, final_weight)
    }
}

/// The arcs of a machine in any order.
struct Arcs<W> {
    sources: Vec<u32>,
    list: ArcList<W>,
    states: u32,
}

impl<W: Semiring> Arcs<W> {
    fn new_state(&mut self) -> u32 {
        self.states += 1;
        self.states - 1
    }

    #[inline]
    fn add(&mut self, source: u32, target: u32, weight: W, label: impl FnMut(usize) -> Label) {
        self.sources.push(source);
        self.list.push(StateId::new(target), weight, label);
    }

    fn link(&mut self, source: u32, target: u32, weight: W) {
        self.add(source, target, weight, |_| Label::EPSILON);
    }

    /// Lays a term between two states. No arc of it enters the first or leaves the second, so other terms can
    /// share both, and few ε-arcs are needed.
    fn lay<'a>(
        &mut self,
        Term(node): &'a Term<W>,
        [from, to]: [u32; 2],
        pending: &mut Vec<(&'a Term<W>, [u32; 2])>,
    ) {
        let mut state = from;
        match &node.kind {
            Kind::Machine(machine) => self.copy(machine, from, to),
            Kind::Path(labels, weight) => {
                let (arcs, needs_link) =
                    (labels.chunks(self.list.tapes()), labels.is_empty() || !weight.is_one());
                for (labels, left) in arcs.clone().zip((0..arcs.len()).rev()) {
                    let next = if left == 0 && !needs_link { to } else { self.new_state() };
                    self.add(std::mem::replace(&mut state, next), next, W::one(), |it| labels[it]);
                }
                if needs_link {
                    self.link(state, to, *weight);
                }
            }
            Kind::Union => pending.extend(node.parts.iter().map(|part| (part, [from, to]))),
            Kind::Concat if node.parts.is_empty() => self.link(from, to, W::one()),
            Kind::Concat => {
                for (part, left) in node.parts.iter().zip((0..node.parts.len()).rev()) {
                    let next = if left == 0 { to } else { self.new_state() };
                    pending.push((part, [std::mem::replace(&mut state, next), next]));
                }
            }
            &Kind::Repeat(least, most) => {
                let part = &node.parts[0];
                for count in 0..most.unwrap_or(least.saturating_sub(1)) {
                    if count >= least {
                        self.link(state, to, W::one());
                    }
                    let next = if Some(count + 1) == most { to } else { self.new_state() };
                    pending.push((part, [std::mem::replace(&mut state, next), next]));
                }
                if most.is_none() {
                    let before = self.new_state();
                    let after = if least == 0 { before } else { self.new_state() };
                    self.link(state, before, W::one());
                    self.link(after, to, W::one());
                    if least > 0 {
                        self.link(after, before, W::one());
                    }
                    pending.push((part, [before, after]));
                } else if most == Some(0) {
                    self.link(from, to, W::one());
                }
            }
        }
    }

    fn copy(&mut self, machine: &Wmta<W>, from: u32, to: u32) {
        let start = match *machine.initial_states() {
            [(start, weight)] if weight.is_one() => Some(start),
            _ => None,
        };
        let start = start.filter(|start| !machine.arc_list().targets().contains(start));
        let is_end =
            |state| machine.arc_range(state).is_empty() && machine.final_weight(state).is_one();
        let number = |state| match state {
            _ if Some(state) == start => from,
            _ if is_end(state) => to,
            _ => self.new_state(),
        };
        let numbers = Vec::from_iter(machine.states().map(number));
        for &(state, weight) in machine.initial_states().iter().filter(|_| start.is_none()) {
            self.link(from, numbers[state.index()], weight);
        }
        let first = self.list.len();
        self.list.extend_from(machine.arc_list(), 0..machine.arc_count());
        for target in &mut self.list.columns_mut().2[first..] {
            *target = StateId::new(numbers[target.index()]);
        }
        for (state, &number) in machine.states().zip(&numbers) {
            self.sources.extend(machine.arc_range(state).map(|_| number));
        }
        for (state, weight) in machine.final_states() {
            if Some(state) == start || !is_end(state) {
                self.link(numbers[state.index()], to, weight);
            }
        }
    }

    /// Sorts the arcs by counting.
    fn assemble(self, alphabets: Vec<Alphabet>, end: u32, final_weight: W) -> Result<Wmta<W>> {
        let mut next = vec![0u32; self.states as usize + 1];
        self.sources.iter().for_each(|&source| next[source as usize + 1] += 1);
        (1..next.len()).for_each(|state| next[state] += next[state - 1]);
        let mut order = vec![0; self.sources.len()];
        for (&source, arc) in self.sources.iter().zip(0u32..) {
            order[next[source as usize] as usize] = arc;
            next[source as usize] += 1;
        }
        let mut result = Assembler::new(alphabets, Budget::unlimited())?;
        result.add_initial(StateId::new(0), W::one());
        let ends = next.iter().zip(0..self.states).map(|(&arcs, state)| {
            (arcs as usize, if state == end { final_weight } else { W::zero() })
        });
        result.end_states_ahead(&Vec::from_iter(ends))?;
        fn gathered<T: Copy>(column: &[T], order: &[u32]) -> Vec<T> {
            order.iter().map(|&arc| column[arc as usize]).collect()
        }
        let (columns, weights, targets) = result.arcs().columns_mut();
        columns
            .iter_mut()
            .zip(self.list.columns())
            .for_each(|(new, old)| *new = gathered(old, &order));
        *weights = gathered(self.list.weights(), &order);
        *targets = gathered(self.list.targets(), &order);
        result.finish()
    }
}
