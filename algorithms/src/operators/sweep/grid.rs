//! The dynamic program over a grid: for each state and each position in every string, the ⊕ of the
//! paths that read the rest of the strings. Kempe (2006), run backwards.
//!
//! A *row* is all positions in the last string, and a *plane* all in the last two. The steps from a
//! state that lead to one other row are taken in one loop, which is the inner loop that one would write
//! by hand. That is twice as fast as a loop for each step.

use smallvec::{SmallVec, smallvec};
use wmta_core::Result;
use wmta_core::internal::{report_steps, sort};
use wmta_core::semiring::Semiring;

/// A sweep reports to its monitor after this many cells.
const CELLS_BETWEEN_REPORTS: usize = 1 << 18;

pub(crate) type PerString<T> = SmallVec<[T; 4]>;

/// All ways from one state to another that read as many symbols of each string.
///
/// Where the next symbols have the codes c₁ … cₖ, they weigh the entry `first` + Σ cᵢ × `stride`ᵢ of
/// the table. The last string's stride is 1 if the step reads it.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub source: usize,
    pub target: usize,
    pub first: usize,
    pub reads: PerString<Read>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Read {
    pub length: usize,
    pub stride: usize,
}

impl Step {
    /// Where its weight is in the table at these positions in the first few strings, unless it
    /// would read past an end.
    #[inline]
    pub fn entry(&self, strings: &[&[u32]], positions: &[usize]) -> Option<usize> {
        let mut entry = self.first;
        for ((read, string), &position) in self.reads.iter().zip(strings).zip(positions) {
            if read.length > 0 {
                entry +=
                    read.stride * *string.get(position..position + read.length)?.first()? as usize;
            }
        }
        Some(entry)
    }

    /// Puts steps of at most 32 strings in order of their sources, their targets and what they read, which
    /// puts pairs side by side.
    pub fn sort(steps: &mut [Self]) {
        let key = |step: &Self| {
            (
                step.source,
                step.target,
                step.reads.iter().fold(0, |key, it| key << 1 | it.length as u64),
            )
        };
        sort::sort_by(steps, |a, b| key(a).cmp(&key(b)));
    }

    /// How many symbols it reads of the last string.
    fn length(&self) -> usize {
        self.reads[self.reads.len() - 1].length
    }

    fn other_lengths(&self) -> impl Iterator<Item = usize> {
        self.reads[..self.reads.len() - 1].iter().map(|read| read.length)
    }

    /// Whether the other step differs only in that it reads one symbol of the last string, and this none.
    fn pairs_with(&self, other: &Self) -> bool {
        [self.source, self.target, self.length(), 1]
            == [other.source, other.target, 0, other.length()]
            && self.other_lengths().eq(other.other_lengths())
    }
}

/// A machine as the sweep reads it. Every step reads a symbol, and every weight is moderate.
/// Steps that [pair](Step::pairs_with) are the faster if they are neighbours.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a, W> {
    pub finals: &'a [W],
    pub steps: &'a [Step],
    pub table: &'a [W],
}

/// Which cells a sweep remembers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    All,
    /// Those at the start of the first string, and so only a few planes at a time.
    FirstPlane,
    /// Those at this many positions from the start of the first string: a power of two, and at least 4.
    Window(usize),
}

/// The rows lie in the order they are filled, from the ends of the strings to their starts.
pub(crate) struct Grid<W> {
    values: Vec<W>,
    /// For each string but the last: its length, and how far apart its positions lie.
    axes: PerString<[usize; 2]>,
    /// The positions in the last string.
    width: usize,
    /// With r symbols of the first string to come, a cell lies in the slice `r & mask` of its axis.
    mask: usize,
}

impl<W: Semiring> Grid<W> {
    /// The ⊕ of the paths from a state that read the strings from these positions on.
    #[inline]
    pub fn value(&self, state: usize, positions: impl IntoIterator<Item = usize>) -> W {
        let mut positions = positions.into_iter();
        let row = self.offset(positions.by_ref());
        self.values[row + state * self.width + positions.next().unwrap_or(0)]
    }

    /// Gives its memory back.
    pub fn clear(&mut self) {
        self.values = Vec::new();
    }

    /// Where the cells begin that have these positions in the first few strings.
    #[inline]
    fn offset(&self, positions: impl Iterator<Item = usize>) -> usize {
        let (mut offset, mut mask) = (0, self.mask);
        for (&[length, stride], position) in self.axes.iter().zip(positions) {
            offset += ((length - position) & std::mem::replace(&mut mask, usize::MAX)) * stride;
        }
        offset
    }
}

/// A step that leads to another row, or a pair of them, within one plane.
#[derive(Clone, Copy)]
struct Lane {
    /// Where its source lies in a row, and its target in the first row of the plane that it leads to.
    own: usize,
    onward: usize,
    /// What it reads of the last string but one, and of the last.
    lengths: [usize; 2],
    /// Its entry in the table, and what a code of the last string but one adds. A pair has a second.
    entry: [usize; 2],
    second: Option<[usize; 2]>,
}

/// A pair of steps at one row: the weight of the first, the weights of the second, and the row that they lead to.
type Pair<'a, W> = (W, &'a [W], &'a [W]);

/// Sweeps the grid of one or more strings of codes.
pub(crate) fn sweep<W: Semiring>(
    program: Program<'_, W>,
    strings: &[&[u32]],
    keep: Keep,
) -> Result<Grid<W>> {
    let (outer, last) = (&strings[..strings.len() - 1], strings[strings.len() - 1]);
    let (middle, planes) =
        outer.split_last().map_or((&[][..], outer), |(&middle, planes)| (middle, planes));
    let (width, row_size) = (last.len() + 1, (last.len() + 1) * program.finals.len());
    let longest = program.steps.iter().map(|step| step.reads[0].length).max().unwrap_or(0);
    let mask = match keep {
        Keep::All => usize::MAX,
        Keep::FirstPlane => (longest + 1).next_power_of_two() - 1,
        Keep::Window(planes) => planes - 1,
    };
    let (mut axes, mut size): (PerString<_>, _) = (smallvec![[0; 2]; outer.len()], row_size);
    for (at, string) in outer.iter().enumerate().rev() {
        axes[at] = [string.len(), size];
        size *= 1 + if at == 0 { string.len().min(mask) } else { string.len() };
    }
    let mut grid = Grid { values: Vec::with_capacity(size), axes, width, mask };
    let row_mask = if planes.is_empty() { mask } else { usize::MAX };

    let within: PerString<&Step> =
        program.steps.iter().filter(|step| step.other_lengths().all(|it| it == 0)).collect();
    // With one state, the step within the row goes into the last loop over it.
    let own_loop = match within[..] {
        [only] if program.finals.len() == 1 && only.length() == 1 => {
            Some(&program.table[only.first..])
        }
        _ => None,
    };
    let across = paired(program.steps);
    let mut positions: PerString<usize> = planes.iter().map(|string| string.len()).collect();
    let (mut lanes, mut unreported) = (SmallVec::<[Lane; 8]>::new(), 0);
    loop {
        lanes.clear();
        for &(step, second) in &across {
            Lane::new(step, second, (planes, &positions), &grid)
                .into_iter()
                .for_each(|lane| lanes.push(lane));
        }
        let (plane, lanes) = (grid.offset(positions.iter().copied()), &lanes[..]);
        for to_come in 0..=middle.len() {
            let (start, is_first) =
                (plane + (to_come & row_mask) * row_size, grid.values.is_empty());
            match grid.values.get_mut(start..start + row_size) {
                Some(row) => row.fill(W::zero()),
                None => grid.values.resize(start + row_size, W::zero()),
            }
            let (before, rest) = grid.values.split_at_mut(start);
            let (row, after) = rest.split_at_mut(row_size);
            if is_first {
                program
                    .finals
                    .iter()
                    .zip(0..)
                    .for_each(|(&weight, state)| row[state * width + last.len()] = weight);
            }

            let code = middle.get(middle.len() - to_come).map_or(0, |&code| code as usize);
            let weights = |[entry, stride]: [usize; 2]| &program.table[entry + stride * code..];
            let (mut pairs, mut count, mut own): ([Pair<'_, W>; 3], _, _) =
                ([(W::zero(), &[], &[]); 3], 0, 0);
            for lane in lanes.iter().filter(|lane| lane.lengths[0] <= to_come) {
                let at = lane.onward + ((to_come - lane.lengths[0]) & row_mask) * row_size;
                let onward =
                    if at < start { &before[at..] } else { &after[at - start - row_size..] };
                let Some(second) = lane.second else {
                    take_step(
                        &mut row[lane.own..][..width],
                        weights(lane.entry),
                        (last, lane.lengths[1]),
                        onward,
                    );
                    continue;
                };
                if count == pairs.len() || (count > 0 && own != lane.own) {
                    take_pairs(&mut row[own..], &pairs[..std::mem::take(&mut count)], last, None);
                }
                (pairs[count], own) = ((weights(lane.entry)[0], weights(second), onward), lane.own);
                count += 1;
            }
            take_pairs(&mut row[own..], &pairs[..count], last, own_loop);
            if own_loop.is_none() {
                follow_within_row(row, &within, program.table, last);
            }

            unreported += row_size;
            if unreported >= CELLS_BETWEEN_REPORTS {
                report_steps(std::mem::take(&mut unreported))?;
            }
        }
        let Some(at) = positions.iter().rposition(|&position| position > 0) else {
            return Ok(grid);
        };
        positions[at] -= 1;
        (at + 1..planes.len()).for_each(|later| positions[later] = planes[later].len());
    }
}

/// The steps that lead to another row, each with the next if they pair.
fn paired(mut steps: &[Step]) -> SmallVec<[(&Step, Option<&Step>); 8]> {
    let mut pairs = SmallVec::new();
    while let Some(first) = steps.split_off_first() {
        let second =
            steps.first().filter(|it| first.pairs_with(it)).and_then(|_| steps.split_off_first());
        if first.other_lengths().any(|length| length > 0) {
            pairs.push((first, second));
        }
    }
    pairs
}

impl Lane {
    /// The lane at these positions in the strings before the last two, unless it would read past an end.
    #[inline(always)]
    fn new<W: Semiring>(
        step: &Step,
        second: Option<&Step>,
        (strings, positions): (&[&[u32]], &[usize]),
        grid: &Grid<W>,
    ) -> Option<Self> {
        let entry =
            |step: &Step| Some([step.entry(strings, positions)?, step.reads[strings.len()].stride]);
        let moved =
            positions.iter().zip(&step.reads).map(|(position, read)| position + read.length);
        Some(Self {
            entry: entry(step)?,
            second: second.and_then(entry),
            own: step.source * grid.width,
            onward: grid.offset(moved) + step.target * grid.width,
            lengths: [step.reads[strings.len()].length, step.length()],
        })
    }
}

/// Adds a step that leads to another row, and reads `length` symbols of the last string.
fn take_step<W: Semiring>(
    own: &mut [W],
    weights: &[W],
    (last, length): (&[u32], usize),
    onward: &[W],
) {
    if length == 0 {
        let weight = weights[0];
        if !weight.is_zero() {
            own.iter_mut()
                .zip(onward)
                .for_each(|(own, &rest)| *own = own.add_product(weight, rest));
        }
    } else if let Some(onward) = onward[..own.len()].get(length..) {
        for ((own, &rest), &code) in own.iter_mut().zip(onward).zip(last) {
            *own = own.add_product(weights[code as usize], rest);
        }
    }
}

/// Adds some pairs of steps from one state, and then perhaps its loop within the row.
#[inline(always)]
fn take_pairs<W: Semiring>(
    own: &mut [W],
    pairs: &[Pair<'_, W>],
    last: &[u32],
    own_loop: Option<&[W]>,
) {
    match (pairs, own_loop) {
        ([], None) => {}
        ([], Some(weights)) => take_each::<W, 0, true>(own, &[], last, weights),
        (&[a, b, c], Some(weights)) => take_each::<W, 3, true>(own, &[a, b, c], last, weights),
        (&[a, b, c], None) => take_each::<W, 3, false>(own, &[a, b, c], last, a.1),
        (&[ref others @ .., only], Some(weights)) => {
            others.iter().for_each(|&other| take_each::<W, 1, false>(own, &[other], last, other.1));
            take_each::<W, 1, true>(own, &[only], last, weights);
        }
        (_, None) => {
            pairs.iter().for_each(|&pair| take_each::<W, 1, false>(own, &[pair], last, pair.1))
        }
    }
}

/// The inner loop. It is a function of its own so that its slices stay in registers.
#[inline(never)]
fn take_each<W: Semiring, const N: usize, const HAS_LOOP: bool>(
    own: &mut [W],
    pairs: &[Pair<'_, W>; N],
    last: &[u32],
    own_loop: &[W],
) {
    // Slices of one known length need no bounds checks in the loop, and one for the code.
    let codes = pairs.iter().fold(own_loop.len(), |least, pair| least.min(pair.1.len()));
    let (end, own_loop, mut pairs) = (last.len(), &own_loop[..codes], *pairs);
    let own = &mut own[..=end];
    for (_, weights, onward) in &mut pairs {
        (*weights, *onward) = (&weights[..codes], &onward[..=end]);
    }
    let mut rest = pairs
        .iter()
        .fold(own[end], |sum, &(weight, _, onward)| sum.add_product(weight, onward[end]));
    own[end] = rest;
    for at in (0..end).rev() {
        let (code, mut sum) = (last[at] as usize, own[at]);
        for (weight, weights, onward) in pairs {
            sum = sum.add_product(weight, onward[at]).add_product(weights[code], onward[at + 1]);
        }
        rest = if HAS_LOOP { sum.add_product(own_loop[code], rest) } else { sum };
        own[at] = rest;
    }
}

/// Adds the steps that read only the last string, from its end to its start.
fn follow_within_row<W: Semiring>(row: &mut [W], steps: &[&Step], table: &[W], last: &[u32]) {
    let width = last.len() + 1;
    for (position, &code) in last.iter().enumerate().rev() {
        for step in steps.iter().filter(|step| position + step.length() < width) {
            let rest = row[step.target * width + position + step.length()];
            let own = &mut row[step.source * width + position];
            *own = own.add_product(table[step.first + code as usize], rest);
        }
    }
}
