//! Replacing symbols by machines, as a class-based language model or a grammar without recursion has it.
//!
//! A *call* is an arc that has the name of a part on some tape, and that name or ε on the others. It stands for
//! each tuple of that part, which may have calls of its own. A machine of one tape beside wider ones has its string on
//! every tape.

use rustc_hash::FxHashMap;
use wmta_core::internal::{Assembler, Budget, Graph, agree, excerpt};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, Error, Label, Limits, Result, StateId, Wmta};

use crate::flags::eliminate_flags;
use crate::rational::union;

/// The root with a copy of a part for each state that its calls lead to, trimmed. Time is linear in that.
///
/// # Errors
/// If a part calls itself, even through others; if a name is empty or given twice; if the numbers of tapes differ, or
/// names meet bare ids; or if the result would outgrow its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{replace::replace, search::tuples};
/// use wmta_core::{Limits, semiring::Tropical};
/// use wmta_grammar::expression::compile;
///
/// let limits = Limits::default();
/// let (root, names) = (compile::<Tropical>("call NAME::1", limits)?, compile("home::2", limits)?);
/// assert_eq!(tuples(&replace(&root, &[("NAME", &names)], limits)?, limits)?[0].to_string(), "⟨call home⟩ 3");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn replace<W: Semiring>(
    root: &Wmta<W>,
    parts: &[(&str, &Wmta<W>)],
    limits: Limits,
) -> Result<Wmta<W>> {
    let network = Network::new(root, parts, limits)?;
    let Network { all, machines, .. } = &network;
    let budget = Budget::for_machine::<W>(limits, all.tapes(), 0);
    let [states, arcs] = network.size();
    budget.check_states(states).and_then(|()| budget.check_arcs(arcs))?;
    let mut result = Assembler::new(all.alphabets().to_vec(), budget)?;
    result.reserve(states, arcs);
    machines[0].starts.iter().for_each(|&(state, weight)| result.add_initial(state, weight));
    // Each copy that is yet to be made, with the state that it returns to.
    let (mut copies, mut next_state) =
        (std::collections::VecDeque::from([(0, None)]), machines[0].states.len() as u32);
    while let Some((number, back)) = copies.pop_front() {
        let Part { states, calls, returns, .. } = &machines[number];
        let first = result.current().number();
        let here = |state: StateId| StateId::new(state.number() - states.start + first);
        let mut copy = |&(part, target): &(usize, StateId)| {
            copies.push_back((part, Some(here(target))));
            next_state += machines[part].states.len() as u32;
            next_state.wrapping_sub(machines[part].states.end)
        };
        let shifts = Vec::from_iter(returns.iter().map(&mut copy));
        let mut calls = calls.iter().peekable();
        for state in states.clone().map(StateId::new) {
            all.arcs(state).for_each(|arc| {
                result.arcs().push(here(arc.target()), arc.weight(), |tape| arc.label(tape))
            });
            while let Some(call) = calls.next_if(|call| call.source == state) {
                for &(start, weight) in &machines[returns[call.returns].0].starts {
                    let start = StateId::new(start.number().wrapping_add(shifts[call.returns]));
                    result.arcs().push(start, call.weight * weight, |_| Label::EPSILON);
                }
            }
            let final_weight = all.final_weight(state);
            if let Some(back) = back.filter(|_| !final_weight.is_zero()) {
                result.arcs().push(back, final_weight, |_| Label::EPSILON);
            }
            result.end_state(if back.is_none() { final_weight } else { W::zero() })?;
        }
    }
    Ok(result.finish()?.trim())
}

/// The same relation with one copy of each part. [Flag diacritics](crate::flags) remember where a call returns to, so a
/// [join](crate::join) or a [transducer](crate::transduce) builds only the states that it reaches.
///
/// # Errors
/// As for [`replace`], and if the machines have bare ids, among which there is no flag.
///
/// # Examples
/// ```
/// use wmta_algorithms::{replace::replace_lazily, transduce::Transducer};
/// use wmta_core::{Limits, semiring::Tropical};
/// use wmta_grammar::expression::compile;
///
/// let limits = Limits::default();
/// let (root, digits) = (compile::<Tropical>("D D D", limits)?, compile("1::1 | 2::2", limits)?);
/// let model = replace_lazily(&root, &[("D", &digits)], limits)?;
/// assert_eq!(Transducer::new(&model, &[0], &[0])?.total(&["121"])?, Tropical::new(4.0));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn replace_lazily<W: Semiring>(
    root: &Wmta<W>,
    parts: &[(&str, &Wmta<W>)],
    limits: Limits,
) -> Result<Wmta<W>> {
    let Network { all, machines, .. } = Network::new(root, parts, limits)?;
    if all.alphabets().iter().any(|alphabet| alphabet.table().is_none()) {
        return Err(Error::NamesAndIds.about("a lazy replacement has flag diacritics"));
    }
    // After the machines' states come an exit for each, and a state before each return.
    let returns = Vec::from_iter(machines.iter().flat_map(|machine| &machine.returns));
    let exit = |part: usize| StateId::new((all.state_count() + part) as u32);
    let mut alphabets = all.alphabets().to_vec();
    let mut flag = |operator: char, part: usize, value: Option<usize>| {
        let name = format!(
            "@{operator}.RETURN{part}{}@",
            value.map_or(String::new(), |value| format!(".{value}"))
        );
        alphabets.iter_mut().map(|alphabet| alphabet.intern(&name)).collect::<Result<Vec<Label>>>()
    };
    // A feature that kept its value after the return would split the caller's states.
    let flags = |(&&(part, _), site): (&&(usize, StateId), usize)| {
        Ok([flag('P', part, Some(site))?, flag('R', part, Some(site))?, flag('C', part, None)?])
    };
    let flags = returns.iter().zip(0..).map(flags).collect::<Result<Vec<_>>>()?;
    let mut result = Assembler::new(alphabets, Budget::for_machine::<W>(limits, all.tapes(), 0))?;
    machines[0].starts.iter().for_each(|&(state, weight)| result.add_initial(state, weight));
    let mut first_site = 0;
    for (number, Part { states, calls, returns, .. }) in machines.iter().enumerate() {
        let mut calls = calls.iter().peekable();
        for state in states.clone().map(StateId::new) {
            result.arcs().extend_from(all.arc_list(), all.arc_range(state));
            while let Some(call) = calls.next_if(|call| call.source == state) {
                for &(start, weight) in &machines[returns[call.returns].0].starts {
                    result.arcs().push(start, call.weight * weight, |tape| {
                        flags[first_site + call.returns][0][tape]
                    });
                }
            }
            let final_weight = all.final_weight(state);
            if number > 0 && !final_weight.is_zero() {
                result.arcs().push(exit(number), final_weight, |_| Label::EPSILON);
            }
            result.end_state(if number == 0 { final_weight } else { W::zero() })?;
        }
        first_site += returns.len();
    }
    let mut sites = vec![Vec::new(); machines.len()];
    returns.iter().zip(0..).for_each(|(it, site)| sites[it.0].push(site));
    for own in sites {
        own.into_iter().for_each(|site: usize| {
            result.arcs().push(exit(machines.len() + site), W::one(), |tape| flags[site][1][tape])
        });
        result.end_state(W::zero())?;
    }
    for (&&(_, target), flags) in returns.iter().zip(&flags) {
        result.arcs().push(target, W::one(), |tape| flags[2][tape]);
        result.end_state(W::zero())?;
    }
    Ok(result.finish()?.trim())
}

/// For each part: whether some machine calls it, and whether one has its name on an arc that is no call.
#[doc(hidden)]
pub fn uses<W: Semiring>(machines: &[&Wmta<W>], names: &[&str]) -> Vec<[bool; 2]> {
    let mut uses = vec![[false; 2]; names.len()];
    for machine in machines {
        let parts = Names::new(machine, names);
        for arc in machine.arc_list().iter() {
            let is_call = parts.called_by(arc).is_some();
            parts.on(arc).flatten().for_each(|part| uses[part][usize::from(!is_call)] = true);
        }
    }
    uses
}

/// For each tape of a machine, the part that each of some labels names.
struct Names(Vec<FxHashMap<Label, usize>>);

impl Names {
    fn new<W: Semiring>(machine: &Wmta<W>, names: &[&str]) -> Self {
        let on_tape = |alphabet: &wmta_core::Alphabet| {
            names
                .iter()
                .zip(0..)
                .filter_map(|(name, part)| Some((alphabet.label(name)?, part)))
                .collect()
        };
        Self(machine.alphabets().iter().map(on_tape).collect())
    }

    /// What each symbol of an arc names.
    fn on<W: Semiring>(&self, arc: ArcRef<'_, W>) -> impl Iterator<Item = Option<usize>> {
        arc.labels()
            .zip(&self.0)
            .filter(|it| !it.0.is_epsilon())
            .map(|(label, parts)| parts.get(&label).copied())
    }

    fn called_by<W: Semiring>(&self, arc: ArcRef<'_, W>) -> Option<usize> {
        let mut parts = self.on(arc);
        parts.next()?.filter(|&first| parts.all(|other| other == Some(first)))
    }
}

/// The root, and then the parts.
struct Network<W> {
    /// All of them side by side, without their calls.
    all: Wmta<W>,
    machines: Vec<Part<W>>,
    /// Each machine comes before those that it calls.
    order: Vec<StateId>,
}

struct Part<W> {
    states: std::ops::Range<u32>,
    starts: Vec<(StateId, W)>,
    /// In the order of their sources.
    calls: Vec<Call<W>>,
    /// The distinct pairs of a machine that is called and the state that it returns to.
    returns: Vec<(usize, StateId)>,
}

struct Call<W> {
    source: StateId,
    weight: W,
    /// Its place among the caller's.
    returns: usize,
}

impl<W: Semiring> Network<W> {
    fn new(root: &Wmta<W>, parts: &[(&str, &Wmta<W>)], limits: Limits) -> Result<Self> {
        let names = Vec::from_iter(parts.iter().map(|part| part.0));
        check_names(&names)?;
        let given = Vec::from_iter([root].into_iter().chain(parts.iter().map(|part| part.1)));
        let tapes = given.iter().map(|machine| machine.tapes()).max().unwrap_or(1);
        let (mut machines, mut without_calls, mut first) = (Vec::new(), Vec::new(), 0);
        for machine in given {
            let machine = eliminate_flags(machine, limits)?.trim();
            let (names, shifted) = (Names::new(&machine, &names), |state: StateId| {
                StateId::new(state.number() + first)
            });
            let (mut calls, mut returns, mut places) =
                (Vec::new(), Vec::new(), FxHashMap::default());
            for (state, arc) in
                machine.states().flat_map(|state| machine.arcs(state).map(move |arc| (state, arc)))
            {
                let Some(part) = names.called_by(arc) else { continue };
                let site = (part + 1, shifted(arc.target()));
                let place = *places.entry(site).or_insert(returns.len());
                returns.extend((place == returns.len()).then_some(site));
                calls.push(Call { source: shifted(state), weight: arc.weight(), returns: place });
            }
            let starts = machine
                .initial_states()
                .iter()
                .map(|&(state, weight)| (shifted(state), weight))
                .collect();
            let rest = machine.filter_arcs(|arc| names.called_by(arc).is_none())?;
            without_calls.push(if rest.tapes() == 1 {
                rest.project(&vec![0; tapes])?
            } else {
                rest
            });
            machines.push(Part {
                states: first..first + machine.state_count() as u32,
                starts,
                calls,
                returns,
            });
            first += machine.state_count() as u32;
        }
        let callees = Vec::from_iter(
            machines.iter().map(|machine| machine.returns.iter().map(|it| it.0).collect()),
        );
        let order = callers_first(&callees, &names)?;
        Ok(Self {
            all: union(&Vec::from_iter(&agree(&Vec::from_iter(&without_calls), limits)?))?,
            machines,
            order,
        })
    }

    /// The states and the arcs of the root with all its copies.
    fn size(&self) -> [usize; 2] {
        let mut sizes = vec![[0; 2]; self.machines.len()];
        for number in self.order.iter().rev().map(|it| it.index()) {
            let Part { states, calls, returns, .. } = &self.machines[number];
            let own = |state| {
                self.all.arc_range(state).len()
                    + usize::from(number > 0 && !self.all.final_weight(state).is_zero())
            };
            let starts =
                calls.iter().map(|call| self.machines[returns[call.returns].0].starts.len());
            let own = [states.len(), states.clone().map(StateId::new).map(own).chain(starts).sum()];
            sizes[number] = returns.iter().fold(own, |all: [usize; 2], it| {
                [0, 1].map(|at| all[at].saturating_add(sizes[it.0][at]))
            });
        }
        sizes[0]
    }
}

fn check_names(names: &[&str]) -> Result<()> {
    let mut seen = rustc_hash::FxHashSet::default();
    match names.iter().find(|name| name.is_empty() || !seen.insert(**name)) {
        None => Ok(()),
        Some(&"") => Err(Error::Invalid("a part needs a name, since ε cannot be replaced".into())),
        Some(name) => Err(Error::Invalid(format!(
            "`{}` is given two machines; take their union",
            excerpt(name)
        ))),
    }
}

/// The machines in an order in which each calls only later ones.
fn callers_first(callees: &[Vec<usize>], names: &[&str]) -> Result<Vec<StateId>> {
    let targets =
        Vec::from_iter(callees.iter().flatten().map(|&callee| StateId::new(callee as u32)));
    let mut offsets = vec![0];
    callees
        .iter()
        .zip(0..)
        .for_each(|(own, at): (_, usize)| offsets.push(offsets[at] + own.len() as u32));
    let graph = Graph::borrowed(&offsets, &targets);
    graph.topological_order().ok_or_else(|| {
        let cycle = graph.cycle_through(&|_| true).unwrap_or_default();
        let way = Vec::from_iter(
            cycle
                .last()
                .into_iter()
                .chain(&cycle)
                .map(|&call| excerpt(names[targets[call].index() - 1])),
        );
        Error::Invalid(format!(
            "a part calls itself, so no finite machine may have the result: {}",
            way.join(" → ")
        ))
    })
}
