//! Making the inputs of some races.

use std::fs;
use std::path::Path;

use anyhow::Result;
use wmta::datasets::Corpus;

use crate::inputs::{FORTUNES, Files, PRONUNCIATIONS, WORDS, read};
use crate::race::{Group, Race};
use crate::speech;

/// Makes `folder` the current one, and fills it with what these races need and no earlier run has made.
pub fn make_and_enter(folder: &Path, programs: &Path, races: &[Race]) -> Result<()> {
    fs::create_dir_all(folder)?;
    std::env::set_current_dir(folder)?;
    let inputs_of =
        |race: &Race| if race.name.ends_with("min-det") { Group::Toolkit } else { race.group };
    for group in races.iter().map(inputs_of) {
        let mark = match group {
            Group::Toolkit => "toolkit-complete",
            Group::Joins => "joins-complete",
            Group::Grammars => "grammars-and-rules-complete",
            Group::Learning => "learning-complete",
            Group::Growth => "growth-complete",
            _ => "peers-complete",
        };
        if fs::exists(mark)? {
            continue;
        }
        eprintln!("Making the input files, once");
        let (files, corpus) = (Files { programs }, Corpus::read(Path::new(FORTUNES))?);
        if group == Group::Grammars {
            files.for_grammars(&corpus, &read(WORDS)?)?;
        } else if group == Group::Learning {
            crate::learning::write_inputs(&read(PRONUNCIATIONS)?)?;
        } else if group == Group::Growth {
            crate::growth::write_inputs(&read(WORDS)?)?;
        } else if group == Group::Toolkit {
            files.for_toolkit(&read(PRONUNCIATIONS)?, &corpus)?;
        } else if group == Group::Joins {
            files.for_joins(&corpus, &read(WORDS)?)?;
        } else {
            files.for_spelling()?;
            let (lexicon, bigrams) = speech::lexicon_and_bigrams(&read(PRONUNCIATIONS)?, &corpus)?;
            files.write("lexicon", &lexicon, "output")?;
            files.write("bigrams", &bigrams, "input")?;
            let (closure, bigrams) = speech::closure_and_bigrams(&read(PRONUNCIATIONS)?, &corpus)?;
            files.write("closure", &closure, "output")?;
            files.write("closure-bigrams", &bigrams, "input")?;
            files.for_table_1(&corpus)?;
        }
        fs::write(mark, "")?;
    }
    Ok(())
}
