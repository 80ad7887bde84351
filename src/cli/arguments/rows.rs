//! The flags on how a table's lines become rows of cells.

use wmta::formats::TableOptions;

use super::With;

#[derive(clap::Args)]
pub struct RowArgs {
    /// The last column is the weight
    #[arg(long)]
    weighted: bool,
    /// The first row is a header, unless it is a title above one
    #[arg(long, conflicts_with = "skip")]
    header: bool,
    /// Leave out this many rows at the top, not counting empty ones
    #[arg(long, value_name = "N")]
    skip: Option<usize>,
    /// The character between cells, or `tab` [default: found from the content]
    #[arg(long, value_name = "C", value_parser = parse_separator)]
    separator: Option<u8>,
    /// The decimal mark of the weights [default: found from the content]
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// Quotes, and blanks at the ends of a cell, are symbols like any other
    #[arg(long)]
    verbatim: bool,
}

fn parse_separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] => Ok(byte),
        _ => Err("write one ASCII character, or `tab`"),
    }
}

impl RowArgs {
    pub fn is_given(&self) -> bool {
        let Self { weighted, header, skip, separator, decimal, verbatim } = self;
        *weighted
            || *header
            || *verbatim
            || skip.is_some()
            || separator.is_some()
            || decimal.is_some()
    }

    pub fn get(&self, encoding: Option<&str>) -> TableOptions {
        TableOptions::new()
            .weighted(self.weighted)
            .verbatim(self.verbatim)
            .header(self.header)
            .with(self.skip, TableOptions::skip)
            .with(self.separator, TableOptions::separator)
            .with(self.decimal.as_ref().map(|mark| mark == "comma"), TableOptions::decimal_comma)
            .with(encoding, TableOptions::encoding)
    }
}
