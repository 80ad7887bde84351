use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use serde::{Deserialize, Serialize};

/// The computer and the build.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Host {
    /// The processor's name.
    pub cpu: String,
    /// The number of cores. A measurement uses one.
    pub cores: usize,
    /// The memory installed.
    pub memory_bytes: u64,
    /// The operating system and the architecture.
    pub system: String,
    /// Whether this was a release build.
    pub optimized: bool,
}

/// The computer that this runs on, without anything that would identify it or its owner.
pub(crate) fn this_host() -> Host {
    let wanted = RefreshKind::nothing()
        .with_cpu(CpuRefreshKind::nothing())
        .with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = System::new_with_specifics(wanted).ok();
    let brand = system.as_ref().and_then(|system| Some(system.cpus().first()?.brand().trim()));
    Host {
        cpu: brand.filter(|brand| !brand.is_empty()).unwrap_or("an unknown processor").into(),
        cores: std::thread::available_parallelism().map_or(1, usize::from),
        memory_bytes: system.as_ref().map_or(0, System::total_memory),
        system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        optimized: !cfg!(debug_assertions),
    }
}
