use std::fmt::{self, Debug};

use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::random::{Draft, DraftArc, RandomWeight};
use wmta_core::{Label, Wmta};

use super::{MOST_TAPES, Made, below, check_tapes, shrink};

/// A [`Sketch`](super::Sketch) of three states that mostly has unknown symbols. It knows `a`, `b`, both or
/// neither, and not always on an arc. The oracle takes its machines once they are [`closed`](crate::closed).
#[derive(Clone)]
pub struct OpenSketch<const ARCS: usize = 5> {
    /// A number from 1 to 4, for a property that wants any number of tapes.
    pub tapes: usize,
    draft: Draft,
    made: Made,
}

impl<const ARCS: usize> Arbitrary for OpenSketch<ARCS> {
    fn arbitrary(random: &mut Gen) -> Self {
        const { assert!(ARCS >= 2, "an open sketch needs two arcs") };
        let mut known: Vec<String> =
            ["a", "b"].into_iter().filter(|_| below(random, 3) > 0).map(String::from).collect();
        if bool::arbitrary(random) {
            known.reverse();
        }
        let is_closed = !known.is_empty() && below(random, 5) == 0;
        let label = |random: &mut Gen| match below(random, 8) {
            0 | 1 => Label::EPSILON,
            choice if is_closed || (choice < 4 && !known.is_empty()) => {
                Label::new(1 + below(random, known.len()) as u32)
            }
            _ => Label::unknown([7, 7, 7, 3, 3, 5][below(random, 6)]),
        };
        // One arc in three copies a symbol, as most arcs of a rule do, and mostly a path copies an unknown one.
        // Long joins then have something to match.
        let labels = |random: &mut Gen| match below(random, 3) {
            0 => vec![label(random); MOST_TAPES],
            _ => (0..MOST_TAPES).map(|_| label(random)).collect(),
        };
        let arc = |random: &mut Gen| DraftArc {
            ends: [below(random, 3), below(random, 3)],
            labels: labels(random),
            weight: below(random, 4) as u8,
        };
        let mut arcs: Vec<_> = (0..ARCS - below(random, 2)).map(|_| arc(random)).collect();
        if !is_closed && below(random, 6) > 0 {
            arcs[0] =
                DraftArc { ends: [0, 2], labels: vec![Label::unknown(7); MOST_TAPES], weight: 1 };
        }
        let end =
            |(state, one_in)| (below(random, one_in) == 0).then(|| (state, below(random, 4) as u8));
        let finals = [4, 2, 1].into_iter().enumerate().filter_map(end).collect();
        let draft = Draft {
            states: 3,
            initial: vec![(0, 1)],
            finals,
            arcs,
            symbols: known,
            shares_table: true,
        };
        Self { tapes: 1 + below(random, MOST_TAPES), draft, made: Made::default() }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let tapes = self.tapes;
        let sketch = move |draft| Self { tapes, draft, made: Made::default() };
        Box::new(shrink::smaller(&self.draft).into_iter().map(sketch))
    }
}

impl<const ARCS: usize> OpenSketch<ARCS> {
    /// A machine without cycles.
    #[track_caller]
    pub fn acyclic<W: RandomWeight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, &|_| false)
    }

    /// A machine whose cycles all read a symbol on every tape.
    #[track_caller]
    pub fn cyclic<W: RandomWeight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, &|labels| !labels.contains(&Label::EPSILON))
    }

    #[track_caller]
    fn build<W: RandomWeight>(
        &self,
        tapes: usize,
        may_lead_back: &dyn Fn(&[Label]) -> bool,
    ) -> Wmta<W> {
        check_tapes(tapes);
        self.made
            .keep(self.draft.build(tapes, may_lead_back, &W::small).expect("a sketch's weights"))
    }
}

impl<const ARCS: usize> Debug for OpenSketch<ARCS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.made.show(f)
    }
}
