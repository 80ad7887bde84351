//! The flags on how text becomes symbols.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use wmta::{Context, Tokens};

#[derive(clap::Args)]
pub struct TextArgs {
    /// How text is cut into symbols: one word for all strings, or one for each [default: as its tape says, or chars]
    #[arg(long, value_parser = tokens(), value_delimiter = ',')]
    pub tokens: Vec<Tokens>,
    /// Keep every code point as it is, and do not compose accents
    #[arg(long)]
    pub no_normalize: bool,
}

pub fn tokens() -> impl TypedValueParser<Value = Tokens> {
    let choices = [
        (Tokens::Chars, "Symbols run together, and the longest match wins"),
        (Tokens::Words, "Blanks separate the symbols"),
        (Tokens::Bytes, "A character is its bytes in UTF-8"),
    ];
    let choices = choices.map(|(tokens, help)| PossibleValue::new(tokens.as_str()).help(help));
    PossibleValuesParser::new(choices).try_map(|word| word.parse::<Tokens>())
}

impl TextArgs {
    pub fn set(&self, context: Context) -> Context {
        context.normalize(!self.no_normalize)
    }
}
