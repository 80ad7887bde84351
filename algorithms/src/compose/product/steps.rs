use wmta_core::semiring::Commutative;

use super::{Column, Factor, Product, Source};

/// A product cut into the steps that build it: one in all, or for the pairwise strategy one for
/// each join.
pub(in crate::compose) struct Steps<'a, W> {
    factors: std::vec::IntoIter<Factor<'a, W>>,
    /// How many operands the next step takes.
    stride: usize,
    taken: usize,
    kept: Vec<Column>,
    /// The tapes of the previous step's result, of which the last is joined next.
    columns: Vec<Column>,
}

impl<'a, W: Commutative> Steps<'a, W> {
    pub fn new(product: Product<'a, W>, is_pairwise: bool) -> Self {
        let stride = if is_pairwise { 2 } else { product.factors.len() };
        Self {
            factors: product.factors.into_iter(),
            stride,
            taken: 0,
            kept: product.kept,
            columns: Vec::new(),
        }
    }

    /// How many operands the steps so far have taken.
    pub fn taken(&self) -> usize {
        self.taken
    }

    /// The next product, given the result of the previous one, and whether it is the last.
    pub fn next<'b>(&mut self, so_far: Option<Source<'b, W>>) -> (Product<'b, W>, bool)
    where
        'a: 'b,
    {
        let mut factors: Vec<Factor<'b, W>> = Vec::with_capacity(self.stride);
        factors.extend(so_far.map(|source| Factor::new(source, [self.columns.len() - 1; 2])));
        let (before, offset) = (self.taken, factors.len());
        for factor in self.factors.by_ref().take(self.stride - offset) {
            factors.push(factor);
        }
        self.taken += factors.len() - offset;

        let is_last = self.factors.len() == 0;
        let mut columns: Vec<Column> =
            self.kept.iter().copied().filter(|column| column.operand < self.taken).collect();
        if let Some(Factor { joined, .. }) = factors.last_mut().filter(|_| !is_last) {
            columns.push(Column { operand: self.taken - 1, tape: joined[1] });
            joined[1] = joined[0];
        }
        let locate =
            |column: &Column| match self.columns.iter().position(|earlier| earlier == column) {
                Some(tape) => Column { operand: 0, tape },
                None => Column { operand: column.operand - before + offset, tape: column.tape },
            };
        let kept = columns.iter().map(locate).collect();
        self.columns = columns;
        (Product { factors, kept }, is_last)
    }
}
