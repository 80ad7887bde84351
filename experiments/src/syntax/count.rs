use serde::Deserialize;

/// A whole number within bounds, which the parser checks so that it can tell the line.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "u64")]
pub(crate) struct Count<const LEAST: usize, const MOST: usize>(pub usize);

impl<const LEAST: usize, const MOST: usize> TryFrom<u64> for Count<LEAST, MOST> {
    type Error = String;

    fn try_from(number: u64) -> Result<Self, String> {
        let count = usize::try_from(number).ok().filter(|count| (LEAST..=MOST).contains(count));
        count.map(Self).ok_or_else(|| {
            format!("{number} is out of range: write a number from {LEAST} to {MOST}")
        })
    }
}

impl<const LEAST: usize, const MOST: usize> Default for Count<LEAST, MOST> {
    fn default() -> Self {
        Self(LEAST)
    }
}
