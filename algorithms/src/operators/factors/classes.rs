//! The factors' arcs, by classes of the symbols that none of them tells apart.

use rustc_hash::FxHashMap;
use wmta_core::internal::{NARROW, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, Wmta};

use crate::support::interner::ListTable;
use crate::support::weights::cost;

/// An arc of a factor. The states of all factors are numbered in one run.
#[derive(Clone, Copy)]
pub(super) struct Step<W> {
    pub source: u32,
    pub target: u32,
    pub weight: W,
}

/// The classes of the host's symbols, without their weights.
pub(super) struct Symbols {
    /// `None` for a symbol that some factor cannot read.
    of_label: FxHashMap<Label, Option<u32>>,
    /// The class of all others.
    unknown: Option<u32>,
    /// The symbols of each class, unless they are too many to look for one by one.
    pub members: Vec<Option<Vec<Label>>>,
}

impl Symbols {
    #[inline]
    pub fn class(&self, label: Label) -> Option<u32> {
        self.of_label.get(&label).copied().unwrap_or(self.unknown)
    }
}

pub(super) struct Classes<W> {
    pub symbols: Symbols,
    /// For each class, the arcs of all factors that read it.
    pub steps: Vec<Vec<Step<W>>>,
    /// The ε-arcs, each after all that lead to it.
    pub silent: Vec<Step<W>>,
    /// The first state of each factor, and then the number of all.
    pub firsts: Vec<usize>,
}

impl<W: Semiring> Classes<W> {
    /// `any` has an arc for each symbol that all factors may have, and `host` is the alphabet of the search.
    pub fn new(factors: &[Wmta<W>], any: &Wmta<W>, host: &Alphabet) -> Self {
        let mut firsts = vec![0];
        let (mut by_label, mut silent) = (Vec::new(), Vec::new());
        for (factor, number) in factors.iter().zip(0..) {
            let (first, mut own) = (firsts[number] as u32, FxHashMap::<Label, Vec<_>>::default());
            let epsilons = factor.filter_arcs(|arc| arc.is_epsilon()).ok();
            for source in epsilons.and_then(|it| it.graph().topological_order()).unwrap_or_default()
            {
                for arc in factor.arcs(source) {
                    let [source, target] = [source, arc.target()].map(|it| first + it.number());
                    own.entry(arc.label(0)).or_default().push(Step {
                        source,
                        target,
                        weight: arc.weight(),
                    });
                }
            }
            silent.extend(own.remove(&Label::EPSILON).unwrap_or_default());
            by_label.push(own);
            firsts.push(first as usize + factor.state_count());
        }

        let symbols =
            Symbols { of_label: FxHashMap::default(), unknown: None, members: Vec::new() };
        let (mut classes, mut signatures) =
            (Self { symbols, steps: Vec::new(), silent, firsts }, ListTable::default());
        for &label in any.arc_list().labels(0) {
            let name = any.alphabets()[0].name(label);
            let arcs = factors.iter().zip(&by_label).map(|(factor, by_label)| {
                let own = factor.alphabets()[0].label(&name);
                by_label.get(&own.or(factor.is_open().then_some(Label::unknown(1)))?)
            });
            let is_unknown = any.alphabets()[0].unknown_number(label).is_some();
            let Some(own) = host.label(&name).or(is_unknown.then_some(label)) else { continue };
            let steps = arcs
                .collect::<Option<Vec<_>>>()
                .map(|all| all.into_iter().flatten().copied().collect());
            let class = steps.map(|steps| classes.class_of(steps, &mut signatures));
            let Symbols { of_label, unknown, members } = &mut classes.symbols;
            if let Some(members) = class.map(|class| &mut members[class as usize]) {
                members.take_if(|few| is_unknown || few.len() == NARROW);
                members.iter_mut().for_each(|few| few.push(own));
            }
            if is_unknown { *unknown = class } else { _ = of_label.insert(own, class) }
        }
        classes
    }

    fn class_of(&mut self, mut steps: Vec<Step<W>>, signatures: &mut ListTable<[u64; 2]>) -> u32 {
        let ends = |step: &Step<W>| u64::from(step.source) << 32 | u64::from(step.target);
        sort::sort_by_key(&mut steps, ends);
        let signature = steps.iter().map(|step| [ends(step), cost(step.weight).to_bits()]);
        let class = signatures.intern(&Vec::from_iter(signature)) - 1;
        if class as usize == self.steps.len() {
            self.steps.push(steps);
            self.symbols.members.push(Some(Vec::new()));
        }
        class
    }

    pub fn count(&self) -> usize {
        self.steps.len()
    }
}
