//! A tuple of states as one number.

/// A key holds the operands' states from the smallest operand's up, and then the filter's. So the
/// keys in use lie close together.
pub(in crate::compose) struct Packing {
    pub fields: Vec<Field>,
    pub filter_shift: u32,
    pub bits: u32,
}

#[derive(Clone, Copy, Default)]
pub(in crate::compose) struct Field {
    pub shift: u32,
    mask: u32,
}

impl Field {
    pub fn values(self) -> u64 {
        u64::from(self.mask) + 1
    }

    #[inline]
    pub fn of(self, key: u64) -> u32 {
        (key >> self.shift) as u32 & self.mask
    }
}

impl Packing {
    /// `None` if the keys would not fit 63 bits.
    pub fn new(filter_bits: u32, operand_bits: &[u32]) -> Option<Self> {
        let mut order: Vec<usize> = (0..operand_bits.len()).collect();
        order.sort_by_key(|&operand| operand_bits[operand]);
        let (mut fields, mut shift) = (vec![Field::default(); order.len()], 0);
        for &operand in &order {
            let bits = operand_bits[operand];
            fields[operand] = Field { shift, mask: ((1u64 << bits) - 1) as u32 };
            shift += bits;
        }
        let bits = shift + filter_bits;
        (bits < u64::BITS).then_some(Self { fields, filter_shift: shift, bits })
    }
}
