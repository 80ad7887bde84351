use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::runtime::NgramOptions;
use wmta::{Machine, Operation};

use crate::cli::arguments::{CorpusArgs, ReadArgs, ResultArgs, at_least_one};
use crate::cli::terminal::{Failure, Outcome, noting, progress};

/// Estimate a back-off n-gram model with modified Kneser-Ney smoothing, or prune one
///
/// The model has a tape for each column. Several columns are aligned first, and any of them can then be the input.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta ngram text.txt --order 3 -o lm.arpa\n  wmta ngram lexicon.tsv --order 8 --tokens chars,words -o g2p.wmta\n  wmta ngram lm.arpa --prune 1e-7 -o small.arpa"
)]
pub struct Ngram {
    /// A text with a sentence on each line, a table, or a model that is only to be pruned
    data: PathBuf,
    /// The most tokens in an n-gram [default: 3]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    order: Option<NonZeroUsize>,
    /// Drop the n-grams that are worth less than this share of the perplexity, such as 1e-7; or with a whole number, those
    /// that were seen at most so often
    #[arg(long, value_name = "X")]
    prune: Option<f64>,
    /// Align each row by its best path through this machine [default: learn one]
    #[arg(long, value_name = "MACHINE")]
    aligner: Option<PathBuf>,
    #[command(flatten)]
    corpus: CorpusArgs,
    #[command(flatten)]
    result: ResultArgs,
}

impl Ngram {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        if Machine::is_in_file(&self.data) {
            let is_estimating =
                self.order.is_some() || self.aligner.is_some() || self.corpus.is_given();
            let Some(threshold) = self.prune.filter(|_| !is_estimating) else {
                let problem = "is a machine, which can only be pruned; give --prune, and no flag for estimating";
                return Err(Failure::Usage(format!("{} {problem}", self.data.display())));
            };
            return self.result.make(
                &Operation::PruneNgrams(threshold),
                std::slice::from_ref(&self.data),
                reading,
            );
        }
        self.result.check_folder()?;
        let context = &mut self.corpus.text.set(self.result.context());
        let aligner =
            self.aligner.as_deref().map(|path| reading.machine(path, context)).transpose()?;
        if aligner.is_none() {
            reading.note_unused_by("a text")?;
        }
        let mut options = NgramOptions::default().prune(self.prune).semiring(reading.semiring());
        options.order = self.order.map_or(options.order, NonZeroUsize::get);
        options.tokens = self.corpus.text.tokens.clone();
        let texts = self.corpus.read(&self.data, reading, context)?;
        progress::begin("estimating", None);
        self.result
            .write(&noting(context, |context| texts.estimate(&options, aligner.as_ref(), context))?)
    }
}
