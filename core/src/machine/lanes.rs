//! Comparing many labels at once.
//!
//! The compiler takes four times the instructions for this, which was a fifth of a composition of
//! narrow states.

#![allow(unsafe_code, reason = "the standard library has no safe vector instructions")]

use crate::Label;

/// How many labels [`Lanes`] holds.
pub const LANES: usize = 32;

/// The lowest byte of each of some labels.
#[derive(Clone, Copy)]
pub struct Lanes(bytes::Bytes);

impl Lanes {
    /// The lanes of these labels.
    #[inline(always)]
    pub fn new(labels: &[Label; LANES]) -> Self {
        // SAFETY: the instructions are those of every processor for which this is compiled.
        Self(unsafe { bytes::lowest(labels) })
    }

    /// A bit for each label that may be the wanted one, the first label's lowest.
    #[inline(always)]
    pub fn like(self, wanted: Label) -> u32 {
        // SAFETY: as above.
        unsafe { bytes::equal_to(self.0, wanted.id() as u8) }
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod bytes {
    use std::arch::x86_64::{
        __m128i, _mm_and_si128, _mm_cmpeq_epi8, _mm_movemask_epi8, _mm_packs_epi32,
        _mm_packus_epi16, _mm_set1_epi8, _mm_set1_epi32, _mm_setr_epi32,
    };

    use super::{LANES, Label};

    pub type Bytes = [__m128i; 2];

    #[target_feature(enable = "sse2")]
    #[inline]
    pub fn lowest(labels: &[Label; LANES]) -> Bytes {
        let id = |at: usize| labels[at].id() as i32;
        let four = |at: usize| {
            let ids = _mm_setr_epi32(id(at), id(at + 1), id(at + 2), id(at + 3));
            _mm_and_si128(ids, _mm_set1_epi32(u8::MAX.into()))
        };
        let eight = |at: usize| _mm_packs_epi32(four(at), four(at + 4));
        [_mm_packus_epi16(eight(0), eight(8)), _mm_packus_epi16(eight(16), eight(24))]
    }

    #[target_feature(enable = "sse2")]
    #[inline]
    pub fn equal_to([low, high]: Bytes, byte: u8) -> u32 {
        let bits = |half| _mm_movemask_epi8(_mm_cmpeq_epi8(half, _mm_set1_epi8(byte as i8))) as u32;
        bits(low) | bits(high) << 16
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use portable as bytes;

/// The same in words of eight bytes. It is `unsafe` only so that it is called alike.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod portable {
    use super::{LANES, Label};

    pub type Bytes = [u64; LANES / 8];

    #[inline]
    pub unsafe fn lowest(labels: &[Label; LANES]) -> Bytes {
        let bytes = labels.map(|label| label.id() as u8);
        std::array::from_fn(|word| u64::from_le_bytes(bytes.as_chunks().0[word]))
    }

    #[inline]
    pub unsafe fn equal_to(words: Bytes, byte: u8) -> u32 {
        const ONES: u64 = u64::MAX / 0xff;
        const LOW_SEVEN: u64 = 0x7f * ONES;
        /// Multiplying by this brings the lowest bit of each byte into the highest byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        words.iter().rfold(0, |bits, word| {
            let difference = word ^ (u64::from(byte) * ONES);
            let is_zero = !(((difference & LOW_SEVEN) + LOW_SEVEN) | difference) >> 7 & ONES;
            bits << 8 | (is_zero.wrapping_mul(GATHER) >> 56) as u32
        })
    }
}

#[cfg(test)]
mod tests {
    use wmta_testing::Check;

    use super::{LANES, Label, Lanes, portable};

    #[test]
    fn a_bit_is_set_just_for_a_label_with_the_same_lowest_byte() {
        fn property((ids, wanted): (Vec<u8>, u8)) {
            const IDS: [u32; 8] = [0, 1, 127, 128, 256, 257, 1 << 16, u32::MAX];
            let label = |id: u8| Label::new(IDS[usize::from(id % 8)]);
            let labels = std::array::from_fn(|at| label(ids.get(at).copied().unwrap_or(0)));
            let byte = label(wanted).id() as u8;
            let expected =
                (0..LANES).map(|at| u32::from(labels[at].id() as u8 == byte) << at).sum();
            assert_eq!(Lanes::new(&labels).like(label(wanted)), expected);
            // SAFETY: these have no condition.
            assert_eq!(unsafe { portable::equal_to(portable::lowest(&labels), byte) }, expected);
        }
        Check::new(200).size(60).run(property);
    }
}
