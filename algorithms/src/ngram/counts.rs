//! Counting n-grams. The occurrences of each are sorted by their next token, which gives the longer ones in order.

use wmta_core::Result;
use wmta_core::internal::{Budget, Ngram, Ngrams, report_steps};

/// Sentences of tokens end to end, each between its two marks.
#[derive(Default)]
pub(super) struct Sentences {
    tokens: Vec<u32>,
    /// For each token, how often its sentence was seen.
    counts: Vec<u32>,
}

impl Sentences {
    pub fn add(&mut self, tokens: impl Iterator<Item = u32>, count: u32) {
        self.tokens.extend([Ngrams::START].into_iter().chain(tokens).chain([Ngrams::END]));
        self.counts.resize(self.tokens.len(), count);
    }

    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    /// The n-grams without their costs, and how often each was seen. A token that may be `unseen`, and is then
    /// the greatest, is a unigram too.
    pub fn count(
        &self,
        order: usize,
        unseen: Option<u32>,
        budget: Budget,
    ) -> Result<(Ngrams, Vec<u64>)> {
        budget.check_work(self.tokens.len(), "tokens")?;
        let (mut all, mut counts) = (vec![Ngrams::ROOT], vec![0]);
        // An occurrence is the position after it, under the token there. Those of one context lie together.
        let occurrence = |position: usize| u64::from(self.tokens[position]) << 32 | position as u64;
        let mut occurrences = Vec::from_iter((0..self.tokens.len()).map(occurrence));
        let mut contexts = vec![(0, occurrences.len())];
        for length in 1..=order {
            let (mut longer, mut longer_contexts, mut start) = (Vec::new(), Vec::new(), 0);
            for (context, end) in contexts {
                let own = &mut occurrences[std::mem::replace(&mut start, end)..end];
                own.sort_unstable();
                for run in own.chunk_by(|a, b| a >> 32 == b >> 32) {
                    let (token, positions) =
                        ((run[0] >> 32) as u32, run.iter().map(|&it| it as u32 as usize));
                    let last = all[all.len() - 1].token;
                    if let Some(token) =
                        unseen.filter(|&it| length == 1 && token == Ngrams::END && it > last)
                    {
                        all.push(Ngram { token, ..Ngrams::ROOT });
                        counts.push(0);
                    }
                    if token != Ngrams::END && length < order {
                        longer.extend(positions.clone().map(|position| occurrence(position + 1)));
                        longer_contexts.push((all.len() as u32, longer.len()));
                    }
                    all.push(Ngram { context, token, ..Ngrams::ROOT });
                    counts.push(positions.map(|position| u64::from(self.counts[position])).sum());
                }
                budget.check_work(all.len(), "n-grams")?;
            }
            report_steps(occurrences.len())?;
            (occurrences, contexts) = (longer, longer_contexts);
        }
        Ok((Ngrams::new(all), counts))
    }
}
