//! The flags of a grammar.

use wmta::formats::SemiringName;
use wmta::grammar::Dialect;
use wmta::runtime::ScriptOptions;

#[derive(clap::Args)]
#[command(next_help_heading = "Grammars")]
pub struct ScriptArgs {
    /// wmta; or foma or hfst, to follow that tool where the three differ [default: wmta]
    #[arg(long, value_name = "NAME")]
    dialect: Option<Dialect>,
    /// Take this definition, and not the top of the stack
    #[arg(long, value_name = "NAME")]
    name: Option<String>,
    /// Keep a tape for each stage of the outermost .o. chain, through definitions
    #[arg(long)]
    pub keep_stages: bool,
    /// Let a script write the files that it names
    #[arg(long)]
    allow_writes: bool,
}

impl ScriptArgs {
    pub fn get(&self, semiring: SemiringName, encoding: Option<&str>) -> ScriptOptions {
        let mut options = ScriptOptions::default();
        (options.semiring, options.dialect) = (semiring, self.dialect.unwrap_or_default());
        (options.name, options.encoding) = (self.name.clone(), encoding.map(String::from));
        options.allow_writes = self.allow_writes;
        options
    }

    /// One of these flags, if any was given.
    pub fn given(&self) -> Option<&'static str> {
        let flags = [
            ("--dialect", self.dialect.is_some()),
            ("--name", self.name.is_some()),
            ("--keep-stages", self.keep_stages),
            ("--allow-writes", self.allow_writes),
        ];
        flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
    }
}
