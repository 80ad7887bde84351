//! Whose turn it is at a state, and what each tape may read there.
//!
//! A group *guesses* if it could read a symbol on a led name that no tape has read yet. One that
//! does not guess only checks, and goes first. Only a leader ever guesses, so a machine that can
//! write anything, such as an edit transducer, never tries every string.

use smallvec::SmallVec;
use wmta_core::Label;

use super::layout::{Layout, Strings};
use super::operand::{Reading, Sources, Tape, Want};
use crate::construction::ENDED;
use crate::query::{Group, Role};
use crate::support::leftovers::Leftovers;

pub(super) type Wants = SmallVec<[Want; 4]>;

/// A state, with what gives its words their meaning.
#[derive(Clone, Copy)]
pub(super) struct Situation<'a> {
    pub layout: &'a Layout,
    pub strings: &'a Strings,
    pub sources: &'a dyn Sources,
    pub leftovers: &'a Leftovers,
    pub state: &'a [u32],
}

impl<'a> Situation<'a> {
    /// The group whose turn it is, unless all have ended.
    pub fn next_group(self) -> Option<&'a Group> {
        let groups = &self.layout.tree.groups;
        let live = || groups.iter().filter(|group| self.state[group.members[0]] != ENDED);
        if groups.len() == 1 {
            return live().next();
        }
        live().find(|group| !self.guesses(group)).or_else(|| {
            let leaders = || live().filter(|group| group.is_leader);
            match leaders().nth(1) {
                None => leaders().next(),
                Some(_) => leaders().min_by_key(|leader| self.cost_of_guessing(leader.members[0])),
            }
        })
    }

    /// The operands and the tapes of a group.
    fn tapes(self, group: &'a Group) -> impl Iterator<Item = (usize, usize, &'a Tape)> {
        group.members.iter().flat_map(move |&member| {
            let tapes = self.layout.operands[member].tapes.iter().enumerate();
            tapes.map(move |(number, tape)| (member, number, tape))
        })
    }

    fn guesses(self, group: &'a Group) -> bool {
        self.tapes(group).any(|(member, number, tape)| {
            matches!(tape.reading, Reading::Led { slot, .. } if self.state[slot] == Leftovers::EMPTY)
                && !self.is_complete(tape.name)
                && self.layout.operands[member].reads(self.state[member], number)
        })
    }

    /// About how many bits of choice a leader would be ahead by after its next arc. Taking the least
    /// keeps equals in step, and lets a narrow operand run ahead of a wide one.
    fn cost_of_guessing(self, leader: usize) -> u64 {
        let operand = &self.layout.operands[leader];
        let lead = |tape: &Tape| match tape.reading {
            Reading::Led { slot: own, .. } => {
                let unread = |slot: usize| self.leftovers.length(self.state[slot]);
                let most = self.layout.slots[tape.name].iter().map(|&(_, slot)| unread(slot)).max();
                most.unwrap_or(0) - unread(own)
            }
            _ => 0,
        };
        let wants: Wants = operand.tapes.iter().map(|tape| self.want(tape)).collect();
        let mut choices = 0u64;
        if wants.iter().all(|want| matches!(want, Want::Anything)) {
            choices = operand.width(self.state[leader]) as u64;
        } else {
            _ = operand.for_each_arc(
                (self.sources, leader),
                self.state[leader],
                &wants,
                &mut |_, _| {
                    choices += 1;
                    Ok(())
                },
            );
        }
        let bits = u64::from(u64::BITS - choices.leading_zeros());
        bits * (u64::from(operand.tapes.iter().map(lead).max().unwrap_or(0)) + 1)
    }

    /// Whether a led name can get no further symbol, since one of its tapes has ended.
    fn is_complete(self, name: usize) -> bool {
        self.layout.slots[name].iter().any(|(tape, _)| self.state[tape.operand] == ENDED)
    }

    /// What the state lets a tape read. A synchronous name is up to the move.
    #[inline]
    pub fn want(self, tape: &Tape) -> Want {
        let next = match tape.reading {
            Reading::Fixed { slot } => {
                self.strings.of_name[tape.name].get(self.state[slot] as usize).copied()
            }
            Reading::Led { slot, .. } => match self.leftovers.first(self.state[slot]) {
                Label::EPSILON if !self.is_complete(tape.name) => return Want::Anything,
                due => Some(due).filter(|due| !due.is_epsilon()),
            },
            _ => return Want::Anything,
        };
        next.map_or(Want::Epsilon, Want::Next)
    }

    /// Whether a group has a leftover to read.
    pub fn is_behind(self, group: &'a Group) -> bool {
        self.tapes(group).any(|(_, _, tape)| {
            matches!(tape.reading, Reading::Led { slot, .. } if self.state[slot] != Leftovers::EMPTY)
        })
    }

    /// Whether an operand is at a final state, and has read all that it must.
    pub fn may_end(self, operand: usize) -> bool {
        let own = &self.layout.operands[operand];
        own.tapes.iter().all(|tape| !matches!(self.want(tape), Want::Next(_)))
            && self.sources.is_final(operand, self.state[operand])
    }

    /// Whether each led name can still get a length that suits all its tapes.
    pub fn lengths_can_agree(self) -> bool {
        let Layout { tree, slots, operands, .. } = self.layout;
        let led = slots.iter().zip(&tree.roles).filter(|&(_, &role)| role == Role::Led);
        led.into_iter().all(|(slots, _)| {
            let [mut least, mut most] = [0, i64::MAX];
            for &(id, slot) in slots {
                let Reading::Led { lengths, .. } = &operands[id.operand].tapes[id.tape].reading
                else {
                    continue;
                };
                // An operand that has ended has no state, and reads nothing more.
                let own = match (self.state[id.operand], lengths) {
                    (ENDED, _) => [0; 2],
                    (state, Some(lengths)) => lengths[state as usize],
                    (_, None) => [0, i64::MAX],
                };
                let unread = i64::from(self.leftovers.length(self.state[slot]));
                (least, most) = (least.max(own[0] - unread), most.min(own[1] - unread));
            }
            least <= most
        })
    }
}
