//! The edges between the tokens of all frames, and those of them that lie on a path near the best.

const NONE: u32 = u32::MAX;
/// Costs that are summed in another order may differ by this share.
const ROUNDING: f64 = 1e-12;

/// Its ends are tokens of their frames, and once a frame has ended, *nodes*.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub source: u32,
    pub target: u32,
    pub step: u32,
}

#[derive(Default)]
pub(super) struct Record {
    /// The cost of the best path to each node.
    costs: Vec<f64>,
    edges: Vec<Edge>,
    /// For each frame, where its silent edges begin and end. Before them lie those that read the frame before.
    frames: Vec<[usize; 2]>,
    /// Where those of the present frame begin.
    first_silent: usize,
    numbers: Vec<u32>,
    /// The node of each token before the first frame.
    starts: Vec<u32>,
}

/// Its nodes are numbered without gaps, and its edges come in the order of their sources.
pub(super) struct Lattice {
    pub starts: Vec<(u32, f64)>,
    pub edges: Vec<(Edge, f64)>,
    /// The final cost of each node.
    pub ends: Vec<f64>,
}

impl Record {
    pub fn size(&self) -> [usize; 2] {
        [self.costs.len(), self.edges.len()]
    }

    #[inline]
    pub fn add(&mut self, edge: Edge) {
        self.edges.push(edge);
    }

    pub fn end_reading(&mut self) {
        self.first_silent = self.edges.len();
    }

    /// Keeps the tokens that are `active` or have a silent edge, and gives the former their nodes.
    pub fn end_frame<'a>(
        &mut self,
        costs: impl ExactSizeIterator<Item = f64>,
        active: impl Iterator<Item = &'a mut u32>,
    ) {
        let active = Vec::from_iter(active);
        self.numbers.splice(.., std::iter::repeat_n(NONE, costs.len()));
        let sources = self.edges[self.first_silent..].iter().map(|edge| edge.source);
        active
            .iter()
            .map(|token| **token)
            .chain(sources)
            .for_each(|token| self.numbers[token as usize] = 0);
        self.number(costs);
        active.into_iter().for_each(|token| *token = self.numbers[*token as usize]);
    }

    pub fn end_last_frame(&mut self, costs: impl ExactSizeIterator<Item = f64>) {
        self.numbers.splice(.., std::iter::repeat_n(0, costs.len()));
        self.number(costs);
    }

    fn number(&mut self, costs: impl Iterator<Item = f64>) {
        for (number, cost) in self.numbers.iter_mut().zip(costs).filter(|it| *it.0 != NONE) {
            *number = self.costs.len() as u32;
            self.costs.push(cost);
        }
        let first = self.frames.last().map_or(0, |frame| frame[1]);
        let mut frame = [first; 2];
        for at in first..self.edges.len() {
            let (Edge { source, target, step }, is_silent) =
                (self.edges[at], at >= self.first_silent);
            let (source, target) = (
                if is_silent { self.numbers[source as usize] } else { source },
                self.numbers[target as usize],
            );
            if target != NONE {
                self.edges[frame[1]] = Edge { source, target, step };
                frame = [frame[0] + usize::from(!is_silent), frame[1] + 1];
            }
        }
        self.edges.truncate(frame[1]);
        if self.frames.is_empty() {
            self.starts = self.numbers.clone();
        }
        self.frames.push(frame);
    }

    /// The edges of the paths that cost at most `width` more than the best. `ends` has the final costs of the last nodes,
    /// and `cost` gives that of an edge that reads a frame or none.
    pub fn within(
        self,
        width: f64,
        starts: &[(u32, f64)],
        ends: &[f64],
        cost: &dyn Fn(&Edge, Option<usize>) -> f64,
    ) -> Lattice {
        let mut finals = vec![f64::INFINITY; self.costs.len() - ends.len()];
        finals.extend(ends);
        let best = self
            .costs
            .iter()
            .zip(&finals)
            .map(|(before, end)| before + end)
            .fold(f64::INFINITY, f64::min);
        let most = (best + width + ROUNDING * (best.abs() + width + 1.0)).min(f64::MAX);
        let (mut onward, mut kept) = (finals.clone(), Vec::new());
        let relax = |onward: &mut [f64], edge: &Edge, cost: f64| {
            let (rest, own) =
                (cost + onward[edge.target as usize], &mut onward[edge.source as usize]);
            rest < std::mem::replace(own, own.min(rest))
        };
        for (frame, &[first_silent, end]) in self.frames.iter().enumerate().rev() {
            let (earlier, silent) = (frame.checked_sub(1), &self.edges[first_silent..end]);
            // No cycle gains, but rounding may, so the passes are bounded.
            for _ in 0..silent.len() {
                if !silent
                    .iter()
                    .rev()
                    .fold(false, |gains, edge| relax(&mut onward, edge, cost(edge, None)) | gains)
                {
                    break;
                }
            }
            let reading =
                self.edges[earlier.map_or(0, |it| self.frames[it][1])..first_silent].iter();
            for (edge, frame) in
                silent.iter().map(|edge| (edge, None)).chain(reading.map(|edge| (edge, earlier)))
            {
                if onward[edge.target as usize] < f64::INFINITY {
                    let cost = cost(edge, frame);
                    relax(&mut onward, edge, cost);
                    let through =
                        self.costs[edge.source as usize] + cost + onward[edge.target as usize];
                    kept.extend((through <= most).then_some((*edge, cost)));
                }
            }
        }

        let mut numbers = vec![NONE; finals.len()];
        kept.iter()
            .flat_map(|(edge, _)| [edge.source, edge.target])
            .for_each(|node| numbers[node as usize] = 0);
        let mut ends = Vec::new();
        for ((number, before), &end) in numbers.iter_mut().zip(&self.costs).zip(&finals) {
            if *number != NONE || before + end <= most {
                *number = ends.len() as u32;
                ends.push(if before + end <= most { end } else { f64::INFINITY });
            }
        }
        for (edge, _) in &mut kept {
            (edge.source, edge.target) =
                (numbers[edge.source as usize], numbers[edge.target as usize]);
        }
        kept.sort_unstable_by_key(|(edge, _)| (edge.source, edge.step));
        let start =
            |(&node, &(_, cost)): (&u32, &(u32, f64))| Some((*numbers.get(node as usize)?, cost));
        let starts =
            self.starts.iter().zip(starts).filter_map(start).filter(|start| start.0 != NONE);
        Lattice { starts: starts.collect(), edges: kept, ends }
    }
}
