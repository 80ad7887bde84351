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

/// Lets the next construction reuse the pages of this one.
///
/// glibc hands free memory back to the system once there is twice as much as the largest block
/// that it has seen freed, up to 32 MB. A machine is several equal columns, so a small program would
/// lose its pages after every result. One large block, never written, raises that mark.
pub fn keep_freed_pages() {
    if cfg!(all(target_os = "linux", target_env = "gnu")) {
        let mut block = Vec::<u8>::new();
        std::hint::black_box((block.try_reserve_exact(30 << 20).is_ok(), block));
    }
}
