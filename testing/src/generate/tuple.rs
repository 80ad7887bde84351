use std::fmt::{self, Debug};

use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::random::{RandomWeight, symbol_names};
use wmta_core::{Tuple, Wmta};

use super::{MOST_TAPES, Made, below, check_tapes};

/// A random tuple of up to four strings, each of up to `LENGTH` of a [`Sketch`](super::Sketch)'s letters. It
/// prints as the wmta text of the last tuple that was made of it.
#[derive(Clone)]
pub struct TupleSketch<const LENGTH: usize = 3, const LETTERS: usize = 2> {
    strings: [Vec<usize>; MOST_TAPES],
    weight: u8,
    made: Made,
}

impl<const LENGTH: usize, const LETTERS: usize> Arbitrary for TupleSketch<LENGTH, LETTERS> {
    fn arbitrary(random: &mut Gen) -> Self {
        let string = |_| (0..below(random, LENGTH + 1)).map(|_| below(random, LETTERS)).collect();
        Self {
            strings: std::array::from_fn(string),
            weight: below(random, 4) as u8,
            made: Made::default(),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let sketch = |(strings, weight)| Self { strings, weight, made: Made::default() };
        Box::new((self.strings.clone(), self.weight).shrink().map(sketch))
    }
}

impl<const LENGTH: usize, const LETTERS: usize> TupleSketch<LENGTH, LETTERS> {
    /// The tuple of so many strings.
    ///
    /// # Panics
    /// If the tapes are not 1 to 4.
    #[track_caller]
    pub fn tuple<W: RandomWeight>(&self, tapes: usize) -> Tuple<W> {
        check_tapes(tapes);
        let names = symbol_names(LETTERS);
        let string =
            |letters: &Vec<usize>| Vec::from_iter(letters.iter().map(|&at| names[at].clone()));
        let tuple = Tuple::new(self.strings[..tapes].iter().map(string), W::small(self.weight));
        self.made.keep(Wmta::from_tuple(&tuple).expect("a sketch's weight"));
        tuple
    }
}

impl<const LENGTH: usize, const LETTERS: usize> Debug for TupleSketch<LENGTH, LETTERS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.made.show(f)
    }
}
