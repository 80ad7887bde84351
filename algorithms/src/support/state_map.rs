use std::ops::IndexMut;

use wmta_core::StateId;

const PAGE: usize = 1024;

/// A value for each state of a lazy machine, whose numbers may be few and far apart.
pub(crate) struct StateMap<T> {
    pages: Vec<Option<Box<[T]>>>,
    unset: T,
}

impl<T: Clone> StateMap<T> {
    pub fn new(unset: T) -> Self {
        Self { pages: Vec::new(), unset }
    }
}

impl<T> std::ops::Index<StateId> for StateMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, state: StateId) -> &T {
        self.pages
            .get(state.index() / PAGE)
            .and_then(Option::as_ref)
            .map_or(&self.unset, |page| &page[state.index() % PAGE])
    }
}

impl<T: Clone> IndexMut<StateId> for StateMap<T> {
    #[inline]
    fn index_mut(&mut self, state: StateId) -> &mut T {
        if self.pages.len() <= state.index() / PAGE {
            self.pages.resize(state.index() / PAGE + 1, None);
        }
        &mut self.pages[state.index() / PAGE]
            .get_or_insert_with(|| vec![self.unset.clone(); PAGE].into())[state.index() % PAGE]
    }
}
