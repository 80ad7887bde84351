//! Two-level rules: acceptors of symbol pairs that must all hold at once (Koskenniemi 1983).
//!
//! A rule reads a string of *feasible pairs*, each of a lexical and a surface symbol, with an edge at both
//! ends. On k tapes it reads tuples in place of pairs (Kiraz 2000). Rules intersect as acceptors do, so always
//! exactly. Their whole intersection is often too large to build, and a lexicon needs little of it, so
//! it is [lazy](Intersection).
//!
//! # Examples
//! ```
//! use wmta_algorithms::{search::tuples, two_level::compose_intersect};
//! use wmta_core::{Limits, semiring::Tropical};
//! use wmta_grammar::{Options, expression::compile, twolc};
//!
//! let source = r#"Alphabet a n p ; Rules "place" n:m <=> _ p ;"#;
//! let (rules, _notes) = twolc::compile(source, &Options::new())?;
//! let lexicon = compile::<Tropical>("{anpa}", Limits::default())?;
//! let forms = compose_intersect(&lexicon, &rules, false, Limits::default())?;
//! assert_eq!(tuples(&forms, Limits::default())?[0].to_string(), "⟨anpa, ampa⟩ 0");
//! assert_eq!(rules.test("a n p a")?.rejections[0].rule, "place");
//! # Ok::<(), wmta_core::Error>(())
//! ```

#[allow(missing_docs, reason = "it is shared with the compiler of rules alone")]
mod letters;
mod moves;
mod operand;
mod pair_test;
mod product;
mod states;

use std::fmt;
use std::sync::Arc;

use wmta_core::internal::{Assembler, Budget, Flag};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, Result, StateId, Wmta};

#[doc(hidden)]
pub use letters::{Classes, EDGE, Letters};
pub use operand::Intersection;
pub use pair_test::{PairTest, Rejection};
pub use product::compose_intersect;
#[doc(hidden)]
pub use product::compose_intersect_counting;
use states::Node;

/// The state of a rule that has rejected the string so far, whatever follows.
#[doc(hidden)]
pub const REJECTED: u32 = u32::MAX;

/// A deterministic acceptor of letters, whose initial state is 0.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Acceptor {
    pub classes: Classes,
    /// The target of each state for each class, row by row.
    pub targets: Vec<u32>,
    pub finals: Vec<bool>,
}

impl Acceptor {
    #[inline]
    pub fn next(&self, state: u32, letter: usize) -> u32 {
        match state {
            REJECTED => REJECTED,
            _ => self.targets[state as usize * self.classes.count() + self.classes.of(letter)],
        }
    }

    #[inline]
    pub fn is_final(&self, state: u32) -> bool {
        state != REJECTED && self.finals[state as usize]
    }
}

/// An acceptor under the name of the rule that it stands for. A rule may have several.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub acceptor: Acceptor,
}

/// Compiled rules, with the pairs that they call feasible. A clone costs nothing.
#[derive(Clone)]
pub struct RuleSet {
    letters: Arc<Letters>,
    rules: Arc<[Rule]>,
    tree: Arc<[Node]>,
    /// How many of the acceptors may reject a string that is accepted all the same.
    tolerance: u32,
}

impl RuleSet {
    #[doc(hidden)]
    pub fn new(letters: Arc<Letters>, rules: Vec<Rule>) -> Self {
        let tree = Node::tree(&rules, letters.count()).into();
        Self { letters, rules: rules.into(), tree, tolerance: 0 }
    }

    /// The number of tapes, of which the last is the surface.
    pub fn tapes(&self) -> usize {
        self.letters.tapes()
    }

    /// What the tapes are called, or nothing.
    pub fn tape_names(&self) -> &[String] {
        self.letters.tape_names()
    }

    /// The symbols of the feasible pairs. It is open if any other symbol stands for itself.
    pub fn alphabet(&self) -> &Alphabet {
        self.letters.alphabet()
    }

    #[doc(hidden)]
    pub fn letters(&self) -> &Arc<Letters> {
        &self.letters
    }

    #[doc(hidden)]
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The flag diacritics that a rule looks at, or that a pair rewrites. Any other could as well be erased beforehand.
    pub fn seen_flags(&self) -> impl Iterator<Item = &str> {
        let is_ignored = |letter: usize| {
            let loops = |it: &Acceptor| {
                (0..it.finals.len() as u32).all(|state| it.next(state, letter) == state)
            };
            let labels = self.letters.labels(letter);
            labels.iter().all(|it| it.is_epsilon() || *it == labels[0])
                && self.rules.iter().all(|rule| loops(&rule.acceptor))
        };
        let symbols = self.alphabet().table().into_iter().flat_map(|table| table.iter());
        let is_seen = move |&(label, name): &(Label, &str)| {
            Flag::parse(name).is_some()
                && !matches!(self.letters.with(0, label), &[only] if is_ignored(only))
        };
        symbols.filter(is_seen).map(|(_, name)| name)
    }

    /// The set that also accepts what at most so many acceptors reject, for explaining a failure.
    #[doc(hidden)]
    #[must_use]
    pub fn tolerating(&self, tolerance: u32) -> Self {
        Self { tolerance, ..self.clone() }
    }

    /// The machine of all strings of feasible pairs, which has one state. It stands in for the rules in a
    /// [`Join`](crate::join::Join::under_rules).
    ///
    /// # Errors
    /// None, unless a [monitor](wmta_core::Monitor) cancels.
    pub fn feasible<W: Semiring>(&self) -> Result<Wmta<W>> {
        let (letters, only) = (&*self.letters, StateId::new(0));
        let mut result = Assembler::new(letters.alphabets(), Budget::unlimited())?;
        for &letter in letters.of_operand() {
            result.arcs().push(only, W::one(), |tape| letters.label(letter, tape));
        }
        result.add_initial(only, W::one());
        result.end_state(W::one())?;
        result.finish()
    }
}

impl fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = Vec::from_iter(self.rules.iter().map(|rule| &rule.name));
        names.dedup();
        f.debug_struct("RuleSet").field("tapes", &self.tapes()).field("rules", &names).finish()
    }
}
