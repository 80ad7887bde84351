//! Random machines. The testing kit and `wmta random` share this generator.

use std::fmt::Display;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wmta_core::internal::{Budget, checkpoint};
use wmta_core::semiring::{
    Boolean, Expectation, Lexicographic, Log, Natural, Product, Real, Selective, Semiring, Tropical,
};
use wmta_core::{Builder, Error, Label, Limits, MAX_TAPES, Result, StateId, SymbolTable, Wmta};

/// A semiring with weights for random machines.
pub trait RandomWeight: Semiring + Display {
    /// An ordinary weight, not zero, for each number from 0 to 3. Counter-examples shrink towards 0.
    fn small(number: u8) -> Self;

    /// The same, so poor that the sum over a machine's cycles converges, if the semiring has such weights.
    fn fading(number: u8) -> Self {
        Self::small(number)
    }
}

macro_rules! random_weights {
    ($($semiring:ty: $number:ident => $small:expr $(; $fading:expr)?,)*) => {$(
        impl RandomWeight for $semiring {
            fn small($number: u8) -> Self {
                Self::new($small)
            }
            $(fn fading($number: u8) -> Self {
                Self::new($fading)
            })?
        }
    )*};
}

random_weights! {
    Boolean: _number => true,
    Natural: number => u64::from(number % 3) + 1,
    Real: number => (f64::from(number) + 1.0) / 10.0; (f64::from(number) + 1.0) / 50.0,
    Tropical: number => 7.0 * f64::from(number) / 10.0,
    Log: number => 7.0 * f64::from(number) / 10.0; 2.5 + f64::from(number),
    Real<f32>: number => (f32::from(number) + 1.0) / 10.0; (f32::from(number) + 1.0) / 50.0,
    Tropical<f32>: number => 7.0 * f32::from(number) / 10.0,
    Log<f32>: number => 7.0 * f32::from(number) / 10.0; 2.5 + f32::from(number),
}

impl<A: RandomWeight, B: RandomWeight> RandomWeight for Product<A, B> {
    fn small(number: u8) -> Self {
        Self::new(A::small(number), B::small((number % 4 + 2) % 4))
    }
    fn fading(number: u8) -> Self {
        Self::new(A::fading(number), B::fading((number % 4 + 2) % 4))
    }
}

/// The first weights often tie.
impl<A: RandomWeight + Selective, B: RandomWeight> RandomWeight for Lexicographic<A, B> {
    fn small(number: u8) -> Self {
        Self::new(A::small(number % 2), B::small(number))
    }
    fn fading(number: u8) -> Self {
        Self::new(A::fading(number % 2), B::fading(number))
    }
}

impl<W: RandomWeight> RandomWeight for Expectation<W> {
    fn small(number: u8) -> Self {
        Self::new(W::small(number), if number < 2 { W::zero() } else { W::small(number - 2) })
    }
    fn fading(number: u8) -> Self {
        Self::new(W::fading(number), Self::small(number).weighted_value())
    }
}

/// The size and the shape of a random [`machine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    tapes: usize,
    states: usize,
    arcs: Option<usize>,
    symbols: usize,
    is_acyclic: bool,
}

impl Options {
    /// So many tapes and states, with three arcs for each state and two symbols.
    pub fn new(tapes: usize, states: usize) -> Self {
        Self { tapes, states, arcs: None, symbols: 2, is_acyclic: false }
    }

    /// So many arcs. It takes one less than the states to connect those.
    pub fn arcs(self, arcs: usize) -> Self {
        Self { arcs: Some(arcs), ..self }
    }

    /// So many symbols: `a` to `z`, and then `s27` and so on.
    pub fn symbols(self, symbols: usize) -> Self {
        Self { symbols, ..self }
    }

    /// Whether every arc leads forward.
    pub fn acyclic(self, is_acyclic: bool) -> Self {
        Self { is_acyclic, ..self }
    }
}

/// A random machine with one initial state, in which every state lies on a path. Two labels in five are ε.
///
/// The same options and seed give the same machine.
///
/// # Errors
/// If no machine fits the options, or it would outgrow the limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::random::{Options, machine};
/// use wmta_core::{Limits, semiring::Real};
///
/// let machine = machine::<Real>(Options::new(3, 100).acyclic(true), 7, Limits::default())?;
/// assert_eq!((machine.tapes(), machine.trim().state_count()), (3, 100));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn machine<W: RandomWeight>(options: Options, seed: u64, limits: Limits) -> Result<Wmta<W>> {
    let weigh = if options.is_acyclic { W::small } else { W::fading };
    connected(options, seed, limits)?.build(options.tapes, &|_| !options.is_acyclic, &weigh)
}

fn connected(options: Options, seed: u64, limits: Limits) -> Result<Draft> {
    const MOST_SYMBOLS: usize = 10_000_000;
    let Options { tapes, states, symbols, is_acyclic, .. } = options;
    let has_no_arc = is_acyclic && states == 1;
    let arcs = options.arcs.unwrap_or(if has_no_arc { 0 } else { states.saturating_mul(3) });
    let problem = match () {
        () if !(1..=MAX_TAPES).contains(&tapes) => return Err(Error::TapeCount(tapes)),
        () if states == 0 => "needs a state".into(),
        () if !(1..=MOST_SYMBOLS).contains(&symbols) => format!("has 1 to {MOST_SYMBOLS} symbols"),
        () if arcs < states - 1 => format!("of {states} states needs {} arcs or more", states - 1),
        () if has_no_arc && arcs > 0 => "of one state and no cycle has no arc".into(),
        () => String::new(),
    };
    if !problem.is_empty() {
        return Err(Error::Invalid(format!("a random machine {problem}")));
    }
    let budget = Budget::new(limits, 64, 96 + 12 * tapes);
    budget.check_states(states).and(budget.check_arcs(arcs))?;

    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let below = &mut |bound: usize| random.random_range(0..bound as u64) as usize;
    let mut draft = Draft::random([tapes, states, arcs, symbols], below);
    draft.initial.truncate(1);
    (0..states - 1).for_each(|state| draft.arcs[state].ends = [state, state + 1]);
    Ok(draft)
}

/// A machine that is not yet in any semiring: its weights are numbers from 0 to 3.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub states: usize,
    pub initial: Vec<(usize, u8)>,
    pub finals: Vec<(usize, u8)>,
    pub arcs: Vec<DraftArc>,
    /// The names of the labels from 1 on.
    pub symbols: Vec<String>,
    /// Whether each tape's table has all of those, and not just its own as they come.
    pub shares_table: bool,
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct DraftArc {
    pub ends: [usize; 2],
    pub labels: Vec<Label>,
    pub weight: u8,
}

#[doc(hidden)]
pub fn symbol_names(count: usize) -> Vec<String> {
    let letters = ('a'..='z').map(String::from);
    letters.chain((27..).map(|number| format!("s{number}"))).take(count).collect()
}

impl Draft {
    /// The first state is initial and the last final, as others may be. `below` draws a number under its bound.
    pub fn random(
        [tapes, states, arcs, symbols]: [usize; 4],
        below: &mut dyn FnMut(usize) -> usize,
    ) -> Self {
        let mut arc = |_| {
            let ends = [below(states), below(states)];
            let label = |_| Label::new(if below(5) < 2 { 0 } else { 1 + below(symbols) as u32 });
            DraftArc { ends, labels: (0..tapes).map(label).collect(), weight: below(4) as u8 }
        };
        let arcs = (0..arcs).map(&mut arc).collect();
        let mut ends = |always: usize, one_in: usize| {
            let end =
                |state| (state == always || below(one_in) == 0).then(|| (state, below(4) as u8));
            (0..states).filter_map(end).collect()
        };
        let (initial, finals) = (ends(0, 3), ends(states - 1, 2));
        Self { states, initial, finals, arcs, symbols: symbol_names(symbols), shares_table: true }
    }

    /// The machine on the first `tapes` tapes. An arc whose labels `may_lead_back` refuses is turned forward.
    pub fn build<W: Semiring>(
        &self,
        tapes: usize,
        may_lead_back: &dyn Fn(&[Label]) -> bool,
        weigh: &dyn Fn(u8) -> W,
    ) -> Result<Wmta<W>> {
        let table: SymbolTable = self.symbols.iter().collect();
        let is_open = self.arcs.iter().flat_map(|arc| &arc.labels).any(|label| label.is_unknown());
        let all = if is_open { wmta_core::Alphabet::open(table)? } else { table.into() };
        let mut builder = match self.shares_table || is_open {
            true => Builder::with_alphabets(vec![all.clone(); tapes]),
            false => Builder::new(tapes),
        };
        let states: Vec<StateId> = (0..self.states).map(|_| builder.add_state()).collect();
        self.initial
            .iter()
            .for_each(|&(at, weight)| builder.set_initial(states[at], weigh(weight)));
        self.finals.iter().for_each(|&(at, weight)| builder.set_final(states[at], weigh(weight)));
        for (DraftArc { ends: [from, to], labels, weight }, number) in self.arcs.iter().zip(1..) {
            checkpoint(number)?;
            let (labels, least) = (&labels[..tapes], *from.min(to));
            let [from, to] = match may_lead_back(labels) {
                true => [*from, *to],
                false if self.states == 1 => continue,
                false => [
                    least.min(self.states - 2),
                    (least + 1).max(*from.max(to)).min(self.states - 1),
                ],
            };
            if self.shares_table || is_open {
                builder.add_labelled_arc(states[from], states[to], labels, weigh(*weight));
            } else {
                let names: Vec<_> = labels.iter().map(|&label| all.name(label)).collect();
                builder.add_arc(states[from], states[to], &names, weigh(*weight));
            }
        }
        builder.build()
    }
}
