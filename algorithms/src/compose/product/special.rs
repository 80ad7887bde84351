//! The `phi`, `rho` and `sigma` matchers: an operand whose special arcs are resolved on demand.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use wmta_core::internal::{CodeUnit, FAILURE, KnownSymbols, Relabelling, excerpt, is_reserved};
use wmta_core::semiring::Semiring;
use wmta_core::{
    Alphabet, ArcList, ArcRef, Automaton, Cycle, Error, Label, Limits, Result, StateId, Wmta,
};

use crate::failure::hides;

/// The names of the special symbols, on the input tape of operands after the first.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SpecialSymbols {
    pub phi: Option<String>,
    pub rho: Option<String>,
    pub sigma: Option<String>,
}

impl SpecialSymbols {
    pub fn is_in(&self, alphabet: &Alphabet) -> bool {
        self.labels(alphabet) != [None; 3]
    }

    /// The labels of phi, rho and sigma.
    pub fn labels(&self, alphabet: &Alphabet) -> [Option<Label>; 3] {
        let [phi, rho, sigma] = [&self.phi, &self.rho, &self.sigma].map(Option::as_deref);
        let label = |name: Option<&str>| alphabet.label(name?);
        [phi.and_then(|name| failure_label(alphabet, name)), label(rho), label(sigma)]
    }

    /// Whether an arc of the machine can consume a symbol that it does not have.
    pub fn match_any_symbol<W: Semiring>(&self, machine: &Wmta<W>) -> bool {
        let [phi, rho, sigma] = self.labels(&machine.alphabets()[0]);
        let is_loop = |state| {
            machine.arcs(state).any(|arc| arc.target() == state && Some(arc.label(0)) == phi)
        };
        let has_loop = |phi| {
            *failure_facts(machine, phi).has_loop.get_or_init(|| machine.states().any(is_loop))
        };
        rho.or(sigma).is_some() || phi.is_some_and(has_loop)
    }

    /// Whether one is foma's name for an unknown symbol, and so makes a special symbol of it.
    pub fn claims_unknown_symbols<W: Semiring>(&self, machine: &Wmta<W>) -> bool {
        let mut names = [&self.phi, &self.rho, &self.sigma].into_iter().flatten();
        machine.is_open() && machine.tapes() <= 2 && names.any(|name| is_reserved(name))
    }
}

/// What is known of a machine's failure arcs.
#[derive(Default)]
struct FailureFacts {
    has_loop: OnceLock<bool>,
    are_checked: OnceLock<()>,
    /// The alphabets without the failure symbol.
    alphabets: OnceLock<Vec<Alphabet>>,
}

fn failure_facts<W: Semiring>(machine: &Wmta<W>, phi: Label) -> Arc<FailureFacts> {
    machine.kept(phi.id() as usize)
}

/// The label of the failure symbol. Unless they are symbols of the tape, `0` and `<eps>` are ε.
pub fn failure_label(alphabet: &Alphabet, name: &str) -> Option<Label> {
    let epsilon = ["0", "<eps>"].contains(&name).then_some(Label::EPSILON);
    // Among the characters of a text, no one means the digit.
    let is_text = alphabet.table().and_then(CodeUnit::of).is_some();
    epsilon.filter(|_| is_text).or_else(|| alphabet.label(name)).or(epsilon)
}

/// A machine in which each special arc stands for ordinary arcs, over the symbols of the operand
/// to its left.
pub(crate) struct Resolved<W> {
    pub machine: Wmta<W>,
    /// The machine's own, with the symbols that can pass through added.
    alphabets: Vec<Alphabet>,
    pub phi: Option<Label>,
    /// Whether `phi` is the machine's own [failure symbol](crate::failure), for which an arc's labels count together.
    pub is_model: bool,
    /// Whether an arc can consume a symbol that it does not have.
    pub has_wildcard: bool,
    /// `phi` where it is a loop, `rho` and `sigma`.
    wildcards: [Option<Wildcard>; 3],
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
        let has_wildcard = symbols.match_any_symbol(machine);
        let known = (is_open && has_wildcard)
            .then(|| KnownSymbols::default().with(machine).alphabet())
            .transpose()?;
        let machine = match &known {
            Some(known) => machine.widened(known, Limits::default())?,
            None => machine.clone(),
        };
        let own = known.map_or_else(
            || machine.alphabets().to_vec(),
            |known| known.in_place_of(machine.alphabets()),
        );
        let names = [&symbols.phi, &symbols.rho, &symbols.sigma].map(Option::as_deref);
        let labels = symbols.labels(&own[0]);
        if let Some(name) = (0..3)
            .find(|&at| {
                labels[at].is_some_and(|label| {
                    (at > 0 && label.is_epsilon()) || labels[..at].contains(&Some(label))
                })
            })
            .and_then(|at| names[at])
        {
            return Err(Error::Invalid(format!(
                "`{}` cannot be a special symbol: phi, rho and sigma must differ, and only phi can be ε",
                excerpt(name)
            )));
        } else if labels == [None; 3] {
            return Ok(None);
        }
        let wildcards = [0, 1, 2].map(|at| {
            let (name, input) = names[at].zip(labels[at])?;
            // As in OpenFst, a loop of ε writes the symbol only in an acceptor.
            let epsilon =
                (input.is_epsilon() && has_wildcard && machine.is_acceptor()).then_some(input);
            let others =
                own[1..].iter().map(|it| if input.is_epsilon() { epsilon } else { it.label(name) });
            Some(Wildcard([Some(input)].into_iter().chain(others).collect()))
        });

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
        let (phi, is_model) = (labels[0], false);
        Self { machine, alphabets, phi, is_model, has_wildcard, wildcards, passing }
            .checked(names[0])
    }

    /// `None` if the machine has no [failure arcs](crate::failure) of its own.
    pub fn of_failure_arcs(machine: &Wmta<W>) -> Result<Option<Self>> {
        let Some(phi) = machine.failure_label() else { return Ok(None) };
        let symbols = SpecialSymbols { phi: Some(FAILURE.into()), ..SpecialSymbols::default() };
        if symbols.match_any_symbol(machine) {
            return Err(Error::Invalid(format!("an arc with {FAILURE} cannot be a loop")));
        }
        let without = || machine.alphabets().iter().map(|it| it.without(FAILURE)).collect();
        let model = Self {
            machine: machine.clone(),
            alphabets: failure_facts(machine, phi).alphabets.get_or_init(without).clone(),
            phi: Some(phi),
            is_model: true,
            has_wildcard: false,
            wildcards: [None, None, None],
            passing: Vec::new(),
        };
        model.checked(Some(FAILURE))
    }

    fn checked(self, phi_name: Option<&str>) -> Result<Option<Self>> {
        if let Some((name, phi)) = phi_name.zip(self.phi)
            && let facts = failure_facts(&self.machine, phi)
            && facts.are_checked.get().is_none()
        {
            _ = facts.are_checked.set(self.check_failure_arcs(name)?);
        }
        Ok(Some(self))
    }

    /// The labels of the special symbols on the input tape.
    pub fn special_labels(&self) -> impl Iterator<Item = Label> {
        self.wildcards[1..].iter().flatten().filter_map(|wildcard| wildcard.0[0]).chain(self.phi)
    }

    /// Whether a wildcard can stand on a tape for the symbol that it has consumed.
    pub fn passes_to(&self, tape: usize) -> bool {
        self.has_wildcard && self.wildcards.iter().flatten().any(|it| it.0[tape].is_some())
    }

    /// Failure arcs must write nothing, and form chains that end or end in a loop.
    fn check_failure_arcs(&self, name: &str) -> Result<()> {
        let machine = &self.machine;
        let failures = |state| machine.arcs(state).filter(|arc| Some(arc.label(0)) == self.phi);
        let refuse = |problem: String| {
            Err(Error::Invalid(format!("`{}` is the failure symbol, but {problem}", excerpt(name))))
        };
        let writes = |(label, alphabet): (Label, &Alphabet)| {
            !label.is_epsilon() && alphabet.label(name) != Some(label)
        };
        // A model is large, so its chains are walked in place, each as far as an earlier one.
        let (mut is_passed, mut chain) = (vec![false; machine.state_count()], Vec::new());
        for mut state in machine.states() {
            chain.clear();
            while !std::mem::replace(&mut is_passed[state.index()], true) {
                let mut own = failures(state);
                let Some(arc) = own.next() else { break };
                if own.next().is_some() {
                    return refuse(format!("state {state} has several arcs with it; keep one"));
                } else if arc.target() == state {
                    break;
                } else if arc.labels().zip(machine.alphabets()).any(writes) {
                    return refuse(format!(
                        "its arc at state {state} writes another symbol; let it write ε"
                    ));
                }
                chain.push((state, arc.position()));
                state = arc.target();
            }
            if let Some(start) = chain.iter().position(|&(source, _)| source == state) {
                let cycle = Vec::from_iter(chain[start..].iter().map(|&(_, arc)| arc));
                return refuse(format!(
                    "it consumes nothing on the cycle {}; only a loop of one arc consumes",
                    Cycle::along(machine, &cycle)
                ));
            }
        }
        Ok(())
    }

    /// A state, and then each that its failure arcs lead to, with the weight of getting there.
    pub fn backing_off(&self, state: StateId) -> impl Iterator<Item = (StateId, W)> {
        std::iter::successors(Some((state, W::one())), |&(state, weight)| {
            let mut next = None;
            self.machine.for_each_arc_with(state, 0, self.phi?, |arc| {
                next = (arc.target() != state).then(|| (arc.target(), weight * arc.weight()))
            });
            next
        })
    }

    /// Appends the arcs that match a symbol, from the first state on the way back that has any.
    fn resolve(&self, state: StateId, symbol: Label, arcs: &mut ArcList<W>) {
        let [phi, rho, sigma] = self.wildcards.each_ref().map(Option::as_ref);
        let is_special = self.special_labels().any(|label| label == symbol);
        let (start, mut last) = (arcs.len(), (state, W::one()));
        for (state, weight) in self.backing_off(state) {
            last = (state, weight);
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
        // If the last state has a failure arc, that is a loop.
        self.match_wildcard(phi, last, symbol, arcs);
    }

    /// Appends the arcs of a model of several tapes that have a label on one of them, or all its arcs.
    fn inherit(&self, state: StateId, wanted: Option<&(usize, Label)>, arcs: &mut ArcList<W>) {
        let mut longer = SmallVec::<[StateId; 16]>::new();
        for (state, weight) in self.backing_off(state) {
            let offer = |arc: ArcRef<'_, W>| {
                if Some(arc.label(0)) != self.phi
                    && !longer.iter().any(|&it| hides(&self.machine, it, arc))
                {
                    arcs.push(arc.target(), weight * arc.weight(), |tape| arc.label(tape));
                }
            };
            match wanted {
                Some(&(tape, label)) => self.machine.for_each_arc_with(state, tape, label, offer),
                None => self.machine.arcs(state).for_each(offer),
            }
            longer.push(state);
        }
    }

    fn is_joint_model(&self) -> bool {
        self.is_model && self.machine.tapes() > 1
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

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        if self.is_joint_model() {
            return self.list_arcs_with(state, &[], arcs);
        }
        self.list_arcs_with(state, &[(0, Label::EPSILON)], arcs)?;
        if self.has_wildcard {
            let input = &self.alphabets[0];
            let known = input.table().ok_or(Error::NamesAndIds)?.iter();
            let known = known.filter(|(_, name)| !is_reserved(name)).map(|(label, _)| label);
            let symbols = known.chain(input.is_open().then_some(Label::unknown(1)));
            symbols.for_each(|symbol| self.resolve(state, symbol, arcs));
            return Ok(());
        }
        let mut matched = FxHashSet::from_iter(self.phi.into_iter().chain([Label::EPSILON]));
        let mut states = self.backing_off(state).peekable();
        while let Some((state, weight)) = states.next() {
            let own = || self.machine.arcs(state);
            for arc in own().filter(|arc| !matched.contains(&arc.label(0))) {
                arcs.push(arc.target(), weight * arc.weight(), |tape| arc.label(tape));
            }
            if states.peek().is_some() {
                matched.extend(own().map(|arc| arc.label(0)));
            }
        }
        Ok(())
    }

    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<W>,
    ) -> Result<()> {
        let start = arcs.len();
        match wanted.iter().find(|&&(tape, _)| tape == 0) {
            _ if self.is_joint_model() => self.inherit(state, wanted.first(), arcs),
            Some((_, Label::EPSILON)) if self.phi == Some(Label::EPSILON) => {}
            Some((_, Label::EPSILON)) => self.machine.list_arcs_with(state, wanted, arcs)?,
            Some(&(_, symbol)) => self.resolve(state, symbol, arcs),
            None => self.list_arcs(state, arcs)?,
        }
        arcs.retain_with(start, wanted);
        Ok(())
    }

    fn searchable_width(&self, _: StateId) -> Option<usize> {
        Some(self.machine.labels_on(0).len())
    }

    fn never_improves(&self) -> bool {
        self.machine.never_improves()
    }
}
