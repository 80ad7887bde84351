//! The lines of one machine, and their fields.

use crate::control::checkpoint;
use crate::diagnostics::Advice;
use crate::formats::options::Part;
use crate::formats::text::Header;
use crate::formats::{Lines, arpa};
use crate::{Error, Result};

pub(in crate::formats) struct Text {
    /// The number in the file of the first line.
    first_line: usize,
    /// Comments are left as empty lines, which keeps the numbering.
    lines: String,
    pub is_only_part: bool,
}

impl Text {
    /// Takes the part asked for, from `first` and the lines after it. A line `--` parts machines.
    /// Where they turn out to be the preamble of an ARPA file, it gives the number of that file's first line.
    pub fn gather(
        first_line: usize,
        first: &str,
        rest: &mut Lines<'_>,
        part: Option<&Part>,
    ) -> Result<Result<Self, usize>> {
        let mut parts = vec![(first_line, 0)];
        let mut lines = String::new();
        let mut add = |number: usize, line: &str| {
            match line.trim_matches([' ', '\t']) {
                "--" => parts.push((number + 1, lines.len())),
                header if Header::settings(header).is_some() => {
                    return Err(Error::Syntax {
                        line: number,
                        problem: "the `# wmta` header must come before everything else".into(),
                    });
                }
                comment if comment.starts_with('#') => lines.push('\n'),
                _ => lines.extend([line, "\n"]),
            }
            Ok(())
        };
        let mut next = Some((first_line, first));
        while let Some((number, line)) = next {
            if line.trim_ascii() == arpa::FIRST_LINE {
                return Ok(Err(number));
            }
            add(number, line)?;
            next = rest.next_line()?;
        }
        let count = parts.len();
        let pick = || Advice::new("pick one with {}, counting from 1", &[("part", "N")]);
        let chosen = match part {
            _ if count == 1 => 0,
            Some(part) if let Some(place @ 1..) = part.place().filter(|&it| it <= count) => {
                place - 1
            }
            Some(part) => {
                let problem =
                    Error::NoSuchName(format!("there is no part {part}, but only 1 to {count}"));
                return Err(problem.advising(pick()));
            }
            None => {
                let problem = format!("`--` parts {count} machines in this file");
                return Err(Error::Syntax { line: parts[1].0 - 1, problem }.advising(pick()));
            }
        };
        lines.truncate(parts.get(chosen + 1).map_or(lines.len(), |&(_, end)| end));
        lines.drain(..parts[chosen].1);
        Ok(Ok(Self { first_line: parts[chosen].0, lines, is_only_part: count == 1 }))
    }

    /// Whether the first line is one word and a space, as Kaldi writes a key.
    pub(super) fn has_key_line(&self) -> bool {
        let first = self.lines.lines().next().and_then(|line| line.strip_suffix(' '));
        first.is_some_and(|key| !key.is_empty() && !key.contains([' ', '\t']))
    }

    /// Visits the fields of each line that has any. The visitor may say what is wrong with it.
    pub(super) fn for_each_line(
        &self,
        mut visit: impl FnMut(usize, &mut Vec<&str>) -> Result<(), String>,
    ) -> Result<()> {
        let mut fields = Vec::new();
        for (text, line) in self.lines.lines().zip(self.first_line..) {
            let text = text.trim_start_matches([' ', '\t']);
            fields.clear();
            checkpoint(line)?;
            // A space can be part of a symbol, but not of a state or a final weight.
            let mut numbers = text.split('\t').take(2);
            if text.contains('\t') && numbers.all(|field| !field.trim().contains(' ')) {
                fields.extend(text.split('\t'));
            } else {
                fields.extend(text.split([' ', '\t']).filter(|field| !field.is_empty()));
            }
            if !fields.is_empty() {
                visit(line, &mut fields).map_err(|problem| Error::Syntax { line, problem })?;
            }
        }
        Ok(())
    }
}
