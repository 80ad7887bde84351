//! Drawing sentences from a model token by token, without spelling out its failure arcs.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wmta_core::internal::{Budget, Ngrams, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Limits, Result, Tuple, Wmta};

use super::model::Model;
use crate::search::AnswerBudget;

/// The probabilities after a context may miss one by this, as those of a file with few digits do.
const TOLERANCE: f64 = 1e-3;

/// As [`learn::sample`](crate::learn::sample); or `None` unless the machine is an n-gram model in which the
/// probabilities after each context sum to one.
pub(crate) fn sample<W: Semiring>(
    machine: &Wmta<W>,
    count: usize,
    seed: u64,
    limits: Limits,
) -> Result<Option<Vec<Tuple<W>>>> {
    let Some(Model { ngrams, tokens, alphabets }) = Model::of(machine) else { return Ok(None) };
    let Some(sums) = running_sums(&ngrams) else { return Ok(None) };
    let budget = Budget::new(limits, 0, 64 * alphabets.len());
    let mut walk =
        Walk { ngrams: &ngrams, sums, random: ChaCha8Rng::seed_from_u64(seed), steps: 0, budget };
    let (mut tuples, mut answers) = (Vec::new(), AnswerBudget::new(limits));
    for _ in 0..count {
        let (mut at, mut cost) = (ngrams.find(0, Ngrams::START).unwrap_or(0), 0.0);
        let mut strings = vec![Vec::new(); alphabets.len()];
        while ngrams.all[at].token != Ngrams::END {
            let next = walk.draw(at)?;
            let token = ngrams.all[next].token;
            (cost, at) = (cost + ngrams.cost(at, token), next);
            let labels = if token == Ngrams::END { &[] } else { tokens.get(token) };
            strings
                .iter_mut()
                .zip(labels)
                .filter(|it| !it.1.is_epsilon())
                .for_each(|(string, &it)| string.push(it));
        }
        let weight = crate::scores::weight(cost)?;
        tuples.push(answers.spell(strings.iter().zip(&alphabets), weight)?);
    }
    Ok(Some(tuples))
}

/// For each n-gram, the probability of its token and of the earlier ones after its context.
fn running_sums(ngrams: &Ngrams) -> Option<Vec<f64>> {
    let mut sums = vec![0.0; ngrams.all.len()];
    for context in 0..sums.len() {
        let (mut sum, mut shorter) = (0.0, f64::from(u8::from(context > 0)));
        for at in ngrams.continuations(context).filter(|&at| ngrams.all[at].token != Ngrams::START)
        {
            sum += (-ngrams.all[at].cost).exp();
            sums[at] = sum;
            if context > 0 {
                shorter -= (-ngrams.cost(ngrams.suffix(context), ngrams.all[at].token)).exp();
            }
        }
        if (sum + (-ngrams.all[context].back_off).exp() * shorter - 1.0).abs() > TOLERANCE {
            return None;
        }
    }
    Some(sums)
}

struct Walk<'a> {
    ngrams: &'a Ngrams,
    sums: Vec<f64>,
    random: ChaCha8Rng,
    steps: usize,
    budget: Budget,
}

impl Walk<'_> {
    /// The n-gram by which the next token follows a context. Backing off is tried until it gives a token that the
    /// context lacks, and all begins anew if that takes long, since then only rounding may have led there.
    fn draw(&mut self, context: usize) -> Result<usize> {
        let (ngrams, own) = (self.ngrams, self.ngrams.continuations(context));
        loop {
            self.steps += 1;
            checkpoint(self.steps)?;
            self.budget.check_work(self.steps, "steps along random paths")?;
            let drawn = self.random.random::<f64>();
            if let Some(at) =
                own.clone().nth(self.sums[own.clone()].partition_point(|&sum| sum <= drawn))
            {
                return Ok(at);
            }
            for _ in 0..if context > 0 { (10.0 / TOLERANCE) as usize } else { 0 } {
                let shorter = self.draw(ngrams.suffix(context))?;
                if ngrams.find(context, ngrams.all[shorter].token).is_none() {
                    return Ok(shorter);
                }
            }
        }
    }
}
