//! Showing a construction's work.

use std::path::{Path, PathBuf};

use wmta::Context;
use wmta::runtime::Stage;

use crate::cli::terminal::drawing::{self, To};
use crate::cli::terminal::{Outcome, note, print, streams};

#[derive(clap::Args)]
#[command(next_help_heading = "For small machines")]
pub struct ExplainArgs {
    /// Print the steps of the construction. The machine is then written only with -o
    #[arg(long)]
    pub explain: bool,
    /// Draw all that was built, with each state's origin, as .svg, .dot or .tex. With x.svg, the
    /// stages before the last go to x-1.svg, x-2.svg and so on
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
}

impl ExplainArgs {
    /// Runs a construction, and shows the stages that it went through, also if it was not exact.
    pub fn show<T>(
        &self,
        context: Context,
        construct: impl FnOnce(&mut Context) -> Outcome<T>,
    ) -> Outcome<T> {
        let format = To::of_path(self.draw.as_deref())?;
        let mut context = context.explaining(self.explain || self.draw.is_some());
        let made = construct(&mut context);
        let stages = context.take_stages();
        for (stage, number) in stages.iter().zip(1..) {
            let Some(path) = &self.draw else { break };
            let path = if number < stages.len() { numbered(path, number) } else { path.clone() };
            if stages.len() > 1 {
                note(format_args!("{}: {}", path.display(), stage.title()));
            }
            drawing::write(stage.drawing(), format, Some(&path))?;
        }
        if self.explain {
            let texts: Vec<&str> = stages.iter().map(Stage::steps).collect();
            print(|output| Ok(output.write_all(texts.join("\n").as_bytes())?))?;
        }
        streams::show_stages(stages);
        made
    }
}

fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.extend([".".as_ref(), extension]);
    }
    path.with_file_name(name)
}
