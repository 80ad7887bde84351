//! Transduction: strings in on some tapes, and weighted tuples out on others.

mod inputs;

use std::collections::BTreeSet;
use std::sync::Arc;

use smallvec::SmallVec;
use wmta_core::internal::{Tokenizer, check_tape, check_weight};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Limits, Result, SymbolTable, Tuple, Wmta};

use crate::compose::Composer;
use crate::join::{Join, Searched};
use crate::operators::lookup::Lookup;
use crate::operators::{Goal, Stop};
use crate::planner::{PreparedQuery, Purpose};
use crate::query::{FixedName, Operand, Query};
use crate::search::Distinct;
use crate::support::tracer::Tracer;
use inputs::Input;

/// A machine with some tapes chosen as input and some as output, ready for many inputs.
///
/// It is the [join](crate::join) of the machine with fixed strings, and so always exact. [`Join::prepare`] makes
/// one of any join. Indexes and tables are built once and serve every input, also one with new symbols.
/// [Flag diacritics](crate::flags) are obeyed on the way. Kempe, Guingne and Nicart (2004), section 4.6.
///
/// # Examples
/// ```
/// use wmta_algorithms::{search::tuples, transduce::Transducer};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Tropical};
///
/// let entries = [["cat", "chat", "Katze"], ["dog", "chien", "Hund"]];
/// let lexicon = Wmta::from_tuples(3, entries.map(|words| Tuple::from_chars(words, Tropical::new(0.0))))?;
/// let from_french = Transducer::new(&lexicon, &[1], &[2, 0])?;
/// let outputs = from_french.apply_text(&["chien"])?;
/// assert_eq!(tuples(&outputs, Limits::default())?[0].to_string(), "⟨Hund, dog⟩ 0");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transducer<W: Commutative> {
    join: Join<W>,
    prepared: Arc<PreparedQuery<W>>,
    /// The name of each input.
    inputs: Vec<(usize, Tokenizer)>,
    /// What a note calls the tape of each.
    tapes_called: Vec<String>,
    /// The names that the join itself has fixed.
    constants: Vec<FixedName>,
    /// Whether the tokenizers give the labels that the plan reads.
    has_own_labels: bool,
}

impl<W: Commutative> Join<W> {
    /// Plans the join once, for many inputs that each have a text for each of these names.
    ///
    /// # Errors
    /// If there is no name, the pattern lacks one, or one is fixed already; and as for [`build`](Self::build).
    ///
    /// # Examples
    /// ```
    /// use wmta_algorithms::join::Join;
    /// use wmta_core::{Limits, semiring::Tropical};
    /// use wmta_grammar::expression::compile;
    ///
    /// let words = compile::<Tropical>("{colour} | {collar} | {cellar}", Limits::default())?;
    /// let edits = compile::<Tropical>("[? | [?:? | ?:0 | 0:?]::1]*", Limits::default())?;
    /// let nearest = Join::new(&"m, m x, m y -> m".parse()?, &[&words, &edits, &edits])?.prepare(&["x", "y"])?;
    /// assert_eq!(nearest.best(&["seller", "celar"], 1)?[0].to_string(), "⟨cellar⟩ 3");
    /// # Ok::<(), wmta_core::Error>(())
    /// ```
    pub fn prepare(mut self, names: &[impl AsRef<str>]) -> Result<Transducer<W>> {
        let names = names.iter().map(|name| self.mark_fixed(name.as_ref()));
        let inputs = names.collect::<Result<Vec<_>>>()?;
        Transducer::of_join(self, &inputs)
    }
}

/// Takes an output's labels on each tape, with their names, and its weight.
type Visit<'a, W> = dyn FnMut(&[(&[Label], &SymbolTable)], W) + 'a;

impl<W: Commutative> Transducer<W> {
    /// Chooses the tapes. The two lists may overlap, and have any order.
    ///
    /// # Errors
    /// If a tape does not exist, or a list is empty.
    pub fn new(machine: &Wmta<W>, inputs: &[usize], outputs: &[usize]) -> Result<Self> {
        inputs.iter().chain(outputs).try_for_each(|&tape| check_tape(tape, machine.tapes()))?;
        let mut query = Query::numbered(vec![(0..machine.tapes()).collect()], outputs.into());
        inputs.iter().for_each(|&tape| query.is_fixed[tape] = true);
        let tapes_called = inputs.iter().map(|tape| format!("tape {}", tape + 1)).collect();
        Ok(Self { tapes_called, ..Self::of_join(Join::of_query(query, &[machine])?, inputs)? })
    }

    /// The `inputs` are names that the join has marked as fixed.
    fn of_join(mut join: Join<W>, inputs: &[usize]) -> Result<Self> {
        if inputs.is_empty() || join.query.kept.is_empty() {
            let problem = "a transduction needs at least one input tape and one output tape";
            return Err(Error::Invalid(problem.into()));
        }
        // Merging common prefixes would merge paths.
        let purpose = if join.goal.distinct == Distinct::Paths {
            Purpose::OneSearch
        } else {
            Purpose::ManyInputs
        };
        let has_several_texts = join.expect_another_text() || inputs.len() > 1;
        if let Some(wider) = join.with_all_words()? {
            join.operands = wider;
        }
        let prepared = Arc::new(join.prepared(purpose, &mut Tracer::off())?);
        let (layout, distinct) = (&prepared.join.layout, BTreeSet::from_iter(inputs).len());
        let is_plain = |only: &Operand<W>| {
            only.special().is_none_or(|it| it.is_model) && only.is_open() == layout.is_open()
        };
        let has_own_labels = matches!(&join.operands[..], [only] if is_plain(only))
            && layout.has_ids_of_its_operands()
            && [layout.fixed().count(), distinct] == [inputs.len(); 2]
            && !join.query.cyclic_names().contains(&true);
        let tapes_called = inputs.iter().map(|&name| join.tape_called(name)).collect();
        let (inputs, constants) =
            (inputs.iter().map(|&it| (it, join.tokenizer(it))).collect(), join.symbols());
        let transducer = Self { join, prepared, inputs, tapes_called, constants, has_own_labels };
        Ok(transducer.with_text_options(|it| it.composes_unknown_letters = has_several_texts))
    }

    /// Takes the [phi](Composer::phi), [rho](Composer::rho) and [sigma](Composer::sigma) of a
    /// composer as special symbols on the input tape.
    ///
    /// # Errors
    /// If there are several input tapes or machines, or a composition would refuse the symbols.
    pub fn special_symbols(self, composer: &Composer) -> Result<Self> {
        let Join { query, operands, goal, .. } = &self.join;
        let ([(input, tokenizer)], [only], []) =
            (&self.inputs[..], &operands[..], &self.constants[..])
        else {
            return Err(Error::Invalid("special symbols need a single input tape".into()));
        };
        if only.failure_label().is_some() && !composer.special.is_in(&only.symbols().alphabets()[0])
        {
            return Ok(self);
        }
        let tape = |name| query.operands[0].iter().position(|own| own == name);
        let tapes = Vec::from_iter([input].into_iter().chain(&query.kept).filter_map(tape));
        let machine = only.without_filter(goal.limits)?.project(&tapes)?;
        let mut query =
            Query::numbered(vec![(0..tapes.len()).collect()], (1..tapes.len()).collect());
        query.is_fixed[0] = true;
        let mut join = Join::of_query(query, &[&machine])?;
        join.goal = *goal;
        let special = Self::of_join(join.special_symbols(composer)?, &[0])?;
        Ok(Self {
            tapes_called: self.tapes_called,
            ..special.with_text_options(|it| *it = tokenizer.options)
        })
    }

    /// Bounds the work on each input.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        self.with(|join| join.limits(limits))
    }

    /// Makes [`best`](Self::best) inexact, as [`Join::beam`] does.
    #[must_use]
    pub fn beam(self, beam: f64) -> Self {
        self.with(|join| join.beam(beam))
    }

    /// Sets options of its join that change no operand and no name.
    #[doc(hidden)]
    #[must_use]
    pub fn with(self, options: impl FnOnce(Join<W>) -> Join<W>) -> Self {
        Self { join: options(self.join), ..self }
    }

    /// The outputs for a tuple that has a string for each input tape, times its weight.
    ///
    /// # Errors
    /// If the tuple has another number of tapes, a weight overflows, or the result outgrows the limits.
    pub fn apply(&self, input: &Tuple<W>) -> Result<Wmta<W>> {
        self.build(self.bind_tuple(input)?, check_weight(input.weight())?)
    }

    /// The outputs for a text on each input tape.
    ///
    /// A text is cut as its tape's [tokenization](wmta_core::Tokens) says. If the tape has the text only
    /// with its accents in another form, composed or not, that form is taken.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply).
    pub fn apply_text(&self, texts: &[impl AsRef<str>]) -> Result<Wmta<W>> {
        self.build(self.bind_texts(texts)?, W::one())
    }

    /// The `count` [best](crate::search::best) outputs for a text on each input tape, which is split
    /// as in [`apply_text`](Self::apply_text). The machine of all outputs is not built first.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply) and [`best`](crate::search::best).
    pub fn best(&self, texts: &[impl AsRef<str>], count: usize) -> Result<Vec<Tuple<W>>> {
        self.search_best(texts, count)?.exact()
    }

    /// The ⊕ of the weights of all outputs for those texts.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply) and [`total`](crate::search::total).
    pub fn total(&self, texts: &[impl AsRef<str>]) -> Result<W> {
        self.search_total(texts)?.exact()
    }

    #[doc(hidden)]
    pub fn search_best(
        &self,
        texts: &[impl AsRef<str>],
        count: usize,
    ) -> Result<Searched<Vec<Tuple<W>>>> {
        self.search(self.bind_texts(texts)?, Goal { count, ..self.join.goal })
    }

    #[doc(hidden)]
    pub fn search_total(&self, texts: &[impl AsRef<str>]) -> Result<Searched<W>> {
        Ok(self.search(self.bind_texts(texts)?, self.join.goal.total())?.map(Goal::total_of))
    }

    pub(crate) fn goal(&self) -> Goal {
        self.join.goal
    }

    pub(crate) fn search(&self, input: Input<W>, goal: Goal) -> Result<Searched<Vec<Tuple<W>>>> {
        input.prepared.as_deref().unwrap_or(&self.prepared).search(input.strings.as_ref(), goal)
    }

    /// Gives `visit` the first `count` outputs of a text, without making tuples of them, and tells how many
    /// there are. Where that takes a search, or anything goes wrong, [`best`](Self::best) has the answer.
    #[doc(hidden)]
    pub fn visit_outputs(
        &self,
        text: &str,
        count: usize,
        visit: &mut Visit<'_, W>,
    ) -> Option<usize> {
        let ((name, tokenizer), layout) = (&self.inputs[0], &self.prepared.join.layout);
        if !self.has_own_labels || !self.prepared.is_lookup() {
            return None;
        }
        // Threads would wait for each other to count the clones of a table.
        let mut learnt =
            if layout.is_open() { layout.alphabets[*name].clone() } else { Alphabet::ids() };
        let Ok(string) = tokenizer.tokenize(text, &mut learnt) else { return Some(0) };
        let found = self.prepared.outputs(&string, Goal { count, ..self.join.goal })?;
        let table = |&name: &usize| {
            if layout.is_open() { &learnt } else { &layout.alphabets[name] }.table()
        };
        let tapes = self.join.query.kept.iter().map(|name| Some((&[][..], table(name)?)));
        let mut tapes: SmallVec<[_; 4]> = tapes.collect::<Option<_>>()?;
        for (strings, weight) in found.iter().take(count) {
            tapes.iter_mut().zip(strings).for_each(|(tape, string)| tape.0 = string);
            visit(&tapes, weight);
        }
        Some(found.iter().len())
    }

    fn build(&self, input: Input<W>, weight: W) -> Result<Wmta<W>> {
        let tracer = &mut Tracer::showing(self.join.goal.show_plan);
        let prepared = input.prepared.as_deref().unwrap_or(&self.prepared);
        let outputs =
            prepared.build(input.strings.as_ref(), weight, self.join.bounds(), tracer)?.exact()?;
        outputs.with_tokens(&self.join.kept_tokens(&self.inputs))
    }
}

/// The paths of a machine that have a string on their first tape, arc by arc: all, or only those that
/// [tie](crate::search::ties) for the best. It is `None` where the planner's look-up cannot tell.
#[doc(hidden)]
pub fn paths_reading<W: Commutative>(
    machine: &Wmta<W>,
    string: &[Label],
    only_best: bool,
    limits: Limits,
) -> Result<Option<Wmta<W>>> {
    match Lookup::of_plain(machine).map(|it| it.paths(string, only_best, limits)) {
        Some(Ok(paths)) => Ok(Some(paths)),
        Some(Err(Stop::Failed(error))) => Err(error),
        Some(Err(Stop::GaveUp)) | None => Ok(None),
    }
}
