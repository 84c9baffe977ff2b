//! How much memory a job may plan on.

use rustix::process::{Resource, getrlimit};
use sysinfo::{MemoryRefreshKind, System};

/// Every machine has this much to spare, so a smaller job does not ask.
const ALWAYS_THERE: f64 = (64 << 20) as f64;

/// The free bytes if they are fewer than `needed`.
pub(crate) fn shortage(needed: f64) -> Option<f64> {
    (needed > ALWAYS_THERE).then(available).filter(|&available| available < needed)
}

/// The least of the free memory, the container's limit and the process's limits.
fn available() -> f64 {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let limits = [
        Some(system.available_memory()).filter(|&bytes| bytes > 0),
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss)),
        getrlimit(Resource::As).current,
        getrlimit(Resource::Data).current,
    ];
    limits.into_iter().flatten().min().map_or(f64::INFINITY, |bytes| bytes as f64)
}

/// A size such as `3.2 GB`.
pub(crate) fn describe(bytes: f64) -> String {
    let units = [(1e15, "PB"), (1e12, "TB"), (1e9, "GB"), (1e6, "MB")];
    let (size, unit) = units.into_iter().find(|&(size, _)| bytes >= size).unwrap_or((1e3, "kB"));
    if bytes < 1e18 { format!("{:.1} {unit}", bytes / size) } else { format!("{bytes:.1e} bytes") }
}

/// The threads that fit under `ulimit -v`. Each reserves a PARI stack, its own stack and a heap, and half of the
/// address space is left for data.
pub(crate) fn most_threads() -> usize {
    let fitting = |bytes: u64| bytes / 2 / (bytes / 32 + (136 << 20));
    getrlimit(Resource::As).current.map_or(usize::MAX, |bytes| fitting(bytes).max(1) as usize)
}
