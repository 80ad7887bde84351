//! An open operand, read in the alphabet of the whole product as its arcs are asked for.

use std::cell::RefCell;

use smallvec::SmallVec;
use wmta_core::internal::{Budget, Instances, NARROW, Widening};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, Automaton, Label, Limits, Result, StateId};

use super::Source;

/// On a key tape, this stands for every unknown symbol.
const ANY_UNKNOWN: Label = Label::unknown(1);

/// The same relation, in which an unknown symbol also stands for each that only other operands know.
///
/// After the operand's own tapes comes a *key tape* for each that is joined. It is that tape with
/// all unknown symbols alike, so that the engine matches them as it does any two equal labels.
pub(super) struct Widened<'a, W> {
    source: Source<'a, W>,
    alphabets: Vec<Alphabet>,
    widening: Widening,
    /// For each key tape, the tape that it follows and the unknown symbols which that can have.
    keys: Vec<(usize, Vec<Label>)>,
    budget: Budget,
    scratch: RefCell<(ArcList<W>, Instances)>,
}

impl<'a, W: Commutative> Widened<'a, W> {
    /// Whether the engine can read an open operand as it is.
    pub fn is_needless(source: &Source<'a, W>, joined: [usize; 2], known: &Alphabet) -> bool {
        source.automaton().alphabets()[0] == *known
            && joined.iter().all(|&tape| {
                unknown_symbols(source, tape).iter().all(|&label| label == ANY_UNKNOWN)
            })
    }

    /// The operand, and its key tapes for the two that are `joined`.
    pub fn new(
        source: Source<'a, W>,
        joined: [usize; 2],
        known: &Alphabet,
        limits: Limits,
    ) -> (Self, [usize; 2]) {
        let own = source.automaton().alphabets();
        let (tapes, distinct) = (own.len(), if joined[0] == joined[1] { 1 } else { 2 });
        let widened = Self {
            alphabets: vec![known.clone(); tapes + distinct],
            widening: Widening::new(&own[0], known),
            keys: joined[..distinct]
                .iter()
                .map(|&tape| (tape, unknown_symbols(&source, tape)))
                .collect(),
            budget: Budget::for_machine::<W>(limits, tapes + distinct, 0),
            scratch: RefCell::new((ArcList::new(tapes), Instances::default())),
            source,
        };
        (widened, [tapes, tapes + distinct - 1])
    }

    fn own_tapes(&self) -> usize {
        self.alphabets.len() - self.keys.len()
    }

    /// Lists the operand's own arcs that have an instance with the keys `wanted`. `chosen` has the
    /// labels to look for in place of the first few.
    fn list_own(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        chosen: &mut SmallVec<[(usize, Label); 2]>,
        arcs: &mut ArcList<W>,
    ) -> Result<()> {
        let machine = self.source.automaton();
        let Some(&(key, label)) = wanted.get(chosen.len()) else {
            return machine.list_arcs_with(state, chosen, arcs);
        };
        let (tape, unknown) = &self.keys[key - self.own_tapes()];
        let known = self.widening.own_label(label);
        for &own in if known.is_some() { known.as_slice() } else { unknown } {
            chosen.push((*tape, own));
            self.list_own(state, wanted, chosen, arcs)?;
            chosen.pop();
        }
        Ok(())
    }

    fn label(&self, labels: &[Label], tape: usize) -> Label {
        match labels.get(tape) {
            Some(&own) => own,
            None => labels[self.keys[tape - labels.len()].0].min(ANY_UNKNOWN),
        }
    }
}

/// The unknown symbols that a tape can have. They are numbered in the order of the tapes.
fn unknown_symbols<W: Commutative>(source: &Source<'_, W>, tape: usize) -> Vec<Label> {
    match source {
        Source::Stored(machine) => machine
            .labels_on(tape)
            .iter()
            .rev()
            .copied()
            .take_while(|label| label.is_unknown())
            .collect(),
        Source::Lazy(_) => (1..=tape as u16 + 1).map(Label::unknown).collect(),
    }
}

impl<W: Commutative> Automaton for Widened<'_, W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        self.source.automaton().list_initial()
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        self.source.automaton().weigh_final(state)
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        self.list_arcs_with(state, &[], arcs)
    }

    /// The engine asks only about key tapes.
    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<W>,
    ) -> Result<()> {
        let (own, instances) = &mut *self.scratch.borrow_mut();
        own.clear();
        self.list_own(state, wanted, &mut SmallVec::new(), own)?;
        let new = &self.widening.new;
        for arc in own.iter() {
            self.widening.load(arc, instances);
            // A symbol that is asked for is put in at once, and the others are not tried there.
            for &(key, label) in wanted {
                let unknown = instances.labels[self.keys[key - self.own_tapes()].0];
                if unknown.is_unknown() && !label.is_unknown() && !instances.labels.contains(&label)
                {
                    instances.replace(unknown, label);
                }
            }
            self.budget.check_arcs(instances.count(new.len())[0])?;
            instances.for_each(new, &mut |labels| {
                if wanted.iter().all(|&(key, label)| self.label(labels, key) == label) {
                    arcs.push(arc.target(), arc.weight(), |tape| self.label(labels, tape));
                }
            });
        }
        Ok(())
    }

    fn searchable_width(&self, state: StateId) -> Option<usize> {
        // With new symbols, asking pays even where the operand itself has to list all its arcs.
        let (own, new) = (self.source.automaton().searchable_width(state), self.widening.new.len());
        if new == 0 { own } else { Some(own.unwrap_or(NARROW).saturating_add(2 * new)) }
    }

    fn never_improves(&self) -> bool {
        self.source.automaton().never_improves()
    }
}
