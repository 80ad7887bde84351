use crate::control::Budget;
use crate::diagnostics::{check_equal_tapes, check_tape_count};
use crate::machine::Storage;
use crate::open::KnownFrom;
use crate::semiring::Semiring;
use crate::{Alphabet, ArcList, Error, Label, MAX_TAPES, Result, StateId, Tuple, Wmta};

/// Makes a [`Wmta`] from states and arcs given in any order.
///
/// The first mistake is remembered and returned by [`build`](Self::build), so the other calls
/// need no checking. An arc that weighs zero is left out.
///
/// For an open machine, start with an [open](Alphabet::open) alphabet. foma's names
/// `@_IDENTITY_SYMBOL_@` and `@_UNKNOWN_SYMBOL_@` also make one, which knows the symbols on its arcs.
///
/// # Examples
/// ```
/// use wmta_core::{Builder, Tuple, semiring::{One, Tropical}};
///
/// let mut builder = Builder::new(2);
/// let (start, end) = (builder.add_state(), builder.add_state());
/// builder.set_initial(start, Tropical::one());
/// builder.add_tuple(start, end, &Tuple::from_chars(["cat", "chat"], Tropical::new(0.5)));
/// builder.add_arc(end, end, &["", "s"], Tropical::new(2.0));
/// builder.set_final(end, Tropical::one());
/// assert_eq!(builder.build()?.arc_count(), 5);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Builder<W> {
    alphabets: Vec<Alphabet>,
    initial: Vec<(StateId, W)>,
    finals: Vec<W>,
    sources: Vec<StateId>,
    arcs: ArcList<W>,
    mistake: Option<Error>,
}

impl<W: Semiring> Builder<W> {
    /// Starts a machine with this many tapes of named symbols.
    pub fn new(tapes: usize) -> Self {
        let mut builder =
            Self::with_alphabets((0..tapes.min(MAX_TAPES)).map(|_| Alphabet::default()));
        builder.mistake = check_tape_count(tapes).err();
        builder
    }

    /// Starts a machine with a tape for each of these alphabets.
    pub fn with_alphabets(alphabets: impl IntoIterator<Item = Alphabet>) -> Self {
        let alphabets: Vec<Alphabet> = alphabets.into_iter().collect();
        Self {
            arcs: ArcList::new(alphabets.len()),
            mistake: check_tape_count(alphabets.len()).err(),
            alphabets,
            initial: Vec::new(),
            finals: Vec::new(),
            sources: Vec::new(),
        }
    }

    /// Adds a state that is neither initial nor final. States are numbered from 0 as they come.
    pub fn add_state(&mut self) -> StateId {
        self.finals.push(W::zero());
        StateId::new((self.finals.len() - 1) as u32)
    }

    /// Makes a state initial with this weight, in place of any it had.
    pub fn set_initial(&mut self, state: StateId, weight: W) {
        if self.accept(&[state], weight) {
            self.initial.push((state, weight));
        }
    }

    /// Makes a state final with this weight, in place of any it had.
    pub fn set_final(&mut self, state: StateId, weight: W) {
        if self.accept(&[state], weight) {
            self.finals[state.index()] = weight;
        }
    }

    /// Adds an arc with a symbol for each tape. The empty name is ε.
    pub fn add_arc(
        &mut self,
        source: StateId,
        target: StateId,
        symbols: &[impl AsRef<str>],
        weight: W,
    ) {
        if self.accept_arc(source, target, symbols.len(), weight) {
            self.arcs.push(target, weight, |tape| {
                self.alphabets[tape].intern(symbols[tape].as_ref()).unwrap_or_else(|mistake| {
                    self.mistake.get_or_insert(mistake);
                    Label::EPSILON
                })
            });
        }
    }

    /// Adds an arc with a label of each tape's alphabet.
    #[inline]
    pub fn add_labelled_arc(
        &mut self,
        source: StateId,
        target: StateId,
        labels: &[Label],
        weight: W,
    ) {
        if self.accept_arc(source, target, labels.len(), weight) {
            self.arcs.push(target, weight, |tape| labels[tape]);
        }
    }

    /// Adds a chain of arcs that spells a tuple. It is as long as the longest string, or one arc.
    pub fn add_tuple(&mut self, source: StateId, target: StateId, tuple: &Tuple<W>) {
        if let Err(mistake) = tuple.check_known() {
            self.mistake.get_or_insert(mistake);
        }
        let length = tuple.strings().iter().map(Vec::len).max().unwrap_or(0).max(1);
        let (mut state, mut weight) = (source, tuple.weight());
        let mut symbols: Vec<&str> = Vec::with_capacity(tuple.tapes());
        for position in 0..length {
            let next = if position + 1 == length { target } else { self.add_state() };
            symbols.clear();
            symbols.extend(
                tuple
                    .strings()
                    .iter()
                    .map(|string| string.get(position).map_or("", String::as_str)),
            );
            self.add_arc(state, next, &symbols, weight);
            (state, weight) = (next, W::one());
        }
    }

    /// The machine.
    ///
    /// # Errors
    /// If a call named a state or a label that does not exist, gave the wrong number of tapes, or
    /// gave a weight that is not valid.
    pub fn build(mut self) -> Result<Wmta<W>> {
        self.mistake.take().map_or(Ok(()), Err)?;
        Budget::unlimited().check_states(self.finals.len())?;
        Budget::unlimited().check_arcs(self.arcs.len())?;
        self.check_labels()?;

        // The last weight set for a state wins.
        self.initial.reverse();
        super::sort::sort_by_key(&mut self.initial, |(state, _)| state.number().into());
        self.initial.dedup_by_key(|&mut (state, _)| state);

        KnownFrom::Arcs.adopt_names(&mut self.alphabets, &mut self.arcs.labels);
        let offsets = group_by_source(&mut self.arcs, self.sources, self.finals.len());
        Storage {
            alphabets: self.alphabets,
            initial: self.initial,
            finals: self.finals,
            offsets,
            arcs: self.arcs,
        }
        .seal()
    }

    /// Gives state `q` the number `numbers[q]`, for a permutation `numbers`.
    pub(crate) fn renumber(&mut self, numbers: &[StateId]) {
        let initial = self.initial.iter_mut().map(|(state, _)| state);
        for state in initial.chain(&mut self.sources).chain(&mut self.arcs.targets) {
            *state = numbers[state.index()];
        }
        permute(&mut self.finals, numbers.iter().map(|state| state.index()));
    }

    pub(crate) fn alphabet_mut(&mut self, tape: usize) -> &mut Alphabet {
        &mut self.alphabets[tape]
    }

    #[inline]
    fn accept_arc(&mut self, source: StateId, target: StateId, tapes: usize, weight: W) -> bool {
        if let Err(mistake) = check_equal_tapes(self.alphabets.len(), tapes) {
            self.mistake.get_or_insert(mistake);
            return false;
        }
        let accepted = self.accept(&[source, target], weight);
        self.sources.extend(accepted.then_some(source));
        accepted
    }

    #[inline]
    fn accept(&mut self, states: &[StateId], weight: W) -> bool {
        let missing = states.iter().find(|state| state.index() >= self.finals.len());
        let problem = match missing {
            None if weight.is_valid() => return true,
            None => format!("{weight:?} is not a valid {} weight", W::NAME),
            Some(state) => format!("there is no state {state}: add_state makes one"),
        };
        self.mistake.get_or_insert(Error::Invalid(problem));
        false
    }

    fn check_labels(&self) -> Result<()> {
        for (tape, alphabet) in self.alphabets.iter().enumerate() {
            if let Some(label) = alphabet.first_missing(self.arcs.labels(tape)) {
                return Err(Error::Invalid(format!(
                    "the symbol table of tape {} has no id {}",
                    tape + 1,
                    label.id()
                )));
            }
        }
        Ok(())
    }
}

/// Sorts the arcs by source, keeping their order otherwise, and returns where each state's begin.
fn group_by_source<W: Copy>(
    arcs: &mut ArcList<W>,
    sources: Vec<StateId>,
    states: usize,
) -> Vec<u32> {
    let mut offsets = vec![0u32; states + 1];
    sources.iter().for_each(|source| offsets[source.index() + 1] += 1);
    (0..states).for_each(|state| offsets[state + 1] += offsets[state]);
    if !sources.is_sorted() {
        let mut next = offsets.clone();
        let claim = |source: StateId| {
            next[source.index()] += 1;
            next[source.index()] - 1
        };
        let places: Vec<u32> = sources.into_iter().map(claim).collect();
        let places = places.iter().map(|&place| place as usize);
        arcs.labels.iter_mut().for_each(|column| permute(column, places.clone()));
        permute(&mut arcs.weights, places.clone());
        permute(&mut arcs.targets, places);
    }
    offsets
}

/// Moves each item to its place.
fn permute<T: Copy>(items: &mut Vec<T>, places: impl Iterator<Item = usize>) {
    let mut moved = items.clone();
    places.zip(items.iter()).for_each(|(place, &item)| moved[place] = item);
    *items = moved;
}
