//! Machines from expressions: the Xerox notation of foma and HFST, extended to any number of tapes.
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
//! | `A -> B \|\| L _ R`, `A @-> B`, `A => L _ R` | replace rules; a restriction |
//! | `A .o. B`, `A .x. B` | composition, cross product |
//! | `(A)`, `[A]` | optional, grouping |
//! | `keep(A, 3, 1)`, `drop(A, 2)`, `same(A, 1, 3)`, `join(A, B, 1=1)` | projections, auto-intersection, intersection |
//! | `define Name A;`, `regex A;`, `# comment` | a script, whose result is the top of its stack |
//!
//! From `\` down to `.x.`, each row binds less tightly than the one before, as in foma. The manual has
//! the other operators.

use std::fmt::Display;
use std::str::FromStr;

use wmta_algorithms::flags::eliminate_flags;
use wmta_core::semiring::Commutative;
use wmta_core::{Limits, Result, Wmta};

use crate::{Grammar, Options};

/// Compiles an expression or a script, and [optimizes](wmta_algorithms::optimize::optimize) the result.
///
/// A one-tape expression beside a wider one stands for the same string on every tape. Brackets may
/// nest 200 deep, and a power is at most 100,000. By default no machine on the way may pass ten
/// million states. Flag diacritics are eliminated at the end.
///
/// It reads no file and keeps no warning. A [`Grammar`] does both.
///
/// # Errors
/// [`Error::At`](wmta_core::Error::At), which points at the place and holds the cause: a mistake in
/// the text, a Xerox operator that is left out, an intersection that is not proved exact, or
/// exceeding the limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::search::best;
/// use wmta_core::{Limits, semiring::Tropical};
/// use wmta_grammar::expression::compile;
///
/// let nouns = compile::<Tropical>(r#"[{cat}:{chat} | {dog}:{chien}::1] ("+Pl":s::2)"#, Limits::default())?;
/// assert_eq!(best(&nouns, 2, Limits::default())?[1].to_string(), "⟨dog, chien⟩ 1");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn compile<W: Commutative + FromStr<Err: Display>>(
    source: &str,
    limits: Limits,
) -> Result<Wmta<W>> {
    let mut grammar = Grammar::new::<W>(Options::new().limits(limits).allow_reads(false));
    grammar.run(source)?;
    eliminate_flags(&grammar.machine()?, limits)
}
