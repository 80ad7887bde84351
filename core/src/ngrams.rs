//! A back-off n-gram model as a tree of its n-grams, and the same as a machine with failure arcs.

use std::ops::Range;

use crate::build::Assembler;
use crate::control::Budget;
use crate::diagnostics::weight_of_cost;
use crate::semiring::Semiring;
use crate::strings::FAILURE;
use crate::{Alphabet, Error, Label, Result, StateId, Wmta};

/// An n-gram: a shorter one with one more token.
#[derive(Clone, Copy, Debug)]
pub struct Ngram {
    /// The number of the shorter one. The empty n-gram has the number 0.
    pub context: u32,
    /// [`Ngrams::START`], [`Ngrams::END`], or any other number for a token of the text.
    pub token: u32,
    /// The negative natural logarithm of the token's probability after the context.
    pub cost: f64,
    /// What a token costs more if it has no n-gram after this one.
    pub back_off: f64,
}

/// The n-grams of a model, the shorter first, and then in the order of their contexts and tokens.
#[derive(Clone, Debug)]
pub struct Ngrams {
    /// The caller may change the costs.
    pub all: Vec<Ngram>,
    /// Where the continuations of each begin.
    offsets: Vec<u32>,
    suffixes: Vec<u32>,
}

impl Ngrams {
    /// Stands before a sentence.
    pub const START: u32 = 0;
    /// Stands after it.
    pub const END: u32 = u32::MAX;
    /// The empty n-gram.
    pub const ROOT: Ngram = Ngram { context: 0, token: Self::START, cost: 0.0, back_off: 0.0 };

    /// `all` is in order, and begins with the [root](Self::ROOT).
    pub fn new(all: Vec<Ngram>) -> Self {
        let mut offsets = vec![0; all.len() + 1];
        offsets[0] = 1;
        all[1..].iter().for_each(|ngram| offsets[ngram.context as usize + 1] += 1);
        (1..offsets.len()).for_each(|at| offsets[at] += offsets[at - 1]);
        let mut tree = Self { suffixes: vec![0; all.len()], all, offsets };
        for at in tree.continuations(0).end..tree.all.len() {
            let Ngram { context, token, .. } = tree.all[at];
            let found =
                tree.backing_off(context as usize).skip(1).find_map(|it| tree.find(it, token));
            tree.suffixes[at] = found.unwrap_or(0) as u32;
        }
        tree
    }

    /// The same for n-grams in any order after the root, in which each stands after its context.
    pub fn sorted(mut unsorted: Vec<Ngram>) -> Self {
        let (mut lengths, mut by_length) = (vec![0; unsorted.len()], Vec::<Vec<u32>>::new());
        for (at, ngram) in unsorted.iter().enumerate().skip(1) {
            lengths[at] = lengths[ngram.context as usize] + 1;
            by_length.resize(by_length.len().max(lengths[at]), Vec::new());
            by_length[lengths[at] - 1].push(at as u32);
        }
        let (mut numbers, mut all) = (vec![0; unsorted.len()], vec![Self::ROOT]);
        for level in by_length {
            let key = |at: u32| {
                let ngram = &mut unsorted[at as usize];
                ngram.context = numbers[ngram.context as usize];
                (u64::from(ngram.context) << 32 | u64::from(ngram.token), at)
            };
            let mut keys = Vec::from_iter(level.into_iter().map(key));
            keys.sort_unstable();
            for (_, at) in keys {
                numbers[at as usize] = all.len() as u32;
                all.push(unsorted[at as usize]);
            }
        }
        Self::new(all)
    }

    /// The n-grams that have this one for their context.
    #[inline]
    pub fn continuations(&self, context: usize) -> Range<usize> {
        self.offsets[context] as usize..self.offsets[context + 1] as usize
    }

    /// The n-grams of each length, from 1.
    pub fn levels(&self) -> impl Iterator<Item = Range<usize>> {
        let next = |level: &Range<usize>| Some(level.end..self.offsets[level.end] as usize);
        std::iter::successors(Some(self.continuations(0)), next).take_while(|it| !it.is_empty())
    }

    /// The longest of its proper suffixes that is an n-gram too.
    #[inline]
    pub fn suffix(&self, ngram: usize) -> usize {
        self.suffixes[ngram] as usize
    }

    /// The continuation of a context by a token.
    #[inline]
    pub fn find(&self, context: usize, token: u32) -> Option<usize> {
        let range = self.continuations(context);
        let at = self.all[range.clone()].binary_search_by_key(&token, |ngram| ngram.token);
        at.ok().map(|at| range.start + at)
    }

    /// A context, and then each that it backs off to.
    fn backing_off(&self, context: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(context), |&it| (it > 0).then(|| self.suffix(it)))
    }

    /// What a token costs after a context, with backing off.
    pub fn cost(&self, context: usize, token: u32) -> f64 {
        let mut paid = 0.0;
        for context in self.backing_off(context) {
            match self.find(context, token) {
                Some(found) => return paid + self.all[found].cost,
                None => paid += self.all[context].back_off,
            }
        }
        f64::INFINITY
    }

    /// The machine that has a state for each context, and a failure arc from there to the next shorter one.
    /// `label` gives a token's label on a tape.
    ///
    /// # Errors
    /// If the semiring has no costs, or cannot hold one of these.
    pub fn machine<W: Semiring>(
        &self,
        mut alphabets: Vec<Alphabet>,
        label: &dyn Fn(u32, usize) -> Label,
    ) -> Result<Wmta<W>> {
        if W::of_cost(0.0).is_none() {
            let problem = "weights cannot hold an n-gram model; use tropical, log or real ones";
            return Err(Error::UnfitSemiring(format!("{} {problem}", W::NAME)));
        }
        let weight = |cost: f64| weight_of_cost::<W>(cost + 0.0);
        let (failure, (contexts, states)) = (alphabets[0].intern(FAILURE)?, self.states());
        let mut machine = Assembler::new(alphabets, Budget::unlimited())?;
        machine.reserve_exact(contexts.len(), self.all.len() + contexts.len());
        machine.add_initial(states[self.find(0, Self::START).unwrap_or(0)], W::one());
        for context in contexts {
            let mut end = W::zero();
            for at in self.continuations(context) {
                match self.all[at] {
                    Ngram { token: Self::START, .. } => {}
                    Ngram { token: Self::END, cost, .. } => end = weight(cost)?,
                    Ngram { token, cost, .. } => {
                        machine.arcs().push(states[at], weight(cost)?, |tape| label(token, tape))
                    }
                }
            }
            if context > 0 {
                let label = |tape| if tape == 0 { failure } else { Label::EPSILON };
                let back_off = weight(self.all[context].back_off)?;
                machine.arcs().push(states[self.suffix(context)], back_off, label);
            }
            machine.end_state(end)?;
        }
        machine.finish()
    }

    /// The n-grams that need a state, and the state after each n-gram. The start always has its own, so that
    /// a model of unigrams has a failure arc too, by which it is known for a model.
    fn states(&self) -> (Vec<usize>, Vec<StateId>) {
        let (mut contexts, mut states) = (vec![0], vec![StateId::new(0); self.all.len()]);
        for (at, ngram) in self.all.iter().enumerate().skip(1) {
            let context = ngram.context as usize;
            let has_state = contexts[states[context].index()] == context
                && match ngram.token {
                    Self::START => context == 0,
                    Self::END => false,
                    _ => ngram.back_off != 0.0 || !self.continuations(at).is_empty(),
                };
            states[at] = match has_state {
                true => StateId::new(contexts.len() as u32),
                false => states[self.suffix(at)],
            };
            contexts.extend(has_state.then_some(at));
        }
        (contexts, states)
    }

    /// The inverse of [`machine`](Self::machine), unless the machine is no n-gram model. `token` numbers the labels
    /// of the arc at a position.
    pub fn of_machine<W: Semiring>(
        machine: &Wmta<W>,
        token: &mut dyn FnMut(usize) -> u32,
    ) -> Option<Self> {
        let (&[(start, weight)], failure) = (machine.initial_states(), machine.failure_label()?)
        else {
            return None;
        };
        let cost = |weight: W| weight.rounded_cost().map(|it| it[0]);
        let back = |state| machine.arcs(state).find(|arc| arc.label(0) == failure);
        let root = back(start).filter(|_| weight.is_one() && !machine.is_open())?.target();
        // For each n-gram, the state after it, and whether it is the first to lead there.
        let (mut all, mut after) = (vec![Self::ROOT], vec![(root, true)]);
        let mut is_met = vec![false; machine.state_count()];
        is_met[root.index()] = true;
        for context in 0.. {
            let Some(&(state, is_context)) = after.get(context) else { break };
            if !is_context {
                continue;
            }
            let mut own = Vec::from_iter((context == 0).then_some((Self::START, W::one(), start)));
            for arc in machine.arcs(state).filter(|arc| arc.label(0) != failure) {
                own.push((
                    (!arc.is_epsilon()).then(|| token(arc.position()))?,
                    arc.weight(),
                    arc.target(),
                ));
            }
            let end = machine.final_weight(state);
            own.extend((!end.is_zero()).then_some((Self::END, end, root)));
            own.sort_unstable_by_key(|it| it.0);
            let failures = machine.arcs(state).filter(|arc| arc.label(0) == failure).count();
            if own.windows(2).any(|pair| pair[0].0 == pair[1].0) || failures != (context > 0).into()
            {
                return None;
            }
            all[context].back_off = back(state).map_or(Some(0.0), |arc| cost(arc.weight()))?;
            for (token, weight, target) in own {
                all.push(Ngram {
                    context: context as u32,
                    token,
                    cost: cost(weight)?,
                    back_off: 0.0,
                });
                after.push((target, !std::mem::replace(&mut is_met[target.index()], true)));
            }
        }
        let tree = Self::new(all);
        let fits = |(at, &(state, is_context)): (usize, &(StateId, bool))| {
            let shorter =
                if is_context { back(state).map(|arc| arc.target()) } else { Some(state) };
            shorter == Some(after[tree.suffix(at)].0)
        };
        after.iter().enumerate().skip(1).all(fits).then_some(tree)
    }
}
