use hashbrown::HashTable;

/// The numbers of sequences that lie elsewhere. Each has its hash, so that growing the table need not read them.
#[derive(Default)]
pub(crate) struct Interner(HashTable<(u32, u32)>);

impl Interner {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn bytes(&self) -> usize {
        self.0.allocation_size()
    }

    /// The number that has this hash and passes `is_same`; or else `next`, which it then keeps.
    #[inline]
    pub fn intern(&mut self, hash: u64, next: u32, is_same: impl Fn(usize) -> bool) -> u32 {
        let (hash, widen) = (hash as u32, |hash| u64::from(hash) << u32::BITS | u64::from(hash));
        let is_same = |&(number, own): &(u32, u32)| own == hash && is_same(number as usize);
        let entry = self.0.entry(widen(hash), is_same, |&(_, hash)| widen(hash));
        entry.or_insert((next, hash)).get().0
    }
}
