//! Drawing a plot as SVG.
//!
//! Both axes are plain ranges over the logarithms or positions, so that one chart type serves
//! bars and lines, and the ticks fall where we put them.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::text::plain;

const SIZE: (u32, u32) = (860, 440);
const LEFT: i32 = 96;
const LEGEND_ROW: i32 = 22;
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
type Axes<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) struct Chart<'a> {
    pub title: &'a str,
    /// The labels of the axes. Without one for x, it has bars and not lines.
    pub x: Option<&'a str>,
    pub y: &'a str,
    pub scale: Scale,
    /// Positions on the horizontal axis, with their labels.
    pub ticks: Vec<(f64, String)>,
    pub series: Vec<Series>,
}

/// Whether each y is a number or its logarithm to the base 10.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Linear,
    Logarithmic,
}

pub(super) struct Series {
    pub name: String,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
    /// The ends of its whisker.
    pub range: Option<[f64; 2]>,
}

impl Scale {
    /// Round values that enclose these, with their labels.
    fn ticks(self, (low, high): (f64, f64)) -> Vec<(f64, String)> {
        match self {
            Self::Linear => {
                let span = (high - low).max(high.abs() * 1e-6).max(1e-9);
                let power = (span / 8.0).log10().floor();
                let steps = [1.0, 2.0, 5.0].map(|multiple| multiple * 10f64.powf(power));
                let step =
                    steps.into_iter().find(|step| span / step <= 8.0).unwrap_or(10.0 * steps[0]);
                let tick = |at: i64| {
                    (
                        at as f64 * step,
                        format!("{:.*}", (-power).max(0.0) as usize, at as f64 * step),
                    )
                };
                ((low / step - 0.1).floor() as i64..=(high / step + 0.1).ceil() as i64)
                    .map(tick)
                    .collect()
            }
            Self::Logarithmic => {
                let (low, high) = ((low - 0.1).floor() as i32, (high + 0.02).ceil() as i32);
                let (stride, mut ticks) = (1 + (high - low) / 10, Vec::new());
                for decade in (low..high + stride).step_by(stride as usize) {
                    for multiple in [1, 2, 5]
                        .into_iter()
                        .take(if high - low <= 3 && decade < high { 3 } else { 1 })
                    {
                        let short = format!("{multiple}e{decade}");
                        let plain =
                            short.parse::<f64>().ok().filter(|_| (-3..=5).contains(&decade));
                        ticks.push((
                            f64::from(decade) + f64::from(multiple).log10(),
                            plain.map_or(short, |it| it.to_string()),
                        ));
                    }
                }
                ticks
            }
        }
    }
}

impl Chart<'_> {
    /// `None` if it has no point.
    pub fn svg(&self) -> std::io::Result<Option<String>> {
        let points = self.series.iter().flat_map(|series| &series.points);
        let Some(ys) =
            extent(points.flat_map(|point| point.range.into_iter().flatten().chain([point.y])))
        else {
            return Ok(None);
        };
        let (mut svg, legend) = (String::new(), self.legend());
        let rows = legend.last().map_or(0, |&(_, row)| row);
        let area = SVGBackend::with_string(&mut svg, (SIZE.0, SIZE.1 + (LEGEND_ROW * rows) as u32))
            .into_drawing_area();
        self.draw(area, &self.scale.ticks(ys), &legend).map_err(std::io::Error::other)?;
        Ok(Some(svg))
    }

    /// Where each series' name begins, and in which row.
    fn legend(&self) -> Vec<(i32, i32)> {
        let (mut x, mut row) = (LEFT, 0);
        let place = |series: &Series| {
            let width = 40 + 7 * series.name.chars().count().min(1000) as i32;
            if x > LEFT && x + width > SIZE.0 as i32 {
                (x, row) = (LEFT, row + 1);
            }
            x += width;
            (x - width, row)
        };
        self.series.iter().map(place).collect()
    }

    fn draw(&self, area: Area<'_>, y_ticks: &[(f64, String)], legend: &[(i32, i32)]) -> Drawn {
        area.fill(&WHITE)?;
        let [(left, right), (floor, top)] = [&self.ticks[..], y_ticks]
            .map(|it| extent(it.iter().map(|tick| tick.0)).unwrap_or_default());
        let margin = if self.x.is_some() && right > left {
            (right - left) * 0.04
        } else {
            0.5f64.max(right.abs() * 1e-9)
        };
        let mut axes = ChartBuilder::on(&area)
            .margin_top(72 + area.dim_in_pixel().1 - SIZE.1)
            .margin_right(30)
            .margin_bottom(60)
            .margin_left(LEFT)
            .build_cartesian_2d(left - margin..right + margin, floor..top)?;
        self.draw_axes(&area, &axes, y_ticks)?;
        for (number, (Series { points, .. }, &colour)) in
            self.series.iter().zip(COLOURS.iter().cycle()).enumerate()
        {
            let width = 0.8 / self.series.len() as f64;
            let (shift, ink) = if self.x.is_some() {
                (0.0, colour)
            } else {
                (width * (number as f64 + 0.46) - 0.4, BLACK)
            };
            let centres = points.iter().map(|point| (point.x + shift, point.y));
            if self.x.is_some() {
                let mut centres: Vec<(f64, f64)> = centres.collect();
                centres.sort_by(|a, b| a.0.total_cmp(&b.0));
                axes.draw_series(LineSeries::new(centres.iter().copied(), colour.stroke_width(2)))?;
                axes.draw_series(
                    centres.iter().map(|&centre| Circle::new(centre, 3, colour.filled())),
                )?;
            } else {
                let bar = |(x, y)| {
                    Rectangle::new(
                        [(x - 0.46 * width, floor), (x + 0.46 * width, y)],
                        colour.filled(),
                    )
                };
                axes.draw_series(centres.map(bar))?;
            }
            for (x, range) in
                points.iter().filter_map(|point| Some((point.x + shift, point.range?)))
            {
                let [(x, low), (_, high)] = range.map(|y| axes.backend_coord(&(x, y)));
                let whisker =
                    [(x - 5, low), (x + 5, low), (x, low), (x, high), (x - 5, high), (x + 5, high)];
                area.draw(&PathElement::new(whisker, ink))?;
            }
        }
        self.draw_heading(&area, legend)?;
        area.present()
    }

    fn draw_axes(&self, area: &Area<'_>, axes: &Axes<'_, '_>, y_ticks: &[(f64, String)]) -> Drawn {
        let (xs, height) = (axes.x_range(), area.dim_in_pixel().1 as i32);
        for (y, label) in y_ticks {
            let [start, end] = [xs.start, xs.end].map(|x| axes.backend_coord(&(x, *y)));
            area.draw(&PathElement::new([start, end], GRID_LINE))?;
            area.draw_text(label, &text(15, HPos::Right), (start.0 - 8, start.1))?;
        }
        let floor = |x: f64| axes.backend_coord(&(x, axes.y_range().start));
        area.draw(&PathElement::new([floor(xs.start), floor(xs.end)], BLACK))?;
        let mut taken: Vec<(i32, i32)> = Vec::new();
        for (x, label) in &self.ticks {
            let ((x, y), half) = (floor(*x), 4 + 4 * label.len().min(1000) as i32);
            // Every bar needs its name, and a line does without the numbers that would overlap.
            if self.x.is_none()
                || taken.iter().all(|&(other, its_half)| (x - other).abs() >= half + its_half)
            {
                area.draw_text(label, &text(15, HPos::Center), (x, y + 16))?;
                taken.push((x, half));
            }
        }
        if let Some(label) = self.x {
            area.draw_text(
                &plain(label),
                &text(17, HPos::Center),
                (floor(xs.start.midpoint(xs.end)).0, height - 18),
            )?;
        }
        area.draw_text(
            &plain(self.y),
            &text(17, HPos::Center).transform(FontTransform::Rotate270),
            (18, height / 2),
        )
    }

    /// The title, and under it a legend that covers no data.
    fn draw_heading(&self, area: &Area<'_>, legend: &[(i32, i32)]) -> Drawn {
        area.draw_text(&plain(self.title), &text(20, HPos::Center), (SIZE.0 as i32 / 2, 20))?;
        let entries = self.series.iter().zip(legend).zip(COLOURS.iter().cycle());
        for ((Series { name, .. }, &(x, row)), colour) in
            entries.filter(|((series, _), _)| !series.name.is_empty())
        {
            let y = 50 + LEGEND_ROW * row;
            area.draw(&Rectangle::new([(x, y - 6), (x + 12, y + 6)], colour.filled()))?;
            area.draw_text(&plain(name), &text(16, HPos::Left), (x + 18, y))?;
        }
        Ok(())
    }
}

fn text(size: u32, anchor: HPos) -> TextStyle<'static> {
    TextStyle::from((FONT, size).into_font()).pos(Pos::new(anchor, VPos::Center))
}

pub(super) fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .map(|value| (value, value))
        .reduce(|(least, most), (value, _)| (least.min(value), most.max(value)))
}
