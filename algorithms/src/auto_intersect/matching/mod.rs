//! The construction that both methods share: follow a machine, and keep the leftover of each pair
//! of tapes that must match.
//!
//! States are built level by level, where a state's level is its greatest |delay|. So the
//! construction can stop after any level, and then holds just the paths that stay within it.

mod lazy;
mod trace;

use wmta_core::internal::{Assembler, Budget, Relabelling, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, ArcRef, Automaton, Label, Limits, Result, StateId, Wmta};

pub(crate) use lazy::LazyMatching;

use crate::support::interner::TupleTable;
use crate::support::leftovers::Leftovers;

/// Two tapes that must hold the same string.
pub(crate) struct TapePair {
    tapes: [usize; 2],
    /// From the second tape's labels to the first one's.
    relabelling: Relabelling,
    /// The first tape's, with the second one's symbols added.
    alphabet: Alphabet,
}

impl TapePair {
    /// `second_labels` has all labels that can stand on the second tape.
    pub fn new(alphabets: &[Alphabet], tapes: [usize; 2], second_labels: &[Label]) -> Result<Self> {
        let [first, second] = tapes.map(|tape| &alphabets[tape]);
        let mut alphabet = first.clone();
        Ok(Self { tapes, relabelling: alphabet.absorb(second, second_labels)?, alphabet })
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// What an arc reads on the second tape, as a label of the first.
    #[inline]
    fn second_label<W: Copy>(&self, arc: ArcRef<'_, W>) -> Label {
        self.relabelling.apply(arc.label(self.tapes[1]))
    }
}

/// A leftover's number, shifted up by one bit that is set if it belongs to the second tape.
type Leftover = u32;
const NOTHING: Leftover = 0;

/// The sizes at which a construction gives up a level. That is a verdict, not an error.
#[derive(Clone, Copy)]
pub(crate) struct SoftLimits {
    pub states: usize,
    pub arcs: usize,
    pub leftovers: usize,
}

impl SoftLimits {
    pub const NONE: Self = Self { states: usize::MAX, arcs: usize::MAX, leftovers: usize::MAX };
}

/// For a state and a pair of tapes, bounds on the delay of the paths from there to a final state.
pub(crate) type DelayBounds<'a> = Box<dyn Fn(StateId, usize) -> [i64; 2] + 'a>;

pub(crate) struct Matching<'a, W> {
    machine: &'a dyn Automaton<Weight = W>,
    pairs: Vec<TapePair>,
    range: DelayBounds<'a>,
    /// Whether to leave out the states that cannot finish, and not just to disregard them.
    prunes: bool,
    budget: Budget,
    leftovers: Leftovers,
    /// A state of the machine, and then a leftover for each pair.
    states: TupleTable,
    initial: Vec<(StateId, W)>,
    /// The states that have their arcs, in that order, with where those end.
    built: Vec<(u32, u32)>,
    arcs: ArcList<W>,
    /// Whether labels can be unknown symbols, and the arcs that put one into a leftover.
    is_open: bool,
    forgetful: Vec<usize>,
    /// How much of `built` the finished levels make up.
    finished: usize,
    /// The states of the next level.
    waiting: Vec<u32>,
    level: usize,
}

impl<'a, W: Semiring> Matching<'a, W> {
    /// The result keeps the first `kept` tapes.
    pub fn new(
        machine: &'a dyn Automaton<Weight = W>,
        pairs: Vec<TapePair>,
        range: DelayBounds<'a>,
        kept: usize,
        limits: Limits,
    ) -> Result<Self> {
        let mut states = TupleTable::new(1 + pairs.len());
        let mut initial = machine.list_initial()?;
        for (state, _) in &mut initial {
            *state = StateId::new(
                states.intern(&[&[state.number()], &vec![NOTHING; pairs.len()][..]].concat()),
            );
        }
        Ok(Self {
            // The arcs are held twice at the end.
            budget: Budget::for_machine::<W>(
                limits,
                2 * kept,
                4 + (1 + Leftovers::WORDS) * pairs.len(),
            ),
            waiting: (0..states.len() as u32).collect(),
            arcs: ArcList::new(kept),
            leftovers: Leftovers::new(),
            built: Vec::new(),
            is_open: machine.alphabets().iter().any(Alphabet::is_open),
            forgetful: Vec::new(),
            prunes: true,
            finished: 0,
            level: 0,
            machine,
            pairs,
            range,
            states,
            initial,
        })
    }

    pub fn without_pruning(self) -> Self {
        Self { prunes: false, ..self }
    }

    /// Builds the levels up to `max_delay`, or while those beyond level 0 stay within `soft_limits`. Returns the
    /// last finished level, unless nothing that could finish was left out.
    pub fn build(&mut self, max_delay: usize, soft_limits: SoftLimits) -> Result<Option<usize>> {
        let mut listed = ArcList::new(self.machine.alphabets().len());
        let (mut source, mut target) =
            (vec![0; 1 + self.pairs.len()], vec![0; 1 + self.pairs.len()]);
        let mut pending = Vec::new();
        loop {
            std::mem::swap(&mut pending, &mut self.waiting);
            let mut next = 0;
            while let Some(&id) = pending.get(next) {
                next += 1;
                if self.level > 0 && self.exceeds(soft_limits) {
                    return Ok(Some(self.level - 1));
                }
                source.copy_from_slice(self.states.get(id));
                listed.clear();
                self.machine.list_arcs(StateId::new(source[0]), &mut listed)?;
                for arc in listed.iter() {
                    let Some(level) = self.follow(&source, arc, &mut target) else { continue };
                    let known = self.states.len() as u32;
                    let id = self.states.intern(&target);
                    if id == known {
                        if level > self.level { &mut self.waiting } else { &mut pending }.push(id);
                    }
                    if self.is_open && self.defers_unknown(&source, arc) {
                        self.forgetful.push(self.arcs.len());
                    }
                    self.arcs.push(StateId::new(id), arc.weight(), |tape| arc.label(tape));
                }
                self.budget.check_states(self.states.len())?;
                self.budget.check_arcs(self.arcs.len())?;
                self.built.push((id, self.arcs.len() as u32));
                checkpoint(self.built.len())?;
            }
            pending.clear();
            self.finished = self.built.len();
            if self.waiting.is_empty() || self.level == max_delay {
                return Ok(self
                    .waiting
                    .iter()
                    .any(|&id| self.could_finish(self.states.get(id)))
                    .then_some(self.level));
            }
            self.level += 1;
        }
    }

    fn exceeds(&self, soft_limits: SoftLimits) -> bool {
        self.states.len() > soft_limits.states
            || self.arcs.len() > soft_limits.arcs
            || self.leftovers.count() > soft_limits.leftovers
    }

    /// Writes the state that an arc leads to and returns its level, unless the tapes disagree there
    /// or it cannot finish.
    #[inline]
    fn follow(&mut self, source: &[u32], arc: ArcRef<'_, W>, target: &mut [u32]) -> Option<usize> {
        // Everything is decided before any leftover is made, since most arcs fail.
        let mut level = 0;
        for (number, (pair, &leftover)) in self.pairs.iter().zip(&source[1..]).enumerate() {
            let [ahead, behind] = read(pair, leftover, arc, self.is_open);
            let due = if leftover == NOTHING { ahead } else { self.leftovers.first(leftover >> 1) };
            if !behind.is_epsilon() && !due.is_epsilon() && behind != due {
                return None;
            }
            let growth = i64::from(!ahead.is_epsilon()) - i64::from(!behind.is_epsilon());
            let delay = self.delay(leftover) + sign(leftover) * growth;
            if self.prunes && !self.can_make_up(arc.target(), number, delay) {
                return None;
            }
            level = level.max(delay.unsigned_abs() as usize);
        }
        target[0] = arc.target().number();
        for ((pair, &leftover), next) in self.pairs.iter().zip(&source[1..]).zip(&mut target[1..]) {
            let [ahead, behind] = read(pair, leftover, arc, self.is_open);
            let (string, side) = match (leftover, behind.is_epsilon()) {
                (_, true) => (self.leftovers.push(leftover >> 1, ahead), leftover & 1),
                (NOTHING, false) if ahead.is_epsilon() => {
                    (self.leftovers.push(Leftovers::EMPTY, behind), 1)
                }
                (NOTHING, false) => (Leftovers::EMPTY, 0),
                (_, false) => {
                    let rest = self.leftovers.pop(leftover >> 1);
                    (self.leftovers.push(rest, ahead), leftover & 1)
                }
            };
            *next = if string == Leftovers::EMPTY { NOTHING } else { string << 1 | side };
        }
        Some(level)
    }

    /// Whether an arc reads an unknown symbol that the other tape of a pair has to match later.
    fn defers_unknown(&self, source: &[u32], arc: ArcRef<'_, W>) -> bool {
        self.pairs.iter().zip(&source[1..]).any(|(pair, &leftover)| {
            let labels = read(pair, leftover, arc, true);
            !meet_at_once(leftover, labels) && labels.iter().any(|label| label.is_unknown())
        })
    }

    #[inline]
    fn delay(&self, leftover: Leftover) -> i64 {
        sign(leftover) * i64::from(self.leftovers.length(leftover >> 1))
    }

    /// Whether some path from a state to a final one might bring this delay back to zero.
    #[inline]
    fn can_make_up(&self, state: StateId, pair: usize, delay: i64) -> bool {
        let [least, greatest] = (self.range)(state, pair);
        (least..=greatest).contains(&-delay)
    }

    fn could_finish(&self, state: &[u32]) -> bool {
        state[1..].iter().enumerate().all(|(pair, &leftover)| {
            self.can_make_up(StateId::new(state[0]), pair, self.delay(leftover))
        })
    }

    pub fn states_built(&self) -> u64 {
        self.states.len() as u64
    }

    /// The level of each state of [`assemble`](Self::assemble)'s machine.
    pub fn levels(&self) -> impl Iterator<Item = usize> {
        let level = |leftovers: &[Leftover]| {
            leftovers
                .iter()
                .map(|leftover| self.leftovers.length(leftover >> 1) as usize)
                .max()
                .unwrap_or(0)
        };
        self.built[..self.finished].iter().map(move |&(id, _)| level(&self.states.get(id)[1..]))
    }

    /// The finished levels, not yet trimmed. A state is final only if nothing is left over.
    pub fn assemble(&self) -> Result<Assembler<W>> {
        self.assemble_without(&[])
    }

    /// The trimmed result of [`assemble`](Self::assemble), and whether it lost a path because a
    /// leftover would have had to remember an unknown symbol.
    pub fn finish(&self, assembled: Assembler<W>) -> Result<(Wmta<W>, bool)> {
        if self.forgetful.is_empty() {
            return Ok((assembled.finish_trimmed()?, false));
        }
        let (numbers, is_useful) = (self.numbers(), assembled.coaccessible());
        let target = |&arc: &usize| numbers[self.arcs.targets()[arc].index()];
        let loses_unknown =
            self.forgetful.iter().filter_map(target).any(|state| is_useful[state.index()]);
        Ok((self.assemble_without(&self.forgetful)?.finish()?.trim(), loses_unknown))
    }

    /// Each state's number among those of the finished levels.
    fn numbers(&self) -> Vec<Option<StateId>> {
        let mut numbers = vec![None; self.states.len()];
        for (&(id, _), number) in self.built[..self.finished].iter().zip(0..) {
            numbers[id as usize] = Some(StateId::new(number));
        }
        numbers
    }

    fn assemble_without(&self, arcs: &[usize]) -> Result<Assembler<W>> {
        let (numbers, built) = (self.numbers(), &self.built[..self.finished]);
        let mut result =
            Assembler::new(self.machine.alphabets()[..self.arcs.tapes()].to_vec(), self.budget)?;
        self.initial.iter().for_each(|&(state, weight)| result.add_initial(state, weight));
        let mut start = 0;
        for &(id, end) in built {
            for arc in self.arcs.slice(std::mem::replace(&mut start, end as usize)..end as usize) {
                if let Some(target) = numbers[arc.target().index()]
                    && arcs.binary_search(&arc.position()).is_err()
                {
                    result.arcs().push(target, arc.weight(), |tape| arc.label(tape));
                }
            }
            let state = self.states.get(id);
            let is_level = state[1..].iter().all(|&leftover| leftover == NOTHING);
            result.end_state(if is_level {
                self.machine.weigh_final(StateId::new(state[0]))?
            } else {
                W::zero()
            })?;
        }
        Ok(result)
    }
}

/// A matching of two tapes of a stored machine, which keeps all its tapes.
pub(super) fn of_machine<'a, W: Semiring>(
    machine: &'a Wmta<W>,
    tapes: [usize; 2],
    ranges: &'a [[i64; 2]],
    limits: Limits,
) -> Result<Matching<'a, W>> {
    let pair = TapePair::new(machine.alphabets(), tapes, machine.arc_list().labels(tapes[1]))?;
    Matching::new(
        machine,
        vec![pair],
        Box::new(|state, _| ranges[state.index()]),
        machine.tapes(),
        limits,
    )
}

/// What an arc reads on the tape that is ahead, and on the other. With no leftover, the first is "ahead".
///
/// Numbers tell unknown symbols apart only on one arc, so across arcs all are taken as equal.
#[inline]
fn read<W: Copy>(
    pair: &TapePair,
    leftover: Leftover,
    arc: ArcRef<'_, W>,
    is_open: bool,
) -> [Label; 2] {
    let (first, second) = (arc.label(pair.tapes[0]), pair.second_label(arc));
    let labels = if leftover & 1 == 0 { [first, second] } else { [second, first] };
    if is_open && !meet_at_once(leftover, labels) {
        labels.map(|label| label.min(Label::unknown(1)))
    } else {
        labels
    }
}

/// Whether the two labels of an arc are compared with each other.
#[inline]
fn meet_at_once(leftover: Leftover, labels: [Label; 2]) -> bool {
    leftover == NOTHING && !labels.contains(&Label::EPSILON)
}

#[inline]
fn sign(leftover: Leftover) -> i64 {
    if leftover & 1 == 0 { 1 } else { -1 }
}
