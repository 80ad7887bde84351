//! The edit distance of two strings, by the join's sweep.
//!
//! The sweep reads a machine as a table of weights. The costs fill that directly, so no edit
//! transducer is built, and a transposition is one step that reads two symbols of each string.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wmta_core::internal::{Budget, check_weight};
use wmta_core::semiring::{One, Tropical, Zero};
use wmta_core::{Label, Limits, Result, Wmta};

use super::{Costs, Edit};
use crate::operators::sweep::grid::{Grid, Keep, PerString, Program, Read, Step, sweep};
use crate::support::strings::only_string;

/// In a string of up to this many symbols, each position has a code of its own. That spares hashing.
const SHORT: usize = 64;

type Symbols = SmallVec<[Label; SHORT]>;

/// The codes of a short string.
const POSITIONS: [u32; SHORT] = {
    let (mut positions, mut at) = ([0; SHORT], 0);
    while at < SHORT {
        positions[at] = at as u32;
        at += 1;
    }
    positions
};

/// A string as the sweep reads it. Positions with one code have the same symbol, and the same next
/// one if that matters.
struct Coded<'a> {
    codes: Cow<'a, [u32]>,
    /// For each code, its symbol, and the next one unless the string ends there or that is of no use.
    symbols: Cow<'a, [Label]>,
    next: Cow<'a, [Label]>,
}

impl<'a> Coded<'a> {
    fn new(string: &'a [Label], looks_ahead: bool) -> Self {
        if let Some(codes) = POSITIONS.get(..string.len()) {
            return Self {
                codes: codes.into(),
                symbols: string.into(),
                next: string.get(1..).unwrap_or_default().into(),
            };
        }
        let (mut known, mut symbols, mut next) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut code = |at: usize| {
            let after = string.get(at + 1).copied().filter(|_| looks_ahead);
            *known.entry((string[at], after)).or_insert_with(|| {
                symbols.push(string[at]);
                next.push(after.unwrap_or_default());
                symbols.len() as u32 - 1
            })
        };
        Self {
            codes: (0..string.len()).map(&mut code).collect(),
            symbols: symbols.into(),
            next: next.into(),
        }
    }
}

/// The grid of two strings, with what it was swept by.
struct Swept<'a> {
    grid: Grid<Tropical>,
    program: Program<'a, Tropical>,
    codes: [&'a [u32]; 2],
    strings: [&'a [Label]; 2],
    /// The two strings' own weights.
    weight: Tropical,
}

/// The distance, if both are strings and the limits allow a sweep.
pub(super) fn distance(
    pair: [&Wmta<Tropical>; 2],
    costs: &Costs,
    limits: Limits,
) -> Result<Option<f64>> {
    let weight = with_grid(pair, costs, limits, Keep::FirstPlane, |it| {
        it.weight * it.grid.value(0, [0, 0])
    })?;
    weight.map(|weight| Ok(check_weight(weight)?.value())).transpose()
}

/// The same for the edits of a cheapest way, if there is any.
pub(super) fn alignment(
    pair: [&Wmta<Tropical>; 2],
    costs: &Costs,
    limits: Limits,
) -> Result<Option<Option<Vec<Edit>>>> {
    with_grid(pair, costs, limits, Keep::All, |Swept { grid, program, codes, strings, .. }| {
        let (mut positions, mut edits) = ([0, 0], Vec::new());
        while positions != strings.map(<[Label]>::len) {
            let way = |step: &Step| {
                let (cost, next) = (
                    program.table[step.entry(&codes, &positions)?],
                    [0, 1].map(|at| positions[at] + step.reads[at].length),
                );
                Some(((cost * grid.value(0, next)).value(), cost.value(), next))
                    .filter(|way| way.0.is_finite())
            };
            // Of equal ways, a match or a substitution goes first.
            let ways = program.steps[1..].iter().chain(&program.steps[..1]).filter_map(way);
            let (_, cost, next) = ways.min_by(|a, b| a.0.total_cmp(&b.0))?;
            let [from, to] = [0, 1].map(|at| {
                pair[at].alphabets()[0].spell(strings[at][positions[at]..next[at]].iter().copied())
            });
            edits.push(Edit { from, to, cost });
            positions = next;
        }
        Some(edits)
    })
}

#[inline]
fn with_grid<T>(
    [x, y]: [&Wmta<Tropical>; 2],
    costs: &Costs,
    limits: Limits,
    keep: Keep,
    read_off: impl FnOnce(Swept<'_>) -> T,
) -> Result<Option<T>> {
    let swaps = costs.allows_transpositions();
    let (mut read, mut written) = (Symbols::new(), Symbols::new());
    let (Some(before), Some(after)) = (only_string(x, &mut read), only_string(y, &mut written))
    else {
        return Ok(None);
    };
    let (first, second) = (Coded::new(&read, swaps), Coded::new(&written, swaps));
    let (from, to) = (&x.alphabets()[0], &y.alphabets()[0]);
    let (inputs, outputs) = (&*first.symbols, &*second.symbols);
    let (rows, columns) = (inputs.len(), outputs.len());
    let size = rows * columns * (1 + usize::from(swaps)) + rows + columns;
    let cells = (read.len() + 1).saturating_mul(written.len() + 1);
    if size > Budget::new(limits, 0, size_of::<Tropical>()).arcs
        || !limits.allows_states(cells)
        || !limits.allows_arcs(cells.saturating_mul(3))
        || keep == Keep::All && cells > Budget::new(limits, size_of::<Tropical>(), 0).states
        || !costs.cannot_overflow()
    {
        return Ok(None);
    }
    // The second string's symbols as the first one has them, with ε for those that it lacks.
    let has_same_ids = from.shares_ids_with(to)?;
    let as_input = |&symbol: &Label| from.label(&to.name(symbol)).unwrap_or_default();
    let [same, next]: [Cow<'_, [Label]>; 2] = [outputs, &second.next].map(|symbols| {
        if has_same_ids { symbols.into() } else { symbols.iter().map(as_input).collect() }
    });

    let mut table = Vec::with_capacity(size + 1);
    let [substitution, insertion, deletion] = costs.defaults().map(Tropical::new);
    for &input in inputs {
        table.extend(
            same.iter().map(|&output| if input == output { Tropical::one() } else { substitution }),
        );
    }
    table.extend(std::iter::repeat_n(deletion, rows));
    table.extend(std::iter::repeat_n(insertion, columns));
    let (deletions, insertions, transpositions) =
        (rows * columns, rows * columns + rows, table.len());
    if costs.lists_any() {
        let names: Vec<_> = outputs.iter().map(|&label| to.name(label)).collect();
        let mut list = |read: &str, first: usize, names: &mut dyn Iterator<Item = &str>| {
            let Some(listed) = costs.listed_for(read) else { return };
            for (entry, name) in table[first..].iter_mut().zip(names) {
                *entry = listed.get(name).map_or(*entry, |&cost| Tropical::new(cost));
            }
        };
        for (row, name) in inputs.iter().map(|&label| from.name(label)).enumerate() {
            list(&name, row * columns, &mut names.iter().map(|name| &**name));
            list(&name, deletions + row, &mut [""].into_iter());
        }
        list("", insertions, &mut names.iter().map(|name| &**name));
    }
    if swaps {
        table.resize(size, Tropical::zero());
        let rows =
            table[transpositions..].chunks_mut(columns.max(1)).zip(inputs.iter().zip(&*first.next));
        for (row, (a, b)) in rows.filter(|(_, (a, b))| a != b && !b.is_epsilon()) {
            let swapped =
                row.iter_mut().zip(same.iter().zip(&*next)).filter(|&(_, pair)| pair == (b, a));
            swapped.for_each(|(entry, _)| *entry = Tropical::new(costs.transposition));
        }
    }

    let step = |first: usize, [read, written]: [usize; 2], stride: usize| Step {
        source: 0,
        target: 0,
        first,
        reads: PerString::from_slice(&[
            Read { length: read, stride },
            Read { length: written, stride: 1 },
        ]),
    };
    let steps = [
        step(deletions, [1, 0], 1),
        step(0, [1, 1], columns),
        step(insertions, [0, 1], 0),
        step(transpositions, [2, 2], columns),
    ];
    let program = Program {
        finals: &[Tropical::one()],
        steps: &steps[..3 + usize::from(swaps)],
        table: &table,
    };
    let (codes, strings) = ([&*first.codes, &*second.codes], [&read[..], &written]);
    let grid = sweep(program, &codes, keep)?;
    Ok(Some(read_off(Swept { grid, program, codes, strings, weight: before * after })))
}
