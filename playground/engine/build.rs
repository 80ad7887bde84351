//! Sets the sizes that WebAssembly fixes when it is linked.

/// Grammars nest deeply, and elsewhere get a thread with a large stack for that.
const STACK_BYTES: u64 = 16 << 20;
/// Beyond this the engine stops, and the tab goes on.
const MEMORY_BYTES: u64 = 2 << 30;

fn main() {
    println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}");
    println!("cargo::rustc-link-arg=--max-memory={MEMORY_BYTES}");
}
