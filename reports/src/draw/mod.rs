//! Drawings of machines, as SVG, DOT and TikZ. A symbol is always drawn as text.

mod dot;
mod layers;
mod scene;
mod svg;
mod tikz;

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Display;

use wmta_core::internal::excerpt;
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, StateId, Wmta};

use scene::Scene;

/// More labels than this on one edge are summed up in a last line.
const MAX_LINES: usize = 6;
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
}

#[derive(Clone, Debug)]
struct Node {
    name: String,
    /// Each with its weight as text, which is empty for one.
    initial: Option<String>,
    last: Option<String>,
    /// Whether some of its arcs are not drawn.
    is_cut: bool,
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
        let states = nearest_states(machine, max_states);
        let places: BTreeMap<StateId, usize> = states.iter().copied().zip(0..).collect();
        let (mut nodes, mut edges, mut arcs_drawn) = (Vec::new(), Vec::new(), 0);
        for (from, &state) in states.iter().enumerate() {
            let mut parallel: BTreeMap<usize, Vec<ArcRef<'_, W>>> = BTreeMap::new();
            machine
                .arcs(state)
                .filter_map(|arc| Some((*places.get(&arc.target())?, arc)))
                .for_each(|(to, arc)| parallel.entry(to).or_default().push(arc));
            let room = max_states.saturating_mul(EDGES_PER_STATE).saturating_sub(edges.len());
            let before = arcs_drawn;
            for (to, arcs) in parallel.into_iter().take(room) {
                arcs_drawn += arcs.len();
                edges.push(Edge { from, to, lines: lines(machine, &arcs) });
            }
            let initial =
                machine.initial_states().binary_search_by_key(&state, |&(start, _)| start).ok();
            nodes.push(Node {
                name: state.to_string(),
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
        Self { nodes, edges, cut }
    }

    /// What was left out, if anything. The drawing says so too.
    pub fn cut(&self) -> Option<&str> {
        self.cut.as_deref()
    }

    /// An SVG image, laid out from left to right.
    pub fn svg(&self) -> String {
        svg::render(&Scene::new(self))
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

fn lines<W: Semiring + Display>(machine: &Wmta<W>, arcs: &[ArcRef<'_, W>]) -> Vec<String> {
    let line = |arc: &ArcRef<'_, W>| {
        let symbols: Vec<String> = arc
            .labels()
            .zip(machine.alphabets())
            .map(|(label, alphabet)| symbol_text(&alphabet.name(label)))
            .collect();
        let weight = weight_text(arc.weight());
        format!("{}{}{weight}", symbols.join(":"), if weight.is_empty() { "" } else { "/" })
    };
    let shown = if arcs.len() > MAX_LINES { MAX_LINES - 1 } else { arcs.len() };
    arcs[..shown]
        .iter()
        .map(line)
        .chain((shown < arcs.len()).then(|| format!("and {} more", arcs.len() - shown)))
        .collect()
}

/// In quotes if it could be taken for ε or for punctuation, or could not be seen.
fn symbol_text(name: &str) -> String {
    let is_plain = name != "ε"
        && !name.contains(|character: char| {
            character.is_whitespace() || character.is_control() || ":/\"".contains(character)
        });
    let text = excerpt(name).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    match name {
        "" => "ε".into(),
        _ if is_plain => text,
        _ => format!("\"{text}\""),
    }
}

/// Nothing for one, and otherwise about four digits.
fn weight_text<W: Semiring + Display>(weight: W) -> String {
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
