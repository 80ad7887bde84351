//! Semitic morphology on four tapes: root, pattern, vocalism and surface form.
//!
//! One machine both generates and analyses, since any tapes can be its input.

use wmta::grammar::{Options, twolc};
use wmta::semiring::Boolean;
use wmta::transduce::Transducer;
use wmta::{Limits, Result, search};

/// What the program prints.
pub fn report() -> Result<String> {
    let (rules, _notes) = twolc::compile(include_str!("data/arabic.twol"), &Options::new())?;
    let verbs = twolc::machine::<Boolean>(&rules, Limits::default())?;
    let questions: [(&[usize], &[usize], &[&str]); 6] = [
        (&[0, 1, 2], &[3], &["ktb", "CVCVC", "a"]),
        (&[0, 1, 2], &[3], &["drs", "CVCCVC", "ui"]),
        (&[0, 1, 2], &[3], &["sm", "CVCVC", "a"]),
        (&[0], &[3], &["qtl"]),
        (&[3], &[0, 1, 2], &["kuutib"]),
        (&[3], &[0, 1, 2], &["kassar"]),
    ];
    let mut text = String::new();
    for (inputs, outputs, given) in questions {
        let found = search::tuples(
            &Transducer::new(&verbs, inputs, outputs)?.apply_text(given)?,
            Limits::default(),
        )?;
        let answers: Vec<String> = found
            .iter()
            .map(|tuple| {
                tuple.strings().iter().map(|string| string.concat()).collect::<Vec<_>>().join(" + ")
            })
            .collect();
        text += &format!("{} → {}\n", given.join(" + "), answers.join(", "));
    }
    Ok(text)
}

fn main() -> Result<()> {
    report().map(|text| print!("{text}"))
}
