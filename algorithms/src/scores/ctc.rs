use wmta_core::internal::{Assembler, Budget, excerpt};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Label, Limits, Result, StateId, Wmta};

use super::{alphabet, label};

/// The topology of connectionist temporal classification (Graves and others 2006). Its first tape has a symbol for each
/// frame. Its second has that string without repeats, and then without blanks.
///
/// It is deterministic on the first tape, with a state for each symbol and an arc for each pair.
///
/// # Errors
/// If the blank is not among the symbols, one is empty or stands twice, or the machine outgrows the limits.
pub fn ctc<W: Semiring>(
    symbols: &[impl AsRef<str>],
    blank: &str,
    limits: Limits,
) -> Result<Wmta<W>> {
    let symbols = Vec::from_iter(symbols.iter().map(AsRef::as_ref));
    let Some(blank) = symbols.iter().position(|&symbol| symbol == blank) else {
        return Err(Error::NoSuchName(format!(
            "the blank `{}` is not among the symbols",
            excerpt(blank)
        )));
    };
    let written = symbols.iter().copied().filter(|&symbol| symbol != symbols[blank]);
    let alphabets = vec![alphabet(&mut symbols.iter().copied())?, alphabet(&mut { written })?];
    let budget = Budget::for_machine::<W>(limits, 2, 0);
    budget.check_arcs(symbols.len().saturating_pow(2))?;
    // A state is the symbol of the last frame.
    let (mut topology, state) =
        (Assembler::new(alphabets, budget)?, |column| StateId::new(column as u32));
    topology.add_initial(state(blank), W::one());
    for last in 0..symbols.len() {
        for next in 0..symbols.len() {
            let is_new = next != last && next != blank;
            let output =
                if is_new { label(next - usize::from(next > blank)) } else { Label::EPSILON };
            topology.arcs().push(state(next), W::one(), |tape| [label(next), output][tape]);
        }
        topology.end_state(W::one())?;
    }
    topology.finish()
}
