//! One operand without its weights: finding the arcs that have the symbols wanted.

use std::ops::Range;
use std::panic::AssertUnwindSafe;

use smallvec::SmallVec;
use wmta_core::internal::{Flag, NARROW, TapeIndex, is_reserved};
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Alphabet, Label, Result, StateId, Wmta};

use crate::query::{Operand, TapeId};
use crate::support::symbol_map::{Side, SymbolMap};

/// Among an open operand's own labels, this stands for every unknown symbol.
const ANY_UNKNOWN: Label = Label::unknown(1);

/// Columns of labels and of targets.
pub(super) type Columns<'a> = (&'a [Vec<Label>], &'a [StateId]);

/// The operands of one run.
pub(super) trait Sources {
    fn is_final(&self, operand: usize, state: u32) -> bool;

    /// Lets a lazy one list the arcs of a state that have one of some labels on a tape, or all.
    fn list(
        &self,
        operand: usize,
        state: u32,
        wanted: Option<(usize, &[Label])>,
        visit: &mut dyn FnMut(Columns<'_>) -> Result<()>,
    ) -> Result<()>;
}

/// What a stored machine of any semiring can tell.
trait Skeleton: Send + Sync {
    /// The positions of a state's arcs among the machine's.
    fn arcs(&self, state: u32) -> (Range<usize>, Columns<'_>);
    fn index(&self, first: usize, second: usize) -> TapeIndex<'_>;
}

impl<W: Semiring> Skeleton for Wmta<W> {
    fn arcs(&self, state: u32) -> (Range<usize>, Columns<'_>) {
        let list = self.arc_list();
        (self.arc_range(StateId::new(state)), (list.columns(), list.targets()))
    }

    fn index(&self, first: usize, second: usize) -> TapeIndex<'_> {
        self.index(first, second)
    }
}

pub(super) struct Matcher {
    /// `None` if it is lazy. A machine never changes, so no panic can leave it half done.
    stored: AssertUnwindSafe<Option<Box<dyn Skeleton>>>,
    pub tapes: Vec<Tape>,
    /// If it is open, its alphabet.
    open: Option<Alphabet>,
    /// If it is open, the symbols that only other operands know.
    new: Vec<Label>,
}

pub(super) struct Tape {
    pub name: usize,
    /// Whether the result has the name's symbols where this tape has them.
    pub is_first: bool,
    pub reading: Reading,
    pub map: SymbolMap,
}

/// What decides the symbols of a tape.
pub(super) enum Reading {
    Free {
        is_kept: bool,
    },
    /// It is the first tape of a synchronous name, and `to` is the second.
    Offers {
        to: TapeId,
    },
    Follows,
    Fixed {
        slot: usize,
    },
    /// With the least and the greatest number of symbols that can follow each state of a stored operand.
    Led {
        slot: usize,
        lengths: Option<Vec<[i64; 2]>>,
    },
}

/// What a tape may read, in the labels of its name.
#[derive(Clone)]
pub(super) enum Want {
    Anything,
    Epsilon,
    Just(Label),
    /// This symbol, or ε.
    Next(Label),
    /// Any other symbol would fail at a neighbour. This only spares work.
    Among(SmallVec<[Label; NARROW]>),
}

impl Want {
    #[inline]
    fn symbol(&self) -> Option<Label> {
        if let Self::Just(symbol) | Self::Next(symbol) = *self { Some(symbol) } else { None }
    }
}

/// The labels of an arc, in the alphabets of its names.
type Labels = SmallVec<[Label; 8]>;

/// Is given the labels of an arc, and how many unknown symbols the move has with it.
pub(super) type VisitInstance<'v> = &'v mut dyn FnMut(&[Label], u16) -> Result<()>;

impl Matcher {
    /// Where flags are obeyed, they are no symbols for an unknown one to stand for.
    pub fn new<W: Commutative>(
        operand: &Operand<W>,
        tapes: Vec<Tape>,
        known: &Alphabet,
        obeys_flags: bool,
    ) -> Self {
        let open = operand.is_open().then(|| operand.symbols().alphabets()[0].clone());
        let mut new = Vec::new();
        if let Some((own, all)) = open.as_ref().filter(|&own| own != known).zip(known.table()) {
            let is_flag = |name| obeys_flags && Flag::parse(name).is_some();
            let others = all.iter().filter(|(_, name)| own.label(name).is_none());
            new.extend(others.filter(|it| !is_reserved(it.1) && !is_flag(it.1)).map(|it| it.0));
        }
        let stored = operand.as_stored().map(|machine| Box::new(machine.clone()) as _);
        Self { stored: AssertUnwindSafe(stored), tapes, open, new }
    }

    /// The number of arcs at a state. A lazy operand counts as wide.
    #[inline]
    pub fn width(&self, state: u32) -> usize {
        self.stored.as_ref().map_or(usize::MAX, |machine| machine.arcs(state).0.len())
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// The label with which a tape would read a symbol, if it could.
    #[inline]
    fn own_label(&self, tape: usize, symbol: Label) -> Option<Label> {
        let own = self.tapes[tape].map.cross(Side::Left, symbol);
        match self.open.as_ref().and_then(Alphabet::table) {
            Some(known) => own.filter(|&own| known.contains(own)).or(Some(ANY_UNKNOWN)),
            None => own,
        }
    }

    /// Whether an arc of a state may have a symbol on a tape.
    pub fn reads(&self, state: u32, tape: usize) -> bool {
        let Some(machine) = &*self.stored else { return true };
        let (arcs, (columns, _)) = machine.arcs(state);
        match machine.index(tape, tape).of(StateId::new(state)) {
            Some(index) => index.row(Label::EPSILON).len() < arcs.len(),
            None => columns[tape][arcs].iter().any(|label| !label.is_epsilon()),
        }
    }

    /// The symbols that a narrow state can read on a tape, unless it can read an unknown one.
    pub fn few_symbols(&self, state: u32, tape: usize) -> Option<SmallVec<[Label; NARROW]>> {
        let (arcs, (columns, _)) = self.stored.as_ref()?.arcs(state);
        let labels = Some(&columns[tape][arcs]).filter(|labels| labels.len() <= NARROW)?;
        if self.is_open() && labels.iter().any(|label| label.is_unknown()) {
            return None;
        }
        let mut symbols = SmallVec::new();
        for symbol in
            labels.iter().filter_map(|&label| self.tapes[tape].map.cross(Side::Right, label))
        {
            if !symbol.is_epsilon() && !symbols.contains(&symbol) {
                symbols.push(symbol);
            }
        }
        Some(symbols)
    }

    /// Visits the position of each arc of a state that may have what is wanted. This is the operand
    /// at that `number` of the sources.
    #[inline]
    pub fn for_each_arc(
        &self,
        (sources, number): (&dyn Sources, usize),
        state: u32,
        wants: &[Want],
        visit: &mut dyn FnMut(Columns<'_>, usize) -> Result<()>,
    ) -> Result<()> {
        // Tapes on which an arc must have one of two labels.
        let mut checks: SmallVec<[(usize, [Label; 2]); 4]> = SmallVec::new();
        for (tape, want) in wants.iter().enumerate() {
            let own = want.symbol().and_then(|symbol| self.own_label(tape, symbol));
            let labels = match (want, own) {
                (Want::Anything | Want::Among(_), _) => continue,
                (Want::Just(_), None) => return Ok(()),
                (Want::Just(_), Some(own)) => [own; 2],
                (_, own) => [own.unwrap_or(Label::EPSILON), Label::EPSILON],
            };
            checks.push((tape, labels));
        }
        let highest = if self.is_open() { ANY_UNKNOWN } else { Label::new(u32::MAX) };
        let mut offer_of = |columns: Columns<'_>, arc: usize| {
            let passes = |&(tape, [a, b]): &(usize, [Label; 2])| {
                let label = columns.0[tape][arc].min(highest);
                (label == a) | (label == b)
            };
            if checks.iter().all(passes) { visit(columns, arc) } else { Ok(()) }
        };
        let Some(machine) = &*self.stored else {
            let tape = wants.iter().position(|want| !matches!(want, Want::Anything));
            let labels = tape.map(|tape| self.labels_to_try(tape, &wants[tape]));
            return sources.list(number, state, tape.zip(labels.as_deref()), &mut |columns| {
                (0..columns.1.len()).try_for_each(|arc| offer_of(columns, arc))
            });
        };
        let (arcs, columns) = machine.arcs(state);
        let mut offer = |arc: usize| offer_of(columns, arc);
        if arcs.len() <= NARROW {
            return arcs.into_iter().try_for_each(offer);
        }

        // The index has two tapes, so it gets the two that have the fewest labels to try.
        let rank = |want: &Want| match want {
            Want::Just(_) => Some(0),
            Want::Next(_) => Some(1),
            Want::Epsilon => Some(2),
            Want::Among(_) => Some(3),
            Want::Anything => None,
        };
        let best_but = |other: Option<usize>| {
            let ranked = wants.iter().zip(0..).filter_map(|(want, tape)| Some((rank(want)?, tape)));
            ranked.filter(|&(_, tape)| Some(tape) != other).min().map(|(_, tape)| tape)
        };
        let Some(first) = best_but(None) else { return arcs.into_iter().try_for_each(offer) };
        let second = best_but(Some(first));
        let Some(index) = machine.index(first, second.unwrap_or(first)).of(StateId::new(state))
        else {
            return Ok(());
        };
        let second_labels = second.map(|tape| self.labels_to_try(tape, &wants[tape]));
        for label in self.labels_to_try(first, &wants[first]) {
            let mut row = index.row(label);
            let mut offer = |position: u32| offer(arcs.start + position as usize);
            match second_labels.as_ref().filter(|_| row.cell(Label::EPSILON).is_some()) {
                Some(labels) => {
                    labels.iter().filter_map(|&it| row.cell(it)).flatten().try_for_each(offer)?
                }
                None => row.try_for_each(&mut offer)?,
            }
        }
        Ok(())
    }

    /// The distinct labels of a tape that have what is wanted.
    fn labels_to_try(&self, tape: usize, want: &Want) -> SmallVec<[Label; 4]> {
        let symbols = match want {
            Want::Just(symbol) | Want::Next(symbol) => std::slice::from_ref(symbol),
            Want::Among(symbols) => symbols,
            Want::Epsilon | Want::Anything => &[],
        };
        let (mut labels, mut has_unknown) = (SmallVec::new(), false);
        for own in symbols.iter().filter_map(|&symbol| self.own_label(tape, symbol)) {
            if self.is_open() && own == ANY_UNKNOWN {
                has_unknown = true;
            } else {
                labels.push(own);
            }
        }
        if has_unknown {
            labels.extend((1..=tape as u16 + 1).map(Label::unknown));
        }
        if !matches!(want, Want::Just(_)) {
            labels.push(Label::EPSILON);
        }
        labels
    }

    /// Visits each way to read an arc that [`for_each_arc`](Self::for_each_arc) found. An unknown
    /// symbol of it is what its tape wants. Or else it is a symbol that the operand does not know,
    /// of which `more` has some, or one of the `unknown` ones so far in the move, or a further one.
    #[inline]
    pub fn for_each_instance(
        &self,
        own: impl Iterator<Item = Label>,
        wants: &[Want],
        (more, unknown): (&[Label], u16),
        visit: VisitInstance<'_>,
    ) -> Result<()> {
        let mut labels = Labels::new();
        for (label, tape) in own.zip(&self.tapes) {
            match tape.map.cross(Side::Right, label) {
                _ if self.is_open() && label.is_unknown() => labels.push(label),
                Some(symbol) => labels.push(symbol),
                None => return Ok(()),
            }
        }
        if self.is_open() && labels.iter().any(|label| label.is_unknown()) {
            let instances = Instances { operand: self, own: labels.clone(), wants, more };
            return instances.choose(1, &mut labels, unknown, visit);
        }
        visit(&labels, unknown)
    }
}

/// The ways to give the unknown symbols of one arc their values.
struct Instances<'a> {
    operand: &'a Matcher,
    /// The arc's labels, in which the unknown symbols have its own numbers.
    own: Labels,
    wants: &'a [Want],
    more: &'a [Label],
}

impl Instances<'_> {
    /// The unknown symbols before `number` have their values in `labels`.
    fn choose(
        &self,
        number: u16,
        labels: &mut Labels,
        unknown: u16,
        visit: VisitInstance<'_>,
    ) -> Result<()> {
        let tapes = || (0..self.own.len()).filter(|&tape| self.own[tape] == Label::unknown(number));
        if tapes().next().is_none() {
            return visit(labels, unknown);
        }
        let mut take = |value: Label| {
            let is_taken = |(own, &label): (&Label, &Label)| {
                own.unknown_number().is_some_and(|earlier| earlier < number) && label == value
            };
            if self.own.iter().zip(&*labels).any(is_taken)
                || tapes().any(|tape| self.wants[tape].symbol().is_some_and(|it| it != value))
            {
                return Ok(());
            }
            tapes().for_each(|tape| labels[tape] = value);
            self.choose(number + 1, labels, unknown.max(value.unknown_number().unwrap_or(0)), visit)
        };

        let few = |tape: usize| match &self.wants[tape] {
            Want::Among(symbols) => Some((tape, symbols)),
            _ => None,
        };
        let is_dropped = |tape: usize| {
            matches!(self.operand.tapes[tape].reading, Reading::Free { is_kept: false })
        };
        if let Some(wanted) = tapes().find_map(|tape| self.wants[tape].symbol()) {
            take(wanted)
        } else if let Some((tape, symbols)) = tapes().find_map(few) {
            let is_new =
                |&symbol: &Label| self.operand.own_label(tape, symbol) == Some(ANY_UNKNOWN);
            symbols.iter().copied().filter(is_new).try_for_each(take)
        } else if tapes().all(is_dropped) {
            // Any value gives the same arc.
            take(Label::unknown(unknown + 1))
        } else {
            let known = self.operand.new.iter().chain(self.more).copied();
            known.chain((1..=unknown + 1).map(Label::unknown)).try_for_each(take)
        }
    }
}
