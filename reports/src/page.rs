//! `index.html`: one page that needs no other file.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::folder::file_stem;
use crate::grid::Grid;
use crate::plot;
use crate::record::{Record, Section};
use crate::view::View;

pub(crate) fn html(record: &Record) -> std::io::Result<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "wmta results" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { "wmta results" }
                @for sentence in record.circumstances() { p.quiet { (sentence) } }
                nav { ul { @for section in &record.experiments {
                    li { a href={ "#" (section.name) } { (section.title) } }
                } } }
                @for section in &record.experiments { (experiment(record, section)?) }
            }
        }
    };
    Ok(page.into_string())
}

fn experiment(record: &Record, section: &Section) -> std::io::Result<Markup> {
    Ok(html! {
        section id=(section.name) {
            h2 { (section.title) }
            p { (section.about) }
            p.quiet { (section.method()) }
            ul.claims { @for finding in &section.claims {
                li {
                    span.outcome.held[finding.held == Some(true)].failed[finding.held == Some(false)] { (finding.outcome()) }
                    div { (finding.claim) br; span.quiet { "Computed: " (finding.computed) "." } }
                }
            } }
            @for view in &section.views { (table_and_plot(record, section, view)?) }
        }
    })
}

fn table_and_plot(record: &Record, section: &Section, view: &View) -> std::io::Result<Markup> {
    let grid = Grid::new(record, section, view);
    let (texts, stem) = (grid.texts(), file_stem(section, view));
    let svg = view.plot.as_ref().map(|plot| plot::svg(&grid, plot)).transpose()?.flatten();
    Ok(html! {
        h3 { (view.title) }
        div.scroll { table {
            thead { tr { @for heading in &texts[0] { th { (heading) } } } }
            tbody { @for row in &texts[1..] { tr { @for cell in row { td { (cell) } } } } }
        } }
        p.quiet {
            a href={ (stem) ".csv" } { "CSV" } " · " a href={ (stem) ".md" } { "Markdown" } " · " a href={ (stem) ".tex" } { "LaTeX" }
            @if svg.is_some() { " · " a href={ (stem) ".svg" } { "SVG" } }
        }
        // plotters escapes the text that it draws.
        @if let Some(svg) = svg { figure { (PreEscaped(svg)) } }
    })
}
