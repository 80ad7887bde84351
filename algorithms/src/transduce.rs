//! Transduction: strings in on some tapes, and weighted tuples out on others.

use wmta_core::internal::{Assembler, Budget, Splitter, check_tape, check_weight};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Limits, Result, Tokens, Tuple, Wmta};

use crate::compose::Composer;
use crate::compose::product::{Product, Source};
use crate::support::prefixes::share_prefixes;

/// A string for each input tape, with its alphabet.
type Strings = Vec<(Alphabet, Vec<Label>)>;

/// A machine with some tapes chosen as input and some as output, ready for many inputs.
///
/// An input is joined to its tapes one at a time, so the result is always exact. The machine's
/// indexes are built once and serve every input, also one with symbols that it does not know.
/// Kempe, Guingne and Nicart (2004), section 4.6.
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
    machine: Wmta<W>,
    inputs: Vec<(usize, Splitter)>,
    outputs: Vec<usize>,
    limits: Limits,
    /// The machine as it was given: trimming may close it, and changes what special symbols match.
    whole: Wmta<W>,
    special: Option<Special<W>>,
    matches_accents: bool,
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
        let inputs = inputs.iter().map(|&tape| (tape, Splitter::new(machine, tape))).collect();
        Ok(Self {
            machine: share_prefixes(&machine.trim())?,
            inputs,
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
        let machine = self.whole.project(&[&[input][..], &self.outputs].concat())?;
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

    /// Bounds the work on each input.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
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
                    alphabet.intern(name).ok()
                } else {
                    alphabet.label(name)
                }
            };
            input.strings()[place].iter().map(label).collect()
        });
        self.join(strings, check_weight(input.weight())?)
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
        self.check_arity(texts.len())?;
        let as_typed = self.strings(|place, splitter, alphabet| {
            self.split(texts[place].as_ref(), splitter, alphabet)
        });
        let outputs = self.join(as_typed.clone(), W::one())?;
        let second_try = || {
            self.strings(|place, splitter, alphabet| {
                splitter.split_equivalent(texts[place].as_ref(), alphabet)
            })
        };
        match (outputs.state_count() == 0 && self.matches_accents).then(second_try) {
            Some(equivalent) if equivalent != as_typed => self.join(equivalent, W::one()),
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
        let string = |(place, (tape, splitter)): (usize, &(usize, Splitter))| {
            let mut alphabet = self.whole.alphabets()[*tape].clone();
            split(place, splitter, &mut alphabet).map(|labels| (alphabet, labels))
        };
        self.inputs.iter().enumerate().map(string).collect()
    }

    fn check_arity(&self, given: usize) -> Result<()> {
        if given == self.inputs.len() {
            Ok(())
        } else {
            Err(Error::UnequalTapes { left: self.inputs.len(), right: given })
        }
    }

    /// `strings` is `None` if one of them has a symbol that its tape lacks.
    fn join(&self, strings: Option<Strings>, weight: W) -> Result<Wmta<W>> {
        let alphabets = self.machine.alphabets();
        let Some(strings) = strings else {
            return Assembler::new(
                self.outputs.iter().map(|&tape| alphabets[tape].clone()).collect(),
                Budget::unlimited(),
            )?
            .finish();
        };
        let weights = std::iter::once(weight).chain(std::iter::repeat(W::one()));
        let acceptors = strings.iter().zip(&self.inputs).zip(weights).map(
            |(((alphabet, string), &(tape, _)), weight)| {
                Ok((Wmta::from_labels(alphabet, string, weight)?, tape))
            },
        );
        let mut acceptors = acceptors.collect::<Result<Vec<_>>>()?;
        let last = acceptors.split_off(acceptors.len() - 1);
        if let Some(Special { composer, machine, .. }) = &self.special {
            let composer = composer.clone().limits(self.limits);
            let paths = composer.compose(&[&last[0].0, machine])?;
            return paths.project(&Vec::from_iter(1..machine.tapes()));
        }

        // All joins but the last are lazy, so each input prunes what the others would let through.
        let composer = Composer::new().limits(self.limits);
        let mut so_far = Source::Stored(&self.machine);
        for (acceptor, tape) in &acceptors {
            let joined = Product::join(
                [Source::Stored(acceptor), so_far],
                (0, *tape),
                [],
                0..alphabets.len(),
            );
            so_far = Source::Lazy(Box::new(joined.lazy(&composer)?));
        }
        let (acceptor, tape) = &last[0];
        Ok(Product::join(
            [Source::Stored(acceptor), so_far],
            (0, *tape),
            [],
            self.outputs.iter().copied(),
        )
        .eager(&composer)?
        .0)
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
