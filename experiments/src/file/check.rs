use wmta_core::internal::excerpt;
use wmta_core::{Error, Result};
use wmta_reports::record::Measurement;
use wmta_reports::view::{Column, Columns, View};

use super::Plan;
use crate::claim::{Check, Claim};
use crate::figures::FIGURES;

/// Checks what the parser cannot: that names are distinct, and that references lead somewhere.
pub(crate) struct Checker<'a> {
    pub text: &'a str,
    pub plan: &'a Plan,
}

impl Checker<'_> {
    pub fn check(&self) -> Result<()> {
        let plan = self.plan;
        self.file_name("name", &plan.name)?;
        self.distinct("methods", plan.methods.iter().map(|method| &method.name), 1)?;
        self.distinct("cases", plan.cases.iter().map(|case| &case.name), 1)?;
        self.distinct("views", plan.views.iter().map(|view| &view.name), 0)?;
        for case in &plan.cases {
            let number = case.place;
            let mut sweeps = plan
                .cases
                .iter()
                .filter(|it| it.place != number)
                .filter_map(|it| it.sweep.as_ref());
            if let Some([prefix, _]) = sweeps.find(|[prefix, _]| case.name.starts_with(prefix)) {
                let problem = format!(
                    "begins as the cases of a sweep do, with `{}`: rename one",
                    excerpt(prefix)
                );
                return Err(self.mistake(
                    &format!("cases[{number}].name"),
                    &case.name,
                    0,
                    &problem,
                ));
            }
            for (field, methods) in [("without", &case.without), ("draw", &case.draw)] {
                let field = format!("cases[{number}].{field}");
                methods.iter().try_for_each(|method| self.method(&field, method))?;
            }
            if !case.published.values().chain(&case.x).all(|figure| figure.is_finite()) {
                return Err(self.mistake(
                    &format!("cases[{number}]"),
                    &case.name,
                    0,
                    "has a figure that is not finite",
                ));
            }
        }
        plan.views
            .iter()
            .enumerate()
            .try_for_each(|(number, view)| self.view(&format!("views[{number}]"), view))?;
        plan.claims
            .iter()
            .enumerate()
            .try_for_each(|(number, claim)| self.claim(&format!("claims[{number}]"), claim))
    }

    fn claim(&self, field: &str, claim: &Claim) -> Result<()> {
        self.cases(&format!("{field}.cases"), &claim.cases)?;
        let field = &format!("{field}.check");
        let (figure, method) = claim.check.subject();
        self.figure(field, figure)?;
        self.method(field, method)?;
        match &claim.check {
            Check::Gives { values, .. } => {
                values.keys().try_for_each(|name| self.figure(field, name))
            }
            Check::Less { than, .. } => than.iter().try_for_each(|other| self.method(field, other)),
            Check::GainsMore { over, than, .. } => {
                self.method(field, over).and(self.cases(field, than))
            }
            Check::Exceeds { other, .. } => self.figure(field, other),
            Check::NearPublished { .. } => self.published(field, figure),
            Check::Level { per, .. } => per.iter().try_for_each(|per| self.figure(field, per)),
        }
    }

    fn view(&self, field: &str, view: &View) -> Result<()> {
        self.file_name(&format!("{field}.name"), &view.name)?;
        self.cases(&format!("{field}.cases"), &view.cases)?;
        let show = &format!("{field}.show");
        let headings: Vec<&str> = match &view.show {
            Columns::EachMethod(figure) => {
                self.figure(show, figure)?;
                self.plan.methods.iter().map(|method| &*method.name).collect()
            }
            Columns::Columns(columns) => {
                columns.iter().try_for_each(|(_, column)| self.column(show, column))?;
                columns.iter().map(|(heading, _)| &**heading).collect()
            }
        };
        let mut series = view.plot.iter().flat_map(|plot| &plot.series);
        series.try_for_each(|name| {
            self.one_of(&format!("{field}.plot.series"), name, "column", headings.clone())
        })
    }

    fn column(&self, field: &str, column: &Column) -> Result<()> {
        match column {
            Column::Measured(method, figure)
            | Column::SecondsPer(method, figure)
            | Column::BytesPer(method, figure) => {
                self.method(field, method).and(self.figure(field, figure))
            }
            Column::Speedup(fast, slow) => self.method(field, fast).and(self.method(field, slow)),
            Column::Published(name) => self.published(field, name),
            Column::PublishedSpeedup(fast, slow) => {
                self.published(field, fast).and(self.published(field, slow))
            }
        }
    }

    fn method(&self, field: &str, name: &str) -> Result<()> {
        self.one_of(
            field,
            name,
            "method",
            self.plan.methods.iter().map(|method| &*method.name).collect(),
        )
    }

    fn figure(&self, field: &str, name: &str) -> Result<()> {
        self.one_of(
            field,
            name,
            "figure",
            Measurement::FIGURES.iter().chain(FIGURES).copied().collect(),
        )
    }

    fn published(&self, field: &str, name: &str) -> Result<()> {
        self.one_of(
            field,
            name,
            "published figure",
            self.plan
                .cases
                .iter()
                .flat_map(|case| case.published.keys())
                .map(|name| &**name)
                .collect(),
        )
    }

    fn cases(&self, field: &str, prefix: &str) -> Result<()> {
        match self.plan.cases.iter().any(|case| case.name.starts_with(prefix)) {
            true => Ok(()),
            false => Err(self.mistake(field, prefix, 0, "is not the beginning of any case's name")),
        }
    }

    fn one_of(&self, field: &str, name: &str, kind: &str, mut known: Vec<&str>) -> Result<()> {
        known.sort_unstable();
        known.dedup();
        match known.contains(&name) {
            true => Ok(()),
            false => Err(self.mistake(
                field,
                name,
                0,
                &format!("is not a {kind}; there are: {}", known.join(", ")),
            )),
        }
    }

    fn file_name(&self, field: &str, name: &str) -> Result<()> {
        let is_plain =
            name.chars().all(|character| character.is_alphanumeric() || "-_".contains(character));
        match is_plain && (1..=80).contains(&name.len()) {
            true => Ok(()),
            false => Err(self.mistake(
                field,
                name,
                0,
                "becomes part of a file name: use 1 to 80 letters, digits, - and _",
            )),
        }
    }

    fn distinct<'n>(
        &self,
        field: &str,
        names: impl Iterator<Item = &'n String>,
        least: usize,
    ) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        for (number, name) in names.enumerate() {
            if !seen.insert(name) {
                return Err(self.mistake(
                    &format!("{field}[{number}].name"),
                    name,
                    1,
                    "is used twice: rename one",
                ));
            }
        }
        if seen.len() < least {
            Err(self.mistake(field, "[]", 0, "is empty: list at least one"))
        } else {
            Ok(())
        }
    }

    /// RON keeps no positions, so the line is where `value` stands in quotes after the top-level
    /// field, once `skipped` such places are passed.
    fn mistake(&self, field: &str, value: &str, skipped: usize, problem: &str) -> Error {
        let top_level = field.split(['[', '.']).next().unwrap_or(field);
        let is_list = top_level != "name";
        let opens = |&(at, found): &(usize, &str)| {
            let rest = self.text[at + found.len()..].trim_start().strip_prefix(':');
            rest.is_some_and(|rest| !is_list || rest.trim_start().starts_with('['))
        };
        let start = self.text.match_indices(top_level).find(opens).map_or(0, |(at, _)| at);
        let at = start
            + self.text[start..]
                .match_indices(&format!("\"{value}\""))
                .nth(skipped)
                .map_or(0, |(at, _)| at);
        let line = 1 + self.text[..at].matches('\n').count();
        Error::Syntax { line, problem: format!("field `{field}`: `{}` {problem}", excerpt(value)) }
    }
}
