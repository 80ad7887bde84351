//! Strings that grow at the back and shrink at the front, each known by a number.
//!
//! A string is the last few labels of a path in a tree, so none is copied and each step takes
//! at most logarithmic time, however long the string is.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use wmta_core::internal::symbol_text;
use wmta_core::{Alphabet, Label, Symbol};

/// The base of the rolling hash. Equal hashes are always confirmed.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// How many labels apart the notes in `agreeing` lie.
const MILESTONE: u32 = 32;

pub(crate) struct Leftovers {
    nodes: Vec<Node>,
    strings: Vec<Window>,
    ids: HashTable<u32>,
    /// For some pairs of nodes, how many labels on the way to them are known to agree.
    agreeing: FxHashMap<[u32; 2], u32>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    label: Label,
    parent: u32,
    /// A farther ancestor, at distances that follow the skew-binary numbers.
    jump: u32,
    depth: u32,
}

/// The last `length` labels on the way to `node`.
#[derive(Clone, Copy, Default)]
struct Window {
    node: u32,
    length: u32,
    first: Label,
    hash: u64,
}

impl Leftovers {
    pub const EMPTY: u32 = 0;

    /// About how many 32-bit words a string takes.
    pub const WORDS: usize = 12;

    pub fn new() -> Self {
        Self {
            nodes: vec![Node::default()],
            strings: vec![Window::default()],
            ids: HashTable::new(),
            agreeing: FxHashMap::default(),
        }
    }

    /// How many strings there have been.
    pub fn count(&self) -> usize {
        self.strings.len()
    }

    #[inline]
    pub fn length(&self, string: u32) -> u32 {
        self.strings[string as usize].length
    }

    /// The first label, or ε for the empty string.
    #[inline]
    pub fn first(&self, string: u32) -> Label {
        self.strings[string as usize].first
    }

    pub fn labels(&self, string: u32) -> SmallVec<[Label; 8]> {
        let Window { node, length, .. } = self.strings[string as usize];
        let nodes = std::iter::successors(Some(self.nodes[node as usize]), |node| {
            Some(self.nodes[node.parent as usize])
        });
        let mut labels = SmallVec::from_iter(nodes.take(length as usize).map(|node| node.label));
        labels.reverse();
        labels
    }

    #[inline]
    pub fn concat(&mut self, first: u32, second: u32) -> u32 {
        match [first, second] {
            [only, Self::EMPTY] | [Self::EMPTY, only] => only,
            _ => self.labels(second).into_iter().fold(first, |all, label| self.push(all, label)),
        }
    }

    pub fn reversed(&mut self, string: u32) -> u32 {
        match self.length(string) {
            0 | 1 => string,
            _ => self
                .labels(string)
                .into_iter()
                .rev()
                .fold(Self::EMPTY, |all, it| self.push(all, it)),
        }
    }

    /// The string's symbols, parted by spaces unless each is one character.
    pub fn spell(&self, string: u32, alphabet: &Alphabet) -> String {
        let names: Vec<String> = self
            .labels(string)
            .into_iter()
            .map(|label| match alphabet.unknown_number(label) {
                Some(_) => Symbol::Unknown(None).to_string(),
                None => symbol_text(&alphabet.name(label)),
            })
            .collect();
        let separator = if names.iter().all(|name| name.chars().count() == 1) { "" } else { " " };
        if names.is_empty() { "ε".into() } else { names.join(separator) }
    }

    /// The string followed by a label, which may be ε.
    pub fn push(&mut self, string: u32, label: Label) -> u32 {
        if label.is_epsilon() {
            return string;
        }
        let Window { node: parent, length, first, hash } = self.strings[string as usize];
        let above = self.nodes[parent as usize];
        let far = self.nodes[above.jump as usize];
        let doubles = above.depth - far.depth == far.depth - self.nodes[far.jump as usize].depth;
        self.nodes.push(Node {
            label,
            parent,
            jump: if doubles { far.jump } else { parent },
            depth: above.depth + 1,
        });

        let node = self.nodes.len() as u32 - 1;
        let hash = hash.wrapping_mul(BASE).wrapping_add(label.id().into());
        let id = self.intern(Window {
            node,
            length: length + 1,
            first: if length == 0 { label } else { first },
            hash,
        });
        if self.strings[id as usize].node != node {
            self.nodes.pop();
        }
        id
    }

    /// The string without its first label.
    pub fn pop(&mut self, string: u32) -> u32 {
        let Window { node, length, first, hash } = self.strings[string as usize];
        if length <= 1 {
            return Self::EMPTY;
        }
        let hash = hash.wrapping_sub(BASE.wrapping_pow(length - 1).wrapping_mul(first.id().into()));
        let mut second = self.nodes[node as usize];
        let depth = second.depth + 2 - length;
        while second.depth > depth {
            let far = self.nodes[second.jump as usize];
            second = if far.depth >= depth { far } else { self.nodes[second.parent as usize] };
        }
        self.intern(Window { node, length: length - 1, first: second.label, hash })
    }

    fn intern(&mut self, window: Window) -> u32 {
        let Self { nodes, strings, ids, agreeing } = self;
        let is_same = |&id: &u32| {
            let known = strings[id as usize];
            (known.hash, known.length) == (window.hash, window.length)
                && end_alike(nodes, agreeing, [known.node, window.node], window.length)
        };
        let spread = |window: &Window| FxBuildHasher.hash_one(window.hash);
        let next = strings.len() as u32;
        let id = *ids
            .entry(spread(&window), is_same, |&id| spread(&strings[id as usize]))
            .or_insert(next)
            .get();
        strings.extend((id == next).then_some(window));
        id
    }
}

/// Whether the ways to two nodes end in the same `length` labels.
///
/// A repetitive string meets its own shifts again and again. Noting every so often how far two
/// nodes agree keeps that from taking quadratic time.
fn end_alike(
    nodes: &[Node],
    agreeing: &mut FxHashMap<[u32; 2], u32>,
    ends: [u32; 2],
    length: u32,
) -> bool {
    let pairs = std::iter::successors(Some(ends), |pair| {
        Some(pair.map(|node| nodes[node as usize].parent))
    })
    .zip((1..=length).rev());
    let is_milestone = |&([a, _], left): &([u32; 2], u32)| {
        left > MILESTONE && nodes[a as usize].depth.is_multiple_of(MILESTONE)
    };
    let mut compared = 0;
    for step @ ([a, b], left) in pairs.clone() {
        if a == b
            || (is_milestone(&step) && agreeing.get(&[a, b]).is_some_and(|&known| known >= left))
        {
            break;
        } else if nodes[a as usize].label != nodes[b as usize].label {
            return false;
        }
        compared += 1;
    }
    agreeing.extend(pairs.take(compared).filter(is_milestone));
    true
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, VecDeque};

    use wmta_testing::Check;

    use super::*;

    #[test]
    fn numbers_stand_for_strings_one_to_one() {
        fn property(steps: Vec<u8>) {
            let (mut leftovers, mut id, mut string) =
                (Leftovers::new(), Leftovers::EMPTY, VecDeque::new());
            let (mut ids, mut strings) = (HashMap::new(), HashMap::new());
            for step in steps {
                if step % 7 < 3 {
                    id = leftovers.pop(id);
                    string.pop_front();
                } else {
                    string.push_back(Label::new(1 + u32::from(step % 2)));
                    id = leftovers.push(id, string[string.len() - 1]);
                }
                assert_eq!(
                    (leftovers.length(id) as usize, leftovers.first(id)),
                    (string.len(), string.front().copied().unwrap_or_default())
                );
                assert_eq!(*ids.entry(string.clone()).or_insert(id), id);
                assert_eq!(*strings.entry(id).or_insert(string.clone()), string);
            }
        }
        Check::new(100).size(300).run(property);
    }

    #[test]
    fn a_long_repetitive_string_shrinks_through_its_own_prefixes() {
        for period in [1, 2, 7] {
            let mut leftovers = Leftovers::new();
            let mut prefixes = vec![Leftovers::EMPTY];
            (0..700).for_each(|at| {
                prefixes.push(leftovers.push(prefixes[at], Label::new(1 + (at % period) as u32)))
            });
            let mut string = prefixes[700];
            for length in (0..700).rev() {
                string = leftovers.pop(string);
                assert_eq!(string == prefixes[length], length % period == 0);
            }
            assert!(leftovers.agreeing.len() < 700, "each shift is compared in full only once");
        }
    }

    #[test]
    fn strings_with_the_same_hash_stay_apart() {
        // A Thue–Morse word and its complement collide under every polynomial hash modulo 2⁶⁴.
        let mut leftovers = Leftovers::new();
        let mut word = |flip: u32| {
            (0..2048u32).fold(Leftovers::EMPTY, |id, at| {
                leftovers.push(id, Label::new(1 + (at.count_ones() + flip) % 2))
            })
        };
        let [a, b] = [word(0), word(1)];
        assert_eq!(leftovers.strings[a as usize].hash, leftovers.strings[b as usize].hash);
        assert_ne!(a, b);
    }
}
