//! Transduction: strings in on some tapes, and weighted tuples out on others.

mod outputs;
mod row_index;
mod walk;

use std::sync::{Arc, OnceLock};

use smallvec::smallvec;
use wmta_core::internal::{Budget, Splitter, check_tape, check_weight, normalized};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Limits, Monitor, Result, Tokens, Tuple, Wmta};

use crate::compose::Composer;
use crate::flags::{self, Checks};
use crate::join::{Given, Goal, Prepared, Search, Strings};
use crate::search::{self, Distinct};
use crate::support::prefixes::share_prefixes;
use outputs::{Outputs, Reading};
use row_index::RowIndex;
use walk::Walker;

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
    inputs: Vec<(usize, Splitter)>,
    outputs: Vec<usize>,
    limits: Limits,
    beam: Option<f64>,
    /// The machine as it was given: trimming may close it, and changes what special symbols match.
    whole: Wmta<W>,
    special: Option<Special<W>>,
    matches_accents: bool,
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
    /// What the symbols of a text are, if the machine can consume any.
    tokens: Option<Tokens>,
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
        Ok(Self {
            shared: Arc::new(Shared {
                machine: share_prefixes(&machine.trim())?,
                rows: OnceLock::new(),
                walker: OnceLock::new(),
                join: OnceLock::new(),
            }),
            inputs: inputs.iter().map(|&tape| (tape, Splitter::new(machine, tape))).collect(),
            beam: None,
            outputs: outputs.into(),
            limits: Limits::default(),
            whole: machine.clone(),
            special: None,
            matches_accents: true,
        })
    }

    /// Takes the [phi](Composer::phi), [rho](Composer::rho) and [sigma](Composer::sigma) of a
    /// composer as special symbols on the input tape.
    ///
    /// If they can consume any symbol, a text is split into words where the tape has bare ids or a
    /// quarter of its symbols are words. Otherwise each character that begins no symbol is one.
    ///
    /// # Errors
    /// If there are several input tapes, or a composition would refuse the symbols.
    pub fn special_symbols(self, composer: &Composer) -> Result<Self> {
        let [(input, _)] = self.inputs[..] else {
            return Err(Error::Invalid("special symbols need a single input tape".into()));
        };
        let machine = flags::eliminate_flags(&self.whole, self.limits)?
            .project(&[&[input][..], &self.outputs].concat())?;
        if self.whole.has_flags() {
            let Self { limits, beam, matches_accents, .. } = self;
            let plain = Self::new(&machine, &[0], &Vec::from_iter(1..machine.tapes()))?;
            return Self { limits, beam, matches_accents, ..plain }.special_symbols(composer);
        }
        let special = composer.special.checked_for(&machine)?;
        let alphabet = &machine.alphabets()[0];
        let tokens = special
            .match_any_symbol(&machine)
            .then(|| tokens_of(alphabet, special.labels(alphabet)));
        let composer = Composer { special, ..Composer::new() };
        Ok(Self { special: Some(Special { composer, machine, tokens }), ..self })
    }

    /// Whether accents find the same symbol composed or not, as they do by default.
    #[must_use]
    pub fn normalize(self, matches_accents: bool) -> Self {
        Self { matches_accents, ..self }
    }

    /// Whether a blank that begins no symbol is skipped, as it is by default.
    #[must_use]
    pub fn skip_blanks(mut self, skips_blanks: bool) -> Self {
        self.inputs.iter_mut().for_each(|(_, splitter)| splitter.skips_blanks = skips_blanks);
        self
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
        self.check_arity(input.tapes())?;
        input.check_known()?;
        let strings = self.strings(|place, _, alphabet| {
            let label = |name: &String| {
                let takes_any =
                    self.special.as_ref().is_some_and(|special| special.tokens.is_some());
                if takes_any || alphabet.is_open() {
                    alphabet
                        .intern(name)
                        .ok()
                        .filter(|&label| alphabet.unknown_number(label).is_none())
                } else {
                    alphabet.label(name)
                }
            };
            input.strings()[place].iter().map(label).collect()
        });
        self.build(strings.as_ref(), check_weight(input.weight())?)
    }

    /// The outputs for a text on each input tape.
    ///
    /// A text is split into its tape's symbols by longest match, and blanks that begin no symbol
    /// are skipped. If that gives no output, accents are matched whether composed or not. On a tape
    /// with unknown symbols, any character that begins no known symbol is one, also a blank.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply).
    pub fn apply_text(&self, texts: &[impl AsRef<str>]) -> Result<Wmta<W>> {
        self.with_texts(
            texts,
            |strings| self.build(strings, W::one()),
            |outputs| outputs.state_count() == 0,
        )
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
        let search = |strings: Option<&Strings>| match strings {
            None => Ok((Vec::new(), false)),
            Some(Strings { of_name, alphabet })
                if let Some(found) =
                    self.walk(&of_name[self.inputs[0].0], goal.asked() == 1)? =>
            {
                let tuples = found.iter().take(goal.asked()).map(|(strings, weight)| {
                    let alphabets =
                        self.outputs.iter().map(|&tape| self.alphabet(tape, alphabet.as_ref()));
                    Tuple::from_labels(strings.zip(alphabets), weight)
                });
                Ok(goal.answer(tuples.collect()))
            }
            Some(strings) if self.special.is_none() && !self.whole.has_flags() => {
                Given::new(self.join()?, strings, goal).best()
            }
            Some(_) => Ok(goal.answer(goal.best_of(&self.build(strings, W::one())?)?)),
        };
        self.with_texts(texts, search, |(outputs, has_more)| outputs.is_empty() && !has_more)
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
        let (tape, splitter) = &self.inputs[0];
        let mut learnt = if self.whole.is_open() {
            self.whole.alphabets()[*tape].clone()
        } else {
            Alphabet::ids()
        };
        let string =
            self.special.is_none().then(|| self.split(text, splitter, &mut learnt)).flatten();
        let Some(found) = string.map_or(Ok(None), |string| self.walk(&string, false))? else {
            return Ok(false);
        };
        for (strings, _) in found.iter().take(count) {
            for (place, string) in strings.enumerate() {
                visit(place, string, self.alphabet(self.outputs[place], Some(&learnt)));
            }
        }
        Ok(found.iter().len() > 0 || text.is_ascii() || !self.matches_accents)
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
        let most_steps = Budget::new(self.limits, 0, 0).states;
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

    /// The answer for the texts as they were typed, or if that is empty, for their other accents.
    fn with_texts<T>(
        &self,
        texts: &[impl AsRef<str>],
        answer: impl Fn(Option<&Strings>) -> Result<T>,
        is_empty: impl Fn(&T) -> bool,
    ) -> Result<T> {
        self.check_arity(texts.len())?;
        // Two texts must spell an unknown letter alike.
        let composes = self.matches_accents && texts.len() > 1 && self.whole.is_open();
        let text = |place: usize| {
            if composes { normalized(texts[place].as_ref()) } else { texts[place].as_ref().into() }
        };
        let as_typed =
            self.strings(|place, splitter, alphabet| self.split(&text(place), splitter, alphabet));
        let outputs = answer(as_typed.as_ref())?;
        let second_try = || {
            self.strings(|place, splitter, alphabet| {
                splitter.split_equivalent(&text(place), alphabet)
            })
        };
        match (is_empty(&outputs) && self.matches_accents).then(second_try) {
            Some(equivalent) if equivalent != as_typed => answer(equivalent.as_ref()),
            _ => Ok(outputs),
        }
    }

    /// The first input tape whose text cannot be split into its symbols, which is why there is no output.
    pub fn unsplittable(&self, texts: &[impl AsRef<str>]) -> Option<usize> {
        let fails = |((tape, splitter), text): &(&(usize, Splitter), &str)| {
            let alphabet = &mut self.whole.alphabets()[*tape].clone();
            let second_try = |alphabet| {
                splitter.split_equivalent(text, alphabet).filter(|_| self.matches_accents)
            };
            self.split(text, splitter, alphabet).is_none() && second_try(alphabet).is_none()
        };
        self.inputs
            .iter()
            .zip(texts.iter().map(AsRef::as_ref))
            .find(fails)
            .map(|((tape, _), _)| *tape)
    }

    fn split(
        &self,
        text: &str,
        splitter: &Splitter,
        alphabet: &mut Alphabet,
    ) -> Option<Vec<Label>> {
        match self.special.as_ref().and_then(|special| special.tokens) {
            Some(tokens) => splitter.split_anything(text, tokens, alphabet).ok(),
            None if self.matches_accents => splitter.split(text, alphabet),
            None => splitter.split_as_it_is(text, alphabet),
        }
    }

    /// What `split` makes of each input, given its place, its splitter, and an alphabet to add to.
    fn strings(
        &self,
        split: impl Fn(usize, &Splitter, &mut Alphabet) -> Option<Vec<Label>>,
    ) -> Option<Strings> {
        // Only an open machine, or one with special symbols, learns any; and it has one input alphabet.
        let mut alphabet = self.whole.alphabets()[self.inputs[0].0].clone();
        let mut of_name =
            smallvec![Vec::new(); self.whole.tapes() << usize::from(self.whole.has_flags())];
        for (place, (tape, splitter)) in self.inputs.iter().enumerate() {
            let learns = place == 0 || self.whole.is_open();
            let mut own = (!learns).then(|| self.whole.alphabets()[*tape].clone());
            let string = split(place, splitter, own.as_mut().unwrap_or(&mut alphabet))?;
            if self.inputs[..place].iter().any(|(other, _)| other == tape)
                && of_name[*tape] != string
            {
                return None;
            }
            of_name[*tape] = string;
        }
        let is_needed = self.special.is_some() || self.shared.machine.is_open();
        Some(Strings { of_name, alphabet: is_needed.then_some(alphabet) })
    }

    fn check_arity(&self, given: usize) -> Result<()> {
        if given == self.inputs.len() {
            Ok(())
        } else {
            Err(Error::UnequalTapes { left: self.inputs.len(), right: given })
        }
    }

    /// `strings` is `None` if one of them has a symbol that its tape lacks.
    fn build(&self, strings: Option<&Strings>, weight: W) -> Result<Wmta<W>> {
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

/// What an alphabet's symbols look like, besides the special ones.
fn tokens_of(alphabet: &Alphabet, special: [Option<Label>; 3]) -> Tokens {
    let Some(table) = alphabet.table() else { return Tokens::Words };
    let names = || table.iter().filter(|&(label, _)| !special.contains(&Some(label)));
    let is_word =
        |name: &str| name.chars().nth(1).is_some() && name.starts_with(char::is_alphanumeric);
    let words = names().filter(|(_, name)| is_word(name)).count();
    if words > 0 && 4 * words >= names().count() { Tokens::Words } else { Tokens::Chars }
}
