//! Dropping n-grams. Those that stay keep their probabilities, and the back-off weights are set anew.

use wmta_core::internal::{Ngram, Ngrams, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, Wmta};

use super::model::Model;

/// What is left of a probability is taken to be at least this, since the rest is rounding.
const LEAST_MASS: f64 = 1e-12;

/// Which n-grams of two or more tokens are dropped. One stays if a longer one that stays begins or ends with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pruning {
    /// Those that were seen at most so often.
    Count(u64),
    /// Those without which the model's perplexity would rise by less than this share (Stolcke 1998).
    Entropy(f64),
}

/// The model without some of its n-grams. After any context, the probabilities still sum to one.
///
/// # Errors
/// If the machine is no n-gram model, or the pruning goes by counts, which a model no longer has.
pub fn prune<W: Semiring>(model: &Wmta<W>, pruning: Pruning) -> Result<Wmta<W>> {
    let no_model = || Error::Invalid("the machine is no n-gram model".into());
    let mut own = pruning.check().and_then(|()| Model::of(model).ok_or_else(no_model))?;
    own.ngrams = pruning.apply(&own.ngrams, None)?;
    own.machine()
}

impl Pruning {
    /// A number below 1 is a share of the perplexity, and a whole number from 1 is a count.
    ///
    /// # Errors
    /// For any other number.
    pub fn of_threshold(threshold: f64) -> Result<Self> {
        match threshold >= 1.0 && threshold.fract() == 0.0 {
            true => Ok(Self::Count(threshold as u64)),
            false => Self::Entropy(threshold).check().map(|()| Self::Entropy(threshold)),
        }
    }

    pub(super) fn check(self) -> Result<()> {
        match self {
            Self::Entropy(share) if !(0.0..1.0).contains(&share) => Err(Error::Invalid(format!(
                "pruning takes a share of the perplexity, such as 1e-7, or a whole count, and not {share}"
            ))),
            _ => Ok(()),
        }
    }

    pub(super) fn apply(self, ngrams: &Ngrams, counts: Option<&[u64]>) -> Result<Ngrams> {
        let mut stays = match (self, counts) {
            (Self::Count(most), Some(counts)) => counts.iter().map(|&count| count > most).collect(),
            (Self::Entropy(share), _) => {
                worth_keeping(ngrams, &frequencies(ngrams, counts), share)?
            }
            (Self::Count(_), None) => {
                let problem =
                    "a finished model has no counts; prune it by a share below 1, such as 1e-7";
                return Err(Error::Invalid(problem.into()));
            }
        };
        stays[..ngrams.continuations(0).end].fill(true);
        for at in (1..stays.len()).rev() {
            for shorter in [ngrams.all[at].context as usize, ngrams.suffix(at)] {
                stays[shorter] |= stays[at];
            }
        }
        let (mut numbers, mut kept) = (Vec::new(), Vec::new());
        for (&ngram, stays) in ngrams.all.iter().zip(stays) {
            numbers.push(kept.len() as u32);
            kept.extend(
                stays.then_some(Ngram { context: numbers[ngram.context as usize], ..ngram }),
            );
        }
        let mut pruned = Ngrams::new(kept);
        for context in 1..pruned.all.len() {
            let [own, shorter] = unlisted_mass(&pruned, context);
            pruned.all[context].back_off = (shorter / own).ln();
        }
        Ok(pruned)
    }
}

/// The probability of the tokens that have no n-gram after a context: there, and after the next shorter one.
fn unlisted_mass(ngrams: &Ngrams, context: usize) -> [f64; 2] {
    let listed =
        ngrams.all[ngrams.continuations(context)].iter().filter(|it| it.token != Ngrams::START);
    let costs = listed.map(|it| [it.cost, ngrams.cost(ngrams.suffix(context), it.token)]);
    let rest = costs.fold([1.0; 2], |rest, costs| [0, 1].map(|at| rest[at] - (-costs[at]).exp()));
    rest.map(|mass| mass.max(LEAST_MASS))
}

/// How often each n-gram is the context of a token. The lower orders of a Kneser–Ney model tell that badly,
/// so the counts are used if there are any.
fn frequencies(ngrams: &Ngrams, counts: Option<&[u64]>) -> Vec<f64> {
    if let Some(counts) = counts {
        let tokens = counts[ngrams.continuations(0)][1..].iter().sum::<u64>() as f64;
        return counts.iter().map(|&count| count as f64 / tokens).collect();
    }
    let mut frequencies = vec![1.0];
    for ngram in &ngrams.all[1..] {
        let cost =
            if ngram.token == Ngrams::START { ngrams.cost(0, Ngrams::END) } else { ngram.cost };
        frequencies.push(frequencies[ngram.context as usize] * (-cost).exp());
    }
    frequencies
}

/// Marks the n-grams without which, one at a time, the perplexity would rise by this share or more.
fn worth_keeping(ngrams: &Ngrams, frequencies: &[f64], share: f64) -> Result<Vec<bool>> {
    let mut stays = vec![true; ngrams.all.len()];
    for (context, frequency) in frequencies.iter().enumerate().skip(1) {
        checkpoint(context)?;
        let [own, shorter] = unlisted_mass(ngrams, context);
        for at in ngrams.continuations(context) {
            let Ngram { token, cost, .. } = ngrams.all[at];
            let lower = ngrams.cost(ngrams.suffix(context), token);
            let back_off = ((shorter + (-lower).exp()) / (own + (-cost).exp())).ln();
            let entropy = (-cost).exp() * (back_off + lower - cost)
                + own * (back_off - ngrams.all[context].back_off);
            stays[at] = (frequency * entropy).max(0.0).exp_m1() >= share;
        }
    }
    Ok(stays)
}
