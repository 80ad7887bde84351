//! Random machines, and the harness that runs a property on them.

use std::ops::{Add, Mul};
use std::sync::atomic::{AtomicUsize, Ordering};

use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};
use wmta_core::semiring::{Boolean, Log, Natural, One, Real, Semiring, Tropical, Zero};
use wmta_core::{Builder, Wmta};

const SYMBOLS: [&str; 6] = ["", "a", "b", "c", "d", "e"];
const MOST_TAPES: usize = 4;

/// A semiring with a weight for each small number.
pub trait Weight: Semiring {
    fn small(number: u8) -> Self;

    /// A weight so poor that the sums over a sketch's cycles converge, if the semiring has one.
    fn fading(number: u8) -> Self {
        Self::small(number)
    }
}

macro_rules! weights {
    ($($semiring:ty: $number:ident => $value:expr $(; $fading:expr)?,)*) => {$(
        impl Weight for $semiring {
            fn small($number: u8) -> Self {
                Self::new($value)
            }
            $(fn fading($number: u8) -> Self {
                Self::new($fading)
            })?
        }
    )*};
}

weights! {
    Boolean: _number => true,
    Natural: number => u64::from(number % 3) + 1,
    Real: number => 0.1 * f64::from(number + 1); 0.02 * f64::from(number + 1),
    Tropical: number => 0.7 * f64::from(number),
    Log: number => 0.7 * f64::from(number); 2.5 + f64::from(number),
}

/// Calls a generic function in each built-in semiring.
macro_rules! in_every_semiring {
    ($function:ident($($argument:expr),*)) => {{
        use wmta_core::semiring::{Boolean, Log, Natural, Real, Tropical};
        $function::<Boolean>($($argument),*);
        $function::<Real>($($argument),*);
        $function::<Tropical>($($argument),*);
        $function::<Log>($($argument),*);
        $function::<Natural>($($argument),*)
    }};
}
pub(crate) use in_every_semiring;

/// The same without the natural numbers, in which every cycle diverges.
macro_rules! where_cycles_converge {
    ($function:ident($($argument:expr),*)) => {{
        use wmta_core::semiring::{Boolean, Log, Real, Tropical};
        $function::<Boolean>($($argument),*);
        $function::<Tropical>($($argument),*);
        $function::<Log>($($argument),*);
        $function::<Real>($($argument),*)
    }};
}
pub(crate) use where_cycles_converge;

/// 2 × 2 matrices modulo 2⁶⁴: a semiring from outside the crate, whose ⊗ does not commute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix([u64; 4]);

impl Add for Matrix {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at].wrapping_add(other.0[at])))
    }
}

impl Mul for Matrix {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let term = |at: usize, inner: usize| {
            self.0[at / 2 * 2 + inner].wrapping_mul(other.0[inner * 2 + at % 2])
        };
        Self(std::array::from_fn(|at| term(at, 0).wrapping_add(term(at, 1))))
    }
}

impl Zero for Matrix {
    fn zero() -> Self {
        Self([0; 4])
    }
    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

impl One for Matrix {
    fn one() -> Self {
        Self([1, 0, 0, 1])
    }
}

impl Semiring for Matrix {
    const NAME: &'static str = "matrix";
}

impl Weight for Matrix {
    fn small(number: u8) -> Self {
        Self([1, number.into(), (number % 2).into(), 2])
    }
}

pub fn below(random: &mut Gen, bound: usize) -> usize {
    *random.choose(&(0..bound).collect::<Vec<_>>()).unwrap()
}

/// A machine of up to four tapes, not yet in any semiring. A property takes the tapes it needs.
///
/// It has up to `STATES` states and `ARCS` arcs, over `LETTERS` symbols. Two labels in five are ε.
#[derive(Clone, Debug)]
pub struct Sketch<const STATES: usize = 4, const ARCS: usize = 8, const LETTERS: usize = 2> {
    /// A number of tapes, for properties that want a random one.
    pub tapes: usize,
    states: usize,
    initial: Vec<(usize, u8)>,
    finals: Vec<(usize, u8)>,
    arcs: Vec<(usize, usize, [usize; MOST_TAPES], u8)>,
    /// Whether the symbols have the same ids as in other sketches.
    shared_ids: bool,
}

impl<const STATES: usize, const ARCS: usize, const LETTERS: usize> Arbitrary
    for Sketch<STATES, ARCS, LETTERS>
{
    fn arbitrary(random: &mut Gen) -> Self {
        let states = 2 + below(random, STATES - 1);
        let ends = |random: &mut Gen, always: usize, one_in: usize| {
            let mut end = |state| {
                (state == always || below(random, one_in) == 0)
                    .then(|| (state, below(random, 4) as u8))
            };
            (0..states).filter_map(&mut end).collect()
        };
        let label = |random: &mut Gen| {
            if below(random, 5) < 2 { 0 } else { 1 + below(random, LETTERS) }
        };
        let count = ARCS / 2 + below(random, ARCS / 2 + 1);
        let mut arc = |_| {
            (
                below(random, states),
                below(random, states),
                std::array::from_fn(|_| label(random)),
                below(random, 4) as u8,
            )
        };
        Self {
            arcs: (0..count).map(&mut arc).collect(),
            initial: ends(random, 0, 3),
            finals: ends(random, states - 1, 2),
            tapes: 1 + below(random, MOST_TAPES),
            shared_ids: bool::arbitrary(random),
            states,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        Box::new((0..self.arcs.len()).map(move |arc| {
            let mut smaller = whole.clone();
            smaller.arcs.remove(arc);
            smaller
        }))
    }
}

impl<const STATES: usize, const ARCS: usize, const LETTERS: usize> Sketch<STATES, ARCS, LETTERS> {
    /// The same with one more arc from a start to an end, which reads two of the first two symbols.
    pub fn reading(&self, [input, output]: [bool; 2]) -> Self {
        let mut sketch = self.clone();
        let labels = [1 + usize::from(input), 1 + usize::from(output), 0, 0];
        sketch.arcs.push((0, self.states - 1, labels, 1));
        sketch
    }

    /// Every arc is turned to lead forward.
    pub fn acyclic<W: Weight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, |_| false, W::small)
    }

    /// Only arcs of ε alone are turned to lead forward, so each tuple has finitely many paths.
    pub fn cyclic<W: Weight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, |symbols| symbols.iter().any(|symbol| !symbol.is_empty()), W::small)
    }

    /// Any arc may lead back, those of ε alone included.
    pub fn with_any_cycles<W: Weight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, |_| true, W::fading)
    }

    pub fn build<W: Semiring>(
        &self,
        tapes: usize,
        may_lead_back: impl Fn(&[&str]) -> bool,
        weigh: impl Fn(u8) -> W,
    ) -> Wmta<W> {
        let known = if self.shared_ids { &SYMBOLS[..] } else { &[] };
        let mut builder =
            Builder::with_alphabets(vec![
                known.iter().collect::<wmta_core::SymbolTable>().into();
                tapes
            ]);
        let states: Vec<_> = (0..self.states).map(|_| builder.add_state()).collect();
        self.initial
            .iter()
            .for_each(|&(state, weight)| builder.set_initial(states[state], weigh(weight)));
        self.finals
            .iter()
            .for_each(|&(state, weight)| builder.set_final(states[state], weigh(weight)));
        for &(from, to, labels, weight) in &self.arcs {
            let symbols = &labels.map(|label| SYMBOLS[label])[..tapes];
            let (from, to) = match may_lead_back(symbols) {
                true => (from, to),
                false => (
                    from.min(to).min(self.states - 2),
                    from.max(to).max(from.min(to) + 1).min(self.states - 1),
                ),
            };
            builder.add_arc(states[from], states[to], symbols, weigh(weight));
        }
        builder.build().unwrap()
    }
}

/// Runs a property on `cases` seeded inputs. The property asserts what must hold, and returns
/// whether its case had anything to show. Most must.
pub fn check<A: Arbitrary + std::fmt::Debug>(cases: u64, property: fn(A) -> bool) {
    struct Counted<A>(fn(A) -> bool, std::sync::Arc<AtomicUsize>);

    impl<A: Arbitrary + std::fmt::Debug> Testable for Counted<A> {
        fn result(&self, random: &mut Gen) -> TestResult {
            let input = A::arbitrary(random);
            let run = |input: &A| {
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.0(input.clone())))
            };
            if let Ok(was_telling) = run(&input) {
                self.1.fetch_add(was_telling.into(), Ordering::Relaxed);
                return TestResult::passed();
            }
            let failures = std::iter::successors(Some(input), |failing| {
                failing.shrink().find(|smaller| run(smaller).is_err())
            });
            TestResult::error(format!("fails on {:?}", failures.last().unwrap()))
        }
    }

    let telling = std::sync::Arc::default();
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(8, 2004))
        .tests(cases)
        .quickcheck(Counted(property, std::sync::Arc::clone(&telling)));
    let telling = telling.load(Ordering::Relaxed) as u64;
    assert!(2 * telling > cases, "only {telling} of {cases} cases had anything to show");
}

/// A machine from its text without the header, in which `;` ends a line.
pub fn written<W: Semiring + std::str::FromStr<Err: std::fmt::Display>>(
    tapes: usize,
    body: &str,
) -> Wmta<W> {
    format!("# wmta tapes={tapes} semiring={}\n{}", W::NAME, body.replace(';', "\n"))
        .parse()
        .unwrap()
}

pub fn counting(tapes: usize, body: &str) -> Wmta<Natural> {
    written(tapes, body)
}
