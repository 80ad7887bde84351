use std::path::PathBuf;

use wmta::runtime::{ComposeIntersectOptions, Operand};
use wmta::{Machine, Operation};

use crate::cli::arguments::{ReadArgs, ResultArgs, RuleArgs, Source, read_rules};
use crate::cli::terminal::{Outcome, noting, progress};

/// Compose a machine with the intersection of two-level rules
///
/// The machine's last tape is the rules' lexical side. Only the part of their intersection that it reaches is
/// built. The result is trim, and `wmta optimize` makes it minimal.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta compose-intersect words.txt english.twol -o forms.txt")]
pub struct ComposeIntersect {
    /// The lexicon: a machine, or a grammar that is compiled first
    machine: PathBuf,
    /// twolc source, or an archive of compiled rules
    rules: PathBuf,
    /// Keep the lexical tape
    #[arg(long)]
    keep_tapes: bool,
    #[command(flatten)]
    result: ResultArgs,
    #[command(flatten)]
    compiling: RuleArgs,
}

impl ComposeIntersect {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let (mut settings, context) =
            (self.compiling.get(reading.encoding()), &mut self.result.context());
        settings.semiring = reading.semiring();
        if Source::of(&self.machine) == Source::Script {
            reading.note_unused_by("a grammar")?;
        }
        let lexicon = reading.lexicon(&self.machine, &settings, context)?;
        let rules = read_rules(&self.rules, &settings, context)?;
        let operation = Operation::ComposeIntersect(
            ComposeIntersectOptions::default().keep_tapes(self.keep_tapes),
        );
        progress::begin("working", None);
        let operands = [Operand::Machine(lexicon), Operand::Rules(rules)];
        let result: Machine =
            noting(context, |context| operation.run_on(&operands, context)?.try_into())?;
        self.result.write(&result)
    }
}
