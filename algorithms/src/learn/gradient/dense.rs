//! The forward–backward pass over a matrix and a graph that is the same at every frame. It holds a cost for each frame
//! and node, and no edge of their product.
//!
//! The way back hands each node's posterior on to the edges that enter it, in proportion to what they brought.

use wmta_core::internal::{Budget, Graph, report_steps};
use wmta_core::{Error, Result, StateId};

use super::moves::{END, Moves, START};
use super::{Place, Sums};
use crate::learn::posteriors::check_precision;

/// A path that costs this much more than another adds nothing to it in an `f64`.
const NEGLIGIBLE_COST: f64 = 40.0;
/// A posterior below this is not handed on.
const NEGLIGIBLE_COUNT: f64 = 1e-20;

/// An edge that enters a node.
#[derive(Clone, Copy)]
struct Entry {
    cost: f64,
    /// Its source among the nodes of two frames, of which the earlier comes first.
    source: u32,
    /// One that reads no frame has the column after the last, which costs nothing.
    column: u32,
    edge: u32,
}

/// Gives the total cost; or `None`, with nothing counted, if the graph has a cycle that reads no frame or an unknown symbol,
/// or the limits do not allow the sweep.
pub(super) fn sweep(
    moves: &Moves,
    (operand, columns): (usize, usize),
    sums: Sums<'_>,
    count: &mut dyn FnMut(Place, f64),
) -> Result<Option<f64>> {
    let (matrix, nodes) = (sums.costs[operand], moves.nodes);
    let frames = matrix.len() / columns;
    let fits = nodes
        .checked_mul(frames + 2)
        .is_some_and(|cells| cells <= Budget::new(sums.limits, 8, 0).states);
    let is_plain = fits && moves.tapes == 0 && !moves.edges.iter().any(|edge| edge.has_unknown);
    let Some(order) = is_plain.then(|| silent_order(moves)).flatten() else { return Ok(None) };
    let mut entering = vec![Vec::new(); nodes];
    for (edge, number) in moves.edges.iter().zip(0..) {
        let source = edge.source + if edge.column.is_some() { 0 } else { nodes as u32 };
        let column = edge.column.unwrap_or(columns as u32);
        entering[edge.target as usize].push(Entry {
            cost: edge.cost,
            source,
            column,
            edge: number,
        });
    }
    let mut row = vec![0.0; columns + 1];
    let load = |row: &mut [f64], step: usize| match step.checked_sub(1) {
        Some(frame) => row[..columns].copy_from_slice(&matrix[frame * columns..][..columns]),
        None => row.fill(0.0),
    };
    let brought = |entry: &Entry, window: &[f64], row: &[f64]| {
        window[entry.source as usize] + entry.cost + row[entry.column as usize]
    };

    // The costs before the first step are those of a frame that no path has reached.
    let (mut costs, mut each) = (vec![f64::INFINITY; nodes * (frames + 2)], Vec::new());
    costs[nodes + START as usize] = 0.0;
    for step in 0..=frames {
        let window = &mut costs[step * nodes..][..2 * nodes];
        load(&mut row, step);
        for node in order.iter().map(|node| node.index()).filter(|&node| node != START as usize) {
            each.clear();
            each.extend(entering[node].iter().map(|entry| brought(entry, window, &row)));
            window[nodes + node] = sum(&each, sums.by_best_path);
        }
        report_steps(moves.edges.len())?;
    }
    let total = costs[(frames + 1) * nodes + END as usize];
    if total == f64::INFINITY {
        return Ok(Some(total));
    } else if !total.is_finite() {
        return Err(Error::Overflow { semiring: "log" });
    } else if !sums.by_best_path {
        check_precision(total)?;
    }

    let (mut posteriors, mut of_edges) = (vec![0.0; 2 * nodes], vec![0.0; moves.edges.len()]);
    let mut of_columns = vec![0.0; columns + 1];
    posteriors[nodes + END as usize] = 1.0;
    for step in (0..=frames).rev() {
        let window = &costs[step * nodes..][..2 * nodes];
        load(&mut row, step);
        for node in order.iter().rev().map(|node| node.index()) {
            let (posterior, own) = (posteriors[nodes + node], window[nodes + node]);
            for entry in entering[node].iter().take_while(|_| posterior > NEGLIGIBLE_COUNT) {
                let detour = brought(entry, window, &row) - own;
                if sums.by_best_path && detour > 0.0 || detour > 2.0 * NEGLIGIBLE_COST {
                    continue;
                }
                let share = posterior * (-detour).exp();
                posteriors[entry.source as usize] += share;
                of_edges[entry.edge as usize] += share;
                of_columns[entry.column as usize] += share;
                if sums.by_best_path {
                    break;
                }
            }
        }
        for (column, own) in of_columns[..columns].iter_mut().enumerate().filter(|it| *it.1 > 0.0) {
            count([operand as u32, ((step - 1) * columns + column) as u32], std::mem::take(own));
        }
        posteriors.copy_within(..nodes, nodes);
        posteriors[..nodes].fill(0.0);
        report_steps(moves.edges.len())?;
    }
    for (edge, own) in of_edges.into_iter().enumerate() {
        moves.places(edge).iter().for_each(|&place| count(place, own));
    }
    Ok(Some(total))
}

#[inline]
fn sum(costs: &[f64], by_best_path: bool) -> f64 {
    let least =
        costs.iter().fold(f64::INFINITY, |least, &cost| if cost < least { cost } else { least });
    if by_best_path || !least.is_finite() {
        return least;
    }
    let share = |&cost: &f64| match cost - least {
        0.0 => 1.0,
        detour if detour < NEGLIGIBLE_COST => (-detour).exp(),
        _ => 0.0,
    };
    match costs.iter().map(share).sum::<f64>() {
        1.0 => least,
        all => least - all.ln(),
    }
}

/// The nodes in an order in which no edge leads back without reading a frame.
fn silent_order(moves: &Moves) -> Option<Vec<StateId>> {
    let (mut offsets, mut targets) = (vec![0; moves.nodes + 1], Vec::new());
    for edge in moves.edges.iter().filter(|edge| edge.column.is_none()) {
        offsets[edge.source as usize + 1] += 1;
        targets.push(StateId::new(edge.target));
    }
    (1..offsets.len()).for_each(|at| offsets[at] += offsets[at - 1]);
    Graph::borrowed(&offsets, &targets).topological_order()
}
