//! Turns a FreeDict dictionary on standard input into a table of single lower-case words, for the
//! `cognates` and `common_form` examples.
//!
//! An entry is a line `headword /pronunciation/`, and then lines of translations, each perhaps with
//! its grammar, as in `Wasser <neut>`. Examples and synonyms are indented.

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
        } else if is_word(&headword) && !line.starts_with(' ') {
            let translations = line.trim_start_matches(|character: char| {
                character.is_ascii_digit() || character == '.'
            });
            let word = |text: &str| text.split('<').next().unwrap_or(text).trim().to_lowercase();
            for translation in translations
                .split([',', ';'])
                .filter(|it| !it.ends_with('>') || it.contains('<'))
                .map(word)
                .filter(|it| is_word(it))
            {
                writeln!(output, "{headword}\t{translation}")?;
            }
        }
    }
    output.flush()
}
