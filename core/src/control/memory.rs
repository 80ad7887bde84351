//! How much memory a construction may take by default.

use std::sync::LazyLock;

/// What the states, and again the arcs, of one construction may take. Growing a table and trimming
/// the result need about as much again, so it is at most a third of what the process can have.
#[inline]
pub(super) fn default_bytes() -> u64 {
    static BYTES: LazyLock<u64> =
        LazyLock::new(|| ceilings().map(|all| all / 3).fold(2_500_000_000, u64::min));
    *BYTES
}

/// Those of the machine, of a container, and of `ulimit -v`.
#[cfg(target_os = "linux")]
fn ceilings() -> impl Iterator<Item = u64> {
    use rustix::process::{Resource, getrlimit};
    let system = rustix::system::sysinfo();
    let machine = (system.totalram + system.totalswap) as u128 * u128::from(system.mem_unit);
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").unwrap_or_default();
    [machine.try_into().ok(), container.trim().parse().ok(), getrlimit(Resource::As).current]
        .into_iter()
        .flatten()
}

/// A program of 32 bits, such as a browser's tab, can count on about a gigabyte.
#[cfg(not(target_os = "linux"))]
fn ceilings() -> impl Iterator<Item = u64> {
    (usize::BITS == 32).then_some(1 << 30).into_iter()
}
