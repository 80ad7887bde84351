use wmta_core::{Error, Result};

use super::Layout;

/// Begins counts as bytes. Little-endian words of 64 bits follow, and then a CRC-32 of all.
const MAGIC: &[u8] = b"wmta counts 1\n";

/// How often some rows are expected to use each weight of a [`Trainer`](super::Trainer)'s machine.
#[derive(Clone, Debug, PartialEq)]
pub struct Counts {
    pub(super) layout: Layout,
    pub(super) values: Vec<f64>,
    pub(super) log_likelihood: f64,
    pub(super) rows: usize,
    pub(super) impossible: Vec<usize>,
}

impl Counts {
    pub(super) fn new(layout: Layout, length: usize) -> Self {
        Self {
            layout,
            values: vec![0.0; length],
            log_likelihood: 0.0,
            rows: 0,
            impossible: Vec::new(),
        }
    }

    /// Adds a row that was `seen` so often. `count` adds to the values, and gives its cost unless it has no path.
    #[inline]
    pub(super) fn add_row(
        &mut self,
        row: usize,
        seen: Option<f64>,
        count: impl FnOnce(f64, &mut [f64]) -> Result<Option<f64>>,
    ) -> Result<()> {
        let cost = seen
            .map(|seen| if seen == 0.0 { Ok(Some(0.0)) } else { count(seen, &mut self.values) });
        let cost = cost.transpose().map_err(|error| match error.is_limit() {
            true => error.about(format_args!("row {} of the data", row + 1)),
            false => error,
        });
        match cost?.flatten().zip(seen) {
            Some((cost, seen)) => self.log_likelihood -= seen * cost,
            None => self.impossible.push(self.rows),
        }
        self.rows += 1;
        Ok(())
    }

    /// The natural logarithm of the weight of all rows that the model can give.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }

    /// The rows that the model cannot give, counting from 0. They count for nothing.
    pub fn impossible(&self) -> &[usize] {
        &self.impossible
    }

    /// Adds the counts of another shard of the data, whose rows are numbered after these.
    ///
    /// # Errors
    /// If they are of another machine.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        other.check(self.layout)?;
        self.values.iter_mut().zip(&other.values).for_each(|(sum, count)| *sum += count);
        self.impossible.extend(other.impossible.iter().map(|row| self.rows + row));
        self.log_likelihood += other.log_likelihood;
        self.rows += other.rows;
        Ok(())
    }

    /// The counts as bytes, to send to another process.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Layout { arcs, states, checksum } = self.layout;
        let head =
            [arcs as u64, states as u64, checksum, self.rows as u64, self.log_likelihood.to_bits()];
        let values = self.values.iter().map(|count| count.to_bits());
        let words =
            head.into_iter().chain(values).chain(self.impossible.iter().map(|&row| row as u64));
        let mut bytes: Vec<u8> =
            MAGIC.iter().copied().chain(words.flat_map(u64::to_le_bytes)).collect();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) gave.
    ///
    /// # Errors
    /// If the bytes are damaged, or no counts.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::parse(bytes)
            .ok_or_else(|| Error::Invalid("these bytes are damaged, or no expected counts".into()))
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        let (body, _) = bytes
            .split_last_chunk()
            .filter(|(body, sum)| crc32fast::hash(body).to_le_bytes() == **sum)?;
        let (words, []) = body.strip_prefix(MAGIC)?.as_chunks() else { return None };
        let words: Vec<u64> = words.iter().copied().map(u64::from_le_bytes).collect();
        let (&[arcs, states, checksum, rows, log_likelihood], rest) = words.split_first_chunk()?;
        let [arcs, states] =
            [arcs, states].map(|count| u32::try_from(count).ok().map(|count| count as usize));
        let layout = Layout { arcs: arcs?, states: states?, checksum };
        let (values, impossible) = rest.split_at_checked(layout.len())?;
        let values: Vec<f64> = values.iter().copied().map(f64::from_bits).collect();
        let is_sound = rows < 1 << 48
            && values.iter().all(|&count| count >= 0.0)
            && impossible.iter().all(|&row| row < rows);
        is_sound.then(|| Self {
            layout,
            values,
            log_likelihood: f64::from_bits(log_likelihood),
            rows: rows as usize,
            impossible: impossible.iter().map(|&row| row as usize).collect(),
        })
    }

    pub(super) fn check(&self, layout: Layout) -> Result<()> {
        match self.layout == layout {
            true => Ok(()),
            false => Err(Error::Invalid("these are the counts of another machine".into())),
        }
    }
}
