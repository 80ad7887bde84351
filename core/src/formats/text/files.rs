//! wmta text in files, for any semiring that can print and parse its weights.

use std::fmt::Display;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::str::FromStr;

use super::draft::parse_weight;
use super::read::read_text;
use super::write::Field;
use crate::formats::io::gzip;
use crate::formats::{Format, Lines, files};
use crate::semiring::Semiring;
use crate::{Error, Result, Wmta};

impl<W: Semiring + Display + FromStr<Err: Display>> Wmta<W> {
    /// Writes a file of wmta text, as gzip if its name ends in `.gz`. It appears whole or not at all.
    ///
    /// This works in any semiring. For the built-in ones, [`formats`](crate::formats) has other formats.
    ///
    /// # Errors
    /// If a weight's text would not read back as that weight, the name promises another format, or
    /// writing fails.
    ///
    /// # Examples
    /// ```
    /// use wmta_core::{Tuple, Wmta, semiring::{Expectation, Real}};
    ///
    /// let weight = Expectation::with_value(Real::new(0.5), Real::new(3.0));
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("cat.txt.gz");
    /// Wmta::from_tuple(&Tuple::from_chars(["cat"], weight))?.save_text(&path)?;
    /// assert_eq!(Wmta::<Expectation>::load_text(&path)?.arc_count(), 3);
    /// # Ok::<(), wmta_core::Error>(())
    /// ```
    pub fn save_text(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let saved = self.check_text(path).and_then(|()| {
            files::write_atomically(path, |file| {
                let mut file = BufWriter::new(file);
                Ok(write!(file, "{self}").and_then(|()| file.flush())?)
            })
        });
        saved.map_err(|error| error.about(path.display()))
    }

    /// Reads a file of wmta text, packed with gzip or not.
    ///
    /// # Errors
    /// If it cannot be read, is of another semiring, or has a mistake, which is given with its line.
    pub fn load_text(path: impl AsRef<Path>) -> Result<Self> {
        let load = |path| {
            let mut file = BufReader::new(files::open(path)?);
            match file.fill_buf()?.starts_with(&gzip::MAGIC) {
                true => read_text(Lines::new(gzip::Unpacked::new(file))),
                false => read_text(Lines::new(file)),
            }
        };
        load(path.as_ref()).map_err(|error| error.about(path.as_ref().display()))
    }

    fn check_text(&self, path: &Path) -> Result<()> {
        if Format::of_path(path) != Format::Text {
            return Err(Error::Invalid("this name promises another format than wmta text".into()));
        }
        let ends = self.initial_states().iter().copied().chain(self.final_states());
        let weights = self.arc_list().weights().iter().copied().chain(ends.map(|end| end.1));
        for weight in weights.filter(|weight| !weight.is_one()) {
            let text = Field(weight).to_string();
            let back = parse_weight::<W>(Some(&text));
            if !back.as_ref().is_ok_and(|&back| back == weight) {
                let back = back.map_or_else(|error| error, |back| format!("it reads as {back:?}"));
                return Err(Error::Invalid(format!(
                    "the weight {weight:?} is written `{text}`, which would not bring it back: {back}"
                )));
            }
        }
        Ok(())
    }
}
