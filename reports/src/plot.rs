//! A grid as an SVG plot.
//!
//! Both axes are plain ranges over the logarithms or positions, so that one chart type serves
//! bars and lines, and the ticks fall where we put them.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::grid::Grid;
use crate::number::three_digits;
use crate::text::plain;
use crate::view::Plot;

const SIZE: (u32, u32) = (860, 440);
const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which people with any common colour blindness can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(213, 94, 0),
    BLACK,
];
const GRID_LINE: RGBColor = RGBColor(225, 225, 225);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The plot, or `None` if the grid has no positive figure to show.
pub(crate) fn svg(grid: &Grid<'_>, plot: &Plot) -> std::io::Result<Option<String>> {
    let Some(figure) = Figure::new(grid, plot) else { return Ok(None) };
    let mut svg = String::new();
    figure
        .draw(SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())
        .map_err(std::io::Error::other)?;
    Ok(Some(svg))
}

struct Figure<'a> {
    title: &'a str,
    plot: &'a Plot,
    has_lines: bool,
    /// Each case's position and label.
    ticks: Vec<(f64, String)>,
    /// Each series' name, and its points as positions and logarithms.
    series: Vec<(&'a str, Vec<(f64, f64)>)>,
    /// The powers of ten that enclose all points.
    decades: (i32, i32),
}

impl<'a> Figure<'a> {
    fn new(grid: &Grid<'a>, plot: &'a Plot) -> Option<Self> {
        let xs: Option<Vec<f64>> =
            grid.rows.iter().map(|(case, _)| case.x.filter(|x| x.abs() < 1e100)).collect();
        let xs = xs.filter(|_| plot.x.is_some());
        let ticks: Vec<(f64, String)> = match &xs {
            Some(xs) => {
                let (least, most) = extent(xs.iter().copied())?;
                let is_logarithmic = least > 0.0 && most >= 30.0 * least;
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
        let points = |column: usize| {
            let values =
                grid.rows.iter().map(|(_, cells)| cells[column].value.filter(|&value| value > 0.0));
            ticks
                .iter()
                .zip(values)
                .filter_map(|(&(x, _), value)| Some((x, value?.log10())))
                .collect::<Vec<_>>()
        };
        let is_wanted = |heading: &str| {
            plot.series.is_empty() || plot.series.iter().any(|name| name == heading)
        };
        let columns = grid.headings.iter().enumerate().filter(|(_, heading)| is_wanted(heading));
        let series: Vec<_> = columns
            .map(|(column, &heading)| (heading, points(column)))
            .filter(|(_, points)| !points.is_empty())
            .collect();
        let (low, high) = extent(series.iter().flat_map(|(_, points)| points).map(|&(_, y)| y))?;
        let decades = ((low - 0.1).floor() as i32, (high + 0.02).ceil() as i32);
        Some(Self { title: grid.title, plot, has_lines: xs.is_some(), ticks, series, decades })
    }

    fn draw(&self, area: Area<'_>) -> Drawn {
        area.fill(&WHITE)?;
        let (left, right) = extent(self.ticks.iter().map(|&(x, _)| x)).unwrap_or_default();
        let margin = if self.has_lines && right > left {
            (right - left) * 0.04
        } else {
            0.5f64.max(right.abs() * 1e-9)
        };
        let (xs, ys) =
            (left - margin..right + margin, f64::from(self.decades.0)..f64::from(self.decades.1));
        let mut chart = ChartBuilder::on(&area)
            .margin_top(72)
            .margin_right(30)
            .margin_bottom(60)
            .margin_left(96)
            .build_cartesian_2d(xs, ys)?;
        self.draw_axes(&area, &chart)?;
        for (number, (_, points)) in self.series.iter().enumerate() {
            let colour = COLOURS[number % COLOURS.len()];
            if self.has_lines {
                chart
                    .draw_series(LineSeries::new(points.iter().copied(), colour.stroke_width(2)))?;
                chart.draw_series(
                    points.iter().map(|&point| Circle::new(point, 4, colour.filled())),
                )?;
            } else {
                let width = 0.8 / self.series.len() as f64;
                let (offset, floor) = (width * number as f64 - 0.4, f64::from(self.decades.0));
                let bar = |&(x, y): &(f64, f64)| {
                    Rectangle::new(
                        [(x + offset, floor), (x + offset + 0.92 * width, y)],
                        colour.filled(),
                    )
                };
                chart.draw_series(points.iter().map(bar))?;
            }
        }
        self.draw_heading(&area)?;
        area.present()
    }

    fn draw_axes(&self, area: &Area<'_>, chart: &Chart<'_, '_>) -> Drawn {
        let (xs, (low, high)) = (chart.x_range(), self.decades);
        for decade in (low..=high).step_by(1 + (high - low) as usize / 10) {
            let multiples: &[i32] =
                if high - low <= 3 && decade < high { &[1, 2, 5] } else { &[1] };
            for value in multiples
                .iter()
                .filter_map(|multiple| format!("{multiple}e{decade}").parse::<f64>().ok())
            {
                let [start, end] =
                    [xs.start, xs.end].map(|x| chart.backend_coord(&(x, value.log10())));
                area.draw(&PathElement::new([start, end], GRID_LINE))?;
                let label = if (-3..=5).contains(&decade) {
                    value.to_string()
                } else {
                    format!("{value:e}")
                };
                area.draw_text(&label, &text(15, HPos::Right), (start.0 - 8, start.1))?;
            }
        }
        let floor = |x: f64| chart.backend_coord(&(x, f64::from(low)));
        area.draw(&PathElement::new([floor(xs.start), floor(xs.end)], BLACK))?;
        for (x, label) in &self.ticks {
            area.draw_text(label, &text(15, HPos::Center), (floor(*x).0, floor(*x).1 + 16))?;
        }
        if let Some(label) = self.plot.x.as_ref().filter(|_| self.has_lines) {
            area.draw_text(
                &plain(label),
                &text(17, HPos::Center),
                (floor(xs.start.midpoint(xs.end)).0, SIZE.1 as i32 - 18),
            )?;
        }
        area.draw_text(
            &plain(&self.plot.y),
            &text(17, HPos::Center).transform(FontTransform::Rotate270),
            (18, SIZE.1 as i32 / 2),
        )
    }

    /// The title, and under it a legend that covers no data.
    fn draw_heading(&self, area: &Area<'_>) -> Drawn {
        area.draw_text(&plain(self.title), &text(20, HPos::Center), (SIZE.0 as i32 / 2, 20))?;
        let mut x = 96;
        for ((name, _), colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            area.draw(&Rectangle::new([(x, 44), (x + 12, 56)], colour.filled()))?;
            area.draw_text(&plain(name), &text(16, HPos::Left), (x + 18, 50))?;
            x += 40 + 7 * name.chars().count().min(1000) as i32;
        }
        Ok(())
    }
}

fn text(size: u32, anchor: HPos) -> TextStyle<'static> {
    TextStyle::from((FONT, size).into_font()).pos(Pos::new(anchor, VPos::Center))
}

fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .map(|value| (value, value))
        .reduce(|(least, most), (value, _)| (least.min(value), most.max(value)))
}
