//! Union, concatenation, closure and reversal, on any number of tapes.
//!
//! Each takes linear time, and its result is as large as its operands together, once open ones have
//! learnt the symbols of the others.

use wmta_core::internal::{Assembler, Budget, agree};
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Error, Label, Limits, Result, StateId, Wmta};

use super::term::Term;

/// The tuples of all operands. The weights of a tuple that several hold add up.
///
/// # Errors
/// If there is no operand, the numbers of tapes differ, or names meet bare ids.
///
/// # Examples
/// ```
/// use wmta_algorithms::{rational::union, search::total};
/// use wmta_core::{Tuple, Wmta, semiring::Natural};
///
/// let cat = Wmta::from_tuple(&Tuple::from_chars(["cat", "chat"], Natural::new(2)))?;
/// assert_eq!(total(&union(&[&cat, &cat])?)?, Natural::new(4));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn union<W: Semiring>(operands: &[&Wmta<W>]) -> Result<Wmta<W>> {
    let operands = agree(operands, Limits::default())?;
    let mut alphabets = operands.first().ok_or_else(no_operand)?.alphabets().to_vec();
    let arcs = operands
        .iter()
        .map(|operand| operand.relabelled_into(&mut alphabets))
        .collect::<Result<Vec<_>>>()?;
    let mut result = Assembler::new(alphabets, Budget::unlimited())?;
    for (operand, arcs) in operands.iter().zip(arcs) {
        let first = result.current().number();
        let shifted = |state: StateId| StateId::new(first.wrapping_add(state.number()));
        operand
            .initial_states()
            .iter()
            .for_each(|&(state, weight)| result.add_initial(shifted(state), weight));
        result.add_copy(operand, &arcs)?;
    }
    result.finish()
}

/// A tuple of each operand in turn, joined tape by tape.
///
/// # Errors
/// If there is no operand, the numbers of tapes differ, or names meet bare ids.
///
/// # Examples
/// ```
/// use wmta_algorithms::{rational::concat, search::tuples};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], Natural::new(2)));
/// let both = concat(&[&word("cat")?, &word("s")?])?;
/// assert_eq!(tuples(&both, Limits::default())?[0].to_string(), "⟨cats⟩ 4");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn concat<W: Semiring>(operands: &[&Wmta<W>]) -> Result<Wmta<W>> {
    concat_by_halves(&agree(operands, Limits::default())?)
}

/// Halving copies each arc log n times, where a fold would copy the first ones n times.
fn concat_by_halves<W: Semiring>(operands: &[Wmta<W>]) -> Result<Wmta<W>> {
    match operands {
        [] => Err(no_operand()),
        [only] => Ok(only.clone()),
        _ => {
            let (front, back) = operands.split_at(operands.len() / 2);
            concat_by_halves(front)?.concat(&concat_by_halves(back)?)
        }
    }
}

/// The concatenations of any number of the machine's tuples, none included.
///
/// # Errors
/// If the machine has as many states or arcs as can be numbered.
///
/// # Examples
/// ```
/// use wmta_algorithms::{rational::closure, search::tuples_up_to};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let twice = Wmta::from_tuple(&Tuple::from_chars(["a", "bb"], Natural::new(2)))?;
/// let short = tuples_up_to(&closure(&twice)?, 4, Limits::default())?;
/// assert_eq!(short[0].to_string(), "⟨aa, bbbb⟩ 4");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn closure<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    looped(machine, &[(StateId::new(machine.state_count() as u32), W::one())])
}

/// The concatenations of one or more of the machine's tuples.
///
/// # Errors
/// If the machine has as many states or arcs as can be numbered.
///
/// # Examples
/// ```
/// use wmta_algorithms::{rational::closure_plus, search::tuples_up_to};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], Natural::new(2)));
/// assert_eq!(tuples_up_to(&closure_plus(&word("a")?)?, 2, Limits::default())?.len(), 2);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn closure_plus<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    looped(machine, machine.initial_states())
}

/// The concatenations of at least `least` of the machine's tuples, and at most `most` if that is given.
///
/// # Errors
/// If `least` is greater than `most`, or the result would outgrow its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{rational::repeat, search::total};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let twice = Wmta::from_tuple(&Tuple::from_chars(["a"], Natural::new(2)))?;
/// assert_eq!(total(&repeat(&twice, 2, Some(3), Limits::default())?)?, Natural::new(4 + 8));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn repeat<W: Semiring>(
    machine: &Wmta<W>,
    least: usize,
    most: Option<usize>,
    limits: Limits,
) -> Result<Wmta<W>> {
    Term::machine(machine.clone()).repeat(least, most)?.build(machine.alphabets().to_vec(), limits)
}

/// Adds a last state, the only final one, that lies between each tuple and the next.
fn looped<W: Semiring>(machine: &Wmta<W>, initial: &[(StateId, W)]) -> Result<Wmta<W>> {
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    initial.iter().for_each(|&(state, weight)| result.add_initial(state, weight));
    result.add_leading_to_next(machine)?;
    machine
        .initial_states()
        .iter()
        .for_each(|&(state, weight)| result.arcs().push(state, weight, |_| Label::EPSILON));
    result.end_state(W::one())?;
    result.finish()
}

/// The tuples with every string read backwards, and the same weights.
///
/// # Errors
/// If the machine has as many states or arcs as can be numbered.
///
/// # Examples
/// ```
/// use wmta_algorithms::{rational::reverse, search::tuples};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], Natural::new(2)));
/// assert_eq!(tuples(&reverse(&word("stop")?)?, Limits::default())?[0].to_string(), "⟨pots⟩ 2");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn reverse<W: Commutative>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    let incoming = machine.graph().incoming();
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    machine.final_states().for_each(|(state, weight)| result.add_initial(state, weight));
    let mut initial = machine.initial_states().iter().peekable();
    for state in machine.states() {
        for (source, arc) in incoming.of(state) {
            let arc = machine.arc_list().get(arc);
            result.arcs().push(source, arc.weight(), |tape| arc.label(tape));
        }
        result.end_state(
            initial
                .next_if(|(start, _)| *start == state)
                .map_or_else(W::zero, |&(_, weight)| weight),
        )?;
    }
    result.finish()
}

fn no_operand() -> Error {
    Error::Invalid("the operation needs at least one operand".into())
}
