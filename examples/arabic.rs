//! Semitic morphology on four tapes: root, pattern, vowels and surface form.
//!
//! One machine both generates and analyses, since any tapes can be its input.

use wmta::expression::compile;
use wmta::semiring::Boolean;
use wmta::transduce::Transducer;
use wmta::{Limits, Result, search};

/// In a pattern, C is a consonant of the root and G a doubled one; V is a vowel and L a long one.
const GRAMMAR: &str = "
    define Consonant b:C:0:b | d:C:0:d | k:C:0:k | l:C:0:l | q:C:0:q | r:C:0:r | s:C:0:s | t:C:0:t;
    define Doubled   r:G:0:{rr} | s:G:0:{ss} | t:G:0:{tt};
    define Vowel     0:V:a:a | 0:V:i:i | 0:V:u:u | 0:L:a:{aa} | 0:L:u:{uu};
    define Stem      [Consonant | Doubled | Vowel]*;

    define Root      {ktb} | {drs} | {qtl} | {ksr};  # write, study, kill, break
    define Pattern   {CVCVC} | {CVGVC} | {CLCVC};    # forms I, II and III
    define Vowels    {aa} | {ui};                    # the active and the passive perfect

    # The ending -a is the third person masculine singular.
    regex join(join(join(Stem, Root, 1=1), Pattern, 2=1), Vowels, 3=1) 0:0:0:a;
";

/// What the program prints.
pub fn report() -> Result<String> {
    let verbs = compile::<Boolean>(GRAMMAR, Limits::default())?;
    let questions: [(&[usize], &[usize], &[&str]); 5] = [
        (&[0, 1, 2], &[3], &["ktb", "CVCVC", "aa"]),
        (&[0, 1, 2], &[3], &["drs", "CVGVC", "ui"]),
        (&[0], &[3], &["qtl"]),
        (&[3], &[0, 1, 2], &["kuutiba"]),
        (&[3], &[0, 1, 2], &["kassara"]),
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
