//! Getting memory cheaply. Touching a fresh page costs as much as building fifty arcs.

/// Grows a column eightfold until it is so large that the allocator moves it without copying.
/// Doubling would write it twice over, and memory that is never written costs nothing.
#[inline]
pub fn reserve_ahead<T>(column: &mut Vec<T>, more: usize) {
    const LARGE: usize = 1 << 23;
    if column.capacity() - column.len() < more {
        let wanted = (8 * (column.len() + more)).min(LARGE);
        column.reserve(more.max(wanted.saturating_sub(column.len())));
    }
}
