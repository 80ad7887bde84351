//! One tape of a machine, whatever the machine's semiring.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::semiring::Semiring;
use crate::strings::Flag;
use crate::{Alphabet, Label, Wmta};

/// What a tokenizer and a printer need to know of a tape.
pub trait Tape: Send + Sync {
    /// Its alphabet.
    fn alphabet(&self) -> &Alphabet;
    /// The label of each arc.
    fn column(&self) -> &[Label];
    /// The distinct labels other than ε, in order.
    fn symbols(&self) -> &[Label];
    /// Whether an arc has an unknown symbol on it.
    fn has_unknown(&self) -> bool;
    /// Whether some path has these symbols on it. Flag diacritics are passed, and not obeyed.
    fn has_string(&self, names: &[String]) -> bool;
}

impl dyn Tape {
    /// The label by which the tape reads a symbol, if it can.
    pub(super) fn label(&self, name: &str) -> Option<Label> {
        match self.alphabet().label(name) {
            Some(label) => self.symbols().binary_search(&label).is_ok().then_some(label),
            None => self.has_unknown().then_some(Label::unknown(1)),
        }
    }
}

struct StoredTape<W> {
    machine: Wmta<W>,
    tape: usize,
}

impl<W: Semiring> Wmta<W> {
    #[doc(hidden)]
    pub fn tape(&self, tape: usize) -> Arc<dyn Tape> {
        Arc::new(StoredTape { machine: self.clone(), tape })
    }
}

impl<W: Semiring> Tape for StoredTape<W> {
    fn alphabet(&self) -> &Alphabet {
        &self.machine.alphabets()[self.tape]
    }

    fn column(&self) -> &[Label] {
        self.machine.arc_list().labels(self.tape)
    }

    fn symbols(&self) -> &[Label] {
        self.machine.labels_on(self.tape)
    }

    fn has_unknown(&self) -> bool {
        self.machine.has_unknown_on(self.tape)
    }

    fn has_string(&self, names: &[String]) -> bool {
        let (machine, alphabet) = (&self.machine, self.alphabet());
        let labels = names.iter().map(|name| (self as &dyn Tape).label(name));
        let Some(string) = labels.collect::<Option<Vec<Label>>>() else { return false };
        let is_flag = |label| machine.has_flags() && Flag::parse(&alphabet.name(label)).is_some();
        let mut pending = Vec::from_iter(machine.initial_states().iter().map(|it| (it.0, 0)));
        let mut seen: FxHashSet<_> = pending.iter().copied().collect();
        while let Some((state, position)) = pending.pop() {
            if position == string.len() && !machine.final_weight(state).is_zero() {
                return true;
            }
            for arc in machine.arcs(state) {
                let own = arc.label(self.tape);
                let label = alphabet.unknown_number(own).map_or(own, |_| Label::unknown(1));
                let reads = string.get(position) == Some(&label);
                if reads || label.is_epsilon() || is_flag(label) {
                    let next = (arc.target(), position + usize::from(reads));
                    pending.extend(seen.insert(next).then_some(next));
                }
            }
        }
        false
    }
}
