//! A record as one page that needs no other file.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::exhibit::Exhibit;
use crate::figure::Figure;
use crate::record::{Finding, Record, Section};

/// By this a page is known to be ours, and so safe to replace.
pub(crate) const GENERATOR: &str = r#"<meta name="generator" content="wmta">"#;

pub(crate) fn html(title: &str, circumstances: &[String], record: &Record) -> io::Result<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                (PreEscaped(GENERATOR))
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (title) }
                p.quiet { (circumstances.join(" ")) }
                (opening(record)?)
                p.lead { (tally(record)) }
                (published_claims(record))
                nav {
                    h2 { "Experiments" }
                    ol { @for (section, number) in record.experiments.iter().zip(1..) {
                        li { a href={ "#" (anchor(number)) } { (section.title) } (trouble(section)) }
                    } }
                }
                @for (section, number) in record.experiments.iter().zip(1..) {
                    (experiment(record, section, number)?)
                }
            }
        }
    };
    Ok(page.into_string())
}

fn anchor(number: usize) -> String {
    format!("experiment-{number}")
}

/// The first table that has published figures beside ours, with its plot.
fn opening(record: &Record) -> io::Result<Markup> {
    let sections = record.experiments.iter().zip(1..);
    let mut views = sections.flat_map(|(section, number)| {
        section.views.iter().map(move |view| (section, number, view))
    });
    let Some((section, number, view)) = views.find(|(.., view)| view.shows_published()) else {
        return Ok(html! {});
    };
    let exhibit = Exhibit::new(record, section, view)?;
    Ok(html! {
        div.opening {
            div {
                h2 { (section.title) }
                (table(&exhibit))
                p.quiet { (section.about) " " a href={ "#" (anchor(number)) } { "Experiment " (number) } " has the rest." }
            }
            (plot(&exhibit))
        }
    })
}

fn tally(record: &Record) -> String {
    let sentence = |(subject, has_source): (&str, bool)| {
        let findings =
            || record.findings().filter(|finding| finding.source.is_some() == has_source);
        let count = |held| findings().filter(|finding| finding.held == held).count();
        let (held, failed, unchecked) = (count(Some(true)), count(Some(false)), count(None));
        let rest = if unchecked > 0 {
            format!(" This run could not check {unchecked}.")
        } else {
            String::new()
        };
        findings().next().map(|_| format!("Of {subject}, {held} held and {failed} did not.{rest}"))
    };
    let groups = [("the papers' statements", true), ("our own checks", false)];
    let sentences: Vec<String> = groups.into_iter().filter_map(sentence).collect();
    if sentences.is_empty() {
        "No claim was checked in this run.".into()
    } else {
        sentences.join(" ")
    }
}

fn trouble(section: &Section) -> Markup {
    let failed = section.claims.iter().filter(|finding| finding.held == Some(false)).count();
    html! { @if failed > 0 { " " span.outcome.failed { (failed) " did not hold" } } }
}

/// The claims that name a source, under each source.
fn published_claims(record: &Record) -> Markup {
    let mut by_source: Vec<(&str, Vec<(&Finding, usize)>)> = Vec::new();
    for (section, number) in record.experiments.iter().zip(1..) {
        for finding in &section.claims {
            let Some(source) = finding.source.as_deref() else { continue };
            match by_source.iter_mut().find(|(known, _)| *known == source) {
                Some((_, findings)) => findings.push((finding, number)),
                None => by_source.push((source, vec![(finding, number)])),
            }
        }
    }
    html! { @if !by_source.is_empty() {
        h2 { "What the papers say, and whether it held here" }
        p { "The inputs and the tests are ours, so an outcome tells of this reproduction, not of the authors' work. Our own checks stand apart, with each experiment." }
        @for (source, findings) in by_source {
            h3 { (source) }
            ul.claims { @for (finding, number) in findings {
                (claim(finding, html! { " " a href={ "#" (anchor(number)) } { "Experiment " (number) } }))
            } }
        }
    } }
}

fn claim(finding: &Finding, link: Markup) -> Markup {
    html! { li {
        span.outcome.held[finding.held == Some(true)].failed[finding.held == Some(false)] { (finding.outcome()) }
        div { (finding.claim) br; span.quiet { (finding.evidence()) (link) } }
    } }
}

fn experiment(record: &Record, section: &Section, number: usize) -> io::Result<Markup> {
    Ok(html! {
        section id=(anchor(number)) {
            h2 { (number) ". " (section.title) }
            p { (section.about) }
            p.quiet { (section.method()) }
            @for remark in section.remarks(record) { p.quiet { (remark) } }
            (inputs(section))
            @for (heading, findings) in section.findings_by_author() {
                h3 { (heading) }
                ul.claims { @for finding in findings { (claim(finding, html! {})) } }
            }
            @for view in &section.views { (table_and_plot(&Exhibit::new(record, section, view)?)) }
            @if !section.figures.is_empty() { h3 { "The machines" } }
            @for figure in &section.figures { (drawing(figure)?) }
        }
    })
}

fn inputs(section: &Section) -> Markup {
    let cases: Vec<_> = section.cases.iter().filter(|case| !case.input.is_empty()).collect();
    html! { @if !cases.is_empty() {
        details.quiet open[cases.len() <= 6] {
            summary { "The input of each case" }
            ul { @for case in cases { li { b { (case.name) } ": " (case.input) } } }
        }
    } }
}

fn table(exhibit: &Exhibit<'_>) -> Markup {
    let texts = exhibit.grid.texts();
    html! {
        h3 { (exhibit.grid.title) }
        div.scroll { table {
            thead { tr { @for heading in &texts[0] { th scope="col" { (heading) } } } }
            tbody { @for row in &texts[1..] { tr { @for cell in row { td { (cell) } } } } }
        } }
    }
}

fn plot(exhibit: &Exhibit<'_>) -> Markup {
    // plotters escapes the text that it draws.
    html! { @if let Some(svg) = &exhibit.plot { figure.plot.scroll { (PreEscaped(svg)) } } }
}

fn table_and_plot(exhibit: &Exhibit<'_>) -> Markup {
    html! {
        (table(exhibit))
        (plot(exhibit))
        @if let Some(growth) = &exhibit.growth { p.quiet { (growth) } }
        p.quiet.downloads { "Save as" @for (name, kind, content) in exhibit.files() {
            " " a download=(name) href={ "data:application/octet-stream;base64," (BASE64_STANDARD.encode(content)) } { (kind) }
        } }
    }
}

fn drawing(figure: &Figure) -> io::Result<Markup> {
    let svg = figure.drawing().map_err(io::Error::other)?.svg();
    Ok(
        html! { figure.machine { div.scroll { (PreEscaped(svg)) } figcaption.quiet { (figure.caption) } } },
    )
}
