//! The n-gram kernel between two strings or two weighted lattices, by 3-way composition.
//!
//! It is the sum of the paths through X ∘ T ∘ Y, where T has a path for each pair of equal n-grams
//! (Allauzen and Mohri, section 6). An item with few n-grams, as a string is, has them counted once
//! instead, for all its pairs.

mod counts;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use wmta_core::internal::{Budget, PrefixTree, excerpt};
use wmta_core::semiring::{One, Real, Semiring};
use wmta_core::{Alphabet, Builder, Error, Label, Limits, Result, Wmta};

use crate::compose::{Cache, Composer};
use crate::search::total_within;
use counts::Counts;

const EPSILON: Label = Label::EPSILON;

/// The sum, over the n-grams of length 1 to some order, of the product of their expected counts.
///
/// An n-gram's expected count in a lattice is the sum, over its strings, of the string's weight
/// times the n-gram's occurrences in it. Weights are taken as they are, and need not sum to one.
///
/// # Examples
/// ```
/// use wmta_algorithms::kernel::Kernel;
/// use wmta_core::{Tuple, Wmta, semiring::Real};
///
/// let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], Real::new(1.0)));
/// let (x, y) = (word("abab")?, word("cab")?);
/// // Two pairs each of a, b and ab.
/// assert_eq!(Kernel::new([&x, &y], 2)?.between(&x, &y)?, 6.0);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Kernel {
    transducer: Wmta<Real>,
    /// In order.
    words: Vec<Label>,
    /// By the address of an item's arcs, which the clone beside its counts keeps from being reused.
    counts: Arc<FxHashMap<usize, (Counts, Wmta<Real>)>>,
    limits: Limits,
}

fn address(item: &Wmta<Real>) -> usize {
    std::ptr::from_ref(item.arc_list()).addr()
}

impl Kernel {
    /// The kernel over the symbols of these acceptors. It is built once and serves every pair,
    /// and a pair of these very items the fastest.
    ///
    /// # Errors
    /// If the order is 0 or far too large, a machine has several tapes, or names meet bare ids.
    pub fn new<'a>(items: impl IntoIterator<Item = &'a Wmta<Real>>, order: usize) -> Result<Self> {
        let (mut alphabet, mut words) = (Alphabet::default(), Vec::new());
        let (mut grams, mut counts) = (PrefixTree::default(), FxHashMap::default());
        for item in items {
            let own = symbols_of_acceptor(item)?;
            let relabelling = alphabet.absorb(&item.alphabets()[0], own)?;
            words.extend(own.iter().map(|&label| relabelling.apply(label)));
            if let Some(own) = Counts::of(item, &relabelling, order, &mut grams)? {
                counts.insert(address(item), (own, item.clone()));
            }
        }
        words.sort_unstable();
        words.dedup();
        Ok(Self {
            transducer: transducer(&alphabet, &words, order)?,
            words,
            counts: Arc::new(counts),
            limits: Limits::default(),
        })
    }

    /// Bounds the work on each pair.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The kernel's value for two acceptors.
    ///
    /// # Errors
    /// If one has several tapes or a symbol that the kernel was not made for, its counts diverge,
    /// or the limits are exceeded.
    #[inline]
    pub fn between(&self, x: &Wmta<Real>, y: &Wmta<Real>) -> Result<f64> {
        if let [Some((x, _)), Some((y, _))] = [x, y].map(|item| self.counts.get(&address(item))) {
            return x.inner_product(y);
        }
        [x, y].into_iter().try_for_each(|item| self.check_symbols(item))?;
        let composition = Composer::new().cache(Cache::Nothing).limits(self.limits).lazy(&[
            x,
            &self.transducer,
            y,
        ])?;
        Ok(total_within(&composition, self.limits)?.value())
    }

    /// The transducer would let no path with such a symbol through, and so count too little.
    fn check_symbols(&self, item: &Wmta<Real>) -> Result<()> {
        let (own, known) = (&item.alphabets()[0], &self.transducer.alphabets()[0]);
        let is_known = |name: &str| {
            known.label(name).is_some_and(|label| self.words.binary_search(&label).is_ok())
        };
        match symbols_of_acceptor(item)?
            .iter()
            .map(|&label| own.name(label))
            .find(|name| !is_known(name))
        {
            Some(name) => Err(Error::Invalid(format!(
                "the kernel was made for items without the symbol `{}`",
                excerpt(&name)
            ))),
            None => Ok(()),
        }
    }
}

/// A kernel's `value` for two items, divided by the roots of its values for each with itself. It
/// is 0 if either of those is, as for an empty string.
pub fn normalized(value: f64, with_themselves: [f64; 2]) -> f64 {
    let [x, y] = with_themselves;
    // One root makes the diagonal exactly 1, and two cannot overflow.
    let scale = if (x * y).is_normal() { (x * y).sqrt() } else { x.sqrt() * y.sqrt() };
    if scale > 0.0 { value / scale } else { 0.0 }
}

/// The distinct labels of a one-tape machine, in order and without ε.
pub(crate) fn symbols_of_acceptor<W: Semiring>(machine: &Wmta<W>) -> Result<&[Label]> {
    if machine.tapes() != 1 {
        return Err(Error::Invalid(format!(
            "a string or a lattice has one tape, not {}; project it",
            machine.tapes()
        )));
    }
    if machine.is_open() {
        return Err(Error::Invalid(
            "a string or a lattice has no unknown symbols; close the machine over some symbols"
                .into(),
        ));
    }
    Ok(machine.labels_on(0))
}

/// The transducer with a path of weight 1 for each pair of equal n-grams of length 1 to `order`,
/// one on each tape. It has 3 × `order` + 2 arcs for each of `words`, and two of ε.
///
/// # Errors
/// If the order is 0, a word is not in the alphabet, or the machine would pass the default limits.
///
/// # Examples
/// ```
/// use wmta_core::{Alphabet, Label, SymbolTable};
///
/// let alphabet = Alphabet::from(["a", "b"].into_iter().collect::<SymbolTable>());
/// let bigrams = wmta_algorithms::kernel::transducer(&alphabet, &[1, 2].map(Label::new), 2)?;
/// assert_eq!(bigrams.arc_count(), 2 * (3 * 2 + 2) + 2);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn transducer(alphabet: &Alphabet, words: &[Label], order: usize) -> Result<Wmta<Real>> {
    Budget::for_machine::<Real>(Limits::default(), 2, 0)
        .check_arcs(order.saturating_add(1).saturating_mul(3 * (words.len() + 1)))?;
    let mut builder = Builder::with_alphabets([alphabet.clone(), alphabet.clone()]);
    let (before_input, before_output) = (builder.add_state(), builder.add_state());
    let matched: Vec<_> = (0..order).map(|_| builder.add_state()).collect();
    let &after_input = matched
        .last()
        .ok_or_else(|| Error::Invalid("the order of a kernel is at least 1".into()))?;
    let after_output = builder.add_state();

    let mut for_each_word = |source, target, labels: fn(Label) -> [Label; 2]| {
        words
            .iter()
            .for_each(|&word| builder.add_labelled_arc(source, target, &labels(word), Real::one()));
    };
    for_each_word(before_input, before_input, |word| [word, EPSILON]);
    for_each_word(before_output, before_output, |word| [EPSILON, word]);
    for_each_word(before_output, matched[0], |word| [word, word]);
    for pair in matched.windows(2) {
        for_each_word(pair[0], pair[1], |word| [word, word]);
        for_each_word(pair[0], after_input, |word| [word, EPSILON]);
        for_each_word(pair[0], after_output, |word| [EPSILON, word]);
    }
    for_each_word(after_input, after_input, |word| [word, EPSILON]);
    for_each_word(after_output, after_output, |word| [EPSILON, word]);

    builder.add_labelled_arc(before_input, before_output, &[EPSILON; 2], Real::one());
    builder.add_labelled_arc(after_input, after_output, &[EPSILON; 2], Real::one());
    builder.set_initial(before_input, Real::one());
    matched[..order - 1]
        .iter()
        .chain([&after_output])
        .for_each(|&state| builder.set_final(state, Real::one()));
    builder.build()
}
