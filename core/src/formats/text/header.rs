//! The line `# wmta tapes=K semiring=S labels=L`.

use super::fields;
use crate::diagnostics::{check_tape_count, excerpt};
use crate::formats::{Lines, SemiringName};
use crate::{Alphabet, Error, Result};

/// The version of an open machine. A header without `version=` is version 1, which holds closed ones.
pub(super) const OPEN_VERSION: u32 = 2;

/// Begins the line that names the tapes, which is a comment to a reader that does not know it.
pub(super) const TAPE_NAMES: &str = "# wmta-tapes\t";

/// Begins the line that gives each tape's tokenization, which is such a comment too.
pub(super) const TOKENS: &str = "# wmta-tokens";
/// Stands there for a tape that records none.
pub(super) const NO_TOKENS: &str = "unknown";

pub(in crate::formats) struct Header {
    pub(super) line: usize,
    pub(super) semiring: Option<String>,
    pub(super) alphabets: Vec<Alphabet>,
}

/// What a text begins with, after blanks and comments.
pub(in crate::formats) enum FirstLine {
    Nothing,
    Header(Header),
    /// Some other line, with its number.
    Other(usize, String),
}

impl FirstLine {
    pub fn find(lines: &mut Lines<'_>) -> Result<Self> {
        while let Some((line, text)) = lines.next_line()? {
            if let Some(settings) = Header::settings(text) {
                return Header::parse(line, settings)
                    .map(Self::Header)
                    .map_err(|problem| Error::Syntax { line, problem });
            } else if fields(text).next().is_some_and(|field| !field.starts_with('#')) {
                return Ok(Self::Other(line, text.into()));
            }
        }
        Ok(Self::Nothing)
    }
}

impl Header {
    /// What follows `# wmta`, if the line is a header and not a comment that begins so.
    pub fn settings(line: &str) -> Option<&str> {
        let settings = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("wmta")?;
        let is_header =
            fields(settings).next().is_none_or(|first| first.contains('=') || first == "tapes");
        (is_header && (settings.is_empty() || settings.starts_with([' ', '\t'])))
            .then_some(settings)
    }

    pub fn semiring(&self) -> Result<Option<SemiringName>> {
        let named = self.semiring.as_deref().map(str::parse).transpose();
        named.map_err(|error: Error| Error::Syntax { line: self.line, problem: error.to_string() })
    }

    fn parse(line: usize, settings: &str) -> Result<Self, String> {
        let [mut version, mut tapes, mut semiring, mut labels] = [None; 4];
        let mut unknown = None;
        for setting in fields(settings) {
            let (slot, value) = match setting.split_once('=') {
                Some(("version", value)) => (&mut version, value),
                Some(("tapes", value)) => (&mut tapes, value),
                Some(("semiring", value)) => (&mut semiring, value),
                Some(("labels", value)) => (&mut labels, value),
                _ => {
                    unknown.get_or_insert(setting);
                    continue;
                }
            };
            if slot.replace(value).is_some() {
                return Err(format!(
                    "`{}` repeats a setting of the header: keep one",
                    excerpt(setting)
                ));
            }
        }
        // The version comes first, since a newer one explains an unknown setting.
        if let Some(version) =
            version.filter(|version| !matches!(version.parse(), Ok(1..=OPEN_VERSION)))
        {
            return Err(format!(
                "this is version {} of the format, and this wmta reads up to version {OPEN_VERSION}: upgrade wmta",
                excerpt(version)
            ));
        }
        if let Some(setting) = unknown {
            return Err(format!(
                "`{}` is not a setting: write tapes=K, semiring=S or labels=ids, without spaces",
                excerpt(setting)
            ));
        }
        let tapes =
            tapes.ok_or("the header must give the number of tapes, as in `# wmta tapes=2`")?;
        let tapes =
            tapes.parse().map_err(|_| format!("`{}` is not a number of tapes", excerpt(tapes)))?;
        check_tape_count(tapes).map_err(|error| error.to_string())?;
        let mut alphabets = alphabets(labels.unwrap_or("names"), tapes)?;
        if version.is_some_and(|version| version.parse() == Ok(OPEN_VERSION)) {
            if alphabets.iter().any(|alphabet| alphabet.table().is_none()) {
                return Err("version 2 is for open machines, whose labels are names: leave out `labels=` or `version=`".into());
            }
            alphabets.fill(Alphabet::default().opened(true));
        }
        Ok(Self { line, semiring: semiring.map(String::from), alphabets })
    }
}

/// Reads `names` or `ids`, once for all tapes or once for each.
fn alphabets(kinds: &str, tapes: usize) -> Result<Vec<Alphabet>, String> {
    let alphabet = |kind| match kind {
        "names" => Some(Alphabet::default()),
        "ids" => Some(Alphabet::ids()),
        _ => None,
    };
    match kinds.split(',').map(alphabet).collect::<Option<Vec<_>>>() {
        Some(each) if each.len() == tapes => Ok(each),
        Some(one) if one.len() == 1 => Ok(vec![one[0].clone(); tapes]),
        _ => Err(format!(
            "`labels={}` should be names or ids, or one of them for each tape, with commas between",
            excerpt(kinds)
        )),
    }
}
