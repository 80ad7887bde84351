//! Stable sorts that are compiled once, and not for each semiring.
//!
//! The standard sort is 12 KB of code for each type of item and each key, which made a sixth of the
//! program. Here a short list, as most lists of arcs are, is sorted by insertion. A long one has its
//! positions sorted by code that knows nothing of the items.

use std::cmp::Ordering;

const SHORT: usize = 24;

/// Sorts by a number.
#[inline]
pub fn sort_by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    if items.len() <= SHORT {
        insertion_sort(items, |a, b| key(a) < key(b));
    } else if !items.is_sorted_by_key(&key) {
        let order = order_of_keys(items.iter().map(key).zip(0..).collect());
        permute(items, order);
    }
}

/// Sorts by a comparison.
#[inline]
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() <= SHORT {
        insertion_sort(items, |a, b| compare(a, b).is_lt());
    } else {
        let order = order_by(items.len(), &|a, b| compare(&items[a], &items[b]));
        permute(items, order);
    }
}

#[inline]
fn insertion_sort<T>(items: &mut [T], is_less: impl Fn(&T, &T) -> bool) {
    for next in 1..items.len() {
        let mut place = next;
        while place > 0 && is_less(&items[place], &items[place - 1]) {
            items.swap(place, place - 1);
            place -= 1;
        }
    }
}

#[inline(never)]
fn order_of_keys(mut keyed: Vec<(u64, usize)>) -> Vec<usize> {
    keyed.sort_by_key(|&(key, _)| key);
    keyed.into_iter().map(|(_, place)| place).collect()
}

#[inline(never)]
fn order_by(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Brings the item at `order[i]` to place `i`, one cycle of the permutation at a time.
fn permute<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..order.len() {
        let mut place = start;
        while let from = std::mem::replace(&mut order[place], place)
            && from != start
            && from != place
        {
            items.swap(place, from);
            place = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use wmta_testing::Check;

    #[test]
    fn both_sorts_are_the_standard_stable_one() {
        fn property(items: Vec<(u8, u16)>) {
            let (mut expected, mut by_key, mut by_comparison) =
                (items.clone(), items.clone(), items);
            expected.sort_by_key(|item| item.0 % 7);
            super::sort_by_key(&mut by_key, |item| (item.0 % 7).into());
            super::sort_by(&mut by_comparison, |a, b| (a.0 % 7).cmp(&(b.0 % 7)));
            assert_eq!([by_key, by_comparison], [expected.clone(), expected]);
        }
        Check::new(100).size(80).run(property);
    }
}
