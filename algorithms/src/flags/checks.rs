//! A machine's flags as operations on numbered features.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wmta_core::internal::Flag;
use wmta_core::{Alphabet, Label};

/// 0 if a feature is not set, twice a value's number if it has that value, and one more if it has any other.
pub(crate) type Value = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Check {
    operator: u8,
    pub feature: u32,
    /// A `Value`, or for `E` the other feature.
    operand: u32,
}

impl Check {
    /// The value that the feature then has, unless the flag fails.
    #[inline]
    pub fn outcome(self, values: &[Value]) -> Option<Value> {
        let (value, operand) = (values[self.feature as usize], self.operand);
        let can_be = value == operand || value % 2 == 1 && value != operand + 1;
        match self.operator {
            b'P' => Some(operand),
            b'N' => Some(operand + 1),
            b'C' => Some(0),
            b'U' => (value == 0 || can_be).then_some(operand),
            b'R' => (if operand == 0 { value != 0 } else { value == operand }).then_some(value),
            b'D' => (if operand == 0 { value == 0 } else { !can_be }).then_some(value),
            _ => (value == values[operand as usize]).then_some(value),
        }
    }

    /// The feature and the one value with which it succeeds, if it is that kind.
    pub fn requirement(self) -> Option<[u32; 2]> {
        (self.operator == b'R' && self.operand != 0).then_some([self.feature, self.operand])
    }

    /// The features on which its outcome depends.
    pub fn reads(self) -> impl Iterator<Item = u32> {
        let own = (!b"PNC".contains(&self.operator)).then_some(self.feature);
        own.into_iter().chain((self.operator == b'E').then_some(self.operand))
    }
}

/// Each tape has features of its own, unless all tapes with flags have the same on every arc.
#[derive(Debug)]
pub(crate) struct Checks {
    pub features: usize,
    /// For each arc, the number of its list; or nothing, if there is no flag.
    of_arc: Vec<u32>,
    /// The checks of an arc, and the tapes that have them. The first is empty.
    lists: Vec<(Vec<Check>, Vec<usize>)>,
}

fn number<K: Eq + Hash>(numbers: &mut FxHashMap<K, u32>, key: K) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(key).or_insert(next)
}

impl Checks {
    /// The flags of one feature, or of all.
    pub fn new(alphabets: &[Alphabet], columns: &[Vec<Label>], feature: Option<&str>) -> Self {
        let flags_of = |alphabet| -> FxHashMap<Label, Flag<'_>> {
            let names = Alphabet::table(alphabet).into_iter().flat_map(|table| table.iter());
            let flags = names.filter_map(|(label, name)| Some((label, Flag::parse(name)?)));
            flags.filter(|(_, flag)| feature.is_none_or(|wanted| wanted == flag.feature)).collect()
        };
        let flags: Vec<_> = alphabets.iter().map(flags_of).collect();
        let tapes: Vec<usize> = (0..flags.len()).filter(|&tape| !flags[tape].is_empty()).collect();

        let mut distinct = FxHashMap::from_iter([(SmallVec::<[(usize, Label); 2]>::new(), 0)]);
        let list_of = |arc: usize| {
            let labels = tapes.iter().map(|&tape| (tape, columns[tape][arc]));
            let own: SmallVec<_> =
                labels.filter(|(tape, label)| flags[*tape].contains_key(label)).collect();
            if own.is_empty() { 0 } else { number(&mut distinct, own) }
        };
        let of_arc =
            (0..if tapes.is_empty() { 0 } else { columns[0].len() }).map(list_of).collect();
        let mut distinct = Vec::from_iter(distinct);
        distinct.sort_unstable_by_key(|&(_, number)| number);

        let flag = |&(tape, label): &(usize, Label)| flags[tape][&label];
        let is_uniform = distinct[1..].iter().all(|(own, _)| {
            own.iter().map(|it| it.0).eq(distinct[1].0.iter().map(|it| it.0))
                && own.iter().all(|it| flag(it) == flag(&own[0]))
        });
        let (mut features, mut values) = (FxHashMap::default(), FxHashMap::default());
        let mut check = |place: &(usize, Label)| {
            let Flag { operator, feature, value } = flag(place);
            let operand = match (operator, value) {
                (b'E', other) => number(&mut features, (place.0, other.unwrap_or_default())),
                (b'R' | b'D', None) => 0,
                (_, value) => 2 + 2 * number(&mut values, value),
            };
            Check { operator, feature: number(&mut features, (place.0, feature)), operand }
        };
        let list = |(own, _): &(SmallVec<[(usize, Label); 2]>, u32)| {
            let checked = own.iter().take(if is_uniform { 1 } else { usize::MAX });
            (checked.map(&mut check).collect(), own.iter().map(|it| it.0).collect())
        };
        let lists = distinct.iter().map(list).collect();
        Self { features: features.len(), of_arc, lists }
    }

    /// The number of an arc's list, which is 0 if it has no flag.
    #[inline]
    pub fn list_of(&self, arc: usize) -> u32 {
        self.of_arc.get(arc).copied().unwrap_or(0)
    }

    #[inline]
    pub fn checks(&self, list: u32) -> &[Check] {
        &self.lists[list as usize].0
    }

    #[inline]
    pub fn is_on_tape(&self, list: u32, tape: usize) -> bool {
        list != 0 && self.lists[list as usize].1.contains(&tape)
    }
}
