//! Answering a batch of inputs, from arguments or from the lines of standard input.

use std::io::Write;

use wmta::runtime::Batch;
use wmta_core::formats::Lines;

use super::{Failure, Notes, Outcome, input};

/// Answers the lines that have come, and only then waits for more: whoever feeds us may be waiting too.
pub fn answer_lines(batch: &mut Batch, if_empty: Option<&str>, output: &mut dyn Write) -> Outcome {
    let (mut lines, mut waiting, mut done) = (Lines::new(input::StandardInput), String::new(), 0);
    loop {
        let is_end = lines
            .next_line()
            .map(|line| line.map(|(_, text)| waiting.extend([text, "\n"])).is_none());
        if !matches!(is_end, Ok(false)) || !lines.has_line() {
            let inputs = Vec::from_iter(waiting.split_terminator('\n'));
            answer(batch, &inputs, Some(done + 1), output)?;
            done += inputs.len();
            waiting.clear();
        }
        match is_end? {
            true if let (0, Some(advice)) = (done, if_empty) => {
                return Err(Failure::Input(format!("it is empty; {advice}")));
            }
            true => return Ok(()),
            false => {}
        }
    }
}

/// `first_line` is the number of the first input, if they are lines.
pub fn answer(
    batch: &mut Batch,
    inputs: &[&str],
    first_line: Option<usize>,
    output: &mut dyn Write,
) -> Outcome {
    let mut notes = Notes::new();
    batch.answer(inputs, &mut |answers| {
        let written = answers.into_iter().try_for_each(|(place, own, printed)| {
            notes.add(&own, output)?;
            let printed = printed.map_err(|error| match first_line {
                Some(first) => error.about(format_args!("line {}", first + place)),
                None => error,
            });
            Outcome::Ok(output.write_all(&printed?)?)
        });
        notes.flush();
        output.flush()?;
        written
    })
}
