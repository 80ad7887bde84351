//! A machine of any built-in semiring.

mod files;
mod listing;
mod methods;
mod summary;

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use wmta_algorithms::construction::share_symbols;
use wmta_algorithms::failure::spell_out;
use wmta_algorithms::flags::eliminate_flags;
use wmta_algorithms::random;
use wmta_algorithms::scores::Scores;
use wmta_algorithms::search::store;
use wmta_algorithms::two_level::RuleSet;
use wmta_core::formats::{AnyWmta, SemiringName};
use wmta_core::internal::{CodeUnit, Tape, Tokenizer, check_tape, excerpt};
use wmta_core::semiring::{Boolean, Log, Natural, One, Real, Semiring, Tropical};
use wmta_core::{Alphabet, Error, IndexUsage, Limits, Result, Tokens, Tuple, Wmta, for_semiring};

pub(crate) use files::{compiled, save};
pub use summary::Summary;

use crate::context::Context;
use crate::weight::{BuiltIn, Weight};

/// A weighted multi-tape automaton in a built-in semiring that is chosen at run time.
///
/// It never changes, and a clone costs nothing. Each [`Operation`](crate::Operation) is a method.
///
/// # Examples
/// ```
/// use wmta_core::formats::SemiringName;
/// use wmta_runtime::{Context, Machine, Weight};
///
/// let context = &mut Context::new();
/// let semiring: SemiringName = "natural".parse()?;
/// let word = Machine::compile("{banana}", semiring, context)?;
/// let has_an_a = Machine::compile("$a", semiring, context)?;
/// let found = word.compose(&[&has_an_a], Default::default(), context)?;
/// assert_eq!(found.total(context)?, Weight::Natural(3));
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Machine {
    semiring: SemiringName,
    typed: Arc<dyn Typed>,
    name: Option<Arc<str>>,
    /// Whether it is as it was read from a file that held its weights as `f32`.
    pub(crate) has_single_precision: bool,
    /// Only within an operation on [operands](crate::Operand): the rules whose feasible pairs it has.
    rules: Option<RuleSet>,
    /// Only there too: the scores whose stand-in it is.
    scores: Option<Scores>,
}

/// What a `Wmta` of any semiring can tell.
trait Typed: Any + fmt::Debug + fmt::Display + Send + Sync {
    fn alphabets(&self) -> &[Alphabet];
    fn size(&self) -> [usize; 2];
    fn tape_names(&self) -> &[String];
    fn tape(&self, tape: usize) -> Arc<dyn Tape>;
    fn has_flags(&self) -> bool;
    fn has_failure_arcs(&self) -> bool;
    fn summary(&self) -> Summary;
    fn rows(&self) -> Vec<(String, String)>;
    fn index_usage(&self) -> IndexUsage;
    fn without_indexes(&self) -> Machine;
}

impl<W: BuiltIn> Typed for Wmta<W> {
    fn alphabets(&self) -> &[Alphabet] {
        self.alphabets()
    }
    fn size(&self) -> [usize; 2] {
        [self.state_count(), self.arc_count()]
    }
    fn tape_names(&self) -> &[String] {
        self.tape_names()
    }
    fn tape(&self, tape: usize) -> Arc<dyn Tape> {
        self.tape(tape)
    }
    fn has_flags(&self) -> bool {
        self.has_flags()
    }
    fn has_failure_arcs(&self) -> bool {
        self.has_failure_arcs()
    }
    fn summary(&self) -> Summary {
        Summary::of(self)
    }
    fn rows(&self) -> Vec<(String, String)> {
        summary::rows(self)
    }
    fn index_usage(&self) -> IndexUsage {
        self.index_usage()
    }
    fn without_indexes(&self) -> Machine {
        Machine::new(self.without_indexes())
    }
}

impl Machine {
    pub(crate) fn new<W: BuiltIn>(machine: Wmta<W>) -> Self {
        Self {
            semiring: W::SEMIRING,
            typed: Arc::new(machine),
            name: None,
            has_single_precision: false,
            rules: None,
            scores: None,
        }
    }

    pub(crate) fn standing_for(rules: &RuleSet, semiring: SemiringName) -> Result<Self> {
        let feasible = for_semiring!(semiring, W => Self::new(rules.feasible::<W>()?));
        Ok(Self { rules: Some(rules.clone()), ..feasible })
    }

    pub(crate) fn standing_for_scores(scores: &Scores, semiring: SemiringName) -> Result<Self> {
        let loops = for_semiring!(semiring, W => Self::new(scores.stand_in::<W>()?));
        Ok(Self { scores: Some(scores.clone()), ..loops })
    }

    pub(crate) fn scores(&self) -> Option<&Scores> {
        self.scores.as_ref()
    }

    pub(crate) fn rules(&self) -> Option<&RuleSet> {
        self.rules.as_ref()
    }

    /// The machine with a chain of arcs for each tuple. The weights of equal tuples add up.
    ///
    /// # Errors
    /// If a tuple has another number of tapes, unknown symbols, or a weight of another semiring.
    pub fn from_tuples(
        tapes: usize,
        semiring: SemiringName,
        tuples: &[Tuple<Weight>],
    ) -> Result<Self> {
        if let Some(other) =
            tuples.iter().map(|tuple| tuple.weight().semiring()).find(|&other| other != semiring)
        {
            return Err(Error::UnequalSemirings {
                expected: semiring.as_str(),
                found: other.as_str(),
            });
        }
        for_semiring!(semiring, W => {
            let typed = tuples.iter().map(|tuple| tuple.clone().with_weight(W::converted(tuple.weight())));
            Wmta::from_tuples(tapes, typed).map(Self::new)
        })
    }

    /// The acceptor of a text, which is cut into symbols as on some tapes of machines. It has the semiring of the first.
    ///
    /// # Errors
    /// If a tape does not exist, or has bare ids and the text is none.
    pub fn of_text(text: &str, beside: &[(&Self, usize)]) -> Result<Self> {
        beside.iter().try_for_each(|&(machine, tape)| check_tape(tape, machine.tapes()))?;
        let tapes = Vec::from_iter(beside.iter().map(|&(machine, tape)| machine.tape(tape)));
        let tokenizer = Tokenizer::beside(&tapes);
        let has_ids = tapes.iter().any(|tape| tape.alphabet().table().is_none());
        let mut alphabet = if has_ids { Alphabet::ids() } else { Alphabet::default() };
        let names = tokenizer.symbols(text).map_err(|_| {
            Error::Invalid(format!("`{}` is no string of these tapes", excerpt(text)))
        })?;
        let labels = names.iter().map(|name| alphabet.intern(name)).collect::<Result<Vec<_>>>()?;
        let alphabet = alphabet.with_tokens(tokenizer.tokens());
        let semiring = beside.first().map_or(SemiringName::default(), |it| it.0.semiring);
        for_semiring!(semiring, W => Wmta::from_labels(&alphabet, &labels, W::one()).map(Self::new))
    }

    /// A [random machine](random::machine).
    ///
    /// # Errors
    /// If no machine fits the options, or it would outgrow the limits.
    pub fn random(
        options: random::Options,
        semiring: SemiringName,
        seed: u64,
        context: &Context,
    ) -> Result<Self> {
        for_semiring!(semiring, W => random::machine::<W>(options, seed, context.limits).map(Self::new))
    }

    /// Machines of one semiring, with [one symbol table](share_symbols), as OpenFst's tools need them.
    #[doc(hidden)]
    pub fn with_shared_symbols(machines: &[&Self], context: &Context) -> Result<Vec<Self>> {
        let Some(first) = machines.first() else { return Ok(Vec::new()) };
        for_semiring!(first.semiring, W => {
            let typed: Vec<&Wmta<W>> = machines.iter().map(|it| it.typed()).collect::<Result<_>>()?;
            Ok(share_symbols(&typed, context.limits)?.into_iter().map(Self::new).collect())
        })
    }

    /// The same machine under a name, such as its file's, by which notes and errors call it.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The machine with its type, for its states and arcs and for the generic algorithms. Those take
    /// flag diacritics for symbols, so [eliminate](Self::eliminate_flags) any first.
    ///
    /// # Errors
    /// If it is in another semiring, or `W` is an `f32` one.
    pub fn typed<W: Semiring>(&self) -> Result<&Wmta<W>> {
        let found = self.semiring.as_str();
        (&*self.typed as &dyn Any).downcast_ref().ok_or_else(|| match found == W::NAME {
            true => Error::Invalid(format!(
                "this {found} machine has f64 weights; map_weights makes others"
            )),
            false => Error::UnequalSemirings { expected: W::NAME, found },
        })
    }

    /// Its semiring.
    pub fn semiring(&self) -> SemiringName {
        self.semiring
    }

    /// The number of tapes.
    pub fn tapes(&self) -> usize {
        self.alphabets().len()
    }

    /// The alphabet of each tape.
    pub fn alphabets(&self) -> &[Alphabet] {
        self.typed.alphabets()
    }

    /// What its tapes are called, or nothing.
    pub fn tape_names(&self) -> &[String] {
        self.typed.tape_names()
    }

    pub(crate) fn tape(&self, tape: usize) -> Arc<dyn Tape> {
        self.typed.tape(tape)
    }

    /// Another machine of its semiring under its name.
    pub(crate) fn replaced_by<W: BuiltIn>(&self, machine: Wmta<W>) -> Self {
        Self { typed: Arc::new(machine), ..self.clone() }
    }

    /// The machine that records these tokenizations, one for all tapes or one for each. A tape that is to
    /// hold bytes is spelt out in them.
    pub(crate) fn tokenized(&self, tokens: &[Tokens], limits: Limits) -> Result<Self> {
        let (mut machine, mut tokens) =
            (self.clone(), Tokens::for_each(tokens, self.tapes(), "tapes")?);
        for (tape, (new, own)) in tokens.iter_mut().zip(self.alphabets()).enumerate() {
            match *new {
                None => *new = own.tokens(),
                Some(Tokens::Bytes) => machine = machine.spelt_out(tape, CodeUnit::Byte, limits)?,
                Some(_) if own.table().is_none() || self.has_partial_characters(tape) => {
                    let problem =
                        format!("tape {} has ids or bytes, and no names of symbols", tape + 1);
                    return Err(Error::Invalid(problem));
                }
                Some(_) => {}
            }
        }
        for_semiring!(self.semiring, W => Ok(self.replaced_by(machine.typed::<W>()?.clone().with_tokens(&tokens)?)))
    }

    /// Whether an arc has a [flag diacritic](wmta_algorithms::flags). Every operation obeys them.
    pub fn has_flags(&self) -> bool {
        self.typed.has_flags()
    }

    /// Whether it has [failure arcs](wmta_algorithms::failure), as an n-gram model does. Every operation follows them.
    pub fn has_failure_arcs(&self) -> bool {
        self.typed.has_failure_arcs()
    }

    /// The machine that means the same and has no failure arcs.
    pub(crate) fn without_failure_arcs(&self, limits: Limits) -> Result<Self> {
        let plain = for_semiring!(self.semiring, W => spell_out(self.typed::<W>()?, limits).map(|it| self.replaced_by(it)));
        plain.map_err(|error| error.about(self.name().unwrap_or("an operand")))
    }

    /// The machine that means the same and has neither flag diacritics nor failure arcs, and is no stand-in for scores.
    pub(crate) fn plain(&self, limits: Limits) -> Result<Self> {
        if let Some(scores) = &self.scores {
            let stored = for_semiring!(self.semiring, W => self.replaced_by(store(&scores.machine::<W>()?, limits)?));
            return Ok(Self { scores: None, ..stored });
        } else if self.has_failure_arcs() {
            return self.without_failure_arcs(limits)?.plain(limits);
        } else if !self.has_flags() {
            return Ok(self.clone());
        }
        let plain = for_semiring!(self.semiring, W => eliminate_flags(self.typed::<W>()?, limits).map(Self::new));
        let subject =
            format!("obeying the flag diacritics of {}", self.name().unwrap_or("an operand"));
        Ok(Self { typed: plain.map_err(|error| error.about(subject))?.typed, ..self.clone() })
    }

    /// Whether an arc has an unknown symbol.
    pub fn is_open(&self) -> bool {
        self.alphabets()[0].is_open()
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.typed.size()[0]
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> usize {
        self.typed.size()[1]
    }

    /// What the indexes that this machine has built so far have cost.
    pub fn index_usage(&self) -> IndexUsage {
        self.typed.index_usage()
    }

    /// The same machine with nothing derived yet, for timing a first use. No arc is copied.
    #[doc(hidden)]
    #[must_use]
    pub fn without_indexes(&self) -> Self {
        Self { name: self.name.clone(), ..self.typed.without_indexes() }
    }

    /// Leaves its memory to the context, whose later compositions then reuse theirs, as a
    /// [`Workspace`](wmta_algorithms::compose::Workspace) does.
    pub fn recycle(self, context: &mut Context) {
        for_semiring!(self.semiring, W => {
            let typed = self.typed::<W>().cloned();
            drop(self);
            typed.into_iter().for_each(|machine| context.recycle(machine));
        })
    }

    /// Whether one is a clone of the other.
    #[doc(hidden)]
    pub fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.typed, &other.typed)
    }

    pub(crate) fn converted(&self, semiring: SemiringName) -> Result<Self> {
        if semiring == self.semiring {
            return Ok(self.clone());
        } else if semiring == SemiringName::Natural && self.semiring != SemiringName::Boolean {
            return Err(Error::Invalid(format!(
                "{} weights are no counts; convert them to boolean first, to count paths",
                self.semiring
            )));
        }
        let converted = for_semiring!(self.semiring, W => for_semiring!(semiring, V => {
            Self::new(self.typed::<W>()?.map_weights(|weight| V::converted(weight.erased()))?)
        }));
        Ok(Self { semiring, typed: converted.typed, ..self.clone() })
    }

    /// The same states and arcs, [with these costs](wmta_algorithms::map::with_costs) for the arcs.
    ///
    /// # Errors
    /// As for that.
    pub fn with_costs(&self, costs: &[f64]) -> Result<Self> {
        for_semiring!(self.semiring, W => wmta_algorithms::map::with_costs(self.typed::<W>()?, costs).map(Self::new))
    }

    /// A drawing of the `max_states` states that are nearest to the start.
    #[cfg(feature = "reports")]
    pub fn draw(&self, max_states: usize) -> wmta_reports::Drawing {
        wmta_reports::Drawing::of_any(self.semiring, &*self.typed, max_states)
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.typed, f)
    }
}

/// Writes wmta text.
impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.typed, f)
    }
}

impl TryFrom<AnyWmta> for Machine {
    type Error = Error;

    fn try_from(machine: AnyWmta) -> Result<Self> {
        for_semiring!(machine.semiring(), W => machine.into_typed::<W>().map(Self::new))
    }
}

macro_rules! from_typed {
    ($($semiring:ident)*) => {$(
        impl From<Wmta<$semiring>> for Machine {
            fn from(machine: Wmta<$semiring>) -> Self {
                Self::new(machine)
            }
        }
    )*};
}

from_typed!(Boolean Natural Real Tropical Log);
