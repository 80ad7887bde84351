//! The flags of a command that takes two-level rules and no script.

use std::path::Path;

use wmta::Context;
use wmta::grammar::Dialect;
use wmta::runtime::{Rules, ScriptOptions};

use crate::cli::terminal::{Outcome, input, noting};

#[derive(clap::Args)]
pub struct ConflictArgs {
    /// Where two-level rules demand different pairs, let the more specific win, as `hfst-twolc -R` does
    #[arg(long)]
    pub resolve: bool,
    /// List all conflicts between two-level rules, and not only the first few
    #[arg(long)]
    pub conflicts: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Two-level rules")]
pub struct RuleArgs {
    #[command(flatten)]
    on_conflict: ConflictArgs,
    /// wmta; or hfst, to follow its tools where they differ [default: wmta]
    #[arg(long, value_name = "NAME")]
    dialect: Option<Dialect>,
}

impl RuleArgs {
    pub fn get(&self, encoding: Option<&str>) -> ScriptOptions {
        let mut options = ScriptOptions::default();
        (options.resolve, options.conflicts) =
            (self.on_conflict.resolve, self.on_conflict.conflicts);
        (options.dialect, options.encoding) =
            (self.dialect.unwrap_or_default(), encoding.map(String::from));
        options
    }
}

pub fn read_rules(path: &Path, options: &ScriptOptions, context: &mut Context) -> Outcome<Rules> {
    let mut file = input::open(path)?;
    noting(context, |context| Rules::read(&mut file, &input::name(path), options, context))
}
