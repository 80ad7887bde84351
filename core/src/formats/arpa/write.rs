use std::f64::consts::LN_10;
use std::io::{self, Write};

use super::{FIRST_LINE, LAST_LINE, NEVER};
use crate::diagnostics::excerpt;
use crate::ngrams::{Ngram, Ngrams};
use crate::semiring::Semiring;
use crate::strings::{SENTENCE_END, SENTENCE_START};
use crate::{Alphabet, Error, Label, Result, Wmta};

pub(in crate::formats) fn write<W: Semiring>(
    machine: &Wmta<W>,
    output: &mut dyn Write,
) -> Result<()> {
    let refuse = |problem: &str| Err(Error::Unwritable(format!("{problem}; write a .wmta file")));
    let [alphabet] = machine.alphabets() else {
        return refuse(&format!(
            "an ARPA file holds one tape, and this machine has {}",
            machine.tapes()
        ));
    };
    let labels = machine.arc_list().labels(0);
    let Some(ngrams) = Ngrams::of_machine(machine, &mut |arc| labels[arc].id()) else {
        return refuse("an ARPA file holds only an n-gram model, with its failure arcs");
    };
    let is_no_word = |name: &str| {
        name.contains(|it: char| it.is_ascii_whitespace())
            || [SENTENCE_START, SENTENCE_END].contains(&name)
    };
    let mut names = machine.labels_on(0).iter().map(|&label| alphabet.name(label));
    if let Some(name) = names.find(|name| is_no_word(name)) {
        return refuse(&format!(
            "the symbol `{}` cannot be a word of an ARPA file",
            excerpt(&name)
        ));
    } else if ngrams.all.iter().any(|it| it.cost < 0.0) || ngrams.find(0, Ngrams::END).is_none() {
        return refuse(
            "an ARPA file has no probability above one, and has one for the end of a sentence",
        );
    }
    Ok(write_ngrams(&ngrams, alphabet, output)?)
}

fn write_ngrams(ngrams: &Ngrams, alphabet: &Alphabet, output: &mut dyn Write) -> io::Result<()> {
    let mut levels = Vec::from_iter(ngrams.levels());
    // The longest n-grams of a file cannot back off.
    let backs_off = |level: &std::ops::Range<usize>| {
        ngrams.all[level.clone()].iter().any(|it| it.back_off != 0.0)
    };
    levels.extend(levels.last().is_some_and(backs_off).then_some(0..0));
    writeln!(output, "{FIRST_LINE}")?;
    for (level, order) in levels.iter().zip(1..) {
        writeln!(output, "ngram {order}={}", level.len())?;
    }
    let (logarithm, mut line) = (|cost: f64| (0.0 - cost / LN_10) as f32, Vec::new());
    for (level, order) in levels.into_iter().zip(1..) {
        writeln!(output, "\n\\{order}-grams:")?;
        for at in level {
            let Ngram { token, cost, back_off, .. } = ngrams.all[at];
            line.clear();
            write!(
                line,
                "{}\t",
                if token == Ngrams::START { NEVER as f32 } else { logarithm(cost) }
            )?;
            spell(ngrams, at, alphabet, &mut line);
            if back_off != 0.0 || !ngrams.continuations(at).is_empty() {
                write!(line, "\t{}", logarithm(back_off))?;
            }
            line.push(b'\n');
            output.write_all(&line)?;
        }
    }
    writeln!(output, "\n{LAST_LINE}")
}

fn spell(ngrams: &Ngrams, ngram: usize, alphabet: &Alphabet, line: &mut Vec<u8>) {
    let start = line.len();
    // The words come from the last to the first, so each is written backwards, and then all are turned round.
    let shorter = |it: &&Ngram| (it.context > 0).then(|| &ngrams.all[it.context as usize]);
    for ngram in std::iter::successors(Some(&ngrams.all[ngram]), shorter) {
        let word = match ngram.token {
            Ngrams::START => SENTENCE_START.into(),
            Ngrams::END => SENTENCE_END.into(),
            token => alphabet.name(Label::new(token)),
        };
        line.extend(word.bytes().rev().chain([b' ']));
    }
    line.pop();
    line[start..].reverse();
}
