use rustc_hash::FxHashMap;

use crate::Label;

/// Gives each string of labels a number, so that appending a label and comparing take constant time.
pub struct PrefixTree {
    nodes: Vec<Node>,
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
        if label.is_epsilon() { Some(string) } else { self.children.get(&(string, label)).copied() }
    }

    /// The string followed by a label, which may be ε.
    #[inline]
    pub fn append(&mut self, string: u32, label: Label) -> u32 {
        if label.is_epsilon() {
            return string;
        }
        *self.children.entry((string, label)).or_insert_with(|| {
            self.nodes.push(Node {
                parent: string,
                label,
                length: self.nodes[string as usize].length + 1,
            });
            self.nodes.len() as u32 - 1
        })
    }

    /// Forgets all strings but the first `count`.
    pub fn truncate(&mut self, count: u32) {
        for node in self.nodes.drain(count as usize..) {
            self.children.remove(&(node.parent, node.label));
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
