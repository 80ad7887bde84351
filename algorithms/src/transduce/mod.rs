//! Transduction: strings in on some tapes, and weighted tuples out on others.

mod inputs;
mod outputs;
mod row_index;
mod walk;

use std::sync::{Arc, OnceLock};

use wmta_core::internal::{Budget, Tokenizer, check_tape, check_weight};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Limits, Monitor, Result, Tuple, Wmta};

use crate::compose::Composer;
use crate::flags::{self, Checks};
use crate::join::{Given, Goal, Prepared, Search, Strings};
use crate::search::{self, AnswerBudget, Distinct};
use crate::support::prefixes::share_prefixes;
use outputs::{Outputs, Reading};
use row_index::RowIndex;
use walk::Walker;

/// What a walk may have to remember of a step, besides its outputs.
const BYTES_PER_STEP: usize = 64;

/// A machine with some tapes chosen as input and some as output, ready for many inputs.
///
/// It is the [join](crate::join) of the machine with fixed strings, and so always exact. The machine's
/// indexes and tables are built once and serve every input, also one with symbols that it does not know.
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
    shared: Arc<Shared<W>>,
    inputs: Vec<(usize, Tokenizer)>,
    outputs: Vec<usize>,
    limits: Limits,
    beam: Option<f64>,
    /// The machine as it was given: trimming may close it, and changes what special symbols match.
    whole: Wmta<W>,
    special: Option<Special<W>>,
}

/// The machine, trimmed and with its common prefixes merged, and what each way to search it needs.
#[derive(Debug)]
struct Shared<W: Commutative> {
    machine: Wmta<W>,
    /// Its rows by the input tape, if it is a long list.
    rows: OnceLock<Option<RowIndex<W>>>,
    walker: OnceLock<Walker>,
    /// Its tapes are the outputs, and then any that hold flags.
    join: OnceLock<Prepared<W>>,
}

/// What an input is composed with, where it has to meet special symbols.
#[derive(Clone, Debug)]
struct Special<W: Commutative> {
    composer: Composer,
    /// The input tape, and then the output tapes.
    machine: Wmta<W>,
    /// Whether it can consume any symbol.
    has_wildcards: bool,
}

impl<W: Commutative> Special<W> {
    /// Whether a wildcard can write what it has consumed on the output tape at this place.
    fn copies_to(&self, place: usize) -> bool {
        self.has_wildcards && self.composer.special.is_in(&self.machine.alphabets()[place + 1])
    }
}

impl<W: Commutative> Transducer<W> {
    /// Chooses the tapes. The two lists may overlap, and have any order.
    ///
    /// # Errors
    /// If a tape does not exist, or a list is empty.
    pub fn new(machine: &Wmta<W>, inputs: &[usize], outputs: &[usize]) -> Result<Self> {
        inputs.iter().chain(outputs).try_for_each(|&tape| check_tape(tape, machine.tapes()))?;
        if inputs.is_empty() || outputs.is_empty() {
            return Err(Error::Invalid(
                "a transduction needs at least one input tape and one output tape".into(),
            ));
        }
        let tokenizer = |&tape: &usize| (tape, Tokenizer::new(vec![machine.tape(tape)], &[]));
        let transducer = Self {
            shared: Arc::new(Shared {
                machine: share_prefixes(&machine.trim())?,
                rows: OnceLock::new(),
                walker: OnceLock::new(),
                join: OnceLock::new(),
            }),
            inputs: inputs.iter().map(tokenizer).collect(),
            beam: None,
            outputs: outputs.into(),
            limits: Limits::default(),
            whole: machine.clone(),
            special: None,
        };
        Ok(transducer.with_text_options(|it| it.composes_unknown_letters = inputs.len() > 1))
    }

    /// Takes the [phi](Composer::phi), [rho](Composer::rho) and [sigma](Composer::sigma) of a
    /// composer as special symbols on the input tape.
    ///
    /// # Errors
    /// If there are several input tapes, or a composition would refuse the symbols.
    pub fn special_symbols(mut self, composer: &Composer) -> Result<Self> {
        let [(input, ref tokenizer)] = self.inputs[..] else {
            return Err(Error::Invalid("special symbols need a single input tape".into()));
        };
        let options = tokenizer.options;
        let machine = flags::eliminate_flags(&self.whole, self.limits)?
            .project(&[&[input][..], &self.outputs].concat())?;
        if self.whole.has_flags() {
            let Self { limits, beam, .. } = self;
            let plain = Self::new(&machine, &[0], &Vec::from_iter(1..machine.tapes()))?;
            self = Self { limits, beam, ..plain }.with_text_options(|own| *own = options);
            return self.special_symbols(composer);
        }
        let special = composer.special.checked_for(&machine)?;
        let has_wildcards = special.match_any_symbol(&machine);
        let labels = Vec::from_iter(special.labels(&machine.alphabets()[0]).into_iter().flatten());
        self.inputs[0].1 =
            Tokenizer::with_special_symbols(self.whole.tape(input), &labels, has_wildcards);
        let composer = Composer { special, ..Composer::new() };
        self.special = Some(Special { composer, machine, has_wildcards });
        Ok(self.with_text_options(|own| *own = options))
    }

    /// Bounds the work on each input.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Makes [`best`](Self::best) inexact, as [`Join::beam`](crate::join::Join::beam) does.
    #[must_use]
    pub fn beam(self, beam: f64) -> Self {
        Self { beam: Some(beam), ..self }
    }

    /// The outputs for a tuple that has a string for each input tape, times its weight.
    ///
    /// # Errors
    /// If the tuple has another number of tapes, a weight overflows, or the result outgrows the limits.
    pub fn apply(&self, input: &Tuple<W>) -> Result<Wmta<W>> {
        let strings = self.strings_of_tuple(input)?;
        self.build(strings.as_ref(), check_weight(input.weight())?)
    }

    /// The outputs for a text on each input tape.
    ///
    /// A text is cut as its tape's [tokenization](wmta_core::Tokens) says. If the tape has the text only
    /// with its accents in another form, composed or not, that form is taken.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply).
    pub fn apply_text(&self, texts: &[impl AsRef<str>]) -> Result<Wmta<W>> {
        self.build(self.strings_of_texts(texts)?.as_ref(), W::one())
    }

    /// The `count` [best](crate::search::best) outputs for a text on each input tape, which is split
    /// as in [`apply_text`](Self::apply_text). The machine of all outputs is not built first.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply) and [`search::best`].
    pub fn best(&self, texts: &[impl AsRef<str>], count: usize) -> Result<Vec<Tuple<W>>> {
        Ok(self.look_up(texts, count, false)?.0)
    }

    /// [`best`](Self::best), and if it `looks_further` whether there are more outputs.
    #[doc(hidden)]
    pub fn look_up(
        &self,
        texts: &[impl AsRef<str>],
        count: usize,
        looks_further: bool,
    ) -> Result<(Vec<Tuple<W>>, bool)> {
        let Self { beam, limits, .. } = *self;
        let goal = Goal {
            count,
            distinct: Distinct::Tuples,
            looks_further,
            beam,
            search: Search::Auto,
            limits,
        };
        match self.strings_of_texts(texts)?.as_ref() {
            None => Ok((Vec::new(), false)),
            Some(Strings { of_name, alphabet })
                if let Some(found) =
                    self.walk(&of_name[self.inputs[0].0], goal.asked() == 1)? =>
            {
                let mut answers = AnswerBudget::new(limits);
                answers.reserve(found.symbols(count))?;
                let tuples = found.iter().take(count).map(|(strings, weight)| {
                    let alphabets =
                        self.outputs.iter().map(|&tape| self.alphabet(tape, alphabet.as_ref()));
                    answers.spell(strings.zip(alphabets), weight)
                });
                Ok((tuples.collect::<Result<_>>()?, looks_further && found.iter().len() > count))
            }
            Some(strings) if self.special.is_none() && !self.whole.has_flags() => {
                Given::new(self.join()?, strings, goal).best()
            }
            strings => Ok(goal.answer(goal.best_of(&self.build(strings, W::one())?)?)),
        }
    }

    /// Gives `visit` the names of each output's symbols, tape by tape, without making a tuple of them. It
    /// tells whether that could be done for this text; if not, [`best`](Self::best) has the answer.
    #[doc(hidden)]
    pub fn visit_outputs(
        &self,
        text: &str,
        count: usize,
        visit: &mut dyn FnMut(usize, &[Label], &Alphabet),
    ) -> Result<bool> {
        let (tape, tokenizer) = &self.inputs[0];
        let mut learnt = if self.whole.is_open() {
            self.whole.alphabets()[*tape].clone()
        } else {
            Alphabet::ids()
        };
        if self.special.is_some() || self.inputs.len() > 1 {
            return Ok(false);
        }
        let Ok(string) = tokenizer.tokenize(text, &mut learnt) else { return Ok(true) };
        let Some(found) = self.walk(&string, false)? else { return Ok(false) };
        for (strings, _) in found.iter().take(count) {
            for (place, string) in strings.enumerate() {
                visit(place, string, self.alphabet(self.outputs[place], Some(&learnt)));
            }
        }
        Ok(true)
    }

    /// All outputs of a string, if it is the only one and has few paths. If the best will do, it may be just that.
    fn walk(&self, string: &[Label], best_will_do: bool) -> Result<Option<Outputs<W>>> {
        let (&[(tape, _)], None, None) = (&self.inputs[..], self.beam, &self.special) else {
            return Ok(None);
        };
        search::check_order::<W>()?;
        let Shared { machine, rows, walker, .. } = &*self.shared;
        // The index is kept for later inputs, so it is built whole even if this one is cancelled.
        if let Some(rows) =
            rows.get_or_init(|| Monitor::within(None, || RowIndex::new(machine, tape)))
        {
            return Outputs::of_rows(rows, string, &self.outputs).map(Some);
        }
        let walker = walker.get_or_init(|| {
            let (columns, finals) = (
                machine.arc_list().columns(),
                machine.states().map(|it| !machine.final_weight(it).is_zero()),
            );
            let checks = Checks::new(machine.alphabets(), columns, None);
            Walker::new(
                &machine.graph(),
                finals.collect(),
                (tape, &columns[tape]),
                machine.is_open(),
                checks,
            )
        });
        let reading = Reading { machine, walker, tape, string, outputs: &self.outputs };
        let most_steps =
            Budget::new(self.limits, BYTES_PER_STEP + 4 * self.outputs.len(), 0).states;
        match best_will_do && W::IDEMPOTENT && !machine.has_flags() {
            true => Ok(reading.best_output(most_steps)),
            false => reading.outputs(most_steps),
        }
    }

    /// That of a tape, or what an open machine has learnt from an input.
    fn alphabet<'a>(&'a self, tape: usize, learnt: Option<&'a Alphabet>) -> &'a Alphabet {
        let machine = &self.shared.machine;
        learnt.filter(|_| machine.is_open()).unwrap_or(&machine.alphabets()[tape])
    }

    fn join(&self) -> Result<&Prepared<W>> {
        let Shared { machine, join, .. } = &*self.shared;
        if let Some(join) = join.get() {
            return Ok(join);
        }
        let wider = if machine.has_flags() {
            flags::on_tapes_of_their_own(machine)?
        } else {
            machine.clone()
        };
        let outputs: Vec<usize> =
            self.outputs.iter().copied().chain(machine.tapes()..wider.tapes()).collect();
        let prepared = Prepared::transducer(
            wider,
            &Vec::from_iter(self.inputs.iter().map(|input| input.0)),
            &outputs,
        )?;
        Ok(join.get_or_init(|| prepared))
    }

    /// `strings` is `None` if one of them has a symbol that its tape lacks.
    fn build(&self, strings: Option<&Strings>, weight: W) -> Result<Wmta<W>> {
        self.paths(strings, weight)?.with_tokens(&self.output_tokens())
    }

    fn paths(&self, strings: Option<&Strings>, weight: W) -> Result<Wmta<W>> {
        let (
            Some(Special { composer, machine, .. }),
            Some(Strings { of_name, alphabet: Some(alphabet) }),
        ) = (&self.special, strings)
        else {
            let outputs = self.join()?.build(strings, weight, self.limits)?;
            return match outputs.tapes() == self.outputs.len() {
                true => Ok(outputs),
                false => flags::eliminate_flags(&outputs, self.limits)?
                    .project(&Vec::from_iter(0..self.outputs.len())),
            };
        };
        let input = Wmta::from_labels(alphabet, &of_name[self.inputs[0].0], weight)?;
        let paths = composer.clone().limits(self.limits).compose(&[&input, machine])?;
        paths.project(&Vec::from_iter(1..machine.tapes()))
    }
}
