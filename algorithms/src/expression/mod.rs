//! Machines from expressions: the core of the Xerox notation, extended to any number of tapes.
//!
//! | Form | Meaning |
//! |---|---|
//! | `a`, `cat`, `"+Noun"`, `%+` | one symbol each |
//! | `{cat}`, `0` | the symbols c, a, t in a row; ε |
//! | `?`, `\A` | any symbol; any symbol that A lacks |
//! | `a:b:0`, `{cat}:{chat}` | a tuple |
//! | `A*`, `A+`, `A^3`, `A::0.5` | closures, a power, a weight |
//! | `~A`, `$A` | the strings that A lacks; those that contain one of A |
//! | `A B` | concatenation |
//! | `A \| B`, `A & B`, `A - B` | union, intersection on all tapes, difference |
//! | `A .o. B`, `A .x. B` | composition, cross product |
//! | `(A)`, `[A]` | optional, grouping |
//! | `keep(A, 3, 1)`, `drop(A, 2)`, `same(A, 1, 3)`, `join(A, B, 1=1)` | projections, auto-intersection, intersection |
//! | `define Name A;`, `regex A;`, `# comment` | a script, whose result is its last `regex` |
//!
//! From `\` down to `.x.`, each row binds less tightly than the one before, as in foma.

mod evaluate;
mod lexer;
mod parser;

use std::fmt::Display;
use std::str::FromStr;

use wmta_core::semiring::Commutative;
use wmta_core::{Limits, Result, Wmta};

use crate::optimize::optimize;

/// Compiles an expression or a script, and [optimizes](optimize) the result.
///
/// A one-tape expression beside a wider one stands for the same string on every tape. Brackets may
/// nest 200 deep, and a power is at most 100,000. By default no machine on the way may pass ten
/// million states.
///
/// # Errors
/// [`Error::At`](wmta_core::Error::At), which points at the place and holds the cause: a mistake in
/// the text, a Xerox operator outside this subset, an intersection that is not proved exact, or
/// passing the limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{expression::compile, search::best};
/// use wmta_core::{Limits, semiring::Tropical};
///
/// let nouns = compile::<Tropical>(r#"[{cat}:{chat} | {dog}:{chien}::1] ("+Pl":s::2)"#, Limits::default())?;
/// assert_eq!(best(&nouns, 2, Limits::default())?[1].to_string(), "⟨dog, chien⟩ 1");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn compile<W: Commutative + FromStr<Err: Display>>(
    source: &str,
    limits: Limits,
) -> Result<Wmta<W>> {
    compile_with(source, true, limits)
}

/// [`compile`], which composes accents only if it is to `normalize`.
#[doc(hidden)]
pub fn compile_with<W: Commutative + FromStr<Err: Display>>(
    source: &str,
    normalize: bool,
    limits: Limits,
) -> Result<Wmta<W>> {
    let (tokens, alphabet) = lexer::tokens(source, normalize)?;
    let evaluator = evaluate::Evaluator::new(alphabet, limits.or_at_most(10_000_000, 20_000_000));
    let machine = parser::Parser::new(source, &tokens, evaluator).script()?;
    // The table so far has every word of the source. foma's names for unknown symbols, written in
    // quotes, mean what they do in a file.
    Ok(optimize(&machine, limits)?.machine.without_unused_symbols()?.with_foreign_names_adopted())
}
