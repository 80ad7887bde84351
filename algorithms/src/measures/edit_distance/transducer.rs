//! The edit transducer over the symbols of one pair.

use std::borrow::Cow;

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::{One, Tropical, Zero};
use wmta_core::{Alphabet, Label, Limits, Result, StateId, Wmta};

use super::{Costs, Edit};
use crate::kernel::symbols_of_acceptor;

const HOME: StateId = StateId::new(0);

pub(super) struct Edits {
    /// One state with a loop for each edit, and a state halfway through each transposition. When
    /// marked, a tape between the two numbers the edits.
    pub machine: Wmta<Tropical>,
}

impl Edits {
    pub fn new(
        pair: [&Wmta<Tropical>; 2],
        costs: &Costs,
        is_marked: bool,
        limits: Limits,
    ) -> Result<Self> {
        let ([from, to], [inputs, outputs]) =
            (pair.map(|machine| &machine.alphabets()[0]), [named(pair[0])?, named(pair[1])?]);
        from.shares_ids_with(to)?;
        // The symbols that both have, as a label of each.
        let in_both = |(label, name): &(Label, Cow<'_, str>)| {
            let other = to
                .label(name)
                .filter(|other| outputs.binary_search_by_key(other, |&(label, _)| label).is_ok())?;
            Some([*label, other])
        };
        let shared: Vec<[Label; 2]> = if costs.allows_transpositions() {
            inputs[1..].iter().filter_map(in_both).collect()
        } else {
            Vec::new()
        };

        let budget = Budget::for_machine::<Tropical>(limits, 3, 0);
        budget.check_arcs(
            inputs
                .len()
                .saturating_mul(outputs.len())
                .saturating_add(shared.len().saturating_mul(2 * shared.len())),
        )?;
        let alphabets =
            [from.clone()].into_iter().chain(is_marked.then(Alphabet::ids)).chain([to.clone()]);
        let mut result = Assembler::new(alphabets.collect(), budget)?;
        let add = |result: &mut Assembler<Tropical>,
                   [input, output]: [Label; 2],
                   cost: f64,
                   target: StateId| {
            let mark = Label::new(if result.current() == HOME {
                result.arcs().len() as u32 + 1
            } else {
                0
            });
            result.arcs().push(target, Tropical::new(cost), |tape| {
                if is_marked { [input, mark, output][tape] } else { [input, output][tape] }
            });
        };

        for ((input, read), (output, written)) in inputs
            .iter()
            .flat_map(|input| outputs.iter().map(move |output| (input, output)))
            .skip(1)
        {
            add(&mut result, [*input, *output], costs.of(read, written), HOME);
        }
        let swaps = || {
            shared.iter().flat_map(|a| shared.iter().filter(move |&b| a != b).map(move |b| (a, b)))
        };
        swaps().zip(1..).for_each(|((a, b), halfway)| {
            add(&mut result, [a[0], b[1]], costs.transposition, StateId::new(halfway))
        });
        result.add_initial(HOME, Tropical::one());
        result.end_state(Tropical::one())?;
        for (a, b) in swaps() {
            add(&mut result, [b[0], a[1]], 0.0, HOME);
            result.end_state(Tropical::zero())?;
        }
        Ok(Self { machine: result.finish()? })
    }

    /// The edit that a symbol of the middle tape stands for.
    pub fn marked(&self, mark: &str) -> Option<Edit> {
        // Forbidden edits leave gaps, but the marks stay in order.
        let marks = &self.machine.arc_list().labels(1)[self.machine.arc_range(HOME)];
        let first = self
            .machine
            .arc_list()
            .get(marks.binary_search(&self.machine.alphabets()[1].label(mark)?).ok()?);
        let arcs = || {
            [first]
                .into_iter()
                .chain(self.machine.arcs(first.target()).take(usize::from(first.target() != HOME)))
        };
        let string =
            |tape: usize| self.machine.alphabets()[tape].spell(arcs().map(|arc| arc.label(tape)));
        Some(Edit { from: string(0), to: string(2), cost: first.weight().value() })
    }
}

/// ε, and then the symbols of an acceptor in order of their labels.
fn named(machine: &Wmta<Tropical>) -> Result<Vec<(Label, Cow<'_, str>)>> {
    let labels = [Label::EPSILON].into_iter().chain(symbols_of_acceptor(machine)?.iter().copied());
    Ok(labels.map(|label| (label, machine.alphabets()[0].name(label))).collect())
}
