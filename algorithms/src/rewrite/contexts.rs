//! One minimal acceptor with a state for each language that a rule asks about.
//!
//! Since the languages share their states, a question that has been answered becomes the state of the
//! alphabet's closure, and need not be remembered.

use wmta_core::semiring::{Boolean, One, Semiring, Zero};
use wmta_core::{Alphabet, Label, Limits, Result, StateId, Wmta};

use crate::algebra::term::Term;
use crate::difference;
use crate::optimize::minimize;

/// The state of the empty language.
pub(super) const DEAD: u32 = u32::MAX;

/// A rule reads its string between these two letters. No machine has as many unknown symbols.
pub(super) const BOUNDS: [Label; 2] = [Label::unknown(u16::MAX - 1), Label::unknown(u16::MAX)];

/// How a rule's labels become the acceptor's.
#[derive(Clone, Copy)]
pub(super) struct Letters {
    /// The labels that stand for the [`BOUNDS`].
    pub boundaries: [Option<Label>; 2],
    pub is_open: bool,
}

impl Letters {
    #[inline]
    pub fn of(self, label: Label) -> Label {
        match self.boundaries.iter().position(|&it| it == Some(label)) {
            Some(end) => BOUNDS[end],
            None if self.is_open && label.is_unknown() => Label::unknown(1),
            None => label,
        }
    }

    /// The strings of a machine's first tape.
    pub fn language<W: Semiring>(self, machine: &Wmta<W>) -> Result<Wmta<Boolean>> {
        machine.map_weights(|_| Boolean::one())?.rewrite_arcs(vec![Alphabet::ids()], |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |_| self.of(arc.label(0)))
        })
    }
}

pub(super) struct Contexts {
    acceptor: Wmta<Boolean>,
    /// The strings of the alphabet between the bounds.
    pub whole: u32,
    /// Their beginnings that end with the left context.
    pub before: u32,
    /// Their ends that begin with the right context.
    pub after: u32,
    /// Those that begin with a string of the change that is not empty, and then the right context.
    pub at_match: u32,
    /// Whether the change also reads the empty string.
    pub matches_empty: bool,
}

impl Contexts {
    #[inline]
    pub fn new([domain, left, right, strings]: [Wmta<Boolean>; 4], limits: Limits) -> Result<Self> {
        let (ids, path) =
            (|| vec![Alphabet::ids()], |it: &[Label]| Term::path(it.into(), Boolean::one()));
        let domain = minimize(&domain, limits)?;
        let matches_empty =
            domain.initial_states().iter().any(|it| !domain.final_weight(it.0).is_zero());
        let domain = match matches_empty {
            true => difference(&domain, &path(&[]).build(ids(), limits)?, limits)?,
            false => domain,
        };
        let [left, right, strings] = [left, right, strings].map(|it| minimize(&it, limits));
        let (strings, [left, right]) = (strings?, [left?, right?].map(Term::machine));
        let (filler, strings) = (filler(&strings, limits)?, Term::machine(strings));
        let [first, last] = BOUNDS.map(|bound| path(&[bound]));
        let optional = |parts: [&Term<Boolean>; 2]| {
            Term::union(vec![path(&[]), Term::concat(parts.map(Term::clone).into())])
        };
        let after = Term::concat(vec![right, optional([&filler, &last])]);
        let languages = [
            Term::concat(vec![first.clone(), strings, last]),
            Term::concat(vec![optional([&first, &filler]), left]),
            after.clone(),
            Term::concat(vec![Term::machine(domain), after]),
        ];
        let keys = [1, 2, 3, 4].map(Label::new);
        let keyed =
            keys.iter().zip(languages).map(|(&key, it)| Term::concat(vec![path(&[key]), it]));
        let acceptor = minimize(&Term::union(keyed.collect()).build(ids(), limits)?, limits)?;
        let start = acceptor.initial_states().first().map_or(DEAD, |it| it.0.number());
        let [whole, before, after, at_match] = keys.map(|key| follow(&acceptor, start, key));
        Ok(Self { acceptor, whole, before, after, at_match, matches_empty })
    }

    #[inline]
    pub fn follow(&self, state: u32, letter: Label) -> u32 {
        if letter.is_epsilon() { state } else { follow(&self.acceptor, state, letter) }
    }

    pub fn accepts(&self, state: u32) -> bool {
        !self.acceptor.final_weight(StateId::new(state)).is_zero()
    }

    /// Those that a state can read.
    pub fn letters(&self, state: u32) -> &[Label] {
        &self.acceptor.arc_list().labels(0)[self.acceptor.arc_range(StateId::new(state))]
    }
}

/// What may stand before a left context and after a right one. If the strings are the closure of some items, such as the
/// characters of UTF-8, it is whole items, so that no rule applies within one. Otherwise it is any of their letters.
#[inline]
fn filler(strings: &Wmta<Boolean>, limits: Limits) -> Result<Term<Boolean>> {
    let own = Term::machine(strings.clone());
    let starts = strings.initial_states().iter().map(|it| it.0);
    if strings.final_states().map(|it| it.0).eq(starts) {
        return Ok(own);
    }
    let closure = own.clone().repeat(1, None)?.build(vec![Alphabet::ids()], limits)?;
    if difference(&closure, strings, limits)?.initial_states().is_empty() {
        return own.repeat(0, Some(1));
    }
    let letters = strings.labels_on(0).iter().map(|&it| Term::path(vec![it], Boolean::one()));
    Term::union(letters.collect()).repeat(0, None)
}

/// The arcs of a minimal acceptor are in the order of their labels.
#[inline]
fn follow(acceptor: &Wmta<Boolean>, state: u32, letter: Label) -> u32 {
    let (arcs, range) = (acceptor.arc_list(), acceptor.arc_range(StateId::new(state)));
    let found = arcs.labels(0)[range.clone()].binary_search(&letter);
    found.map_or(DEAD, |at| arcs.targets()[range.start + at].number())
}
