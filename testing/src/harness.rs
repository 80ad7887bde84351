//! Running a property on seeded inputs, and shrinking one on which it fails.

use std::cell::RefCell;
use std::fmt::{self, Debug};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use quickcheck::{Arbitrary, Gen};

/// [`Check::run`] on so many cases.
#[track_caller]
pub fn check<A: Arbitrary + Debug>(cases: u64, property: impl Fn(A)) {
    Check::new(cases).run(property);
}

/// [`Check::run_nontrivial`] on so many cases.
#[track_caller]
pub fn check_nontrivial<A: Arbitrary + Debug>(cases: u64, property: impl Fn(A) -> bool) {
    Check::new(cases).run_nontrivial(property);
}

/// Runs properties, which fail by panicking. Their input is any of quickcheck's, such as a tuple of sketches.
///
/// The seed is fixed, so a test passes or fails for good. Set `WMTA_SEED` to a number to try other inputs.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Check {
    cases: u64,
    size: usize,
    seed: u64,
}

/// An input on which a property fails, and none of whose smaller forms does. It prints itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample<A> {
    /// The input, after shrinking.
    pub input: A,
    /// Where the property panicked on it, and with what words.
    pub message: String,
    /// Which case failed, counting from 1.
    pub case: u64,
    /// How often it was made smaller.
    pub shrinks: usize,
}

impl Check {
    /// So many cases, with quickcheck's size 8.
    ///
    /// # Panics
    /// If there is no case, or `WMTA_SEED` is no number.
    #[track_caller]
    pub fn new(cases: u64) -> Self {
        assert!(cases > 0, "a check of no case cannot fail");
        let seed = std::env::var_os("WMTA_SEED").map_or(2004, |seed| {
            seed.to_string_lossy().parse().expect("WMTA_SEED should be a whole number")
        });
        Self { cases, size: 8, seed }
    }

    /// Bounds the length of random vectors and strings. A sketch has its size in its type.
    pub fn size(self, size: usize) -> Self {
        Self { size, ..self }
    }

    /// Takes this seed, whatever `WMTA_SEED` says.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Runs a property on every case.
    ///
    /// # Panics
    /// With the counter-example, if there is one.
    #[track_caller]
    pub fn run<A: Arbitrary + Debug>(self, property: impl Fn(A)) {
        if let Some(counterexample) = self.find(property) {
            panic!("with seed {}, {counterexample}", self.seed);
        }
    }

    /// The same for a property that also tells whether its case had anything to show, such as a result
    /// that is not empty. It still fails by panicking, and not by returning `false`.
    ///
    /// # Panics
    /// With the counter-example; or if half of the cases had nothing to show.
    #[track_caller]
    pub fn run_nontrivial<A: Arbitrary + Debug>(self, property: impl Fn(A) -> bool) {
        let nontrivial = std::cell::Cell::new(0);
        self.run(|input| nontrivial.set(u64::from(property(input)) + nontrivial.get()));
        let (count, cases) = (nontrivial.get(), self.cases);
        assert!(2 * count > cases, "only {count} of {cases} cases had anything to show");
    }

    /// The first input on which a property fails, shrunk.
    #[must_use]
    pub fn find<A: Arbitrary>(self, property: impl Fn(A)) -> Option<Counterexample<A>> {
        let mut random = Gen::from_size_and_seed(self.size, self.seed);
        let failing = |input: A| Some((panic_of(&mut || property(input.clone()))?, input));
        let (case, first) =
            (1..=self.cases).find_map(|case| Some((case, failing(A::arbitrary(&mut random))?)))?;
        let ever_smaller =
            std::iter::successors(Some(first), |(_, input)| input.shrink().find_map(failing));
        let (shrinks, (message, input)) = ever_smaller.enumerate().last()?;
        Some(Counterexample { input, message, case, shrinks })
    }
}

impl<A: Debug> fmt::Display for Counterexample<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { input, message, case, shrinks } = self;
        write!(
            f,
            "case {case} fails. After {shrinks} steps of shrinking, it is\n{input:?}\n{message}"
        )
    }
}

thread_local! {
    /// While a property runs on this thread: the words of its panic, which is not printed.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Shrinking makes hundreds of panics, of which only the last is worth reading.
fn panic_of(work: &mut dyn FnMut()) -> Option<String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            let keep = |caught: &RefCell<Option<String>>| {
                caught.borrow_mut().as_mut().map(|words| *words = panic.to_string())
            };
            // A program that aborts on a panic has no other chance to tell of it.
            if cfg!(panic = "abort") || !matches!(CAUGHT.try_with(keep), Ok(Some(()))) {
                usual(panic);
            }
        }));
    });
    let outer = CAUGHT.replace(Some("another thread panicked".into()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CAUGHT.replace(outer).filter(|_| outcome.is_err())
}
