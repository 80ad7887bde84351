//! The flags on how text becomes symbols.

use wmta::Context;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Tokens {
    /// Each character is a symbol
    Chars,
    /// Each run of characters between blanks is a symbol
    Words,
}

impl From<Tokens> for wmta::Tokens {
    fn from(tokens: Tokens) -> Self {
        match tokens {
            Tokens::Chars => Self::Chars,
            Tokens::Words => Self::Words,
        }
    }
}

#[derive(clap::Args)]
pub struct NormalizeArgs {
    /// Keep every code point as it is, and do not compose accents
    #[arg(long)]
    pub no_normalize: bool,
}

impl NormalizeArgs {
    pub fn set(&self, context: Context) -> Context {
        context.normalize(!self.no_normalize)
    }
}
