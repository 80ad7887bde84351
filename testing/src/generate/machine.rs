use std::fmt::{self, Debug, Display};

use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::random::{Draft, DraftArc, RandomWeight};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Wmta};

use super::{MOST_TAPES, Made, below, check_tapes, shrink};

/// A random machine of up to four tapes, not yet in any semiring. A property takes the tapes that it needs.
///
/// It has up to `STATES` states and `ARCS` arcs, over the first `LETTERS` of `a`, `b`, `c` and so on. Two
/// labels in five are ε. It may have several initial states, states on no path, and symbols whose ids differ
/// from tape to tape. It prints as the wmta text of the last machine that was made of it.
#[derive(Clone)]
pub struct Sketch<const STATES: usize = 4, const ARCS: usize = 8, const LETTERS: usize = 2> {
    /// A number from 1 to 4, for a property that wants any number of tapes.
    pub tapes: usize,
    draft: Draft,
    made: Made,
}

impl<const STATES: usize, const ARCS: usize, const LETTERS: usize> Arbitrary
    for Sketch<STATES, ARCS, LETTERS>
{
    fn arbitrary(random: &mut Gen) -> Self {
        const { assert!(STATES >= 2 && LETTERS >= 1, "a sketch needs two states and a letter") };
        let (states, arcs) = (2 + below(random, STATES - 1), ARCS - below(random, ARCS / 2 + 1));
        let draft =
            Draft::random([MOST_TAPES, states, arcs, LETTERS], &mut |bound| below(random, bound));
        let draft = Draft { shares_table: bool::arbitrary(random), ..draft };
        Self::new(1 + below(random, MOST_TAPES), draft)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (tapes, draft) = (self.tapes, self.draft.clone());
        let smaller = shrink::smaller(&draft).into_iter().map(move |draft| Self::new(tapes, draft));
        Box::new(smaller.chain((1..tapes).map(move |tapes| Self::new(tapes, draft.clone()))))
    }
}

impl<const STATES: usize, const ARCS: usize, const LETTERS: usize> Sketch<STATES, ARCS, LETTERS> {
    fn new(tapes: usize, draft: Draft) -> Self {
        Self { tapes, draft, made: Made::default() }
    }

    /// The same with one more arc from its first state to its last, which reads `a` or `b` on the first
    /// two tapes. Then long chains of sketches can have something to match.
    #[doc(hidden)]
    #[must_use]
    pub fn reading(&self, [input, output]: [bool; 2]) -> Self {
        let mut sketch = self.clone();
        let labels = [1 + u32::from(input), 1 + u32::from(output), 0, 0].map(Label::new).into();
        sketch.draft.arcs.push(DraftArc { ends: [0, self.draft.states - 1], labels, weight: 1 });
        sketch
    }

    /// A machine without cycles.
    #[track_caller]
    pub fn acyclic<W: RandomWeight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, |_| false, W::small)
    }

    /// A machine whose cycles all read a symbol, so that each tuple has finitely many paths.
    #[track_caller]
    pub fn cyclic<W: RandomWeight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, |symbols| symbols.iter().any(|symbol| !symbol.is_empty()), W::small)
    }

    /// A machine with [fading](RandomWeight::fading) weights and any cycles, also of ε alone.
    #[track_caller]
    pub fn with_any_cycles<W: RandomWeight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, |_| true, W::fading)
    }

    /// A machine in which only some arcs may lead back, told by their symbols with `""` for ε. `weigh`
    /// gives a weight for each number from 0 to 3.
    ///
    /// # Panics
    /// If the tapes are not 1 to 4, or a weight is not valid.
    #[track_caller]
    pub fn build<W: Semiring + Display>(
        &self,
        tapes: usize,
        may_lead_back: impl Fn(&[&str]) -> bool,
        weigh: impl Fn(u8) -> W,
    ) -> Wmta<W> {
        check_tapes(tapes);
        let name = |label: &Label| {
            label.id().checked_sub(1).map_or("", |at| &*self.draft.symbols[at as usize])
        };
        let may_lead_back =
            |labels: &[Label]| may_lead_back(&Vec::from_iter(labels.iter().map(name)));
        self.made.keep(self.draft.build(tapes, &may_lead_back, &weigh).expect("a sketch's weights"))
    }
}

impl<const STATES: usize, const ARCS: usize, const LETTERS: usize> Debug
    for Sketch<STATES, ARCS, LETTERS>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.made.show(f)
    }
}
