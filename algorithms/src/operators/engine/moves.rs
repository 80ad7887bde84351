//! From a state to its moves.
//!
//! In a move, any groups end whose turn it is, and then one takes a block. While the turn passes to
//! a group that has a leftover to read and has not moved yet, that one takes a block too. So most
//! mismatches cost no state, and no operand takes two arcs.

use smallvec::SmallVec;
use wmta_core::internal::{Budget, NARROW, checkpoint, renumber};
use wmta_core::{Label, Result};

use super::layout::{Layout, Strings};
use super::operand::{Reading, Sources, Want};
use super::schedule::{Situation, Wants};
use crate::construction::ENDED;
use crate::query::Group;
use crate::support::leftovers::Leftovers;

/// An operand's part in a move.
#[derive(Clone, Copy)]
pub(super) enum Pick {
    Arc { operand: usize, position: usize },
    End { operand: usize, state: u32 },
}

pub(super) struct Move<'m> {
    pub picks: &'m [Pick],
    pub target: &'m [u32],
    /// A label for each tape of the result.
    pub labels: &'m [Label],
    /// Whether an unknown symbol is on none of them, so that the arc sums over infinitely many.
    pub drops_unknown: bool,
}

/// What lasts from one state to the next.
pub(super) struct Scratch {
    pub leftovers: Leftovers,
    /// How many arcs have been tried in all.
    pub tried: usize,
    state: Vec<u32>,
    /// What the move has read on each name.
    symbols: Vec<Label>,
    picks: Vec<Pick>,
    labels: Vec<Label>,
    new_symbols: Vec<Label>,
}

impl Scratch {
    pub fn new(layout: &Layout, strings: &Strings) -> Self {
        Self {
            leftovers: Leftovers::new(),
            tried: 0,
            state: Vec::new(),
            symbols: Vec::new(),
            picks: Vec::new(),
            labels: Vec::new(),
            new_symbols: layout.new_symbols(strings),
        }
    }
}

/// Visits the moves of a state.
pub(super) fn for_each_move(
    (layout, strings, sources): (&Layout, &Strings, &dyn Sources),
    state: &[u32],
    (scratch, budget): (&mut Scratch, Budget),
    visit: &mut dyn FnMut(Move<'_>) -> Result<()>,
) -> Result<()> {
    state.clone_into(&mut scratch.state);
    scratch.picks.clear();
    scratch.symbols.clear();
    scratch.symbols.resize(layout.alphabets.len(), Label::EPSILON);
    let new_symbols = std::mem::take(&mut scratch.new_symbols);
    let tried_before = scratch.tried;
    let found = Finder {
        layout,
        strings,
        sources,
        new_symbols: &new_symbols,
        scratch,
        budget,
        tried_before,
        visit,
    }
    .begin();
    scratch.new_symbols = new_symbols;
    found
}

struct Finder<'a> {
    layout: &'a Layout,
    strings: &'a Strings,
    sources: &'a dyn Sources,
    new_symbols: &'a [Label],
    scratch: &'a mut Scratch,
    budget: Budget,
    tried_before: usize,
    visit: &'a mut dyn FnMut(Move<'_>) -> Result<()>,
}

/// How far a block has come.
#[derive(Clone, Copy)]
struct Block<'a> {
    /// The members that have yet to move or to stay.
    rest: &'a [usize],
    /// How many unknown symbols the move has.
    unknown: u16,
}

type Saved = SmallVec<[u32; 16]>;

impl<'a> Finder<'a> {
    #[inline]
    fn situation(&self) -> Situation<'_> {
        let Scratch { leftovers, state, .. } = &*self.scratch;
        Situation {
            layout: self.layout,
            strings: self.strings,
            sources: self.sources,
            leftovers,
            state,
        }
    }

    fn next_group(&self) -> Option<&'a Group> {
        let first = self.situation().next_group()?.members[0];
        self.layout.tree.groups.iter().find(|group| group.members[0] == first)
    }

    fn begin(&mut self) -> Result<()> {
        while let Some(group) = self.next_group() {
            self.take_blocks(group, 0)?;
            if self.layout.tree.groups.len() == 1
                || !group.members.iter().all(|&member| self.situation().may_end(member))
            {
                break;
            }
            for &operand in &group.members {
                let state = std::mem::replace(&mut self.scratch.state[operand], ENDED);
                self.layout.set_awaited(&mut self.scratch.state, operand, false);
                self.scratch.picks.push(Pick::End { operand, state });
            }
        }
        Ok(())
    }

    /// Tries each member as the first of a block.
    fn take_blocks(&mut self, group: &'a Group, unknown: u16) -> Result<()> {
        (0..group.members.len()).try_for_each(|first| {
            let block = Block { rest: &group.members[first + 1..], unknown };
            self.take_arcs(group.members[first], first > 0, block)
        })
    }

    /// Lets the next member that has a symbol to read take it, or goes on from a whole block.
    #[inline]
    fn extend(&mut self, Block { mut rest, unknown }: Block<'a>) -> Result<()> {
        while let [member, later @ ..] = rest {
            let has_symbol = self.layout.operands[*member].tapes.iter().any(|tape| {
                matches!(tape.reading, Reading::Follows)
                    && !self.scratch.symbols[tape.name].is_epsilon()
            });
            if has_symbol {
                return self.take_arcs(*member, false, Block { rest: later, unknown });
            } else if self.layout.is_awaited(&self.scratch.state, *member) {
                return Ok(());
            }
            rest = later;
        }
        if self.layout.tree.groups.len() > 1 {
            if !self.situation().lengths_can_agree() {
                return Ok(());
            } else if let Some(group) = self.next_group()
                && self.situation().is_behind(group)
                && !self.has_moved(group)
            {
                return self.take_blocks(group, unknown);
            }
        } else if self.layout.tree.groups[0].is_leader && !self.situation().lengths_can_agree() {
            return Ok(());
        }
        self.emit(unknown)
    }

    fn has_moved(&self, group: &Group) -> bool {
        let is_member = |pick: &Pick| matches!(pick, Pick::Arc { operand, .. } if group.members.contains(operand));
        self.scratch.picks.iter().any(is_member)
    }

    fn wants(&self, number: usize) -> Wants {
        let (operands, state) = (&self.layout.operands, &self.scratch.state);
        let operand = &operands[number];
        let wants = operand.tapes.iter().map(|tape| match tape.reading {
            Reading::Follows => match self.scratch.symbols[tape.name] {
                Label::EPSILON => Want::Epsilon,
                symbol => Want::Just(symbol),
            },
            // Lateral search: a wide operand is asked only for what a narrow neighbour can read.
            Reading::Offers { to }
                if operand.is_open() || operand.width(state[number]) > NARROW =>
            {
                let few = operands[to.operand].few_symbols(state[to.operand], to.tape);
                few.map_or(Want::Anything, Want::Among)
            }
            _ => self.situation().want(tape),
        });
        wants.collect()
    }

    /// Goes on with each arc that an operand can take. `is_awaited` is its bit afterwards.
    fn take_arcs(&mut self, number: usize, is_awaited: bool, block: Block<'a>) -> Result<()> {
        let (layout, new_symbols) = (self.layout, self.new_symbols);
        let (operand, wants) = (&layout.operands[number], self.wants(number));
        let saved = Saved::from_slice(&self.scratch.state);
        let source = (self.sources, number);
        operand.for_each_arc(
            source,
            saved[number],
            &wants,
            &mut |(columns, targets), position| {
                let own = columns.iter().map(|column| column[position]);
                let pool = (new_symbols, block.unknown);
                operand.for_each_instance(own, &wants, pool, &mut |labels, unknown| {
                    self.count_try()?;
                    if self.read(number, labels) {
                        self.scratch.state[number] = targets[position].number();
                        layout.set_awaited(&mut self.scratch.state, number, is_awaited);
                        self.scratch.picks.push(Pick::Arc { operand: number, position });
                        self.extend(Block { unknown, ..block })?;
                        self.scratch.picks.pop();
                    }
                    self.scratch.state.copy_from_slice(&saved);
                    Ok(())
                })
            },
        )?;
        for tape in operand.tapes.iter().filter(|tape| tape.is_first) {
            self.scratch.symbols[tape.name] = Label::EPSILON;
        }
        Ok(())
    }

    #[inline]
    fn count_try(&mut self) -> Result<()> {
        self.scratch.tried += 1;
        checkpoint(self.scratch.tried)?;
        self.budget.check_work(self.scratch.tried - self.tried_before, "arcs tried at one state")
    }

    /// Moves an operand's tapes on, unless two of them disagree.
    #[inline]
    fn read(&mut self, operand: usize, labels: &[Label]) -> bool {
        let Scratch { state, symbols, leftovers, .. } = &mut *self.scratch;
        for (tape, &label) in self.layout.operands[operand].tapes.iter().zip(labels) {
            if tape.is_first {
                symbols[tape.name] = label;
            }
            match tape.reading {
                _ if label.is_epsilon() => {}
                Reading::Fixed { slot } => state[slot] += 1,
                Reading::Led { slot, .. } if state[slot] == Leftovers::EMPTY => {
                    for &(_, other) in self.layout.slots[tape.name].iter().filter(|it| it.1 != slot)
                    {
                        state[other] = leftovers.push(state[other], label);
                    }
                }
                Reading::Led { slot, .. } if leftovers.first(state[slot]) == label => {
                    state[slot] = leftovers.pop(state[slot]);
                }
                Reading::Led { .. } => return false,
                _ => {}
            }
        }
        true
    }

    fn emit(&mut self, unknown: u16) -> Result<()> {
        let Scratch { state, symbols, picks, labels, .. } = &mut *self.scratch;
        labels.clear();
        labels.extend(self.layout.tree.query.kept.iter().map(|&name| symbols[name]));
        let mut drops_unknown = false;
        if unknown > 0 {
            renumber(labels);
            drops_unknown = !labels.contains(&Label::unknown(unknown));
        }
        (self.visit)(Move { picks, target: state, labels, drops_unknown })
    }
}
