use std::path::PathBuf;

use crate::cli::arguments::{CorpusArgs, LimitArgs, ReadArgs};
use crate::cli::terminal::{Failure, Outcome, input, note, noting, print, progress};

/// Print the perplexity of a model on a text
///
/// Each symbol counts as a token, and so does the end of each line. A word that the model lacks is scored as <unk>.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta perplexity lm.arpa held-out.txt")]
pub struct Perplexity {
    /// An n-gram model, or any other machine of probabilities or costs
    model: PathBuf,
    /// A text with a sentence on each line, or a table with a column for each tape
    data: PathBuf,
    #[command(flatten)]
    corpus: CorpusArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Perplexity {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        if input::is_standard_input(&self.model) && input::is_standard_input(&self.data) {
            return Err(Failure::Usage(
                "standard input holds the model or the text, not both".into(),
            ));
        }
        let context = &mut self.corpus.text.set(self.limits.context());
        let (model, texts) = (
            reading.machine(&self.model, context)?,
            self.corpus.read(&self.data, reading, context)?,
        );
        progress::begin("scoring", None);
        let found =
            noting(context, |context| texts.perplexity(&model, &self.corpus.text.tokens, context))?;
        note(format_args!(
            "rows: {}, tokens: {}, unknown words: {}, cost: {:.6} nats",
            found.rows, found.tokens, found.unknown, found.cost
        ));
        print(|output| Ok(writeln!(output, "{}", found.value())?))
    }
}
