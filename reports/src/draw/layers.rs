//! Placing boxes in columns so that linked ones lie near each other, after Sugiyama.

/// Something that takes room in a column. Its anchor is where links meet it.
#[derive(Clone, Debug, Default)]
pub(super) struct Item {
    pub column: usize,
    pub width: f64,
    pub above: f64,
    pub below: f64,
    pub neighbours: Vec<usize>,
    pub x: f64,
    pub y: f64,
}

const COLUMN_GAP: f64 = 28.0;
const ROW_GAP: f64 = 12.0;
const SWEEPS: usize = 12;

/// For each node, a rank such that links lead to greater ranks, but for some that close cycles.
pub(super) fn ranks(nodes: usize, links: &[(usize, usize)]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); nodes];
    links.iter().for_each(|&(from, to)| successors[from].push(to));

    // In reverse postorder, just the links that close cycles lead backwards.
    let (mut order, mut is_seen) = (Vec::new(), vec![false; nodes]);
    for root in 0..nodes {
        let mut path = Vec::from_iter(
            (!std::mem::replace(&mut is_seen[root], true)).then(|| (root, successors[root].iter())),
        );
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut is_seen[next], true)) {
                Some(&next) => path.push((next, successors[next].iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    let (mut ranks, mut is_ranked) = (vec![0; nodes], vec![false; nodes]);
    for &node in order.iter().rev() {
        is_ranked[node] = true;
        for &next in successors[node].iter().filter(|&&next| !is_ranked[next]) {
            ranks[next] = ranks[next].max(ranks[node] + 1);
        }
    }
    ranks
}

/// Gives each item its `x` and `y`, and returns the width of each column.
pub(super) fn place(items: &mut [Item]) -> Vec<f64> {
    let mut columns = vec![Vec::new(); items.iter().map(|item| item.column + 1).max().unwrap_or(0)];
    items.iter().enumerate().for_each(|(number, item)| columns[item.column].push(number));
    let widths: Vec<f64> = columns
        .iter()
        .map(|column| column.iter().map(|&item| items[item].width).fold(0.0, f64::max))
        .collect();
    let mut left = 0.0;
    for (column, width) in columns.iter().zip(&widths) {
        column.iter().for_each(|&item| items[item].x = left + width / 2.0);
        left += width + COLUMN_GAP;
    }
    // Back and forth by the column just placed, which untangles links; at last by both sides.
    for sweep in 0..SWEEPS + 4 {
        for step in 0..columns.len() {
            let at = if sweep % 2 == 0 { step } else { columns.len() - 1 - step };
            settle(&mut columns[at], items, |other| {
                sweep >= SWEEPS || (other < at) == (sweep % 2 == 0)
            });
        }
    }
    widths
}

/// Orders a column by where each item's neighbours are, and puts each as near there as fits.
fn settle(column: &mut [usize], items: &mut [Item], heeds: impl Fn(usize) -> bool) {
    let wish = |item: &Item| {
        let heights: Vec<f64> = item
            .neighbours
            .iter()
            .map(|&other| &items[other])
            .filter(|other| heeds(other.column))
            .map(|other| other.y)
            .collect();
        if heights.is_empty() { item.y } else { heights.iter().sum::<f64>() / heights.len() as f64 }
    };
    let mut wishes: Vec<(f64, usize)> =
        column.iter().map(|&item| (wish(&items[item]), item)).collect();
    wishes.sort_by(|a, b| a.0.total_cmp(&b.0));

    // Items that would overlap form a stack, which lies at the mean of their wishes.
    let (mut offsets, mut end) = (Vec::new(), 0.0);
    let mut stacks: Vec<(f64, usize)> = Vec::new();
    for &(wish, item) in &wishes {
        let offset = end + items[item].above;
        end = offset + items[item].below + ROW_GAP;
        offsets.push(offset);
        let mut stack = (wish - offset, 1);
        while let Some(before) =
            stacks.pop_if(|before| before.0 / before.1 as f64 > stack.0 / stack.1 as f64)
        {
            stack = (before.0 + stack.0, before.1 + stack.1);
        }
        stacks.push(stack);
    }
    let shifts =
        stacks.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    for (((place, (_, item)), offset), shift) in
        column.iter_mut().zip(wishes).zip(offsets).zip(shifts)
    {
        (*place, items[item].y) = (item, offset + shift);
    }
}

/// Puts each item of a route level with the one before, where there is room for that.
pub(super) fn straighten(route: &[usize], items: &mut [Item]) {
    for pair in route.windows(2) {
        let (y, moved) = (items[pair[0]].y, &items[pair[1]]);
        let (top, bottom) = (y.min(moved.y) - ROW_GAP, y.max(moved.y) + ROW_GAP);
        let is_in_the_way = |other: &Item| {
            other.column == moved.column
                && other.y + other.below > top + 0.5
                && other.y - other.above < bottom - 0.5
        };
        if items.iter().filter(|other| is_in_the_way(other)).count() == 1 {
            items[pair[1]].y = y;
        }
    }
}
