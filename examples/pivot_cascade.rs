//! The first cascade of the multi-tape report's section 7: each stage sees the two results before it.
//!
//! English goes to Dutch by way of French and German. French `son` is both "his" and "her", and
//! German `ihr` both "her" and "their", so no stage can do without the language before the last.

use wmta::expression::compile;
use wmta::semiring::Boolean;
use wmta::transduce::Transducer;
use wmta::{Limits, Result, Tuple, Wmta, compose, intersect, search};

const INPUTS: [&str; 3] = ["his book", "her book", "their bed"];

/// The three stages. The last tape of each is its result, and the others are what it reads.
fn stages() -> Result<[Wmta<Boolean>; 3]> {
    let stage = |source| compile(source, Limits::default());
    Ok([
        stage("[his:son | her:son | their:leur | book:livre | bed:lit]*")?,
        stage("[his:son:sein | her:son:ihr | their:leur:ihr | book:livre:Buch | bed:lit:Bett]*")?,
        stage("[son:sein:zijn | son:ihr:haar | leur:ihr:hun | livre:Buch:boek | lit:Bett:bed]*")?,
    ])
}

/// Adds a stage's result to what has been computed, and forgets all but the last two results.
fn pass(so_far: &Wmta<Boolean>, stage: &Wmta<Boolean>) -> Result<Wmta<Boolean>> {
    let pairs: Vec<(usize, usize)> = (0..so_far.tapes()).map(|tape| (tape, tape)).collect();
    let joined = intersect(so_far, stage, &pairs)?.exact()?;
    joined.project(&[joined.tapes() - 2, joined.tapes() - 1])
}

/// What the program prints.
pub fn report() -> Result<String> {
    let [french, german, dutch] = stages()?;

    // Merged: English, French and German, and then Dutch joined to the last two of those.
    let three = intersect(&french, &german, &[(0, 0), (1, 1)])?.exact()?;
    let merged = intersect(&three, &dutch, &[(1, 0), (2, 1)])?.exact()?;
    // A classical cascade has only transducers, so each stage loses its first tape.
    let classical = compose(&[&french, &german.project(&[1, 2])?, &dutch.project(&[1, 2])?])?;
    let (merged, classical) =
        (Transducer::new(&merged, &[0], &[3])?, Transducer::new(&classical, &[0], &[1])?);

    let mut text = String::new();
    for input in INPUTS {
        let english = Wmta::from_tuple(&Tuple::new([input.split(' ')], Boolean::new(true)))?;
        let stepwise = pass(&pass(&pass(&english, &french)?, &german)?, &dutch)?.project(&[1])?;
        text += &format!("{input}\n  step by step: {}\n", phrases(&stepwise)?);
        text += &format!("  merged:       {}\n", phrases(&merged.apply_text(&[input])?)?);
        text += &format!("  classical:    {}\n", phrases(&classical.apply_text(&[input])?)?);
    }
    Ok(text)
}

fn phrases(machine: &Wmta<Boolean>) -> Result<String> {
    let tuples = search::tuples(machine, Limits::default())?;
    Ok(tuples.iter().map(|tuple| tuple.strings()[0].join(" ")).collect::<Vec<_>>().join(", "))
}

fn main() -> Result<()> {
    report().map(|text| print!("{text}"))
}
