use std::path::PathBuf;

use wmta::runtime::pair_test_as_json;
use wmta_core::formats::Lines;

use crate::cli::arguments::{LimitArgs, RuleArgs, read_rules};
use crate::cli::terminal::{Failure, Outcome, input, print};

/// Tell which two-level rules reject a string of pairs, and where
///
/// The exit status is 0 if all rules accept every string, and otherwise 1.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta pair-test english.twol 'c i t y:i ^:e s'")]
pub struct PairTest {
    /// twolc source, or an archive of compiled rules
    rules: PathBuf,
    /// Pairs such as n:m, and symbols that stay; 0 is ε, and % escapes [default: the lines of standard input]
    #[arg(value_name = "PAIRS")]
    strings: Vec<String>,
    /// Expect each string to be rejected, and fail if one is not
    #[arg(long)]
    negative: bool,
    /// Print a JSON object for each string
    #[arg(long)]
    json: bool,
    /// The encoding of the rules' file, such as windows-1252 [default: UTF-8]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    compiling: RuleArgs,
}

impl PairTest {
    pub fn run(&self) -> Outcome {
        let context = &mut self.limits.context();
        let rules =
            read_rules(&self.rules, &self.compiling.get(self.encoding.as_deref()), context)?;
        let tests = self.strings()?.into_iter().map(|pairs| rules.test(&pairs, context));
        let tests = tests.collect::<wmta::Result<Vec<_>>>()?;
        let printed = print(|output| {
            for test in &tests {
                match test.rejections.is_empty() {
                    _ if self.json => writeln!(output, "{}", pair_test_as_json(test))?,
                    true => writeln!(
                        output,
                        "accepted: {}",
                        test.pairs.join(" ").replace(char::is_control, " ")
                    )?,
                    false => write!(output, "{test}")?,
                }
            }
            Ok(())
        });
        // A closed pipe must not turn the answer into a yes.
        if tests.iter().all(|it| it.rejections.is_empty() != self.negative) {
            printed
        } else {
            Err(Failure::No)
        }
    }

    /// On standard input, empty lines and those that begin with `!` are comments.
    fn strings(&self) -> Outcome<Vec<String>> {
        if !self.strings.is_empty() {
            return Ok(self.strings.clone());
        }
        let text = Lines::new(input::StandardInput)
            .into_text()
            .map_err(|it| it.about("standard input"))?;
        let lines = text
            .lines()
            .filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('!'));
        Some(Vec::from_iter(lines.map(String::from))).filter(|lines| !lines.is_empty()).ok_or_else(
            || {
                Failure::Input(
                    "standard input has no pairs; give them there, or as arguments".into(),
                )
            },
        )
    }
}
