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

mod pattern;
mod text;

use wmta_core::internal::{TextOptions, Tokenizer, excerpt};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Automaton, Error, Limits, Note, Result, Tokens, Tuple, Wmta};

pub use crate::operators::Search;
pub use crate::operators::engine::LazyJoin;
pub use crate::planner::Searched;
pub use pattern::Pattern;
pub(crate) use text::notes_on_text;

use crate::auto_intersect::{Bounds, Verdict};
use crate::compose::Composer;
use crate::compose::product::SpecialSymbols;
use crate::operators::{Goal, Tuples};
use crate::planner::{PreparedQuery, Purpose};
use crate::query::{FixedName, Operand, Query};
use crate::scores::Scores;
use crate::search::Beam;
use crate::support::tracer::Tracer;
use crate::two_level::RuleSet;
use text::FixedString;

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

/// A join that has not been done yet: build it, search it without building it, or prepare it for many inputs.
///
/// [Flag diacritics](crate::flags) are obeyed in each operand, and [failure arcs](crate::failure) are followed.
#[derive(Clone)]
#[must_use]
pub struct Join<W: Commutative> {
    pub(crate) query: Query,
    pub(crate) operands: Vec<Operand<W>>,
    /// The operands before this one have no special symbols.
    first_special: usize,
    /// If special symbols are named: the operands without them, and a composer that has them.
    before_special: Option<(Vec<Operand<W>>, Composer)>,
    fixed: Vec<(usize, FixedString)>,
    max_delay: Option<usize>,
    pub(crate) goal: Goal,
    text_options: TextOptions,
}

type Change<'a, W, V> = dyn Fn(&Operand<W>, &SpecialSymbols) -> Result<Operand<V>> + 'a;

/// The best tuples, and the alphabets of their tapes.
type Spelt<W> = (Vec<Tuple<W>>, Vec<Alphabet>);

impl<W: Commutative> Join<W> {
    /// The join of these machines, in the order of the pattern's lists.
    ///
    /// # Errors
    /// Unless the pattern has a list for each machine, and a name for each tape.
    pub fn new(pattern: &Pattern, operands: &[&Wmta<W>]) -> Result<Self> {
        let tapes: Vec<usize> = operands.iter().map(|machine| machine.tapes()).collect();
        pattern.check(&tapes, &|operand| format!("operand {}", operand + 1))?;
        Self::of_query(pattern.query(), operands)
    }

    /// The [composition](crate::compose::compose) of one or more machines. One machine is its own.
    #[doc(hidden)]
    pub fn composition(operands: &[&Wmta<W>]) -> Result<Self> {
        let tapes = Vec::from_iter(operands.iter().map(|machine| machine.tapes()));
        Ok(Self { first_special: 1, ..Self::of_query(Query::composition(&tapes), operands)? })
    }

    pub(crate) fn of_query(query: Query, machines: &[&Wmta<W>]) -> Result<Self> {
        let operands =
            machines.iter().map(|&it| Operand::new(it.clone())).collect::<Result<_>>()?;
        let (first_special, before_special, fixed, max_delay, goal, text_options) =
            Default::default();
        Ok(Self {
            query,
            operands,
            first_special,
            before_special,
            fixed,
            max_delay,
            goal,
            text_options,
        })
    }

    /// Takes the [phi](Composer::phi), [rho](Composer::rho) and [sigma](Composer::sigma) of a composer
    /// as special symbols on the first tape of each operand.
    ///
    /// # Errors
    /// If a composition would refuse the symbols.
    pub fn special_symbols(mut self, composer: &Composer) -> Result<Self> {
        if composer.special == SpecialSymbols::default() {
            return Ok(self);
        }
        self.before_special = Some((self.given_operands().to_vec(), composer.clone()));
        for operand in &mut self.operands[self.first_special..] {
            *operand = operand.with_special_symbols(&composer.special, self.goal.limits)?;
        }
        for (name, string) in &mut self.fixed {
            if let FixedString::Text(_, own) = string {
                *own = text::tokenizer(*name, &self.query, &self.operands, own.options);
            }
        }
        Ok(self)
    }

    /// Makes an operand, counting from 0, the lazy [intersection](crate::two_level::Intersection) of rules. Until then
    /// their [feasible pairs](RuleSet::feasible) hold its place. Call this before any text is given.
    ///
    /// # Errors
    /// Unless there is such an operand, with as many tapes as the rules.
    pub fn under_rules(self, operand: usize, rules: &RuleSet) -> Result<Self> {
        self.with_operand(operand, Operand::of_rules(rules)?)
    }

    /// Makes an operand, counting from 0, a matrix of scores. Until then its [stand-in](Scores::stand_in) holds its place.
    /// Call this before any text is given.
    ///
    /// # Errors
    /// Unless there is such an operand, with one tape, and the semiring has costs.
    pub fn with_scores(self, operand: usize, scores: &Scores) -> Result<Self> {
        self.with_operand(operand, Operand::of_scores(scores)?)
    }

    fn with_operand(mut self, at: usize, operand: Operand<W>) -> Result<Self> {
        let own = self.operands.get(at);
        let own =
            own.ok_or_else(|| Error::Invalid(format!("the join has no operand {}", at + 1)))?;
        let [left, right] = [own, &operand].map(|it| it.machine.tapes());
        self.before_special.iter_mut().for_each(|(given, _)| given[at] = operand.clone());
        self.operands[at] = operand;
        if left == right { Ok(self) } else { Err(Error::UnequalTapes { left, right }) }
    }

    /// The operands as they were before any got special symbols.
    pub(crate) fn given_operands(&self) -> &[Operand<W>] {
        self.before_special.as_ref().map_or(&self.operands, |(given, _)| given)
    }

    /// The same join of other operands. `change` makes each from a given one, and knows the special symbols that it will have.
    pub(crate) fn with_operands<V: Commutative>(
        &self,
        change: &Change<'_, W, V>,
    ) -> Result<Join<V>> {
        let none = Composer::new();
        let composer = self.before_special.as_ref().map_or(&none, |(_, composer)| composer);
        let each = self.given_operands().iter().enumerate();
        let operands = each.map(|(at, it)| {
            change(it, if at < self.first_special { &none.special } else { &composer.special })
        });
        let Self { first_special, max_delay, goal, text_options, .. } = *self;
        let (query, operands, fixed) =
            (self.query.clone(), operands.collect::<Result<_>>()?, self.fixed.clone());
        Join {
            query,
            operands,
            first_special,
            before_special: None,
            fixed,
            max_delay,
            goal,
            text_options,
        }
        .special_symbols(composer)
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
        let mut tokenizer = self.tokenizer(pattern::position(&self.query.names, name)?);
        tokenizer.options.composes_unknown_letters = self.expect_another_text();
        self.fix(name, FixedString::Text(text.into(), tokenizer))
    }

    /// Lets the texts so far spell an unknown letter as any other will, and tells whether there are some.
    pub(crate) fn expect_another_text(&mut self) -> bool {
        let mut has_text = false;
        for (_, string) in &mut self.fixed {
            if let FixedString::Text(_, tokenizer) = string {
                tokenizer.options.composes_unknown_letters = true;
                has_text = true;
            }
        }
        has_text
    }

    fn fix(mut self, name: &str, string: FixedString) -> Result<Self> {
        let number = self.mark_fixed(name)?;
        self.fixed.push((number, string));
        Ok(self)
    }

    pub(crate) fn mark_fixed(&mut self, name: &str) -> Result<usize> {
        let number = pattern::position(&self.query.names, name)?;
        match std::mem::replace(&mut self.query.is_fixed[number], true) {
            true => {
                Err(Error::Invalid(format!("`{}` is given two strings; keep one", excerpt(name))))
            }
            false => Ok(number),
        }
    }

    /// What a person should know about the texts: of a symbol that their tapes lack, which makes the join
    /// empty, and of another way to cut them.
    pub fn notes(&self) -> Vec<Note> {
        let notes = |(name, string): &(usize, FixedString)| match string {
            FixedString::Text(text, tokenizer) => {
                notes_on_text(text, tokenizer, Some(&self.tape_called(*name)))
            }
            FixedString::Symbols(_) => Vec::new(),
        };
        self.fixed.iter().flat_map(notes).collect()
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
        Self { goal: Goal { limits, ..self.goal }, ..self }
    }

    /// On a cycle that no acyclic operand leads, cuts the paths on which one tape of a name runs more
    /// than this many symbols ahead of another.
    pub fn max_delay(self, max_delay: usize) -> Self {
        Self { max_delay: Some(max_delay), ..self }
    }

    /// Asks for an operator, in place of the one that the planner would choose.
    pub fn search(self, search: Search) -> Self {
        Self { goal: Goal { search, ..self.goal }, ..self }
    }

    /// Makes [`best`](Self::best) and [`best_paths`](Self::best_paths) inexact: a path is dropped
    /// once it costs more than this beyond the best that has read as many symbols of the fixed
    /// strings, or as many frames of a matrix. Without those, it is [`within_beam`](crate::search::within_beam).
    pub fn beam(mut self, beam: f64) -> Self {
        self.goal.beam.get_or_insert(Beam::WIDEST).width = beam;
        self
    }

    /// The same, by keeping only so many of the best states at each position.
    pub fn max_active(mut self, states: usize) -> Self {
        self.goal.beam.get_or_insert(Beam::WIDEST).max_active = states;
        self
    }

    /// Makes the [transducer](crate::transduce::Transducer) that is prepared from it rank paths, and not tuples.
    #[doc(hidden)]
    pub fn ranking_paths(self, ranks_paths: bool) -> Self {
        Self { goal: self.goal.best(1, ranks_paths), ..self }
    }

    /// Gives `show` the plan of each search in words, before it runs.
    pub fn show_plan(self, show: fn(&str)) -> Self {
        Self { goal: Goal { show_plan: Some(show), ..self.goal }, ..self }
    }

    /// Builds and trims the result. No intermediate machine is built.
    ///
    /// # Errors
    /// If names meet bare ids, a weight overflows, or the result outgrows its limits. Also if ⊕ is
    /// not idempotent and a path has an unknown symbol on dropped names alone.
    pub fn build(&self) -> Result<Verdict<W>> {
        self.traced(&mut Tracer::showing(self.goal.show_plan))
    }

    /// [`build`](Self::build) with its plan and its work shown.
    #[doc(hidden)]
    pub fn traced(&self, tracer: &mut Tracer<W>) -> Result<Verdict<W>> {
        let prepared = self.prepared(Purpose::AsGiven, tracer)?;
        let strings = prepared.strings(&self.symbols());
        let verdict = prepared.build(strings.as_ref(), W::one(), self.bounds(), tracer)?;
        Ok(Verdict { machine: verdict.machine.with_tokens(&self.kept_tokens(&[]))?, ..verdict })
    }

    /// The part of the result that a search within the [beam](Self::beam) and [`max_active`](Self::max_active) keeps, without
    /// the arcs whose best path costs more than the beam beyond the best of all. Without those, it is [`build`](Self::build).
    ///
    /// # Errors
    /// As for [`build`](Self::build), and if the weights are no probabilities or costs.
    pub fn lattice(&self) -> Result<Verdict<W>> {
        let Some(beam) = self.goal.beam else { return self.build() };
        let prepared = self.prepared(Purpose::AsGiven, &mut Tracer::off())?;
        let verdict =
            prepared.lattice(prepared.strings(&self.symbols()).as_ref(), self.goal, beam)?;
        Ok(Verdict { machine: verdict.machine.with_tokens(&self.kept_tokens(&[]))?, ..verdict })
    }

    /// The join as a machine that builds each state when it is asked for.
    ///
    /// # Errors
    /// If names meet bare ids, or the join is not sure to be exact.
    pub fn lazy(&self) -> Result<LazyJoin<W>> {
        let prepared = self.prepared(Purpose::AsGiven, &mut Tracer::off())?;
        if !prepared.is_sure_to_be_exact() {
            let problem =
                "a join with a cycle that no acyclic operand leads needs a verdict, so build it";
            return Err(Error::Invalid(problem.into()));
        }
        prepared.join.lazy(prepared.strings(&self.symbols()).as_ref(), self.goal.limits)
    }

    /// The `count` [best](crate::search::best) distinct tuples.
    ///
    /// # Errors
    /// As for [`build`](Self::build) and [`best`](crate::search::best); and [`Error::NotExact`] if the join needs
    /// a verdict, and is not proved exact.
    pub fn best(&self, count: usize) -> Result<Vec<Tuple<W>>> {
        Ok(self.search_best(count, false)?.exact()?.0)
    }

    /// What the `count` [best paths](crate::search::best_paths) read.
    ///
    /// # Errors
    /// As for [`best`](Self::best).
    pub fn best_paths(&self, count: usize) -> Result<Vec<Tuple<W>>> {
        Ok(self.search_best(count, true)?.exact()?.0)
    }

    /// The ⊕ of the weights of all tuples.
    ///
    /// # Errors
    /// As for [`best`](Self::best) and [`total`](crate::search::total).
    pub fn total(&self) -> Result<W> {
        self.search_total()?.exact()
    }

    #[doc(hidden)]
    pub fn search_best(&self, count: usize, ranks_paths: bool) -> Result<Searched<Spelt<W>>> {
        let (searched, alphabets) = self.searched(self.goal.best(count, ranks_paths))?;
        Ok(searched.map(|tuples| (tuples, self.kept_alphabets(alphabets, &[]))))
    }

    #[doc(hidden)]
    pub fn search_total(&self) -> Result<Searched<W>> {
        Ok(self.searched(self.goal.total())?.0.map(Goal::total_of))
    }

    fn searched(&self, goal: Goal) -> Result<(Searched<Tuples<W>>, Vec<Alphabet>)> {
        let purpose = if goal.beam.is_some() { Purpose::AsGiven } else { Purpose::OneSearch };
        let prepared = self.prepared(purpose, &mut Tracer::off())?;
        let strings = prepared.strings(&self.symbols());
        let searched = prepared.search(strings.as_ref(), goal)?;
        Ok((searched, prepared.join.layout.kept_alphabets(&strings.unwrap_or_default())))
    }

    pub(crate) fn prepared(
        &self,
        purpose: Purpose,
        tracer: &mut Tracer<W>,
    ) -> Result<PreparedQuery<W>> {
        let wider = self.with_all_words()?;
        let operands = wider.as_ref().unwrap_or(&self.operands);
        PreparedQuery::new(self.query.clone(), operands, (purpose, self.bounds()), tracer)
    }

    /// The operands, if a model among them must first learn some words.
    pub(crate) fn with_all_words(&self) -> Result<Option<Vec<Operand<W>>>> {
        match self.operands.iter().any(|it| it.unknown_word().is_some()) {
            true => self.query.with_all_words(&self.operands, &self.symbols(), self.goal.limits),
            false => Ok(None),
        }
    }

    /// The operands of a join that has no fixed name, as lazy machines.
    #[doc(hidden)]
    pub fn lazy_operands(&self) -> Result<Vec<Box<dyn Automaton<Weight = W> + Send>>> {
        let wider = self.with_all_words()?;
        Ok(wider
            .as_ref()
            .unwrap_or(&self.operands)
            .iter()
            .map(|it| it.start(self.goal.limits))
            .collect())
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds { max_delay: self.max_delay, limits: self.goal.limits }
    }

    pub(crate) fn tokenizer(&self, name: usize) -> Tokenizer {
        text::tokenizer(name, &self.query, &self.operands, self.text_options)
    }

    /// What a note calls the tapes of a name.
    pub(crate) fn tape_called(&self, name: usize) -> String {
        format!("a tape named {}", self.query.names[name])
    }

    pub(crate) fn symbols(&self) -> Vec<FixedName> {
        self.fixed.iter().map(|(name, string)| (*name, string.symbols())).collect()
    }

    /// The first few of a plan's alphabets, with the tokenizations of the result.
    pub(crate) fn kept_alphabets(
        &self,
        all: Vec<Alphabet>,
        inputs: &[(usize, Tokenizer)],
    ) -> Vec<Alphabet> {
        all.into_iter()
            .zip(self.kept_tokens(inputs))
            .map(|(it, tokens)| it.with_tokens(tokens))
            .collect()
    }

    /// The tokenization of each tape of the result, if these are cut too. One that the words of a text can
    /// reach holds words.
    pub(crate) fn kept_tokens(&self, inputs: &[(usize, Tokenizer)]) -> Vec<Option<Tokens>> {
        let texts =
            self.fixed.iter().filter_map(|(name, string)| Some((*name, string.tokenizer()?)));
        let texts = texts.chain(inputs.iter().map(|(name, tokenizer)| (*name, tokenizer)));
        let words =
            Vec::from_iter(texts.filter(|it| it.1.tokens() == Tokens::Words).map(|it| it.0));
        let tapes = self.query.named_tapes(&self.operands);
        let tokens = |&name: &usize| {
            let has_words = !words.is_empty()
                && tapes.reached_from(name).iter().any(|it| words.contains(&it.name));
            if has_words { Some(Tokens::Words) } else { tapes.tokens(name) }
        };
        self.query.kept.iter().map(tokens).collect()
    }
}

impl<W: Commutative> std::fmt::Debug for Join<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Join")
            .field("query", &self.query)
            .field("fixed", &self.fixed)
            .finish_non_exhaustive()
    }
}
