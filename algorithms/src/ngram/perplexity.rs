use wmta_core::internal::without_marks;
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Result, Tokens};

use crate::operators::Goal;
use crate::support::threads::Threads;
use crate::support::weights::cost;
use crate::transduce::Transducer;

/// A thread takes this many rows at a time.
const RUN: usize = 256;

/// How well a model predicts some rows.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Perplexity {
    /// The negative natural logarithm of the probability of the rows that the model can give.
    pub cost: f64,
    /// The number of those rows.
    pub rows: usize,
    /// Their symbols on all tapes, and one for the end of each.
    pub tokens: usize,
    /// How many of those were scored as `<unk>`.
    pub unknown: usize,
    /// The rows that the model cannot give, counting from 0.
    pub impossible: Vec<usize>,
}

impl Perplexity {
    /// The inverse of the mean probability of a token. It is infinite if a row is impossible.
    pub fn value(&self) -> f64 {
        if self.impossible.is_empty() {
            (self.cost / self.tokens as f64).exp()
        } else {
            f64::INFINITY
        }
    }
}

/// Scores rows that have a text for each input of a transducer, each by its [total](Transducer::total). So where a row has
/// several paths, as in a joint model, the weights must be log ones.
///
/// Rows are spread over every core, with the same result for any number of threads.
///
/// # Errors
/// If there is no row, the weights are no probabilities or costs, and as for [`Transducer::total`].
pub fn perplexity<W: Commutative>(
    model: &Transducer<W>,
    rows: &[Vec<impl AsRef<str> + Sync>],
) -> Result<Perplexity> {
    crate::learn::check_costs::<W>()?;
    if rows.is_empty() {
        return Err(Error::Invalid("there is no row to score".into()));
    }
    let score = |first: usize| {
        let (mut sum, mut texts) = (Perplexity::default(), Vec::new());
        for (row, number) in rows[first..].iter().take(RUN).zip(first..) {
            let has_words =
                model.input_tokens().map(|it| it == Tokens::Words).chain(std::iter::repeat(false));
            let each = row.iter().map(AsRef::as_ref).zip(has_words);
            texts.splice(
                ..,
                each.map(|(text, has_words)| if has_words { without_marks(text) } else { text }),
            );
            let input = model.bind_texts(&texts)?;
            let [symbols, unknown] = model.count_symbols(&input);
            let total = Goal::total_of(model.search(input, model.goal().total())?.exact()?);
            if total.is_zero() {
                sum.impossible.push(number);
            } else {
                sum.add(Perplexity {
                    cost: cost(total),
                    rows: 1,
                    tokens: symbols + 1,
                    unknown,
                    impossible: Vec::new(),
                });
            }
        }
        Ok(sum)
    };
    let runs = Threads::start().try_map(rows.len().div_ceil(RUN), |run| score(run * RUN));
    let mut sum = Perplexity::default();
    runs.into_iter().try_for_each(|run: Result<_>| run.map(|run| sum.add(run)))?;
    Ok(sum)
}

impl Perplexity {
    fn add(&mut self, other: Self) {
        self.cost += other.cost;
        self.rows += other.rows;
        self.tokens += other.tokens;
        self.unknown += other.unknown;
        self.impossible.extend(other.impossible);
    }
}
