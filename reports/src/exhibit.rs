//! A view in every form that it is saved in.

use std::io;

use crate::grid::Grid;
use crate::record::{Record, Section};
use crate::view::View;
use crate::{plot, tables};

const FORMATS: [(&str, &str); 4] =
    [("csv", "CSV"), ("md", "Markdown"), ("tex", "LaTeX"), ("svg", "SVG")];

pub(crate) struct Exhibit<'a> {
    pub grid: Grid<'a>,
    pub plot: Option<String>,
    /// How the plotted columns grow.
    pub growth: Option<String>,
    names: [String; 4],
    csv: Vec<u8>,
}

impl<'a> Exhibit<'a> {
    pub fn new(record: &Record, section: &'a Section, view: &'a View) -> io::Result<Self> {
        let grid = Grid::new(record, section, view);
        let plot = view.plot.as_ref().map(|plot| plot::svg(&grid, plot)).transpose()?.flatten();
        let growth = view.plot.as_ref().and_then(|plot| plot::growth(&grid, plot));
        Ok(Self { growth, names: file_names(section, view), csv: tables::csv(&grid)?, grid, plot })
    }

    /// Each file's name, what its format is called, and its content.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str, Vec<u8>)> {
        let tables = [
            self.csv.clone(),
            tables::markdown(&self.grid).into(),
            tables::latex(&self.grid).into(),
        ];
        let contents = tables.into_iter().chain(self.plot.clone().map(Vec::from));
        self.names
            .iter()
            .zip(FORMATS)
            .zip(contents)
            .map(|((name, (_, kind)), content)| (&**name, kind, content))
    }
}

/// The names of all files that a view can have.
pub(crate) fn file_names(section: &Section, view: &View) -> [String; 4] {
    FORMATS.map(|(extension, _)| {
        format!("{}.{}.{extension}", file_safe(&section.name), file_safe(&view.name))
    })
}

/// A name from a file must not be able to lead out of the folder.
pub(crate) fn file_safe(name: &str) -> String {
    name.replace(|character: char| !character.is_alphanumeric() && character != '_', "-")
}
