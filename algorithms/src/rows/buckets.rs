use std::ops::Range;

/// Rows in order of a small number that each has: a counting sort.
#[derive(Debug)]
pub(crate) struct Buckets {
    /// Those of one bucket keep their order.
    pub rows: Vec<u32>,
    starts: Vec<u32>,
}

impl Buckets {
    /// `values` has the bucket of each row, which is below `count`.
    pub fn new(values: &[u32], count: usize) -> Self {
        let (mut starts, mut rows) = (vec![0; count + 2], vec![0; values.len()]);
        values.iter().for_each(|&value| starts[value as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        for (&value, row) in values.iter().zip(0..) {
            rows[starts[value as usize + 1] as usize] = row;
            starts[value as usize + 1] += 1;
        }
        Self { rows, starts }
    }

    /// Where a bucket lies among the rows.
    #[inline]
    pub fn range(&self, value: u32) -> Range<usize> {
        self.starts[value as usize] as usize..self.starts[value as usize + 1] as usize
    }
}
