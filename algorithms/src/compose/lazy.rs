use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use wmta_core::internal::check_weight;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, Automaton, Error, Result, StateId};

use super::engine::Engine;
use super::options::{Cache, Work};

/// A composition that builds a state when it is asked for one. Made by
/// [`Composer::lazy`](super::Composer::lazy), and used through [`Automaton`].
///
/// An arc's weight may be the trace of an overflow, which is no error on a dead end. Whoever
/// adds weights up checks the sum.
///
/// # Examples
/// ```
/// use wmta_algorithms::compose::Composer;
/// use wmta_core::{ArcList, Automaton, Wmta, semiring::Tropical};
///
/// let chain: Wmta<Tropical> = "# wmta tapes=1\n0 1 a\n1 2 b\n2 3 c\n3\n".parse()?;
/// let lazy = Composer::new().lazy(&[&chain, &chain])?;
/// let (start, _) = lazy.list_initial()?[0];
/// lazy.list_arcs(start, &mut ArcList::new(1))?;
/// assert_eq!(lazy.work().arcs, 1);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub struct Composition<'a, W> {
    alphabets: Vec<Alphabet>,
    engine: RefCell<Engine<'a, W>>,
    cache: Option<RefCell<Cached<W>>>,
    /// With the pairwise strategy, the composition of all operands but the last.
    inner: Option<Rc<Composition<'a, W>>>,
}

struct Cached<W> {
    arcs: ArcList<W>,
    ranges: Vec<Option<Range<u32>>>,
}

impl<'a, W: Commutative> Composition<'a, W> {
    pub(super) fn new(engine: Engine<'a, W>, cache: Cache, inner: Option<Rc<Self>>) -> Self {
        let alphabets = engine.alphabets();
        let cache = (cache == Cache::Arcs)
            .then(|| Cached { arcs: ArcList::new(alphabets.len()), ranges: Vec::new() }.into());
        Self { alphabets, engine: engine.into(), cache, inner }
    }

    /// How much has been built so far.
    pub fn work(&self) -> Work {
        self.engine.borrow().work()
            + self.inner.as_ref().map_or_else(Work::default, |inner| inner.work())
    }

    /// Looks at the operands' states in one of its own.
    pub(crate) fn with_states<T>(&self, state: StateId, look: impl FnOnce(&[u32]) -> T) -> T {
        look(self.engine.borrow_mut().operand_states(state))
    }

    fn check_request(&self, state: StateId, arcs: &ArcList<W>) -> Result<()> {
        if arcs.tapes() != self.alphabets.len() {
            return Err(Error::UnequalTapes { left: self.alphabets.len(), right: arcs.tapes() });
        }
        self.check_state(state)
    }

    fn check_state(&self, state: StateId) -> Result<()> {
        match state.index() < self.engine.borrow().state_count() {
            true => Ok(()),
            false => Err(Error::NoSuchState(state)),
        }
    }
}

impl<W: Commutative> Automaton for Composition<'_, W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        Ok(self.engine.borrow().initial().to_vec())
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        self.check_state(state)?;
        check_weight(self.engine.borrow_mut().final_weight(state)?)
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        self.check_request(state, arcs)?;
        let mut engine = self.engine.borrow_mut();
        let Some(cache) = &self.cache else { return engine.expand(state, arcs) };
        let cache = &mut *cache.borrow_mut();
        cache.ranges.resize(engine.state_count(), None);
        let range = match &mut cache.ranges[state.index()] {
            Some(range) => range,
            unknown => {
                let start = cache.arcs.len();
                let expanded = engine.expand(state, &mut cache.arcs);
                expanded
                    .and_then(|()| engine.budget().check_arcs(cache.arcs.len()))
                    .inspect_err(|_| cache.arcs.truncate(start))?;
                unknown.insert(start as u32..cache.arcs.len() as u32)
            }
        };
        arcs.extend_from(&cache.arcs, range.start as usize..range.end as usize);
        Ok(())
    }

    fn list_part_of_arcs(
        &self,
        state: StateId,
        weighing_one: bool,
        arcs: &mut ArcList<W>,
    ) -> Result<W> {
        self.check_request(state, arcs)?;
        self.engine.borrow_mut().expand_part(state, weighing_one, arcs)
    }

    fn never_improves(&self) -> bool {
        self.engine.borrow().never_improves()
    }
}

impl<W: Commutative> std::fmt::Debug for Composition<'_, W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Composition").field("work", &self.work()).finish_non_exhaustive()
    }
}
