//! Comparing many labels at once.
//!
//! The compiler takes four times the instructions for this, which was a fifth of a composition of
//! narrow states.

#![allow(unsafe_code, reason = "the standard library has no safe vector instructions")]

use crate::Label;

/// How many labels [`lanes_with`] compares.
pub const LANES: usize = 16;

/// A bit for each of the first [`LANES`] labels that is the wanted one, the first label's lowest.
#[inline(always)]
pub fn lanes_with(labels: &[Label], wanted: Label) -> u32 {
    #[cfg(target_arch = "x86_64")]
    if let Some(lanes) = labels.first_chunk() {
        // SAFETY: every x86-64 processor has SSE2.
        return unsafe { with_sse2(lanes, wanted) };
    }
    one_by_one(labels, wanted)
}

#[cfg_attr(target_arch = "x86_64", cold)]
#[inline]
fn one_by_one(labels: &[Label], wanted: Label) -> u32 {
    labels.iter().take(LANES).rfold(0, |bits, &own| 2 * bits + u32::from(own == wanted))
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "sse2")]
#[inline]
fn with_sse2(labels: &[Label; LANES], wanted: Label) -> u32 {
    use std::arch::x86_64::{
        _mm_cmpeq_epi32, _mm_movemask_epi8, _mm_packs_epi16, _mm_packs_epi32, _mm_set1_epi32,
        _mm_setr_epi32,
    };
    let id = |at: usize| labels[at].id() as i32;
    let four = |at: usize| {
        let own = _mm_setr_epi32(id(at), id(at + 1), id(at + 2), id(at + 3));
        _mm_cmpeq_epi32(own, _mm_set1_epi32(wanted.id() as i32))
    };
    let eight = |at: usize| _mm_packs_epi32(four(at), four(at + 4));
    _mm_movemask_epi8(_mm_packs_epi16(eight(0), eight(8))) as u32
}

#[cfg(test)]
mod tests {
    use wmta_testing::Check;

    use super::{LANES, Label, lanes_with};

    #[test]
    fn a_bit_is_set_just_for_an_equal_label() {
        fn property((ids, wanted): (Vec<u8>, u8)) {
            let label = |id: u8| Label::new([0, 1, 1 << 16, u32::MAX][usize::from(id % 4)]);
            let labels = Vec::from_iter(ids.into_iter().map(label));
            let bits = lanes_with(&labels, label(wanted));
            for at in 0..32 {
                let is_equal = at < LANES && labels.get(at) == Some(&label(wanted));
                assert_eq!(bits >> at & 1 == 1, is_equal);
            }
        }
        Check::new(200).size(40).run(property);
    }
}
