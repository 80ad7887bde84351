//! Context-dependent rewrite rules, with the meaning of Pynini's `cdrewrite`. The construction is one product, and
//! needs no markers.

mod contexts;
mod product;

use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Limits, Result, Wmta};

use crate::algebra::all_strings;
use crate::construction::share_symbols;
use crate::optimize::optimize;
use crate::rational::reverse;
use contexts::Letters;

/// The names of the symbols for the beginning and the end of a string. Among bare ids they have Pynini's ids.
pub const BOUNDARIES: [(&str, Label); 2] =
    [("[BOS]", Label::new(0xf8fe)), ("[EOS]", Label::new(0xf8ff))];

/// The order in which a rule applies, which decides the tape of each context.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// The left context is on the output, and of two matches that overlap the left one is taken.
    #[default]
    LeftToRight,
    /// The mirror image of that.
    RightToLeft,
    /// Both contexts are on the input, and of two matches that overlap the left one is taken.
    Simultaneous,
}

/// The rule `change / left _ right`.
#[derive(Clone, Copy, Debug)]
pub struct Rule<'a, W: Commutative> {
    /// What is rewritten, and as what, with any weights.
    pub change: &'a Wmta<W>,
    /// What must stand before it: an unweighted acceptor, in which `[BOS]` is the beginning of the string.
    pub left: &'a Wmta<W>,
    /// What must stand after it, with `[EOS]` for the end.
    pub right: &'a Wmta<W>,
    /// The strings that may be read and written, usually the closure of an alphabet. With none, all may. A
    /// simultaneous rule may write any. Where the alphabet has items of several symbols, as UTF-8 has, a match with its
    /// contexts begins and ends between two items.
    pub sigma_star: Option<&'a Wmta<W>>,
    /// The order in which it applies.
    pub direction: Direction,
    /// Whether a match may also be left as it is.
    pub is_optional: bool,
}

/// The [optimized](crate::optimize::optimize) transducer of a rule.
///
/// It reads a string from left to right. Where the left context has just ended, and the input goes on with a
/// string of the change and then the right context, it rewrites that string. If there are several, each gives
/// an output: no length is preferred. Anywhere else it copies a symbol. The empty string is rewritten at most
/// once at a place, and not where another match has just ended.
///
/// # Errors
/// If the change has more than two tapes, another part is no unweighted acceptor, or the result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::rewrite::{Direction, Rule, cdrewrite};
/// use wmta_algorithms::transduce::Transducer;
/// use wmta_core::{Limits, semiring::Tropical};
/// use wmta_grammar::expression::compile;
///
/// let [change, left, right] = &["a:b", "b", "0"].map(|it| compile::<Tropical>(it, Limits::default()).unwrap());
/// let rule = Rule { change, left, right, sigma_star: None, direction: Direction::LeftToRight, is_optional: false };
/// let rewriter = Transducer::new(&cdrewrite(rule, Limits::default())?, &[0], &[1])?;
/// assert_eq!(rewriter.best(&["baaca"], 1)?[0].to_string(), "⟨bbbca⟩ 0");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn cdrewrite<W: Commutative>(rule: Rule<'_, W>, limits: Limits) -> Result<Wmta<W>> {
    let change = match rule.change.tapes() {
        1 => rule.change.project(&[0, 0])?,
        2 => rule.change.clone(),
        tapes => return Err(Error::UnequalTapes { left: tapes, right: 2 }.about("a rule's change")),
    };
    let given = [
        change,
        language(rule.left, "the left context")?,
        language(rule.right, "the right context")?,
        rule.sigma_star.map_or_else(all_strings, |it| language(it, "the alphabet's closure"))?,
    ];
    let mut parts = share_symbols(&given.each_ref(), limits)?;
    let widest = parts.iter().find(|part| part.is_open()).unwrap_or(&parts[0]);
    let alphabets = widest.alphabets()[0].in_place_of(given[0].alphabets());
    let mut boundaries = BOUNDARIES.map(|boundary| label_of(boundary, &alphabets[0]));
    // A boundary is none of the symbols that an unknown one stood for, and no part of the alphabet.
    for (at, (part, own)) in parts.iter_mut().zip(&given).enumerate() {
        let has = |boundary, tape| {
            let label = label_of(boundary, &own.alphabets()[tape]);
            at < 3 && label.is_some_and(|it| own.labels_on(tape).contains(&it))
        };
        let is_named = BOUNDARIES.map(|it| (0..own.tapes()).any(|tape| has(it, tape)));
        let is_stray = |label| (0..2).any(|it| !is_named[it] && boundaries[it] == Some(label));
        *part = part.filter_arcs(|arc| !arc.labels().any(is_stray))?.trim();
    }
    let is_mirrored = rule.direction == Direction::RightToLeft;
    if is_mirrored {
        parts = parts.iter().map(reverse).collect::<Result<_>>()?;
        parts.swap(1, 2);
        boundaries.reverse();
    }
    let letters = Letters { boundaries, is_open: alphabets[0].is_open() };
    let built = product::build(&parts, letters, alphabets, &rule, limits)?;
    Ok(optimize(&if is_mirrored { reverse(&built)? } else { built }, limits)?.machine)
}

fn label_of((name, id): (&str, Label), alphabet: &Alphabet) -> Option<Label> {
    alphabet.table().map_or(Some(id), |table| table.label(name))
}

fn language<W: Commutative>(machine: &Wmta<W>, part: &str) -> Result<Wmta<W>> {
    let (machine, problem) = (machine.trim(), |what| Err(Error::Invalid(format!("{part} {what}"))));
    let mut ends = machine.final_states().chain(machine.initial_states().iter().copied());
    if !machine.is_acceptor() {
        problem("is no acceptor; project it")
    } else if !machine.has_unweighted_arcs() || ends.any(|(_, weight)| !weight.is_one()) {
        problem("has weights, which only a rule's change may have")
    } else {
        machine.project(&[0])
    }
}
