//! What a plot shows of a grid, or of a list of numbers.

mod chart;
mod growth;

use std::io;

use chart::{Chart, Point, Scale, Series, extent};

use crate::grid::{Cell, Grid};
use crate::number::three_digits;
use crate::text::plain;
use crate::view::Plot;

/// The plot as SVG, or `None` if the grid has no positive figure to show.
pub(crate) fn svg(grid: &Grid<'_>, plot: &Plot) -> io::Result<Option<String>> {
    let xs = xs(grid, plot);
    let ticks: Vec<(f64, String)> = match &xs {
        Some(xs) => {
            let is_logarithmic = extent(xs.iter().copied())
                .is_some_and(|(least, most)| least > 0.0 && most >= 8.0 * least);
            xs.iter()
                .map(|&x| (if is_logarithmic { x.log10() } else { x }, three_digits(x)))
                .collect()
        }
        None => grid
            .rows
            .iter()
            .zip(0..)
            .map(|((case, _), row)| (f64::from(row), plain(&case.name)))
            .collect(),
    };
    let series = |(column, heading): (usize, &str)| {
        let point = |(&(x, _), cell): (&(f64, String), &Cell)| {
            let y = cell.value.filter(|&value| value > 0.0)?.log10();
            let range = cell.range.filter(|range| range[0] > 0.0 && range[1].is_finite());
            Some(Point { x, y, range: range.map(|range| range.map(f64::log10)) })
        };
        let name = [Some(heading.into()), law(grid, plot, column)]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" ");
        Series { name, points: ticks.iter().zip(grid.column(column)).filter_map(point).collect() }
    };
    let series =
        plotted(grid, plot).map(series).filter(|series| !series.points.is_empty()).collect();
    let x = plot.x.as_deref().filter(|_| xs.is_some());
    Chart { title: grid.title, x, y: &plot.y, scale: Scale::Logarithmic, ticks, series }.svg()
}

/// How the plotted columns grow, in a sentence.
pub(crate) fn growth(grid: &Grid<'_>, plot: &Plot) -> Option<String> {
    let laws = plotted(grid, plot)
        .filter_map(|(column, heading)| Some(format!("{heading} {}", law(grid, plot, column)?)));
    let laws = laws.reduce(|all, next| format!("{all}; {next}"))?;
    Some(format!("Fitted growth, with x for {}: {laws}.", plot.x.as_ref()?))
}

/// Numbers against their places from 1, as SVG; or `None` without any. `labels` are the title and the axes'.
pub fn curve([title, x, y]: [&str; 3], values: &[f64]) -> io::Result<Option<String>> {
    let points = values.iter().zip(1..).filter(|(y, _)| y.abs() < 1e100);
    let points = points.map(|(&y, x)| Point { x: f64::from(x), y, range: None }).collect();
    let ticks = (1..=values.len()).map(|place| (place as f64, place.to_string())).collect();
    let series = vec![Series { name: String::new(), points }];
    Chart { title, x: Some(x), y, scale: Scale::Linear, ticks, series }.svg()
}

/// The cases' places on the horizontal axis, if it is a plot of lines.
fn xs(grid: &Grid<'_>, plot: &Plot) -> Option<Vec<f64>> {
    plot.x.as_ref()?;
    grid.rows.iter().map(|(case, _)| case.x.filter(|x| x.abs() < 1e100)).collect()
}

fn plotted<'a>(grid: &Grid<'a>, plot: &Plot) -> impl Iterator<Item = (usize, &'a str)> {
    let is_wanted =
        |heading: &str| plot.series.is_empty() || plot.series.iter().any(|name| name == heading);
    grid.headings.iter().copied().enumerate().filter(move |(_, heading)| is_wanted(heading))
}

fn law(grid: &Grid<'_>, plot: &Plot, column: usize) -> Option<String> {
    let points = xs(grid, plot)?.into_iter().zip(grid.column(column));
    growth::law(&Vec::from_iter(points.filter_map(|(x, cell)| Some((x, cell.value?)))))
}
