/// A node on a cycle, where each of `count` nodes points to at most one other. Linear time.
///
/// Bellman–Ford's pointers to the best neighbour can form a cycle only if that cycle improves
/// itself, so this is how both searches here notice a negative one.
pub(crate) fn find(count: usize, next: impl Fn(usize) -> Option<usize>) -> Option<usize> {
    let mut reached_from = vec![usize::MAX; count];
    (0..count).find_map(|start| {
        let mut node = start;
        while reached_from[node] == usize::MAX {
            reached_from[node] = start;
            node = next(node)?;
        }
        (reached_from[node] == start).then_some(node)
    })
}
