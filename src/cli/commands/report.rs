use std::path::{Path, PathBuf};

use wmta::reports::{Folder, Record};
use wmta_reports::{Comparison, RECORD_FILE, terminal_report};

use crate::cli::terminal::{Failure, Outcome, note, print};

/// Redraw the tables, plots and page of a saved run, or compare two runs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta report results\n  wmta report last-week results")]
pub struct Report {
    /// A folder that `reproduce` wrote, or a results.json
    #[arg(default_value = "results")]
    run: PathBuf,
    /// A second run, to compare with the first in comparison.html
    second: Option<PathBuf>,
    /// The folder to write to [default: that of the run, or of the second]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Report {
    pub fn run(&self) -> Outcome {
        let record = read(&self.run)?;
        let last = self.second.as_ref().unwrap_or(&self.run);
        let second = self.second.as_deref().map(read).transpose()?;
        let comparison = second.map(|second| Comparison::new(&record, &second)).transpose()?;
        let mut folder = Folder::open(&self.out.clone().unwrap_or_else(|| folder_of(last)))?;
        let (page, text) = if let Some(comparison) = comparison {
            (folder.save_comparison(&comparison)?, comparison.text())
        } else {
            folder.save(&record)?;
            let sections =
                record.experiments.iter().map(|section| terminal_report(&record, section));
            (
                folder.page(),
                sections.chain(record.circumstances()).map(|text| text + "\n").collect(),
            )
        };
        note(format_args!("the page is {}", page.display()));
        print(|output| Ok(output.write_all(text.as_bytes())?))
    }
}

fn read(run: &Path) -> Outcome<Record> {
    let path = if run.is_dir() { run.join(RECORD_FILE) } else { run.into() };
    Record::read(&path).map_err(|error| Failure::from(error).about(path.display()))
}

/// A record under another name, such as one in `earlier/`, gets a folder of that name.
fn folder_of(run: &Path) -> PathBuf {
    if run.is_dir() {
        run.into()
    } else if run.ends_with(RECORD_FILE) {
        run.with_file_name(".")
    } else {
        run.with_extension("")
    }
}
