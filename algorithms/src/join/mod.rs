//! The n-way multi-tape join: the tuples that satisfy several relations at once.
//!
//! Composition, intersection, auto-intersection and transduction are all joins. A [`Pattern`] names
//! the tapes of each operand, and tapes of one name hold one string. A tuple of the result weighs
//! the ⊕, over the strings of the dropped names, of the ⊗ of its operands' weights.
//!
//! | The operands and their shared names, less the fixed ones, form | The result is |
//! |---|---|
//! | no cycle | exact |
//! | cycles whose names all belong to an acyclic operand | exact |
//! | other cycles | perhaps not rational, so its [`Verdict`] tells |
//!
//! An acyclic operand counts only if it has no unknown symbol on a shared tape.
//!
//! # Examples
//! ```
//! use wmta_algorithms::join::Join;
//! use wmta_core::{Limits, semiring::Tropical};
//! use wmta_grammar::expression::compile;
//!
//! // The string that is fewest edits from three others.
//! let edits = compile::<Tropical>("[? | [?:? | ?:0 | 0:?]::1]*", Limits::default())?;
//! let median = Join::new(&"m x, m y, m z -> m".parse()?, &[&edits; 3])?
//!     .given_text("x", "color")?
//!     .given_text("y", "couleur")?
//!     .given_text("z", "kolour")?;
//! assert_eq!(median.best(1)?[0].to_string(), "⟨colour⟩ 4");
//! # Ok::<(), wmta_core::Error>(())
//! ```

mod deferred;
mod describe;
mod engine;
mod facts;
pub(crate) mod grid;
mod method;
mod pattern;
mod plan;
mod prepared;
mod rows;
mod searching;
mod text;

use wmta_core::internal::{TextOptions, excerpt};
use wmta_core::semiring::Commutative;
use wmta_core::{
    Alphabet, Automaton, Error, Limits, Note, Result, Tokens, Truncation, Tuple, Wmta,
};

pub use engine::LazyJoin;
pub(crate) use engine::Strings;
pub(crate) use method::{Chosen, compacted};
pub use pattern::Pattern;
pub(crate) use plan::Query;
pub(crate) use prepared::Prepared;
pub(crate) use searching::{Given, Goal};

use crate::auto_intersect::{Bounds, Verdict};
use crate::compose::{Cache, Composer, Work};
use crate::search::{self, Distinct};
use crate::support::tracer::Tracer;
use method::Method;
use text::FixedString;

/// Each fixed name, with its symbols unless it has a text that its tapes cannot read.
pub(crate) type Fixed = [(usize, Option<Vec<String>>)];

/// Joins machines by a [`Pattern`], and trims the result. [`Join`] has the options.
///
/// # Errors
/// If the pattern has a mistake or does not fit the machines, and as for [`Join::build`].
///
/// # Examples
/// ```
/// use wmta_algorithms::{join::join, search::tuples};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let list = |rows: &[[&str; 2]]| Wmta::from_tuples(2, rows.iter().map(|row| Tuple::from_chars(row, Natural::new(1))));
/// let en_fr = list(&[["cat", "chat"], ["chat", "chat"]])?;
/// let fr_de = list(&[["chat", "Katze"], ["chat", "Chat"]])?;
/// let en_de = list(&[["cat", "Katze"]])?;
/// let triples = join("en fr, fr de, en de", &[&en_fr, &fr_de, &en_de])?.exact()?;
/// assert_eq!(tuples(&triples, Limits::default())?[0].to_string(), "⟨cat, chat, Katze⟩ 1");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn join<W: Commutative>(pattern: &str, operands: &[&Wmta<W>]) -> Result<Verdict<W>> {
    Join::new(&pattern.parse()?, operands)?.build()
}

/// How the best tuples and the total of a join with fixed strings are found. None changes a weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// [`BestFirst`](Self::BestFirst) while that costs a fraction of a sweep, and then the sweep.
    #[default]
    Auto,
    /// Visits only the states that paths reach, and where ⊕ picks, only those that could lie on a best one.
    BestFirst,
    /// Fills the whole grid of states and positions, as a dynamic program does, if the limits allow it.
    Sweep,
}

/// A join that has not been done yet: build it, or search it without building it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Join<W: Commutative> {
    pattern: Pattern,
    machines: Vec<Wmta<W>>,
    fixed: Vec<(usize, FixedString)>,
    bounds: Bounds,
    search: Search,
    beam: Option<f64>,
    text_options: TextOptions,
}

/// The answer of a search, and how it went.
#[doc(hidden)]
pub struct Searched<T> {
    pub answer: T,
    pub work: Work,
    /// If the answer is about only a part of the join.
    pub truncation: Option<Truncation>,
}

/// The best tuples, and the alphabets of their tapes.
type Spelt<W> = (Vec<Tuple<W>>, Vec<Alphabet>);

impl<T> Searched<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Searched<U> {
        Searched { answer: change(self.answer), work: self.work, truncation: self.truncation }
    }

    fn exact(self) -> Result<T> {
        self.truncation.map_or(Ok(self.answer), |cut| Err(Error::NotExact(Box::new(cut))))
    }
}

impl<W: Commutative> Join<W> {
    /// The join of these machines, in the order of the pattern's lists.
    ///
    /// # Errors
    /// Unless the pattern has a list for each machine, and a name for each tape.
    pub fn new(pattern: &Pattern, operands: &[&Wmta<W>]) -> Result<Self> {
        let tapes: Vec<usize> = operands.iter().map(|machine| machine.tapes()).collect();
        pattern.check(&tapes, &|operand| format!("operand {}", operand + 1))?;
        Ok(Self {
            pattern: pattern.clone(),
            machines: operands.iter().copied().cloned().collect(),
            fixed: Vec::new(),
            bounds: Bounds::default(),
            search: Search::default(),
            beam: None,
            text_options: TextOptions::default(),
        })
    }

    /// Fixes a name to the string of these symbols.
    ///
    /// # Errors
    /// If the pattern lacks the name, or it is fixed already.
    pub fn given(self, name: &str, symbols: impl IntoIterator<Item: Into<String>>) -> Result<Self> {
        self.fix(name, FixedString::Symbols(symbols.into_iter().map(Into::into).collect()))
    }

    /// Fixes a name to a text. It is cut as [`Transducer::apply_text`](crate::transduce::Transducer::apply_text)
    /// cuts one, by the symbols of the name's tapes and of those to which open operands can copy it.
    ///
    /// # Errors
    /// As for [`given`](Self::given). A text that its tapes cannot read makes the join empty.
    pub fn given_text(mut self, name: &str, text: &str) -> Result<Self> {
        let (number, mut options) = (self.pattern.position(name)?, self.text_options);
        for (_, earlier) in &mut self.fixed {
            if let FixedString::Text(_, tokenizer) = earlier {
                tokenizer.options.composes_unknown_letters = true;
                options.composes_unknown_letters = true;
            }
        }
        let string = FixedString::of_text(text, number, (&self.query(), &self.machines), options);
        self.fix(name, string)
    }

    fn fix(mut self, name: &str, string: FixedString) -> Result<Self> {
        let number = self.pattern.position(name)?;
        if self.fixed.iter().any(|&(other, _)| other == number) {
            return Err(Error::Invalid(format!(
                "`{}` is given two strings; keep one",
                excerpt(name)
            )));
        }
        self.fixed.push((number, string));
        Ok(self)
    }

    /// What a person should know about the texts: of a symbol that their tapes lack, which makes the join
    /// empty, and of another way to cut them.
    pub fn notes(&self) -> Vec<Note> {
        self.fixed.iter().flat_map(|(name, it)| it.notes(&self.pattern.names[*name])).collect()
    }

    /// Whether the accents of a later text find the same symbol composed or not, as they do by default.
    pub fn normalize(self, normalizes: bool) -> Self {
        Self { text_options: TextOptions { normalizes, ..self.text_options }, ..self }
    }

    /// How a later text is cut, or with `None` as its tapes say.
    pub fn tokens(self, tokens: Option<Tokens>) -> Self {
        Self { text_options: TextOptions { tokens, ..self.text_options }, ..self }
    }

    /// Bounds each construction and each search.
    pub fn limits(self, limits: Limits) -> Self {
        Self { bounds: self.bounds.limits(limits), ..self }
    }

    /// On a cycle that no acyclic operand leads, cuts the paths on which one tape of a name runs more
    /// than this many symbols ahead of another.
    pub fn max_delay(self, max_delay: usize) -> Self {
        Self { bounds: self.bounds.max_delay(max_delay), ..self }
    }

    /// Chooses how the strings of fixed names are searched.
    pub fn search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Makes [`best`](Self::best) and [`best_paths`](Self::best_paths) inexact: a path is dropped
    /// once it costs more than this beyond the best that has read as many symbols of the fixed
    /// strings. Without those, it is [`within_beam`](search::within_beam).
    pub fn beam(self, beam: f64) -> Self {
        Self { beam: Some(beam), ..self }
    }

    /// Builds and trims the result. No intermediate machine is built.
    ///
    /// # Errors
    /// If names meet bare ids, a weight overflows, or the result outgrows its limits. Also if ⊕ is
    /// not idempotent and a path has an unknown symbol on dropped names alone.
    pub fn build(&self) -> Result<Verdict<W>> {
        self.traced(&mut Tracer::off())
    }

    /// [`build`](Self::build) with its plan and its work shown.
    #[doc(hidden)]
    pub fn traced(&self, tracer: &mut Tracer<W>) -> Result<Verdict<W>> {
        let chosen = Chosen::new(self.query(), &self.machines, self.bounds, tracer)?;
        let verdict = chosen.verdict(&self.symbols(), self.bounds, tracer)?;
        Ok(Verdict { machine: verdict.machine.with_tokens(&self.kept_tokens())?, ..verdict })
    }

    /// The join as a machine that builds each state when it is asked for.
    ///
    /// # Errors
    /// If names meet bare ids, or the join is not sure to be exact.
    pub fn lazy(&self) -> Result<LazyJoin<W>> {
        let prepared = Chosen::general(self.query(), &self.machines)?.ok_or_else(|| {
            Error::Invalid(
                "a join with a cycle that no acyclic operand leads needs a verdict, so build it"
                    .into(),
            )
        })?;
        prepared.lazy(prepared.layout().strings(&self.symbols()).as_ref(), self.bounds.limits)
    }

    /// The `count` [best](search::best) distinct tuples.
    ///
    /// # Errors
    /// As for [`build`](Self::build) and [`search::best`]; and [`Error::NotExact`] if the join needs
    /// a verdict, and is not proved exact.
    pub fn best(&self, count: usize) -> Result<Vec<Tuple<W>>> {
        Ok(self.search_best(count, false)?.exact()?.0)
    }

    /// What the `count` [best paths](search::best_paths) read.
    ///
    /// # Errors
    /// As for [`best`](Self::best).
    pub fn best_paths(&self, count: usize) -> Result<Vec<Tuple<W>>> {
        Ok(self.search_best(count, true)?.exact()?.0)
    }

    /// The ⊕ of the weights of all tuples.
    ///
    /// # Errors
    /// As for [`best`](Self::best) and [`search::total`].
    pub fn total(&self) -> Result<W> {
        self.search_total()?.exact()
    }

    #[doc(hidden)]
    pub fn search_best(&self, count: usize, ranks_paths: bool) -> Result<Searched<Spelt<W>>> {
        let goal = self.goal(count, if ranks_paths { Distinct::Paths } else { Distinct::Tuples });
        let searched =
            self.searched(goal, &|given| Ok((given.best()?.0, given.alphabets())), &|machine| {
                Ok((goal.best_of(machine)?, machine.alphabets().into()))
            })?;
        Ok(searched.map(|(tuples, alphabets): Spelt<W>| {
            let alphabets = alphabets.into_iter().zip(self.kept_tokens());
            (tuples, alphabets.map(|(alphabet, tokens)| alphabet.with_tokens(tokens)).collect())
        }))
    }

    #[doc(hidden)]
    pub fn search_total(&self) -> Result<Searched<W>> {
        let total =
            |machine: &dyn Automaton<Weight = W>| search::total_within(machine, self.bounds.limits);
        self.searched(self.goal(1, Distinct::Tuples), &|given| given.total(), &total)
    }

    fn goal(&self, count: usize, distinct: Distinct) -> Goal {
        let Self { beam, search, .. } = *self;
        Goal { count, distinct, looks_further: false, beam, search, limits: self.bounds.limits }
    }

    fn searched<T>(
        &self,
        goal: Goal,
        in_engine: &dyn Fn(&Given<'_, W>) -> Result<T>,
        in_machine: &dyn Fn(&dyn Automaton<Weight = W>) -> Result<T>,
    ) -> Result<Searched<T>> {
        let tracer = &mut Tracer::off();
        let chosen = Chosen::new(self.query(), &self.machines, self.bounds, tracer)?;
        let (answer, work, truncation) = match &chosen.method {
            Method::Chain(order) => {
                let composer = Composer::new().cache(Cache::Nothing).limits(goal.limits);
                let lazy = chosen.product(order).lazy(&composer)?;
                (in_machine(&lazy)?, lazy.work(), None)
            }
            Method::Engine(prepared)
                if let Some(strings) = prepared.layout().strings(&self.symbols()) =>
            {
                let given = Given::new(prepared, &strings, goal);
                (in_engine(&given)?, given.work(), None)
            }
            _ => {
                let Verdict { machine, truncation, states_built } =
                    chosen.verdict(&self.symbols(), self.bounds, tracer)?;
                let work = Work {
                    states: states_built,
                    arcs: machine.arc_count() as u64,
                    ..Work::default()
                };
                match (in_machine(&machine), truncation) {
                    (Err(_), Some(cut)) => return Err(Error::NotExact(Box::new(cut))),
                    (answer, truncation) => (answer?, work, truncation),
                }
            }
        };
        Ok(Searched { answer, work, truncation })
    }

    fn symbols(&self) -> Vec<(usize, Option<Vec<String>>)> {
        self.fixed.iter().map(|(name, string)| (*name, string.symbols().ok())).collect()
    }

    /// The tokenization of each tape of the result. One that the words of a text can reach holds words.
    fn kept_tokens(&self) -> Vec<Option<Tokens>> {
        let tapes = self.query().named_tapes(&self.machines);
        let tokens = |&name: &usize| {
            let mut words = self.fixed.iter().filter(|(_, string)| string.is_cut_into_words());
            let has_words =
                words.any(|(fixed, _)| tapes.reached_from(name).iter().any(|it| it.name == *fixed));
            if has_words { Some(Tokens::Words) } else { tapes.tokens(name) }
        };
        self.pattern.kept.iter().map(tokens).collect()
    }

    fn query(&self) -> Query {
        let Pattern { names, operands, kept, .. } = self.pattern.clone();
        let is_fixed = (0..names.len()).map(|name| self.fixed.iter().any(|given| given.0 == name));
        Query { is_fixed: is_fixed.collect(), names, operands, kept }
    }
}
