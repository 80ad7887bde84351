use rustc_hash::FxHashMap;

use crate::Label;

/// Gives each string of labels a number, so that appending a label and comparing take constant time.
pub struct PrefixTree {
    nodes: Vec<Node>,
    /// All but those that directly follow their parent. Most of a word list is such chains, and in a
    /// large table each look-up misses the cache.
    children: FxHashMap<(u32, Label), u32>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    label: Label,
    length: u32,
}

impl Default for PrefixTree {
    fn default() -> Self {
        Self {
            nodes: vec![Node { parent: Self::ROOT, label: Label::EPSILON, length: 0 }],
            children: FxHashMap::default(),
        }
    }
}

impl PrefixTree {
    /// The empty string.
    pub const ROOT: u32 = 0;

    /// The number of strings so far, which is the number that the next one gets.
    pub fn count(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// The string followed by a label, if that has a number.
    #[inline]
    pub fn child(&self, string: u32, label: Label) -> Option<u32> {
        match self.nodes.get(string as usize + 1) {
            _ if label.is_epsilon() => Some(string),
            None => None,
            Some(next) if (next.parent, next.label) == (string, label) => Some(string + 1),
            Some(_) => self.children.get(&(string, label)).copied(),
        }
    }

    /// The string followed by a label, which may be ε.
    #[inline]
    pub fn append(&mut self, string: u32, label: Label) -> u32 {
        self.child(string, label).unwrap_or_else(|| {
            let child = self.count();
            if child != string + 1 {
                self.children.insert((string, label), child);
            }
            let length = self.nodes[string as usize].length + 1;
            self.nodes.push(Node { parent: string, label, length });
            child
        })
    }

    /// Forgets all strings but the first `count`.
    pub fn truncate(&mut self, count: u32) {
        for (node, number) in self.nodes.drain(count as usize..).zip(count..) {
            if number != node.parent + 1 {
                self.children.remove(&(node.parent, node.label));
            }
        }
    }

    /// The number of labels in a string.
    #[inline]
    pub fn length(&self, string: u32) -> usize {
        self.nodes[string as usize].length as usize
    }

    /// The labels of a string, from its first.
    pub fn labels(&self, mut string: u32) -> Vec<Label> {
        let mut labels = vec![Label::EPSILON; self.length(string)];
        for label in labels.iter_mut().rev() {
            Node { parent: string, label: *label, .. } = self.nodes[string as usize];
        }
        labels
    }
}
