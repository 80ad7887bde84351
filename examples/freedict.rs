//! Turns a FreeDict dictionary on standard input into a table of single lower-case words, for the
//! `cognates` example.
//!
//! An entry is a line `headword /pronunciation/`, and then lines of translations.

use std::io::{self, BufRead, Write};

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(char::is_lowercase)
}

fn main() -> io::Result<()> {
    let (mut headword, mut output) = (String::new(), io::BufWriter::new(io::stdout().lock()));
    for line in io::stdin().lock().lines() {
        let line = line?;
        if let Some((word, _)) = line.split_once(" /") {
            headword = word.into();
        } else if is_word(&headword) {
            let translations = line.trim_start_matches(|character: char| {
                character.is_ascii_digit() || character == '.'
            });
            for translation in
                translations.split([',', ';']).map(str::trim).filter(|text| is_word(text))
            {
                writeln!(output, "{headword}\t{translation}")?;
            }
        }
    }
    output.flush()
}
