//! The `wmta` command.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;

fn main() -> std::process::ExitCode {
    wmta::cli::run(std::env::args_os()).into()
}
