use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, Truncation, Wmta};

/// A machine, and whether it is proved to be the whole answer.
///
/// The machine can be had only by saying which will do: [`exact`](Self::exact), or
/// [`allow_partial`](Self::allow_partial).
#[derive(Clone)]
#[must_use]
pub struct Verdict<W> {
    pub(crate) machine: Wmta<W>,
    pub(crate) truncation: Option<Truncation>,
    pub(crate) states_built: u64,
}

impl<W: Semiring> Verdict<W> {
    /// The machine, if it is proved to be the whole answer.
    ///
    /// # Errors
    /// [`Error::NotExact`] otherwise.
    pub fn exact(self) -> Result<Wmta<W>> {
        self.truncation
            .map_or(Ok(self.machine), |truncation| Err(Error::NotExact(Box::new(truncation))))
    }

    /// The machine, whole or not. It has no wrong tuple, but may lack paths, and so some tuples
    /// and some of the weight of others.
    pub fn allow_partial(self) -> Wmta<W> {
        self.machine
    }

    /// Whether the machine is proved to be the whole answer.
    pub fn is_exact(&self) -> bool {
        self.truncation.is_none()
    }

    /// Where and why the construction was cut short, if it was.
    pub fn truncation(&self) -> Option<&Truncation> {
        self.truncation.as_ref()
    }

    /// The states built on the way, with intermediate machines and dead ends.
    pub fn states_built(&self) -> u64 {
        self.states_built
    }

    pub(crate) fn proved(machine: Wmta<W>, states_built: u64) -> Self {
        Self { machine, truncation: None, states_built }
    }

    /// The first of some attempts that is exact, and otherwise the first that did not fail. There is
    /// at least one, and `states_built` came before them.
    pub(crate) fn best_of(
        count: usize,
        mut states_built: u64,
        attempt: &mut dyn FnMut(usize) -> Result<Self>,
    ) -> Result<Self> {
        let mut best = attempt(0);
        states_built += best.as_ref().map_or(0, Self::states_built);
        for number in 1..count {
            if best.as_ref().is_ok_and(Self::is_exact) {
                break;
            }
            let Ok(other) = attempt(number) else { continue };
            states_built += other.states_built;
            if other.is_exact() || best.is_err() {
                best = Ok(other);
            }
        }
        best.map(|verdict| Self { states_built, ..verdict })
    }

    /// Goes on from this machine. The result is exact only if both steps are.
    pub(crate) fn and_then(self, step: impl FnOnce(&Wmta<W>) -> Result<Self>) -> Result<Self> {
        let next = step(&self.machine)?;
        let truncation = self.truncation.into_iter().chain(next.truncation).reduce(Truncation::and);
        Ok(Self {
            machine: next.machine,
            truncation,
            states_built: self.states_built + next.states_built,
        })
    }
}

impl<W: Semiring> std::fmt::Debug for Verdict<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Verdict")
            .field("truncation", &self.truncation)
            .field("machine", &self.machine)
            .finish_non_exhaustive()
    }
}
