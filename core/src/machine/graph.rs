//! A machine as a bare directed graph, for petgraph's walkers.
//!
//! Only the walkers with an explicit stack are used, so a long machine overflows nothing.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use petgraph::visit::{DfsPostOrder, GraphBase, IntoNeighbors, VisitMap, Visitable};

use crate::StateId;

/// States and the targets of their arcs, laid out as in a machine.
#[derive(Clone, Debug)]
pub struct Graph<'a> {
    offsets: Cow<'a, [u32]>,
    targets: Cow<'a, [StateId]>,
}

impl<'a> Graph<'a> {
    /// The graph whose state `q` has the arcs from `offsets[q]` to `offsets[q + 1]`.
    pub fn borrowed(offsets: &'a [u32], targets: &'a [StateId]) -> Self {
        Self { offsets: offsets.into(), targets: targets.into() }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// All states, in order.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.state_count() as u32).map(StateId::new)
    }

    /// The positions of a state's arcs.
    #[inline]
    pub fn arc_range(&self, state: StateId) -> Range<usize> {
        self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize
    }

    /// Begins to fetch where a state's arcs lie.
    #[inline(always)]
    pub fn prefetch(&self, state: StateId) {
        super::prefetch(&self.offsets, state.index());
    }

    /// The targets of a state's arcs.
    #[inline]
    pub fn successors(&self, state: StateId) -> &[StateId] {
        &self.targets[self.arc_range(state)]
    }

    /// The graph with every arc turned round. `moved` hears each arc's old and new position.
    fn reversed_with(&self, mut moved: impl FnMut(usize, usize)) -> Graph<'static> {
        let mut offsets = vec![0u32; self.offsets.len() + 1];
        for target in self.targets.iter() {
            offsets[target.index() + 2] += 1;
        }
        for state in 2..offsets.len() {
            offsets[state] += offsets[state - 1];
        }
        let mut sources = vec![StateId::new(0); self.targets.len()];
        for state in self.states() {
            for arc in self.arc_range(state) {
                let next = &mut offsets[self.targets[arc].index() + 1];
                sources[*next as usize] = state;
                moved(arc, *next as usize);
                *next += 1;
            }
        }
        offsets.pop();
        Graph { offsets: offsets.into(), targets: sources.into() }
    }

    /// The graph with every arc turned round.
    pub fn reversed(&self) -> Graph<'static> {
        self.reversed_with(|_, _| {})
    }

    /// The arcs that lead to each state.
    pub fn incoming(&self) -> Incoming {
        let mut arcs = vec![0; self.targets.len()];
        Incoming { reversed: self.reversed_with(|old, new| arcs[new] = old as u32), arcs }
    }

    /// Marks the states that a path from one of `starts` reaches.
    ///
    /// It sweeps the states in order, which reads memory in order, and searches only behind the sweep.
    pub fn reachable(&self, starts: impl IntoIterator<Item = StateId>) -> Vec<bool> {
        let mut marks = Marks(vec![false; self.state_count()]);
        starts.into_iter().for_each(|start| _ = marks.visit(start));
        let mut behind = Vec::new();
        for swept in self.states() {
            let mut next = marks.is_visited(&swept).then_some(swept);
            while let Some(state) = next {
                let targets = self.successors(state).iter();
                behind.extend(targets.filter(|&&target| marks.visit(target) && target < swept));
                next = behind.pop();
            }
        }
        marks.0
    }

    fn flood(
        &self,
        start: StateId,
        marks: &mut Marks,
        pending: &mut Vec<StateId>,
        mut found: impl FnMut(StateId),
    ) {
        pending.extend(marks.visit(start).then_some(start));
        while let Some(state) = pending.pop() {
            found(state);
            pending.extend(self.successors(state).iter().filter(|&&target| marks.visit(target)));
        }
    }

    /// The states in an order in which every arc between two components leads forward.
    fn reverse_postorder(&self) -> Vec<StateId> {
        let mut order = Vec::with_capacity(self.state_count());
        let mut walk = DfsPostOrder::empty(self);
        for root in self.states() {
            if !walk.discovered.is_visited(&root) {
                walk.move_to(root);
                order.extend(std::iter::from_fn(|| walk.next(self)));
            }
        }
        order.reverse();
        order
    }

    /// Whether every arc leads forward, or to a state without arcs. Machines are mostly built in order,
    /// but for a last state that is made early.
    pub(crate) fn is_in_order(&self) -> bool {
        let leads_forward =
            |state, target: StateId| target > state || self.arc_range(target).is_empty();
        self.states().all(|state| self.successors(state).iter().all(|&it| leads_forward(state, it)))
    }

    /// Whether no path returns to a state that it has left.
    pub fn is_acyclic(&self) -> bool {
        self.is_in_order() || self.topological_order().is_some()
    }

    /// The states in an order in which every arc leads forward, unless there is a cycle.
    pub fn topological_order(&self) -> Option<Vec<StateId>> {
        let is_last = |&state: &StateId| self.arc_range(state).is_empty();
        if self.is_in_order() {
            let mut order = Vec::with_capacity(self.state_count());
            order.extend(self.states().filter(|state| !is_last(state)));
            order.extend(self.states().filter(is_last));
            return Some(order);
        } else if self.runs_into_cycle() {
            return None;
        }
        let order = self.reverse_postorder();
        let mut passed = Marks(vec![false; self.state_count()]);
        let leads_forward = |&state: &StateId| {
            passed.visit(state);
            !self.successors(state).iter().any(|target| passed.is_visited(target))
        };
        order.iter().all(leads_forward).then_some(order)
    }

    /// Whether one walk from the first state comes back to itself, as it soon does in most machines with cycles.
    fn runs_into_cycle(&self) -> bool {
        let goes_on = |state: &StateId| !self.arc_range(*state).is_empty();
        let next = |state: &StateId| self.successors(*state).iter().copied().find(goes_on);
        let mut marks = self.visit_map();
        std::iter::successors(self.states().find(goes_on), next).any(|state| !marks.visit(state))
    }

    /// The strongly connected components, by Kosaraju's two passes.
    pub fn components(&self) -> Components {
        let reversed = self.reversed();
        let mut found = Components {
            members: Vec::new(),
            offsets: vec![0],
            of_state: vec![(0, 0); self.state_count()],
        };
        let (mut marks, mut pending) = (self.visit_map(), Vec::new());
        for root in self.reverse_postorder() {
            if !marks.is_visited(&root) {
                let component = found.offsets.len() as u32 - 1;
                reversed.flood(root, &mut marks, &mut pending, |state| {
                    found.of_state[state.index()] =
                        (component, found.members.len() as u32 - found.offsets[component as usize]);
                    found.members.push(state);
                });
                found.offsets.push(found.members.len() as u32);
            }
        }
        found
    }

    /// The arcs of a shortest path from a state to a goal.
    pub fn shortest_path(
        &self,
        from: StateId,
        is_goal: &dyn Fn(StateId) -> bool,
    ) -> Option<Vec<usize>> {
        let mut came_by: Vec<Option<(StateId, u32)>> = vec![None; self.state_count()];
        let mut pending = VecDeque::from([from]);
        while let Some(state) = pending.pop_front() {
            if is_goal(state) {
                let steps = std::iter::successors(came_by[state.index()], |&(source, _)| {
                    came_by[source.index()]
                });
                let mut path: Vec<usize> = steps.map(|(_, arc)| arc as usize).collect();
                path.reverse();
                return Some(path);
            }
            for arc in self.arc_range(state) {
                let target = self.targets[arc];
                if target != from && came_by[target.index()].is_none() {
                    came_by[target.index()] = Some((state, arc as u32));
                    pending.push_back(target);
                }
            }
        }
        None
    }

    /// The arcs of a cycle through a `wanted` arc, if there is one.
    pub fn cycle_through(&self, wanted: &dyn Fn(usize) -> bool) -> Option<Vec<usize>> {
        let components = self.components();
        let mut arcs =
            self.states().flat_map(|state| self.arc_range(state).map(move |arc| (state, arc)));
        let (state, arc) = arcs.find(|&(state, arc)| {
            components.of(state) == components.of(self.targets[arc]) && wanted(arc)
        })?;
        let way_back = self.shortest_path(self.targets[arc], &|other| other == state)?;
        Some(std::iter::once(arc).chain(way_back).collect())
    }
}

/// The arcs that lead to each state.
#[derive(Clone, Debug)]
pub struct Incoming {
    reversed: Graph<'static>,
    arcs: Vec<u32>,
}

impl Incoming {
    /// The source and the position of each arc that leads to a state.
    #[inline]
    pub fn of(&self, state: StateId) -> impl Iterator<Item = (StateId, usize)> {
        let arcs = self.arcs[self.reversed.arc_range(state)].iter().map(|&arc| arc as usize);
        self.reversed.successors(state).iter().copied().zip(arcs)
    }
}

/// Strongly connected components, numbered so that no arc leads to an earlier one.
#[derive(Clone, Debug)]
pub struct Components {
    members: Vec<StateId>,
    offsets: Vec<u32>,
    /// Each state's component, and its place among the members.
    of_state: Vec<(u32, u32)>,
}

impl Components {
    /// The states of each component, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[StateId]> + ExactSizeIterator {
        self.offsets.windows(2).map(|ends| &self.members[ends[0] as usize..ends[1] as usize])
    }

    /// The number of a state's component.
    #[inline]
    pub fn of(&self, state: StateId) -> usize {
        self.of_state[state.index()].0 as usize
    }

    /// The states of one component.
    #[inline]
    pub fn members(&self, component: usize) -> &[StateId] {
        &self.members[self.offsets[component] as usize..self.offsets[component + 1] as usize]
    }

    /// Where a state stands among the members of its component.
    #[inline]
    pub fn place(&self, state: StateId) -> usize {
        self.of_state[state.index()].1 as usize
    }
}

/// The states that a walk has visited.
#[derive(Default)]
pub struct Marks(Vec<bool>);

impl VisitMap<StateId> for Marks {
    #[inline]
    fn visit(&mut self, state: StateId) -> bool {
        !std::mem::replace(&mut self.0[state.index()], true)
    }

    #[inline]
    fn is_visited(&self, state: &StateId) -> bool {
        self.0[state.index()]
    }

    fn unvisit(&mut self, state: StateId) -> bool {
        std::mem::take(&mut self.0[state.index()])
    }
}

impl GraphBase for Graph<'_> {
    type NodeId = StateId;
    type EdgeId = usize;
}

impl Visitable for Graph<'_> {
    type Map = Marks;

    fn visit_map(&self) -> Marks {
        Marks(vec![false; self.state_count()])
    }

    fn reset_map(&self, marks: &mut Marks) {
        *marks = self.visit_map();
    }
}

impl<'g> IntoNeighbors for &'g Graph<'_> {
    type Neighbors = std::iter::Copied<std::slice::Iter<'g, StateId>>;

    fn neighbors(self, state: StateId) -> Self::Neighbors {
        self.successors(state).iter().copied()
    }
}
