use wmta_core::Wmta;
use wmta_core::internal::SpareColumns;
use wmta_core::semiring::Semiring;

use super::state_table::SpareTables;

/// Memory that one composition leaves for the next. It is the caller's, and goes when it is dropped.
///
/// An allocator hands large blocks back to the system, and touching a fresh page costs as much as
/// building fifty arcs. A loop of [`compose_in`](crate::compose::Composer::compose_in) that gives each
/// result back touches none.
///
/// # Examples
/// ```
/// use wmta_algorithms::compose::{Composer, Workspace};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let swap: Wmta<Tropical> = "# wmta tapes=2\n0 0 a b\n0 0 b a\n0\n".parse()?;
/// let (composer, mut workspace) = (Composer::new(), Workspace::new());
/// for _ in 0..3 {
///     let twice = composer.compose_in(&mut workspace, &[&swap, &swap])?;
///     assert_eq!(twice.arc_count(), 2);
///     workspace.recycle(twice);
/// }
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub struct Workspace<W> {
    pub(super) columns: Vec<SpareColumns<W>>,
    pub(super) tables: SpareTables,
}

impl<W: Semiring> Workspace<W> {
    /// A workspace that holds nothing yet.
    pub fn new() -> Self {
        Self { columns: Vec::new(), tables: SpareTables::default() }
    }

    /// Keeps the memory of a machine that is no longer needed, unless it has a clone. A later result
    /// is built in it, and keeps all of it.
    pub fn recycle(&mut self, machine: Wmta<W>) {
        // Pairwise composition has two machines in hand at a time.
        const KEPT: usize = 2;
        self.columns.extend(SpareColumns::of(machine).filter(|_| self.columns.len() < KEPT));
    }
}

impl<W: Semiring> Default for Workspace<W> {
    fn default() -> Self {
        Self::new()
    }
}

impl<W> std::fmt::Debug for Workspace<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Workspace").finish_non_exhaustive()
    }
}
