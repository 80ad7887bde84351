//! The output folder of a run.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use wmta_core::internal::write_atomically;
use wmta_core::{Error, Result};

use crate::grid::Grid;
use crate::record::{Record, Section};
use crate::view::View;
use crate::{page, plot, tables};

const RECORD: &str = "results.json";
const PAGE: &str = "index.html";

/// A folder that holds `results.json`, the tables, the plots and `index.html`.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    /// The record that was there, until the first save has put it aside.
    earlier: Option<Record>,
}

impl Folder {
    /// Makes the folder if need be.
    ///
    /// # Errors
    /// If it cannot be made, or has a `results.json` or an `index.html` that wmta did not write.
    pub fn open(path: &Path) -> Result<Self> {
        let about = |problem: String| {
            Error::Invalid(format!("{}: {problem}; choose another folder", path.display()))
        };
        fs::create_dir_all(path).map_err(|error| about(error.to_string()))?;
        let earlier = match fs::read_to_string(path.join(RECORD)) {
            Ok(text) => Some(
                Record::from_json(&text)
                    .map_err(|error| about(format!("{RECORD} is in the way ({error})")))?,
            ),
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(about(format!("{RECORD}: {error}")));
            }
            Err(_) if path.join(PAGE).exists() => {
                return Err(about(format!("{PAGE} is in the way, and is not from wmta")));
            }
            Err(_) => None,
        };
        Ok(Self { path: path.into(), earlier })
    }

    /// Where the page is.
    pub fn page(&self) -> PathBuf {
        self.path.join(PAGE)
    }

    /// Writes the record, and draws every table and plot from it. Each file appears whole.
    ///
    /// An earlier run's record moves to `earlier/`, under the time that it began, and its tables
    /// and plots are removed, so that nothing stale stands beside the new ones.
    ///
    /// # Errors
    /// If writing fails.
    pub fn save(&mut self, record: &Record) -> Result<()> {
        self.write_all(record)
            .map_err(|error| Error::Invalid(format!("{}: {error}", self.path.display())))
    }

    fn write_all(&mut self, record: &Record) -> io::Result<()> {
        if let Some(earlier) = self.earlier.take() {
            self.put_aside(&earlier)?;
        }
        self.write(RECORD, serde_json::to_string_pretty(record)? + "\n")?;
        for (section, view) in views(record) {
            let (grid, stem) = (Grid::new(record, section, view), file_stem(section, view));
            self.write(&format!("{stem}.csv"), tables::csv(&grid)?)?;
            self.write(&format!("{stem}.md"), tables::markdown(&grid))?;
            self.write(&format!("{stem}.tex"), tables::latex(&grid))?;
            if let Some(svg) =
                view.plot.as_ref().map(|plot| plot::svg(&grid, plot)).transpose()?.flatten()
            {
                self.write(&format!("{stem}.svg"), svg)?;
            }
        }
        self.write(PAGE, page::html(record)?)
    }

    fn put_aside(&self, earlier: &Record) -> io::Result<()> {
        let archive = self.path.join("earlier");
        fs::create_dir_all(&archive)?;
        let name = |copy: usize| {
            archive.join(format!("{}{}.json", file_safe(&earlier.started), "+".repeat(copy)))
        };
        let free = (0..).map(name).find(|path| !path.exists()).unwrap_or_default();
        fs::copy(self.path.join(RECORD), free)?;
        for (section, view) in views(earlier) {
            let files = ["csv", "md", "tex", "svg"].map(|extension| {
                self.path.join(format!("{}.{extension}", file_stem(section, view)))
            });
            files.iter().filter(|file| file.exists()).try_for_each(fs::remove_file)?;
        }
        Ok(())
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> io::Result<()> {
        write_atomically(&self.path.join(name), |file| file.write_all(content.as_ref()))
    }
}

fn views(record: &Record) -> impl Iterator<Item = (&Section, &View)> {
    record
        .experiments
        .iter()
        .flat_map(|section| section.views.iter().map(move |view| (section, view)))
}

pub(crate) fn file_stem(section: &Section, view: &View) -> String {
    format!("{}.{}", file_safe(&section.name), file_safe(&view.name))
}

/// A name from a file must not be able to lead out of the folder.
fn file_safe(name: &str) -> String {
    name.replace(|character: char| !character.is_alphanumeric() && character != '_', "-")
}
