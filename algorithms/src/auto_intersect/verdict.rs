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
