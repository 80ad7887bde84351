use crate::cli::terminal::{Outcome, print};

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta completions bash > ~/.local/share/bash-completion/completions/wmta"
)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(&self, mut program: clap::Command) -> Outcome {
        // The generator panics if writing fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "wmta", &mut script);
        print(|output| Ok(output.write_all(&script)?))
    }
}
