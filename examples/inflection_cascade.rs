//! The second cascade of the multi-tape report's section 7: the last stage reads the first one's
//! result again.
//!
//! English nouns are analysed, stripped to their lemmas, translated, and inflected in French. The
//! number is found in the first stage and needed in the last, and the stages between know none.

use wmta::expression::compile;
use wmta::semiring::Boolean;
use wmta::transduce::Transducer;
use wmta::{Limits, Result, Wmta, compose, intersect, search};

const INPUTS: [&str; 3] = ["cat", "horses", "mice cat"];

/// What the program prints.
pub fn report() -> Result<String> {
    let stage = |source: &str| compile::<Boolean>(source, Limits::default());
    let analyse = stage(
        "[[cat:cat | horse:horse | mouse:mouse] 0:Sg | [cats:cat | horses:horse | mice:mouse] 0:Pl]*",
    )?;
    let strip = stage("[cat | horse | mouse | Sg:0 | Pl:0]*")?;
    let translate = stage("[cat:chat | horse:cheval | mouse:souris]*")?;
    // Its tapes are the analysis, the French lemma and the French form.
    let inflect = stage(
        "[[cat | horse | mouse]:0:0
          [Sg:[chat:chat | cheval:cheval | souris:souris] | Pl:[chat:chats | cheval:chevaux | souris:souris]]]*",
    )?;

    // From the analysis to the French lemma; and with the English text and the analysis before it.
    let middle = compose(&[&strip, &translate])?;
    let front = intersect(&analyse, &middle, &[(1, 0)])?.exact()?;
    let merged = intersect(&front, &inflect, &[(1, 0), (2, 1)])?.exact()?;
    let classical = compose(&[&analyse, &strip, &translate, &inflect.project(&[1, 2])?])?;

    let mut text = String::new();
    for input in INPUTS {
        let analysis = Transducer::new(&analyse, &[0], &[1])?.apply_text(&[input])?;
        let with_lemmas = intersect(&analysis, &middle, &[(0, 0)])?.exact()?;
        let stepwise =
            intersect(&with_lemmas, &inflect, &[(0, 0), (1, 1)])?.exact()?.project(&[2])?;
        let through = |machine: &Wmta<Boolean>| {
            Transducer::new(machine, &[0], &[machine.tapes() - 1])?.apply_text(&[input])
        };
        text += &format!("{input}\n");
        for (way, results) in [
            ("step by step:", stepwise),
            ("merged:", through(&merged)?),
            ("classical:", through(&classical)?),
        ] {
            let results = search::tuples(&results, Limits::default())?;
            text += &format!(
                "  {way:<14}{}\n",
                results
                    .iter()
                    .map(|tuple| tuple.strings()[0].join(" "))
                    .collect::<Vec<_>>()
                    .join(", ")
            );
        }
    }
    Ok(text)
}

fn main() -> Result<()> {
    report().map(|text| print!("{text}"))
}
