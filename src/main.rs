//! The `wmta` command.

fn main() -> std::process::ExitCode {
    wmta::cli::run(std::env::args_os()).into()
}
