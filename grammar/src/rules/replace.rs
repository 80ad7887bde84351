//! The automaton of the ways to apply some rules.
//!
//! A state knows which left contexts hold. The right ones lie in the future, so it has obligations: those
//! that must yet be read, for the parts that were replaced, and those that must not, for the matches
//! that were passed over.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wmta_core::Result;

use super::recognizers::{EMPTY, MATCHED, Recognizers, Set};
use super::{Group, Length, Rule};
use crate::network::{
    BOUNDARY, Bounds, EPSILON, Graph, IDENTITY, Letter, ListTable, Side, Symbol, explore,
};

const SIDES: [Side; 2] = [Side::Upper, Side::Lower];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    part: Option<Part>,
    /// Whether a rule that inserts once has done so at this place.
    has_inserted: bool,
    /// For each side, the states of its left contexts.
    left: [Set; 2],
    /// For each side, the right contexts that must not be read to their end.
    forbidden: [Set; 2],
    /// A list of sides and sets of right contexts. Of each set, one must be read to its end.
    required: u32,
    /// A list of `Match`es.
    matches: u32,
}

/// A part that is being replaced.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    rule: u32,
    center: u32,
    /// The right halves of the contexts whose left half held before it.
    right: Set,
    is_insertion: bool,
    has_read: bool,
}

/// The beginning of a match that must not be completed in its context.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Match {
    target: u32,
    state: u32,
    right: Set,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    /// It counts only if no part is replaced within it.
    Untouched,
    /// It began before any part that it runs into, and counts wherever it ends.
    Earlier,
    /// It began with a part that has ended, and counts wherever it ends.
    Beyond,
    /// It began with the current part, and counts if it ends after that.
    Longer,
    /// It began with the current part, and counts if it ends before that.
    Shorter,
    /// An optional rule has passed it over. In foma it then counts if a part begins within it.
    Declined,
}

/// What one rule matches on one side.
struct Target<'g> {
    rule: &'g Rule,
    group: usize,
    side: Side,
    start: u32,
}

struct Builder<'g> {
    groups: &'g [Group],
    /// Each rule with its group.
    rules: Vec<(&'g Rule, usize)>,
    targets: Vec<Target<'g>>,
    /// For each context of each group, the states of its left half and the start of its right one.
    contexts: Vec<Vec<(Range<u32>, u32)>>,
    recognizers: Recognizers<'g>,
    right_halves: FxHashMap<(usize, Set), Set>,
    required: ListTable<(u32, Set)>,
    matches: ListTable<Match>,
}

/// Each left context already begins with any string, and all networks agree on what is `known`.
pub(super) fn graph(groups: &[Group], known: &[Symbol], bounds: Bounds) -> Result<Graph> {
    let mut builder = Builder::new(groups, known);
    explore(builder.start(), bounds, |state, arcs| {
        let Some(part) = state.part else { return Ok(builder.between_parts(state, known, arcs)) };
        let (rule, _) = builder.rules[part.rule as usize];
        for arc in rule.center.graph().arcs(part.center) {
            let reads = arc.letter().on(rule.targets[0].0) != EPSILON;
            if !(reads && part.is_insertion) {
                let part =
                    Some(Part { center: arc.target(), has_read: part.has_read || reads, ..part });
                arcs.extend(
                    builder
                        .read(state, arc.letter())
                        .map(|it| (arc.letter(), State { part, ..it })),
                );
            }
        }
        if rule.center.graph().is_final(part.center) && part.has_read != part.is_insertion {
            arcs.push((Letter::EPSILON, builder.end_part(state, part)));
        }
        Ok(false)
    })
}

impl<'g> Builder<'g> {
    fn new(groups: &'g [Group], known: &'g [Symbol]) -> Self {
        let (mut recognizers, mut targets) = (Recognizers::new(known), Vec::new());
        let rules_of =
            |(at, group): (usize, &'g Group)| group.rules.iter().map(move |rule| (rule, at));
        let rules: Vec<_> = groups.iter().enumerate().flat_map(rules_of).collect();
        for &(rule, group) in &rules {
            for (side, target) in &rule.targets {
                targets.push(Target {
                    rule,
                    group,
                    side: *side,
                    start: recognizers.add(target).start,
                });
            }
        }
        let mut contexts_of = |group: &'g Group| {
            group
                .contexts
                .iter()
                .map(|[left, right]| (recognizers.add(left), recognizers.add(right).start))
                .collect()
        };
        let contexts = groups.iter().map(&mut contexts_of).collect();
        let (right_halves, required, matches) =
            (FxHashMap::default(), ListTable::default(), ListTable::default());
        Self { groups, rules, targets, contexts, recognizers, right_halves, required, matches }
    }

    fn start(&mut self) -> State {
        let left = SIDES.map(|side| {
            let own =
                self.contexts.iter().zip(self.groups).filter(|(_, group)| group.sides[0] == side);
            let starts = self
                .recognizers
                .set(own.flat_map(|(contexts, _)| contexts).map(|(left, _)| left.start));
            self.recognizers.step(starts, BOUNDARY)
        });
        State {
            part: None,
            has_inserted: false,
            left,
            forbidden: [EMPTY; 2],
            required: 0,
            matches: 0,
        }
    }

    /// The right halves of a group's contexts whose left half holds.
    fn right_halves(&mut self, state: &State, group: usize) -> Set {
        let (left, recognizers) =
            (state.left[self.groups[group].sides[0] as usize], &mut self.recognizers);
        *self.right_halves.entry((group, left)).or_insert_with(|| {
            let holding =
                self.contexts[group].iter().filter(|(states, _)| recognizers.accepts(left, states));
            let starts = recognizers.set(holding.map(|&(_, right)| right).collect::<Vec<_>>());
            recognizers.or_matched(starts)
        })
    }

    /// Lists the arcs of a state outside any part, and tells whether it is final.
    fn between_parts(
        &mut self,
        state: State,
        known: &[Symbol],
        arcs: &mut Vec<(Letter, State)>,
    ) -> bool {
        self.begin_parts(state, true, arcs);
        let Some(state) = self.leave_place(state) else { return false };
        self.begin_parts(state, false, arcs);
        let passing = self.begin_matches(state, |rule| match rule.mode.length {
            _ if rule.mode.is_optional => rule.mode.competes_alone.then_some(Kind::Declined),
            Some(_) => Some(Kind::Earlier),
            None => Some(Kind::Untouched),
        });
        for letter in known.iter().chain(&[IDENTITY]).map(|&symbol| Letter::same(symbol)) {
            arcs.extend(self.read(passing, letter).map(|next| (letter, next)));
        }
        self.read(State { matches: 0, ..state }, Letter::same(BOUNDARY))
            .is_some_and(|end| end.required == 0)
    }

    /// Before going on from a place, each obligatory insertion must have been made there.
    fn leave_place(&mut self, mut state: State) -> Option<State> {
        if !std::mem::take(&mut state.has_inserted) {
            for target in 0..self.targets.len() {
                let Target { rule, group, start, .. } = self.targets[target];
                if rule.mode.inserts_once
                    && !rule.mode.is_optional
                    && self.recognizers.is_final(start)
                {
                    let right = self.right_halves(&state, group);
                    self.forbid(&mut state, group, right)?;
                }
            }
        }
        Some(state)
    }

    fn begin_parts(&mut self, state: State, is_insertion: bool, arcs: &mut Vec<(Letter, State)>) {
        for number in 0..self.rules.len() {
            let (rule, group) = self.rules[number];
            let (target, right) = (rule.targets[0].1.graph(), self.right_halves(&state, group));
            let is_possible = match is_insertion {
                true => target.is_final(0) && !(rule.mode.inserts_once && state.has_inserted),
                false => target.arc_count() > 0,
            };
            if is_possible && right != EMPTY {
                let part =
                    Part { rule: number as u32, center: 0, right, is_insertion, has_read: false };
                arcs.push((
                    Letter::EPSILON,
                    State { part: Some(part), ..self.enter_part(state, rule, is_insertion) },
                ));
            }
        }
    }

    fn enter_part(&mut self, state: State, own: &Rule, is_insertion: bool) -> State {
        let competes = |rule: &Rule| !rule.mode.competes_alone || std::ptr::eq(rule, own);
        let state = self.change_matches(state, |rule, kind| {
            let kind = if kind == Kind::Declined && !is_insertion { Kind::Earlier } else { kind };
            (kind == Kind::Beyond || kind == Kind::Earlier && competes(rule)).then_some(kind)
        });
        self.begin_matches(state, |rule| {
            match rule.mode.length.filter(|_| !is_insertion && competes(rule))? {
                Length::Longest => Some(Kind::Longer),
                Length::Shortest => Some(Kind::Shorter),
            }
        })
    }

    fn end_part(&mut self, mut state: State, part: Part) -> State {
        let (rule, group) = self.rules[part.rule as usize];
        if part.right != MATCHED {
            let mut required = self.required.get(state.required).to_vec();
            required.push((self.groups[group].sides[1] as u32, part.right));
            state.required = self.required.intern_set(&mut required);
        }
        state.has_inserted |= part.is_insertion && rule.mode.inserts_once;
        self.change_matches(State { part: None, ..state }, |_, kind| match kind {
            Kind::Shorter => None,
            Kind::Longer => Some(Kind::Beyond),
            _ => Some(kind),
        })
    }

    fn begin_matches(&mut self, state: State, kind: impl Fn(&Rule) -> Option<Kind>) -> State {
        let mut matches = self.matches.get(state.matches).to_vec();
        for target in 0..self.targets.len() {
            let Target { rule, group, start, .. } = self.targets[target];
            let Some(kind) = kind(rule) else { continue };
            let right = self.right_halves(&state, group);
            matches.extend((right != EMPTY).then_some(Match {
                target: target as u32,
                state: start,
                right,
                kind,
            }));
        }
        State { matches: self.matches.intern_set(&mut matches), ..state }
    }

    fn change_matches(
        &mut self,
        state: State,
        change: impl Fn(&Rule, Kind) -> Option<Kind>,
    ) -> State {
        let changed = |&it: &Match| {
            Some(Match { kind: change(self.targets[it.target as usize].rule, it.kind)?, ..it })
        };
        let mut matches = self.matches.get(state.matches).iter().filter_map(changed).collect();
        State { matches: self.matches.intern_set(&mut matches), ..state }
    }

    /// Fails if one of these right contexts of a group holds already.
    fn forbid(&mut self, state: &mut State, group: usize, right: Set) -> Option<()> {
        let forbidden = &mut state.forbidden[self.groups[group].sides[1] as usize];
        (right != MATCHED).then(|| *forbidden = self.recognizers.union(*forbidden, right))
    }

    /// The state after a letter, unless that breaks an obligation.
    fn read(&mut self, mut state: State, letter: Letter) -> Option<State> {
        let mut matches = self.matches.get(state.matches).to_vec();
        let has_read = state.part.is_some_and(|part| part.has_read);
        for shorter in matches.iter().filter(|it| it.kind == Kind::Shorter && has_read) {
            let Target { group, side, .. } = self.targets[shorter.target as usize];
            if self.recognizers.is_final(shorter.state) && letter.on(side) != EPSILON {
                self.forbid(&mut state, group, shorter.right)?;
            }
        }
        self.read_contexts(&mut state, letter)?;

        let mut kept = 0;
        for at in 0..matches.len() {
            let mut own = matches[at];
            let Target { group, side, .. } = self.targets[own.target as usize];
            if letter.on(side) != EPSILON {
                let Some(next) = self.recognizers.next(own.state, letter.on(side)) else {
                    continue;
                };
                own.state = next;
                if own.kind <= Kind::Beyond && self.recognizers.is_final(next) {
                    self.forbid(&mut state, group, own.right)?;
                }
                if own.kind != Kind::Shorter && self.recognizers.is_last(next) {
                    continue;
                }
            }
            matches[kept] = own;
            kept += 1;
        }
        matches.truncate(kept);
        Some(State { matches: self.matches.intern_set(&mut matches), ..state })
    }

    fn read_contexts(&mut self, state: &mut State, letter: Letter) -> Option<()> {
        let (symbols, recognizers) = (SIDES.map(|side| letter.on(side)), &mut self.recognizers);
        for (side, symbol) in
            symbols.into_iter().enumerate().filter(|&(_, symbol)| symbol != EPSILON)
        {
            state.left[side] = recognizers.step(state.left[side], symbol);
            let forbidden = recognizers.step(state.forbidden[side], symbol);
            state.forbidden[side] =
                Some(recognizers.or_matched(forbidden)).filter(|&it| it != MATCHED)?;
        }
        let mut required = Vec::new();
        for &(side, set) in self.required.get(state.required) {
            let symbol = symbols[side as usize];
            let next = if symbol == EPSILON { set } else { recognizers.step(set, symbol) };
            match recognizers.or_matched(next) {
                EMPTY => return None,
                MATCHED => {}
                _ => required.push((side, next)),
            }
        }
        state.required = self.required.intern_set(&mut required);
        Some(())
    }
}
