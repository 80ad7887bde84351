//! From a term to its minimal acceptor, as a network over the classes of letters that the term tells apart.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use wmta_algorithms::two_level::{Acceptor, Classes, REJECTED};
use wmta_core::{Error, Result};

use super::{Id, Term, Terms};
use crate::network::{Bounds, Graph, Letter, Network, Symbol};

/// The acceptor of a term. For contexts, it also has the state after the marker at each state.
pub(super) struct Language {
    pub acceptor: Acceptor,
    pub after_marker: Vec<u32>,
}

/// The letter of a network that stands for a class. The marker's is the one after the last class's.
pub(super) fn letter_of(class: usize) -> Letter {
    Letter::same(class as Symbol + 1)
}

impl Language {
    pub fn of_term(terms: &Terms, id: Id, bounds: Bounds) -> Result<Self> {
        let classes = classes_of(terms, id);
        let mut evaluation =
            Evaluation { terms, classes: &classes, bounds, done: FxHashMap::default() };
        let network = evaluation.network(id)?;
        Self::of_network(&network, classes, bounds)
    }

    /// The network reads [letters](letter_of) of these classes. Those that it does not tell apart become one.
    pub fn of_network(network: &Network, classes: Classes, bounds: Bounds) -> Result<Self> {
        let (graph, states) = (network.graph(), network.graph().state_count());
        bounds.budget.check_arcs(states.saturating_mul(classes.count()))?;
        let mut columns = vec![vec![REJECTED; states]; classes.count() + 1];
        for state in graph.states() {
            for arc in graph.arcs(state) {
                columns[usize::from(arc.letter().upper()) - 1][state as usize] = arc.target();
            }
        }
        let coarser = Classes::by(classes.count(), |class| &columns[class]);
        let merged = Classes::by(classes.letters(), |letter| coarser.of(classes.of(letter)));
        let kept =
            Vec::from_iter(merged.firsts().iter().map(|&letter| &columns[classes.of(letter)]));
        let targets = (0..states).flat_map(|state| kept.iter().map(move |it| it[state])).collect();
        let finals = graph.states().map(|state| graph.is_final(state)).collect();
        let acceptor = Acceptor { classes: merged, targets, finals };
        Ok(Self { acceptor, after_marker: columns.swap_remove(classes.count()) })
    }

    pub fn after_marker(&self, state: u32) -> u32 {
        self.after_marker.get(state as usize).copied().unwrap_or(REJECTED)
    }
}

fn classes_of(terms: &Terms, id: Id) -> Classes {
    let mut classes = Classes::by(terms.letters.count(), |_| ());
    let (mut pending, mut seen) = (vec![id], FxHashSet::default());
    while let Some(id) = pending.pop() {
        match terms.get(id) {
            Term::Letters(set) => classes = classes.split(|letter| set[letter]),
            Term::Alike(_) => classes = classes.split(|letter| terms.lexical.of(letter)),
            _ => {}
        }
        pending.extend(terms.get(id).operands().into_iter().filter(|&it| seen.insert(it)));
    }
    classes
}

/// By halves, since a minimal result is often far smaller than the product of all operands.
fn union(parts: &[&Network], bounds: Bounds) -> Result<Network> {
    if parts.len() <= 2 {
        return Network::union(parts, bounds);
    }
    let (first, second) = parts.split_at(parts.len() / 2);
    Network::union(&[&union(first, bounds)?, &union(second, bounds)?], bounds)
}

/// The subsets of `?* A` can be exponentially many where its minimal acceptor is small. Determinizing the reverse of a
/// deterministic acceptor builds only the minimal one (Brzozowski 1962), so that is tried then.
fn concat(parts: &[&Network], bounds: Bounds) -> Result<Network> {
    match Network::concat(parts, Bounds { gives_up: true, ..bounds }) {
        Err(Error::TooMuchWork { .. }) => {
            let reversed: Vec<Network> =
                parts.iter().rev().map(|it| it.reversed(bounds)).collect::<Result<_>>()?;
            Network::concat(&Vec::from_iter(&reversed), bounds)?.reversed(bounds)
        }
        result => result,
    }
}

struct Evaluation<'a> {
    terms: &'a Terms,
    classes: &'a Classes,
    bounds: Bounds,
    done: FxHashMap<Id, Rc<Network>>,
}

impl Evaluation<'_> {
    fn network(&mut self, id: Id) -> Result<Rc<Network>> {
        if let Some(network) = self.done.get(&id) {
            return Ok(Rc::clone(network));
        }
        let (term, bounds) = (self.terms.get(id), self.bounds);
        let operands = term.operands().into_iter().map(|it| self.network(it));
        let operands: Vec<Rc<Network>> = operands.collect::<Result<_>>()?;
        let operands = Vec::from_iter(operands.iter().map(Rc::as_ref));
        let network = Rc::new(match term {
            Term::Letters(set) => self.one_of(|letter| set[letter])?,
            Term::Marker => Network::string([letter_of(self.classes.count())]),
            Term::Concat(_) => concat(&operands, bounds)?,
            Term::Union(_) => union(&operands, bounds)?,
            Term::Intersection(..) => operands[0].intersection(operands[1], bounds)?,
            Term::Difference(..) => operands[1..]
                .iter()
                .try_fold(operands[0].clone(), |rest, it| rest.difference(it, bounds))?,
            Term::Star(_) => operands[0].closure(false, bounds)?,
            Term::Ignore(..) => operands[0].ignoring(operands[1], false, bounds)?,
            Term::Alike(_) => self.alike(operands[0])?,
        });
        self.done.insert(id, Rc::clone(&network));
        Ok(network)
    }

    fn classes_where(&self, is_member: impl Fn(usize) -> bool) -> impl Iterator<Item = Letter> {
        let classes = self.classes.firsts().iter().enumerate();
        classes.filter(move |&(_, &first)| is_member(first)).map(|(class, _)| letter_of(class))
    }

    fn one_of(&self, is_member: impl Fn(usize) -> bool) -> Result<Network> {
        let mut graph = Graph::new();
        self.classes_where(is_member).for_each(|letter| graph.push(letter, 1));
        graph.end_state(false);
        graph.end_state(true);
        Network::new(graph, &[], self.bounds)
    }

    fn alike(&self, network: &Network) -> Result<Network> {
        let lexical = &self.terms.lexical;
        let graph = network.graph().rewritten(|letter, push| {
            let own = self.classes.firsts()[usize::from(letter.upper()) - 1];
            self.classes_where(|other| lexical.of(other) == lexical.of(own)).for_each(&mut *push);
            self.terms.inserts(own).then_some(Letter::EPSILON).into_iter().for_each(push);
        });
        Network::new(graph, &[], self.bounds)
    }
}
