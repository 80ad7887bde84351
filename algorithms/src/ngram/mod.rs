//! Back-off n-gram models on any number of tapes: estimating, pruning, and the perplexity of a text.
//!
//! A model is a machine with [failure arcs](crate::failure). On one tape a token is a symbol. On several it is the
//! labels of an arc, with one symbol or ε for each tape, which makes a *joint* model (Bisani and Ney 2008).
//!
//! # Examples
//! ```
//! use wmta_algorithms::ngram::{Corpus, Estimator};
//! use wmta_algorithms::transduce::Transducer;
//! use wmta_core::{Tokens, Wmta, semiring::Tropical};
//!
//! let mut corpus = Corpus::new(&[Tokens::Chars, Tokens::Words])?;
//! for row in [["ba", "B A"], ["ab", "A B"], ["do", "D O"], ["od", "O D"], ["a", "A"]] {
//!     corpus.add(&row, 1)?;
//! }
//! let model: Wmta<Tropical> = Estimator::new(2).estimate(&corpus)?.model;
//! let spelling = Transducer::new(&model, &[1], &[0])?.best(&["D A B"], 1)?;
//! assert_eq!(spelling[0].strings()[0].concat(), "dab");
//! # Ok::<(), wmta_core::Error>(())
//! ```

mod align;
mod corpus;
mod counts;
mod kneser_ney;
mod model;
mod perplexity;
mod prune;
mod sample;

use wmta_core::internal::{Budget, UNKNOWN_WORDS};
use wmta_core::semiring::{Semiring, Tropical};
use wmta_core::{Error, Limits, Note, Result, Wmta};

pub use corpus::Corpus;
pub use perplexity::{Perplexity, perplexity};
pub use prune::{Pruning, prune};
pub(crate) use sample::sample;

use crate::learn::costs;
use crate::support::interner::ListTable;
use counts::Sentences;
use model::Model;

/// The longest n-grams that can be estimated.
pub const MAX_ORDER: usize = 64;

/// Estimates a model with interpolated, modified Kneser–Ney smoothing (Chen and Goodman 1998).
#[derive(Clone, Debug)]
#[must_use]
pub struct Estimator {
    order: usize,
    pruning: Option<Pruning>,
    aligner: Option<Wmta<Tropical>>,
    limits: Limits,
}

/// A model, and what a person should know about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate<W: Semiring> {
    /// After any context, the probabilities of all tokens and of the end sum to one.
    pub model: Wmta<W>,
    /// They tell of orders whose discounts the data do not define.
    pub notes: Vec<Note>,
    /// The rows that the aligner cannot give, counting from 0. They are left out.
    pub unaligned: Vec<usize>,
}

impl Estimator {
    /// For n-grams of up to so many tokens.
    pub fn new(order: usize) -> Self {
        Self { order, pruning: None, aligner: None, limits: Limits::default() }
    }

    /// Drops some n-grams.
    pub fn prune(self, pruning: Pruning) -> Self {
        Self { pruning: Some(pruning), ..self }
    }

    /// Takes the tokens of a row from its best path through this machine. Without one, a machine of one state is
    /// [trained](crate::learn::Trainer) on the rows first.
    ///
    /// # Errors
    /// If its weights are no probabilities or costs.
    pub fn aligner<W: Semiring>(self, aligner: &Wmta<W>) -> Result<Self> {
        let aligner = costs(aligner)?.map_weights(|cost| Tropical::new(cost.value()))?;
        Ok(Self { aligner: Some(aligner), ..self })
    }

    /// Bounds the number of n-grams as it does that of arcs, and the work on each row.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The model of a corpus. One of a single tape also has the word `<unk>`. Rows are aligned on every core, with the
    /// same result for any number of threads.
    ///
    /// # Errors
    /// If there is no row, the order is 0 or above [`MAX_ORDER`], the aligner has another number of tapes, the semiring
    /// has no costs, or the limits are exceeded.
    pub fn estimate<W: Semiring>(&self, corpus: &Corpus) -> Result<Estimate<W>> {
        let (model, notes, unaligned) = self.model(corpus)?;
        Ok(Estimate { model: model.machine()?, notes, unaligned })
    }

    #[inline]
    fn model(&self, corpus: &Corpus) -> Result<(Model, Vec<Note>, Vec<usize>)> {
        let order = self.order;
        if !(1..=MAX_ORDER).contains(&order) {
            return Err(Error::Invalid(format!(
                "a model's order is from 1 to {MAX_ORDER}, not {order}"
            )));
        }
        self.pruning.iter().try_for_each(|pruning| pruning.check())?;
        let (mut alphabets, mut tokens) = (corpus.alphabets().to_vec(), ListTable::default());
        let (mut sentences, mut unaligned, mut unseen) = (Sentences::default(), Vec::new(), None);
        if let [alphabet] = &mut alphabets[..] {
            if self.aligner.is_some() {
                return Err(Error::Invalid(
                    "an aligner is for several columns, and there is one".into(),
                ));
            }
            for (row, &count) in corpus.counts().iter().enumerate() {
                sentences.add(corpus.string(row, 0).iter().map(|&it| tokens.intern(&[it])), count);
            }
            let known = UNKNOWN_WORDS.iter().find(|word| alphabet.label(word).is_some());
            unseen = Some(tokens.intern(&[alphabet.intern(known.unwrap_or(&UNKNOWN_WORDS[0]))?]));
        } else if !corpus.counts().is_empty() {
            let aligned = align::align(corpus, self.aligner.as_ref(), self.limits)?;
            for (row, path) in aligned.paths.iter().enumerate() {
                let token = |&step: &u32| tokens.intern(aligned.steps.get(step));
                match path {
                    Some(path) => sentences.add(path.iter().map(token), corpus.counts()[row]),
                    None => unaligned.push(row),
                }
            }
        }
        if sentences.is_empty() {
            let problem = if unaligned.is_empty() {
                "there is no row to estimate from"
            } else {
                "the aligner can give no row"
            };
            return Err(Error::Invalid(problem.into()));
        }
        let (mut ngrams, counts) =
            sentences.count(order, unseen, Budget::new(self.limits, 0, 96))?;
        let notes = Vec::from_iter(kneser_ney::smooth(&mut ngrams, &counts));
        if let Some(pruning) = self.pruning {
            ngrams = pruning.apply(&ngrams, Some(&counts))?;
        }
        Ok((Model { ngrams, tokens, alphabets }, notes, unaligned))
    }
}
