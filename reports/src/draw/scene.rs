//! A drawing as circles, arrows and texts, in points from the top left.
//!
//! States stand in the odd columns. An edge passes through an item in every column between its
//! ends, and its first item carries the label, so nothing is drawn over anything else.

use unicode_width::UnicodeWidthStr;

use super::layers::{self, Item};
use super::{DEAD, Drawing, Edge, Part};

pub(super) const FONT_SIZE: f64 = 13.0;
/// In a monospaced font, with a little to spare.
const CHARACTER_WIDTH: f64 = 0.62 * FONT_SIZE;
const LINE_HEIGHT: f64 = 16.0;
const LOOP_HEIGHT: f64 = 24.0;
const MARGIN: f64 = 14.0;

pub(super) type Point = (f64, f64);

#[derive(Default)]
pub(super) struct Scene {
    pub size: Point,
    pub circles: Vec<Circle>,
    /// A first point, and then two control points and an end for each curve.
    pub arrows: Vec<(Vec<Point>, Part)>,
    /// Each around its centre. The lines under the picture belong to no part.
    pub texts: Vec<(Point, String, Option<Part>)>,
}

pub(super) struct Circle {
    pub centre: Point,
    pub radius: f64,
    pub is_dashed: bool,
    pub is_grey: bool,
    pub part: Part,
}

fn width_of<'a>(lines: impl IntoIterator<Item = &'a String>) -> f64 {
    lines.into_iter().map(|line| line.width()).max().unwrap_or(0) as f64 * CHARACTER_WIDTH
}

fn height_of(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE_HEIGHT
}

impl Scene {
    pub fn new(drawing: &Drawing) -> Self {
        let radius = (width_of(drawing.nodes.iter().map(|node| &node.name)) / 2.0 + 9.0).max(17.0);
        let (mut items, routes) = arrange(drawing, radius);
        let widths = layers::place(&mut items);
        routes.iter().for_each(|route| layers::straighten(&route.through, &mut items));
        let top = items.iter().map(|item| item.y - item.above).reduce(f64::min).unwrap_or(0.0);
        items
            .iter_mut()
            .for_each(|item| (item.x, item.y) = (item.x + MARGIN, item.y - top + MARGIN));

        let mut scene = Self::default();
        for (node, item) in drawing.nodes.iter().zip(&items) {
            let (centre, part) = ((item.x, item.y), Part::State(node.state));
            let circle = |radius, is_dashed| Circle {
                centre,
                radius,
                is_dashed,
                is_grey: node.is_dead,
                part,
            };
            scene.circles.push(circle(radius, node.is_cut));
            scene.circles.extend(node.last.as_ref().map(|_| circle(radius - 3.5, false)));
            scene.texts.push((centre, node.name.clone(), Some(part)));
            let heights = (0..).map(|line| item.y + radius + 10.0 + f64::from(line) * LINE_HEIGHT);
            scene.texts.extend(heights.zip(node.caption()).map(|(y, line)| {
                ((item.x, y), line.clone(), Some(if line == DEAD { Part::Dead } else { part }))
            }));
        }
        for Route { lines, from, through, to } in routes {
            let stops: Vec<(&Item, f64)> = through
                .iter()
                .map(|&item| (&items[item], widths[items[item].column] / 2.0))
                .collect();
            let (source, target) =
                (from.map(|it| drawing.nodes[it].state), drawing.nodes[to].state);
            let part = source.map_or(Part::State(target), |source| Part::Edge(source, target));
            let (points, anchor) = match stops.first() {
                Some((label, _)) => {
                    let points = path(from.map(|from| &items[from]), &stops, &items[to], radius);
                    (points, (label.x, label.y))
                }
                None => loop_over(&items[to], radius),
            };
            scene.arrows.push((points, part));
            let heights =
                (0..lines.len()).rev().map(|below| anchor.1 - LINE_HEIGHT * (below as f64 + 0.6));
            scene.texts.extend(heights.zip(lines).enumerate().map(|(at, (y, line))| {
                let part = source.map_or(part, |source| Part::Line(source, target, at));
                ((anchor.0, y), line, Some(part))
            }));
        }

        let extent =
            |edge: &dyn Fn(&Item) -> f64| items.iter().map(edge).fold(MARGIN, f64::max) + MARGIN;
        scene.size = (
            extent(&|item| item.x + widths[item.column] / 2.0),
            extent(&|item| item.y + item.below),
        );
        let empty = (drawing.nodes.is_empty() && drawing.cut.is_none())
            .then(|| "the machine has no states".into());
        for note in empty.into_iter().chain(drawing.footer().cloned()) {
            let width = width_of([&note]);
            scene.texts.push(((MARGIN + width / 2.0, scene.size.1), note, None));
            scene.size = (scene.size.0.max(width + 2.0 * MARGIN), scene.size.1 + LINE_HEIGHT);
        }
        scene
    }
}

/// A loop over a state, and its top.
fn loop_over(state: &Item, radius: f64) -> (Vec<Point>, Point) {
    let (foot, top) = (state.y - 0.89 * radius, state.y - radius - LOOP_HEIGHT);
    let points = [(-0.45, foot), (-1.2, top - 7.0), (1.2, top - 7.0), (0.45, foot)];
    (points.map(|(share, y)| (state.x + share * radius, y)).into(), (state.x, top))
}

/// An arrow through some items to a state. A loop goes through none, and an initial arrow comes from nowhere.
struct Route {
    lines: Vec<String>,
    from: Option<usize>,
    through: Vec<usize>,
    to: usize,
}

/// The items, of which the states come first, and the routes through them.
fn arrange(drawing: &Drawing, radius: f64) -> (Vec<Item>, Vec<Route>) {
    let links: Vec<(usize, usize)> =
        drawing.edges.iter().map(|edge| (edge.from, edge.to)).collect();
    let state = |(node, rank): (&super::Node, usize)| {
        let below = radius + node.caption().count() as f64 * LINE_HEIGHT;
        Item {
            column: 2 * rank + 1,
            width: width_of(node.caption()).max(2.0 * radius),
            above: radius,
            below,
            ..Item::default()
        }
    };
    let mut items: Vec<Item> =
        drawing.nodes.iter().zip(layers::ranks(drawing.nodes.len(), &links)).map(state).collect();

    let weight_lines =
        |weight: &String| Vec::from_iter((!weight.is_empty()).then(|| weight.clone()));
    let starts = drawing
        .nodes
        .iter()
        .enumerate()
        .filter_map(|(to, node)| Some((None, to, weight_lines(node.initial.as_ref()?))));
    let edges =
        drawing.edges.iter().map(|Edge { from, to, lines }| (Some(*from), *to, lines.clone()));
    let mut routes = Vec::new();
    for (from, to, lines) in starts.chain(edges) {
        let end = items[to].column;
        let columns: Vec<usize> = match from.map(|from| items[from].column) {
            None => vec![end - 1],
            Some(start) if start < end => (start + 1..end).collect(),
            Some(start) => (end + 1..start).rev().collect(),
        };
        if columns.is_empty() {
            items[to].above += LOOP_HEIGHT + height_of(&lines);
            items[to].width = items[to].width.max(width_of(&lines));
        }
        let through: Vec<usize> = (items.len()..).take(columns.len()).collect();
        items.extend(columns.into_iter().map(|column| Item { column, ..Item::default() }));
        if let Some(&label) = through.first() {
            (items[label].width, items[label].above) =
                (width_of(&lines).max(14.0), height_of(&lines));
            let stops: Vec<usize> =
                from.into_iter().chain(through.iter().copied()).chain([to]).collect();
            for pair in stops.windows(2) {
                items[pair[0]].neighbours.push(pair[1]);
                items[pair[1]].neighbours.push(pair[0]);
            }
        }
        routes.push(Route { lines, from, through, to });
    }
    (items, routes)
}

/// Level through each stop's column, and curved between.
fn path(from: Option<&Item>, stops: &[(&Item, f64)], to: &Item, radius: f64) -> Vec<Point> {
    let direction = (to.x - stops[0].0.x).signum();
    let ends = |&(stop, half): &(&Item, f64)| {
        [(stop.x - direction * half, stop.y), (stop.x + direction * half, stop.y)]
    };
    let corners: Vec<Point> = stops.iter().flat_map(ends).collect();
    let (first, last) = (corners[0], corners[corners.len() - 1]);
    let mut points = from.map_or(vec![first], |state| departure(state, first, radius));
    points.extend(corners.windows(2).flat_map(|pair| bend(pair[0], pair[1])));
    points.extend(departure(to, last, radius).into_iter().rev().skip(1));
    points
}

/// The rest of a curve that is level at both ends.
fn bend(from: Point, to: Point) -> [Point; 3] {
    let midway = from.0.midpoint(to.0);
    [(midway, from.1), (midway, to.1), to]
}

/// The way from a state's circle to a corner, kept off its loop and the text under it.
fn departure(state: &Item, corner: Point, radius: f64) -> Vec<Point> {
    let side = (corner.0 - state.x).signum();
    let must_go_round =
        corner.1 > state.y + radius && state.below > radius && state.width > 3.0 * radius;
    let steepness = (corner.1 - state.y).atan2((corner.0 - state.x).abs());
    let angle = steepness.clamp(-0.9, if must_go_round { 0.6 } else { 0.9 });
    let start = (state.x + side * radius * angle.cos(), state.y + radius * angle.sin());
    if must_go_round {
        let clear = (state.x + side * state.width / 2.0, start.1);
        return [&[start][..], &bend(start, clear), &bend(clear, corner)].concat();
    }
    let midway = start.0.midpoint(corner.0);
    vec![start, (midway, start.1.midpoint(corner.1)), (midway, corner.1), corner]
}
