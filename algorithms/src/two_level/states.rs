//! The states of an intersection that have been asked for.
//!
//! The rules are the leaves of a balanced tree, and a node's state is a pair of its children's. Each node keeps
//! the moves that it has made. A few rules together have few states, so a new move of the root costs a few
//! look-ups and not one for each rule, and a state takes two numbers however many rules there are.

use rustc_hash::FxHashMap;
use wmta_core::Result;
use wmta_core::internal::Budget;

use super::{Classes, EDGE, REJECTED, Rule, RuleSet};

/// The target of a move that has not been asked for.
const UNKNOWN: u32 = REJECTED - 1;
const MOVES_PER_ARC: usize = 4;

#[derive(Clone, Copy)]
enum Child {
    /// It accepts anything, in state 0.
    None,
    Rule(usize),
    Node(usize),
}

pub(super) struct Node {
    children: [Child; 2],
    /// The letters that no rule below it tells apart.
    classes: Classes,
}

impl Node {
    /// Children come before their parent, so the root is last.
    pub fn tree(rules: &[Rule], letters: usize) -> Vec<Self> {
        let (mut nodes, mut level) = (Vec::<Self>::new(), Vec::new());
        level.extend((0..rules.len()).map(Child::Rule));
        level.resize(level.len().max(2), Child::None);
        while level.len() > 1 {
            let mut parent = |children: &[Child]| {
                let &[left, right] = children else { return children[0] };
                let class = |child, letter| match child {
                    Child::None => 0,
                    Child::Rule(rule) => rules[rule].acceptor.classes.of(letter),
                    Child::Node(node) => nodes[node].classes.of(letter),
                };
                let classes = Classes::by(letters, |it| (class(left, it), class(right, it)));
                nodes.push(Self { children: [left, right], classes });
                Child::Node(nodes.len() - 1)
            };
            level = level.chunks(2).map(&mut parent).collect();
        }
        nodes
    }
}

#[derive(Clone, Copy)]
struct State {
    of_children: [u32; 2],
    /// How many rules have rejected the string so far, and how many would if it ended here.
    broken: u32,
    unfinished: u32,
}

#[derive(Default)]
struct Built {
    states: Vec<State>,
    numbers: FxHashMap<[u32; 2], u32>,
    /// The target of each state for each class, row by row.
    moves: Vec<u32>,
}

pub(super) struct States {
    set: RuleSet,
    built: Vec<Built>,
    /// The moves for which all nodes together have room.
    size: usize,
}

impl States {
    pub fn new(set: &RuleSet) -> Self {
        let built = set.tree.iter().map(|_| Built::default()).collect();
        let mut states = Self { set: set.clone(), built, size: 0 };
        (0..set.tree.len()).for_each(|node| _ = states.number(node, [0, 0]));
        states
    }

    /// Fails if they take more memory than so many arcs would.
    pub fn check(&self, budget: Budget) -> Result<()> {
        budget.check_work(self.size / MOVES_PER_ARC, "moves of the rules")
    }

    /// How many the whole intersection has so far.
    pub fn count(&self) -> usize {
        self.built[self.built.len() - 1].states.len()
    }

    /// The state after the first edge.
    pub fn start(&mut self) -> Option<u32> {
        self.next(0, EDGE)
    }

    #[inline]
    pub fn next(&mut self, state: u32, letter: usize) -> Option<u32> {
        Some(self.next_of(self.built.len() - 1, state, letter)).filter(|&it| it != REJECTED)
    }

    /// Whether the word may end here.
    pub fn is_final(&mut self, state: u32) -> bool {
        self.next(state, EDGE).is_some_and(|last| {
            self.built[self.built.len() - 1].states[last as usize].unfinished <= self.set.tolerance
        })
    }

    #[inline]
    fn next_of(&mut self, node: usize, state: u32, letter: usize) -> u32 {
        let classes = &self.set.tree[node].classes;
        let place = state as usize * classes.count() + classes.of(letter);
        if self.built[node].moves[place] == UNKNOWN {
            self.built[node].moves[place] = self.make_move(node, state, letter);
        }
        self.built[node].moves[place]
    }

    #[inline(never)]
    fn make_move(&mut self, node: usize, state: u32, letter: usize) -> u32 {
        let mut targets = self.built[node].states[state as usize].of_children;
        let mut is_rejected = false;
        for (state, child) in targets.iter_mut().zip(self.set.tree[node].children) {
            match child {
                Child::Rule(rule) => *state = self.set.rules[rule].acceptor.next(*state, letter),
                Child::Node(below) if !is_rejected => {
                    *state = self.next_of(below, *state, letter);
                    is_rejected = *state == REJECTED;
                }
                _ => {}
            }
        }
        if is_rejected { REJECTED } else { self.number(node, targets) }
    }

    fn number(&mut self, node: usize, of_children: [u32; 2]) -> u32 {
        if let Some(&number) = self.built[node].numbers.get(&of_children) {
            return number;
        }
        let mut new = State { of_children, broken: 0, unfinished: 0 };
        for (state, child) in of_children.into_iter().zip(self.set.tree[node].children) {
            let (broken, unfinished) = match child {
                Child::None => (0, 0),
                Child::Rule(rule) => {
                    let is_final = self.set.rules[rule].acceptor.is_final(state);
                    ((state == REJECTED).into(), (!is_final).into())
                }
                Child::Node(below) => {
                    let own = self.built[below].states[state as usize];
                    (own.broken, own.unfinished)
                }
            };
            new.broken += broken;
            new.unfinished += unfinished;
        }
        if new.broken > self.set.tolerance {
            return REJECTED;
        }
        let (Built { states, numbers, moves }, row) =
            (&mut self.built[node], self.set.tree[node].classes.count());
        numbers.insert(of_children, states.len() as u32);
        states.push(new);
        moves.resize(moves.len() + row, UNKNOWN);
        self.size += row + size_of::<State>() / 2;
        states.len() as u32 - 1
    }
}
