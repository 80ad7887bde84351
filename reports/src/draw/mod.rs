//! Drawings of machines, as SVG, DOT and TikZ. A symbol is always drawn as text.

mod dot;
mod layers;
mod part;
mod scene;
mod svg;
mod tikz;

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Display;

use wmta_core::formats::SemiringName;
use wmta_core::internal::{Trace, excerpt, labels_text};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, StateId, Wmta};

use crate::text::plain;
pub(crate) use part::Part;
use scene::Scene;

/// More labels than this on one edge are summed up in a last line.
const MAX_LINES: usize = 6;
/// What stands under a dead state.
const DEAD: &str = "dead";
/// The edges drawn, for each state that may be.
const EDGES_PER_STATE: usize = 3;

/// A machine, or as much of it as can be read, ready to be written in any of three formats.
///
/// Parallel arcs share an edge, with a line for each. A line is the arc's symbols, parted by `:`,
/// and then `/` and its weight unless that is one.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, semiring::Tropical};
/// use wmta_reports::Drawing;
///
/// let machine: Wmta<Tropical> = "# wmta tapes=3\n0 1 a <eps> x 0.5\n1".parse()?;
/// assert!(Drawing::new(&machine, 40).svg().contains("a:ε:x/0.5"));
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Drawing {
    /// In the order that a walk from the initial states meets them.
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    cut: Option<String>,
    /// Lines that say how a join was done.
    plan: Vec<String>,
}

#[derive(Clone, Debug)]
struct Node {
    state: StateId,
    name: String,
    /// Lines about where it came from.
    about: Vec<String>,
    is_dead: bool,
    /// Each with its weight as text, which is empty for one.
    initial: Option<String>,
    last: Option<String>,
    /// Whether some of its arcs are not drawn.
    is_cut: bool,
}

impl Node {
    /// What stands under it.
    fn caption(&self) -> impl Iterator<Item = &String> {
        self.last.iter().filter(|weight| !weight.is_empty()).chain(&self.about)
    }
}

#[derive(Clone, Debug)]
struct Edge {
    from: usize,
    to: usize,
    lines: Vec<String>,
}

impl Drawing {
    /// Takes the `max_states` states that are nearest to the start.
    pub fn new<W: Semiring + Display>(machine: &Wmta<W>, max_states: usize) -> Self {
        Self::within(machine, max_states, max_states.saturating_mul(EDGES_PER_STATE), MAX_LINES)
    }

    /// The same for a `Wmta` in this semiring. It is not generic, so that drawing is compiled here.
    #[doc(hidden)]
    pub fn of_any(semiring: SemiringName, machine: &dyn std::any::Any, max_states: usize) -> Self {
        let drawn = wmta_core::for_semiring!(semiring, W => machine.downcast_ref::<Wmta<W>>().map(|machine| Self::new(machine, max_states)));
        drawn.unwrap_or(Self { nodes: Vec::new(), edges: Vec::new(), cut: None, plan: Vec::new() })
    }

    /// The same for a small and dense machine, such as a filter, whose arcs all matter.
    #[doc(hidden)]
    pub fn with_every_label<W: Semiring + Display>(machine: &Wmta<W>, max_states: usize) -> Self {
        const LINES: usize = 40;
        Self::within(machine, max_states, max_states.saturating_mul(2 * EDGES_PER_STATE), LINES)
    }

    /// A stage of a construction, with each state's origin under it. Dead states are grey, and cut
    /// ones dashed.
    #[doc(hidden)]
    pub fn of_trace<W: Semiring + Display>(trace: &Trace<W>, max_states: usize) -> Self {
        let mut drawing = Self::with_every_label(&trace.machine, max_states);
        let (numbers, is_dead) = (trace.numbers(), trace.dead_states());
        for node in &mut drawing.nodes {
            let (state, traced) = (node.state.index(), &trace.states[node.state.index()]);
            let fate =
                [(is_dead[state], DEAD), (traced.is_cut, "cut")].into_iter().filter(|&(is, _)| is);
            node.about = [plain(&traced.origin)]
                .into_iter()
                .chain(fate.map(|(_, word)| word.into()))
                .collect();
            (node.name, node.is_dead) = (numbers[state].to_string(), is_dead[state]);
            node.is_cut |= traced.is_cut;
        }
        let clauses = trace.plan.iter().flat_map(|line| line.split_inclusive("; "));
        drawing.plan = clauses.map(|clause| plain(clause.trim_end())).collect();
        drawing
    }

    fn within<W: Semiring + Display>(
        machine: &Wmta<W>,
        max_states: usize,
        max_edges: usize,
        max_lines: usize,
    ) -> Self {
        let states = nearest_states(machine, max_states);
        let places: BTreeMap<StateId, usize> = states.iter().copied().zip(0..).collect();
        let (mut nodes, mut edges, mut arcs_drawn) = (Vec::new(), Vec::new(), 0);
        for (from, &state) in states.iter().enumerate() {
            let mut parallel: BTreeMap<usize, Vec<ArcRef<'_, W>>> = BTreeMap::new();
            machine
                .arcs(state)
                .filter_map(|arc| Some((*places.get(&arc.target())?, arc)))
                .for_each(|(to, arc)| parallel.entry(to).or_default().push(arc));
            let room = max_edges.saturating_sub(edges.len());
            let before = arcs_drawn;
            for (to, arcs) in parallel.into_iter().take(room) {
                arcs_drawn += arcs.len();
                edges.push(Edge { from, to, lines: lines(machine, &arcs, max_lines) });
            }
            let initial =
                machine.initial_states().binary_search_by_key(&state, |&(start, _)| start).ok();
            nodes.push(Node {
                state,
                name: state.to_string(),
                about: Vec::new(),
                is_dead: false,
                initial: initial.map(|at| weight_text(machine.initial_states()[at].1)),
                last: Some(machine.final_weight(state))
                    .filter(|weight| !weight.is_zero())
                    .map(weight_text),
                is_cut: arcs_drawn - before < machine.arcs(state).len(),
            });
        }
        let cut = (nodes.len() < machine.state_count() || arcs_drawn < machine.arc_count()).then(|| {
            let (states, arcs) = (machine.state_count(), machine.arc_count());
            format!("{} of {states} states and {arcs_drawn} of {arcs} arcs are drawn; a dashed state has more arcs", nodes.len())
        });
        Self { nodes, edges, cut, plan: Vec::new() }
    }

    /// What was left out, if anything. The drawing says so too.
    pub fn cut(&self) -> Option<&str> {
        self.cut.as_deref()
    }

    /// The lines under the picture.
    fn footer(&self) -> impl Iterator<Item = &String> {
        self.plan.iter().chain(&self.cut)
    }

    /// An SVG image, laid out from left to right.
    pub fn svg(&self) -> String {
        svg::render(&Scene::new(self), false)
    }

    /// The same where each element names its [`Part`].
    pub(crate) fn svg_with_parts(&self) -> String {
        svg::render(&Scene::new(self), true)
    }

    /// The two states of an arc, their edge, and the lines of that edge which `is_own` picks.
    pub(crate) fn parts_of_arc(
        &self,
        from: StateId,
        to: StateId,
        is_own: impl Fn(&str) -> bool,
    ) -> Vec<Part> {
        let ends = |edge: &Edge| [edge.from, edge.to].map(|node| self.nodes[node].state);
        let edge = self.edges.iter().find(|edge| ends(edge) == [from, to]);
        let lines = edge.iter().flat_map(|edge| edge.lines.iter().enumerate());
        let own = lines.filter(|(_, line)| is_own(line)).map(|(at, _)| Part::Line(from, to, at));
        [Part::State(from), Part::State(to), Part::Edge(from, to)].into_iter().chain(own).collect()
    }

    /// The same picture as a `tikzpicture`, which needs only the `tikz` package.
    pub fn tikz(&self) -> String {
        tikz::render(&Scene::new(self))
    }

    /// A graph for Graphviz to lay out.
    pub fn dot(&self) -> String {
        dot::render(self)
    }
}

/// Breadth first from the initial states, and then from any that those do not reach.
fn nearest_states<W: Semiring>(machine: &Wmta<W>, most: usize) -> Vec<StateId> {
    let (mut states, mut is_taken, mut pending) =
        (Vec::new(), vec![false; machine.state_count()], VecDeque::new());
    pending.extend(machine.initial_states().iter().map(|&(state, _)| state));
    let mut others = machine.states();
    while states.len() < most
        && let Some(state) = pending.pop_front().or_else(|| others.next())
    {
        if !std::mem::replace(&mut is_taken[state.index()], true) {
            states.push(state);
            pending.extend(
                machine
                    .arcs(state)
                    .map(|arc| arc.target())
                    .filter(|target| !is_taken[target.index()]),
            );
        }
    }
    states
}

fn lines<W: Semiring + Display>(
    machine: &Wmta<W>,
    arcs: &[ArcRef<'_, W>],
    most: usize,
) -> Vec<String> {
    let shown = if arcs.len() > most { most - 1 } else { arcs.len() };
    let rest = (shown < arcs.len()).then(|| format!("and {} more", arcs.len() - shown));
    arcs[..shown].iter().map(|&arc| arc_text(machine, arc)).chain(rest).collect()
}

pub(crate) fn arc_text<W: Semiring + Display>(machine: &Wmta<W>, arc: ArcRef<'_, W>) -> String {
    let weight = weight_text(arc.weight());
    format!(
        "{}{}{weight}",
        labels_text(arc, machine.alphabets()),
        if weight.is_empty() { "" } else { "/" }
    )
}

/// Nothing for one, and otherwise about four digits.
pub(crate) fn weight_text<W: Semiring + Display>(weight: W) -> String {
    let text = if weight.is_one() { String::new() } else { weight.to_string() };
    match text.parse::<f64>() {
        Ok(value) if text.len() > 7 && text.contains('.') => {
            let rounded = format!("{value:.3e}");
            rounded
                .parse::<f64>()
                .map(|value| value.to_string())
                .into_iter()
                .find(|plain| plain.len() < 9)
                .unwrap_or(rounded)
        }
        _ => excerpt(&text),
    }
}
