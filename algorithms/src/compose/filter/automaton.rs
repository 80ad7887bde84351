//! A simulated filter written out as an automaton over kinds of move.

use rustc_hash::FxHashMap;
use wmta_core::semiring::{Boolean, One};
use wmta_core::{Builder, Error, Result, Wmta};

use super::{EpsilonArcs, Filter, Shape};

/// Eight operands have 1,596 kinds of move, and each further one multiplies them by 2.6.
const MAX_OPERANDS: usize = 8;

impl Filter {
    /// The filter as an acceptor of the sequences of moves that it allows.
    ///
    /// A move is spelt as in the paper, with a letter for each operand: `0` stays, `1` moves
    /// alone on ε, and `x` matches a symbol with a neighbour. From four operands on, where two
    /// blocks can touch, `xL` is the left end of a block and `xR` its right end.
    ///
    /// # Errors
    /// Unless there are from 2 to 8 operands.
    ///
    /// # Examples
    /// ```
    /// use wmta_algorithms::compose::Filter;
    ///
    /// let w = Filter::Symmetric.automaton(3)?;
    /// assert_eq!((w.state_count(), w.arc_count()), (7, 44));
    /// # Ok::<(), wmta_core::Error>(())
    /// ```
    pub fn automaton(self, operands: usize) -> Result<Wmta<Boolean>> {
        let shapes = kinds_of_move(operands)?;
        let epsilon_arcs = vec![EpsilonArcs { takes_epsilon: true, gives_epsilon: true }; operands];
        explore(operands, &shapes, 0, |state, shape| self.step(state, shapes[shape], &epsilon_arcs))
    }
}

pub(super) fn kinds_of_move(operands: usize) -> Result<Vec<Shape>> {
    match operands {
        2..=MAX_OPERANDS => Ok(Shape::all(operands)),
        _ => Err(Error::Invalid(format!(
            "a filter can be written out for 2 to {MAX_OPERANDS} operands, not {operands}"
        ))),
    }
}

/// The acceptor of all that `step` allows from `start`, where `step` takes a position in `shapes`.
pub(super) fn explore(
    operands: usize,
    shapes: &[Shape],
    start: u64,
    step: impl Fn(u64, usize) -> Option<u64>,
) -> Result<Wmta<Boolean>> {
    let names: Vec<String> =
        shapes.iter().map(|&shape| format!("({})", letters(shape, operands).join(","))).collect();
    let mut builder = Builder::new(1);
    let mut pending = vec![(start, builder.add_state())];
    let mut states: FxHashMap<_, _> = pending.iter().copied().collect();
    builder.set_initial(states[&start], Boolean::one());
    while let Some((state, source)) = pending.pop() {
        builder.set_final(source, Boolean::one());
        for (shape, name) in names.iter().enumerate() {
            let Some(next) = step(state, shape) else { continue };
            let target = *states.entry(next).or_insert_with(|| {
                let target = builder.add_state();
                pending.push((next, target));
                target
            });
            builder.add_arc(source, target, &[name], Boolean::one());
        }
    }
    builder.build()
}

/// The paper's letter for each operand.
pub(super) fn letters(shape: Shape, operands: usize) -> Vec<&'static str> {
    let letter =
        |operand: usize| match (operand > 0 && shape.links(operand - 1), shape.links(operand)) {
            (false, false) => {
                if shape.moves(operand) {
                    "1"
                } else {
                    "0"
                }
            }
            (true, false) if operands > 3 => "xR",
            (false, true) if operands > 3 => "xL",
            _ => "x",
        };
    (0..operands).map(letter).collect()
}
