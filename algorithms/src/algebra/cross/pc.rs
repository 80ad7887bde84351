use wmta_core::internal::{Trace, TracedState};
use wmta_core::semiring::Semiring;
use wmta_core::{Result, Wmta};

use crate::support::tracer::{Tracer, check_size};

/// The cross product by path concatenation, CrossPC.
///
/// The labels of `a` are padded with ε on the right, those of `b` on the left, and the two are
/// concatenated; this is [`Wmta::pair`]. All of `a`'s weights come before `b`'s, so ⊗ need not
/// commute. Time and size are linear. Kempe, Guingne and Nicart (2004), section 6.1.
///
/// # Errors
/// If the result would have too many tapes.
///
/// # Examples
/// ```
/// use wmta_algorithms::{cross, search::tuples};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let word = |text, count| Wmta::from_tuple(&Tuple::from_chars([text], Natural::new(count)));
/// let pairs = cross::pc(&word("cat", 2)?, &word("chat", 3)?)?;
/// assert_eq!(tuples(&pairs, Limits::default())?[0].to_string(), "⟨cat, chat⟩ 6");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn pc<W: Semiring>(a: &Wmta<W>, b: &Wmta<W>) -> Result<Wmta<W>> {
    a.pair(b)
}

/// CrossPC with its work shown.
pub fn traced<W: Semiring>(a: &Wmta<W>, b: &Wmta<W>, tracer: &mut Tracer<W>) -> Result<Wmta<W>> {
    let machine = pc(a, b)?;
    tracer.record(|| {
        check_size(machine.state_count(), machine.arc_count())?;
        let of = |name: char, operand: &Wmta<W>| {
            operand.states().map(move |state| TracedState {
                operand_states: ['A', 'B'].map(|own| (own == name).then_some(state)).into(),
                ..format!("({name} {state})").into()
            })
        };
        let origins = of('A', a).chain([String::from("(link)").into()]).chain(of('B', b));
        Ok(Trace {
            plan: Vec::new(),
            title: "CrossPC".into(),
            legend: "A state is one of A, the link, or one of B.".into(),
            operands: vec![("A".into(), a.clone()), ("B".into(), b.clone())],
            machine: machine.clone(),
            states: origins.collect(),
            is_trimmed: false,
        })
    })?;
    Ok(machine)
}
