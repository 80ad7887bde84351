//! A grid as text for the terminal, as CSV, as Markdown and as LaTeX. Users' text stays text.

use unicode_width::UnicodeWidthStr;

use crate::grid::Grid;
use crate::record::{Record, Section};
use crate::text::plain;

const PARAGRAPH_WIDTH: usize = 100;

/// One experiment's description, tables and claims, for the terminal.
pub fn terminal_report(record: &Record, section: &Section) -> String {
    let title = plain(&format!("{} ({})", section.title, section.name));
    let mut text = format!(
        "{title}\n{}\n{}\n",
        "=".repeat(title.width()),
        wrap(&format!("{} {}", section.about, section.method()), "")
    );
    for view in &section.views {
        let grid = Grid::new(record, section, view);
        text += &format!("\n{}\n", plain(grid.title));
        let mut lines = aligned(&grid, plain).into_iter().map(|cells| cells.join("  "));
        let headings = lines.next().unwrap_or_default();
        text += &format!("{headings}\n{}\n", "-".repeat(headings.width()));
        lines.for_each(|line| text += &format!("{}\n", line.trim_end()));
        let growth = view.plot.as_ref().and_then(|plot| crate::plot::growth(&grid, plot));
        text.extend(growth.map(|growth| format!("\n{}\n", wrap(&growth, "  "))));
    }
    text.extend(section.remarks(record).iter().map(|remark| format!("\n{}\n", wrap(remark, "  "))));
    for (heading, findings) in section.findings_by_author() {
        text += &format!("\n{}\n", wrap(&heading, ""));
        for finding in findings {
            let sentences =
                format!("[{}] {} {}", finding.outcome(), finding.claim, finding.evidence());
            text += &format!("\n{}\n", wrap(&sentences, "  "));
        }
    }
    text
}

/// The figures in full, with times in seconds.
pub(crate) fn csv(grid: &Grid<'_>) -> std::io::Result<Vec<u8>> {
    // A spreadsheet would run a text that begins like a formula.
    let inert = |text: &str| {
        format!(
            "{}{}",
            if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" },
            plain(text)
        )
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(grid.texts()[0].iter().map(|heading| inert(heading)))?;
    for (case, cells) in &grid.rows {
        let values = cells
            .iter()
            .map(|cell| cell.value.map_or_else(|| inert(&cell.text), |value| value.to_string()));
        writer.write_record(std::iter::once(inert(&case.name)).chain(values))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}

pub(crate) fn markdown(grid: &Grid<'_>) -> String {
    let escape = |text: &str| {
        let escaped = |character: char| {
            "\\`*_[]<>|&~$#!".contains(character).then_some('\\').into_iter().chain([character])
        };
        plain(text).chars().flat_map(escaped).collect::<String>()
    };
    let mut lines: Vec<String> =
        aligned(grid, escape).iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    lines.insert(1, format!("|:--|{}\n", "--:|".repeat(grid.headings.len())));
    format!("Table: {}\n\n{}", escape(grid.title), lines.concat())
}

/// A `table` that needs no package.
pub(crate) fn latex(grid: &Grid<'_>) -> String {
    // The braces keep a row that begins with `[` or `*` from being read as part of the `\\` before it.
    let mut lines: Vec<String> = aligned(grid, escape_latex)
        .iter()
        .map(|cells| format!("{{}}{} \\\\\n", cells.join(" & ")))
        .collect();
    lines.insert(1, "\\hline\n".into());
    format!(
        "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\begin{{tabular}}{{l{}}}\n\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{table}}\n",
        escape_latex(grid.title),
        "r".repeat(grid.headings.len()),
        lines.concat()
    )
}

pub(crate) fn escape_latex(text: &str) -> String {
    let escape = |character: char| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${character}$"),
        '…' => "\\dots{}".into(),
        '±' => "$\\pm$".into(),
        '×' => "$\\times$".into(),
        'µ' => "$\\mu$".into(),
        'ε' => "$\\varepsilon$".into(),
        'δ' => "$\\delta$".into(),
        '⊥' => "$\\bot$".into(),
        '∘' => "$\\circ$".into(),
        '⟨' => "$\\langle$".into(),
        '⟩' => "$\\rangle$".into(),
        _ => character.into(),
    };
    plain(text).chars().map(escape).collect()
}

/// The escaped cells, padded so that the columns line up.
fn aligned(grid: &Grid<'_>, escape: impl Fn(&str) -> String) -> Vec<Vec<String>> {
    let mut rows: Vec<Vec<String>> =
        grid.texts().iter().map(|row| row.iter().map(|text| escape(text)).collect()).collect();
    for column in 0..=grid.headings.len() {
        let width = rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        for cell in rows.iter_mut().map(|row| &mut row[column]) {
            let padding = " ".repeat(width - cell.width());
            cell.insert_str(if column == 0 { cell.len() } else { 0 }, &padding);
        }
    }
    rows
}

fn wrap(paragraph: &str, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in plain(paragraph).split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() < PARAGRAPH_WIDTH => {
                *line += &format!(" {word}")
            }
            Some(_) => lines.push(format!("{indent}{word}")),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
