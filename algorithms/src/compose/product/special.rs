//! The `phi`, `rho` and `sigma` matchers: an operand whose special arcs are resolved on demand.

use wmta_core::internal::{KnownSymbols, Relabelling, excerpt, is_reserved};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Cycle, Error, Label, Limits, Result, StateId, Wmta};

/// The names of the special symbols, on the input tape of operands after the first.
#[derive(Clone, Debug, Default)]
pub(crate) struct SpecialSymbols {
    pub phi: Option<String>,
    pub rho: Option<String>,
    pub sigma: Option<String>,
}

impl SpecialSymbols {
    pub fn is_in(&self, alphabet: &Alphabet) -> bool {
        [&self.phi, &self.rho, &self.sigma]
            .into_iter()
            .flatten()
            .any(|name| alphabet.label(name).is_some())
    }

    /// Whether one is foma's name for an unknown symbol, and so makes a special symbol of it.
    pub fn claims_unknown_symbols<W: Semiring>(&self, machine: &Wmta<W>) -> bool {
        let mut names = [&self.phi, &self.rho, &self.sigma].into_iter().flatten();
        machine.is_open() && machine.tapes() <= 2 && names.any(|name| is_reserved(name))
    }
}

/// A machine in which each special arc stands for ordinary arcs, over the symbols of the operand
/// to its left.
pub(super) struct Resolved<W> {
    machine: Wmta<W>,
    /// The machine's own, with the symbols that can pass through added.
    alphabets: Vec<Alphabet>,
    phi: Option<Label>,
    /// `rho` and `sigma`.
    wildcards: [Option<Wildcard>; 2],
    /// From the input tape's labels to each tape's.
    passing: Vec<Relabelling>,
}

/// A symbol that matches others, and its label on each tape.
struct Wildcard(Vec<Option<Label>>);

impl<W: Semiring> Resolved<W> {
    /// `None` if the machine has no special symbol. `offered` is the left neighbour's output
    /// alphabet, and `is_open` tells whether any operand is.
    pub fn new(
        machine: &Wmta<W>,
        symbols: &SpecialSymbols,
        offered: &Alphabet,
        is_open: bool,
    ) -> Result<Option<Self>> {
        let named;
        let machine = if symbols.claims_unknown_symbols(machine) && !is_open {
            named = machine.with_foreign_names()?;
            &named
        } else {
            machine
        };
        // Among open operands, rho and sigma match unknown symbols too, which makes this one open.
        let has_wildcard = [&symbols.rho, &symbols.sigma]
            .into_iter()
            .flatten()
            .any(|name| machine.alphabets()[0].label(name).is_some());
        let known = (is_open && has_wildcard)
            .then(|| KnownSymbols::default().with(machine).alphabet())
            .transpose()?;
        let machine = match &known {
            Some(known) => machine.widened(known, Limits::default())?,
            None => machine.clone(),
        };
        let own = known
            .map_or_else(|| machine.alphabets().to_vec(), |known| vec![known; machine.tapes()]);
        let names = [&symbols.phi, &symbols.rho, &symbols.sigma].map(Option::as_deref);
        let labels = names.map(|name| own[0].label(name?));
        if let Some(name) = (0..3)
            .find(|&at| {
                labels[at]
                    .is_some_and(|label| label.is_epsilon() || labels[..at].contains(&Some(label)))
            })
            .and_then(|at| names[at])
        {
            return Err(Error::Invalid(format!(
                "`{}` cannot be a special symbol: phi, rho, sigma and ε must all differ",
                excerpt(name)
            )));
        } else if labels == [None; 3] {
            return Ok(None);
        }
        let wildcard = |name: Option<&str>| {
            name.filter(|name| own[0].label(name).is_some())
                .map(|name| Wildcard(own.iter().map(|alphabet| alphabet.label(name)).collect()))
        };
        let wildcards = [wildcard(names[1]), wildcard(names[2])];

        let mut alphabets = own.to_vec();
        let mut passing = vec![Relabelling::default(); own.len()];
        if has_wildcard && !is_open {
            alphabets[0].absorb(offered, &all_labels(offered))?;
            let input = alphabets[0].clone();
            for tape in (1..own.len()).filter(|&tape| {
                wildcards.iter().flatten().any(|wildcard| wildcard.0[tape].is_some())
            }) {
                passing[tape] = alphabets[tape].absorb(&input, &all_labels(&input))?;
            }
        }
        let is_wildcard = |label: Label| labels[1..].contains(&Some(label));
        if machine.is_open()
            && machine
                .arc_list()
                .iter()
                .any(|arc| is_wildcard(arc.label(0)) && arc.labels().any(Label::is_unknown))
        {
            return Err(Error::Invalid(
                "an arc with rho or sigma cannot have an unknown symbol, which matches every other symbol by itself"
                    .into(),
            ));
        }
        let resolved = Self { machine, alphabets, phi: labels[0], wildcards, passing };
        names[0].map_or(Ok(()), |name| resolved.check_failure_arcs(name))?;
        Ok(Some(resolved))
    }

    /// Failure arcs must form chains that end, and write nothing.
    fn check_failure_arcs(&self, name: &str) -> Result<()> {
        let failures = self.machine.filter_arcs(|arc| Some(arc.label(0)) == self.phi)?;
        let refuse = |problem: String| {
            Err(Error::Invalid(format!("`{}` is the failure symbol, but {problem}", excerpt(name))))
        };
        for state in failures.states() {
            let writes = |(label, alphabet): (Label, &Alphabet)| {
                !label.is_epsilon() && alphabet.label(name) != Some(label)
            };
            if failures.arcs(state).len() > 1 {
                return refuse(format!("state {state} has several arcs with it; keep one"));
            } else if failures
                .arcs(state)
                .any(|arc| arc.labels().zip(failures.alphabets()).any(writes))
            {
                return refuse(format!(
                    "its arc at state {state} writes another symbol; let it write ε"
                ));
            }
        }
        match (!failures.is_acyclic()).then(|| failures.graph().cycle_through(&|_| true)).flatten()
        {
            Some(cycle) => refuse(format!(
                "it consumes nothing on the cycle {}; a rho arc consumes",
                Cycle::along(&failures, &cycle)
            )),
            None => Ok(()),
        }
    }

    /// A state, and then each that its failure arcs lead to, with the weight of getting there.
    fn backing_off(&self, state: StateId) -> impl Iterator<Item = (StateId, W)> {
        std::iter::successors(Some((state, W::one())), |&(state, weight)| {
            let mut next = None;
            self.machine.for_each_arc_with(state, 0, self.phi?, |arc| {
                next = Some((arc.target(), weight * arc.weight()))
            });
            next
        })
    }

    /// Appends the arcs that match a symbol, from the first state on the way back that has any.
    fn resolve(&self, state: StateId, symbol: Label, arcs: &mut ArcList<W>) {
        let [rho, sigma] = self.wildcards.each_ref().map(Option::as_ref);
        let is_special = Some(symbol) == self.phi
            || [rho, sigma].into_iter().flatten().any(|wildcard| wildcard.0[0] == Some(symbol));
        let start = arcs.len();
        for (state, weight) in self.backing_off(state) {
            if !is_special {
                self.machine.for_each_arc_with(state, 0, symbol, |arc| {
                    arcs.push(arc.target(), weight * arc.weight(), |tape| arc.label(tape))
                });
            }
            self.match_wildcard(sigma, (state, weight), symbol, arcs);
            if arcs.len() == start {
                self.match_wildcard(rho, (state, weight), symbol, arcs);
            }
            if arcs.len() > start {
                return;
            }
        }
    }

    fn match_wildcard(
        &self,
        wildcard: Option<&Wildcard>,
        (state, weight): (StateId, W),
        symbol: Label,
        arcs: &mut ArcList<W>,
    ) {
        let Some((Wildcard(labels), Some(input))) =
            wildcard.map(|wildcard| (wildcard, wildcard.0[0]))
        else {
            return;
        };
        self.machine.for_each_arc_with(state, 0, input, |arc| {
            let label = |tape: usize| {
                if labels[tape] == Some(arc.label(tape)) {
                    self.passing[tape].apply(symbol)
                } else {
                    arc.label(tape)
                }
            };
            arcs.push(arc.target(), weight * arc.weight(), label);
        });
    }
}

fn all_labels(alphabet: &Alphabet) -> Vec<Label> {
    // Any one id will do to show that bare ids meet names.
    alphabet
        .table()
        .map_or_else(|| vec![Label::new(1)], |table| table.iter().map(|(label, _)| label).collect())
}

impl<W: Semiring> Automaton for Resolved<W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        self.machine.list_initial()
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        let mut weights = self
            .backing_off(state)
            .map(|(state, weight)| weight * self.machine.final_weight(state));
        Ok(weights.find(|weight| !weight.is_zero()).unwrap_or_else(W::zero))
    }

    fn list_arcs(&self, _: StateId, _: &mut ArcList<W>) -> Result<()> {
        Err(Error::Invalid(
            "an operand with special symbols has arcs only for a given input".into(),
        ))
    }

    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<W>,
    ) -> Result<()> {
        match *wanted {
            [(0, Label::EPSILON)] => self.machine.list_arcs_with(state, wanted, arcs),
            [(0, symbol)] => {
                self.resolve(state, symbol, arcs);
                Ok(())
            }
            _ => self.list_arcs(state, arcs),
        }
    }

    fn never_improves(&self) -> bool {
        self.machine.never_improves()
    }
}
