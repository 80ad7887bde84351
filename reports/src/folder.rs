//! The output folder of a run.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use wmta_core::internal::files::write_atomically;
use wmta_core::{Error, Result};

use crate::comparison::Comparison;
use crate::exhibit::{Exhibit, file_names, file_safe};
use crate::page;
use crate::record::{Record, Section};
use crate::view::View;

/// The name of a folder's record.
pub const RECORD_FILE: &str = "results.json";
const PAGE: &str = "index.html";
const COMPARISON: &str = "comparison.html";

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
        if is_anothers(&path.join(PAGE)) {
            return Err(about(format!("{PAGE} is in the way, and is not from wmta")));
        }
        let record = path.join(RECORD_FILE);
        let earlier = record.exists().then(|| Record::read(&record)).transpose();
        let earlier =
            earlier.map_err(|error| about(format!("{RECORD_FILE} is in the way ({error})")))?;
        Ok(Self { path: path.into(), earlier })
    }

    /// Where the page is.
    pub fn page(&self) -> PathBuf {
        self.path.join(PAGE)
    }

    /// Writes the record, and draws every table and plot from it. Each file appears whole.
    ///
    /// Another run's record moves to `earlier/`, under the time that it began, and its tables
    /// and plots are removed, so that nothing stale stands beside the new ones.
    ///
    /// # Errors
    /// If writing fails.
    pub fn save(&mut self, record: &Record) -> Result<()> {
        self.write_all(record)
            .map_err(|error| Error::Invalid(format!("{}: {error}", self.path.display())))
    }

    /// Writes `comparison.html`, and tells where it is.
    #[doc(hidden)]
    pub fn save_comparison(&self, comparison: &Comparison) -> Result<PathBuf> {
        let path = self.path.join(COMPARISON);
        let about = |problem: String| Error::Invalid(format!("{}: {problem}", path.display()));
        if is_anothers(&path) {
            return Err(about(
                "it is in the way, and is not from wmta; choose another folder".into(),
            ));
        }
        comparison
            .html()
            .and_then(|html| self.write(COMPARISON, html))
            .map_err(|error| about(error.to_string()))?;
        Ok(path)
    }

    fn write_all(&mut self, record: &Record) -> io::Result<()> {
        // A record that cannot be drawn must not displace one that can.
        let html = page::html("wmta results", &record.circumstances(), record)?;
        let earlier = self.earlier.take();
        if earlier.as_ref() != Some(record) {
            earlier.iter().try_for_each(|earlier| self.put_aside(earlier))?;
            self.write(RECORD_FILE, serde_json::to_string_pretty(record)? + "\n")?;
        }
        for (section, view) in views(record) {
            Exhibit::new(record, section, view)?
                .files()
                .try_for_each(|(name, _, content)| self.write(name, content))?;
        }
        self.write(PAGE, html)
    }

    fn put_aside(&self, earlier: &Record) -> io::Result<()> {
        let archive = self.path.join("earlier");
        fs::create_dir_all(&archive)?;
        let name = |copy: usize| {
            archive.join(format!("{}{}.json", file_safe(&earlier.started), "+".repeat(copy)))
        };
        let free = (0..).map(name).find(|path| !path.exists()).unwrap_or_default();
        fs::copy(self.path.join(RECORD_FILE), free)?;
        for (section, view) in views(earlier) {
            let files = file_names(section, view).map(|name| self.path.join(name));
            files.iter().filter(|file| file.exists()).try_for_each(fs::remove_file)?;
        }
        Ok(())
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> io::Result<()> {
        write_atomically(&self.path.join(name), |file| file.write_all(content.as_ref()))
    }
}

/// Whether a page is there that has something in it, and that wmta did not write.
fn is_anothers(page: &Path) -> bool {
    let is_ours =
        |old: Vec<u8>| old.is_empty() || String::from_utf8_lossy(&old).contains(page::GENERATOR);
    page.exists() && !fs::read(page).is_ok_and(is_ours)
}

fn views(record: &Record) -> impl Iterator<Item = (&Section, &View)> {
    record
        .experiments
        .iter()
        .flat_map(|section| section.views.iter().map(move |view| (section, view)))
}
