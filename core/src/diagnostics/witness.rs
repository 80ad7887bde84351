use std::fmt;

use crate::StateId;
use crate::strings::write_strings;

/// How many symbols of a tape a message shows.
const SHOWN: usize = 200;

/// A string of symbols for each of some tapes.
type Strings = Vec<Vec<String>>;

/// What a [`Witness`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The two states are both initial.
    TwoInitialStates,
    /// The state has two arcs for the last letter of the input.
    TwoArcs,
    /// After the input, the state has an arc that reads nothing and does not write a delayed output.
    EpsilonArc,
    /// The input has both outputs.
    TwoOutputs,
    /// The input has two paths.
    TwoPaths,
    /// Two paths read the input and then cycles on one string, and each round moves their outputs apart.
    OutputsDrift,
    /// The same with cycles that weigh differently.
    WeightsDrift,
}

/// An input that shows why a machine lacks a property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// What it shows.
    pub violation: Violation,
    /// A string for each input tape.
    pub input: Strings,
    /// What each of two paths writes on the other tapes while it reads that.
    pub outputs: [Strings; 2],
    /// For a drift, what the two cycles read. Otherwise its strings are empty.
    pub repeated_input: Strings,
    /// What each of those cycles writes.
    pub repeated_outputs: [Strings; 2],
    /// The states concerned, where the machine's own can be named.
    pub states: Vec<StateId>,
    /// Whether the strings can have [unknown symbols](crate::Symbol).
    pub is_open: bool,
}

impl Witness {
    /// One without outputs or cycles.
    #[doc(hidden)]
    pub fn new(violation: Violation, input: Strings, states: Vec<StateId>, is_open: bool) -> Self {
        let (outputs, repeated_outputs) = Default::default();
        let repeated_input = vec![Vec::new(); input.len()];
        Self { violation, input, outputs, repeated_input, repeated_outputs, states, is_open }
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelt = |strings: &Strings, has_blanks: bool| {
            let shown = fmt::from_fn(|f| write_strings(f, strings, self.is_open, SHOWN));
            if has_blanks { format!("{shown:#}") } else { shown.to_string() }
        };
        let text = |strings: &Strings| spelt(strings, false);
        // One symbol can look like several letters.
        let both = |[a, b]: &[Strings; 2]| [a, b].map(|it| spelt(it, a != b && text(a) == text(b)));
        let [input, repeated] = [&self.input, &self.repeated_input].map(text);
        let [first, second] = both(&self.outputs);
        let states = match self.states[..] {
            [only] => format!("state {only}"),
            [p, q] => format!("states {p} and {q}"),
            _ => "two paths".into(),
        };
        match self.violation {
            Violation::TwoInitialStates => write!(f, "{states} are both initial"),
            Violation::TwoArcs => {
                write!(f, "{states} has two arcs for the last letter of the input {input}")
            }
            Violation::EpsilonArc => {
                write!(f, "after the input {input}, {states} has an arc that reads no input")
            }
            Violation::TwoOutputs => {
                write!(f, "the input {input} has two outputs, {first} and {second}")
            }
            Violation::TwoPaths if self.states.is_empty() => write!(f, "{input} has two paths"),
            Violation::TwoPaths => write!(f, "{input} has two paths, through {states}"),
            Violation::OutputsDrift => {
                let [left, right] = both(&self.repeated_outputs);
                write!(
                    f,
                    "after the input {input}, two paths have written {first} and {second}, and each further \
                     {repeated} moves them apart by {left} and {right}"
                )
            }
            Violation::WeightsDrift => write!(
                f,
                "after {input}, each further {repeated} moves the weights of {states} against each other"
            ),
        }
    }
}
