//! From RON to a checked plan. Every mistake is reported with its line and field.

use ron::extensions::Extensions;
use wmta_core::{Error, Result};

use crate::check::Checker;
use crate::plan::Plan;

pub(crate) fn plan(text: &str) -> Result<Plan> {
    let located = |error: ron::error::SpannedError, field: String| {
        let field = if field == "." { String::new() } else { format!("field `{field}`: ") };
        Error::Syntax { line: error.span.end.line, problem: format!("{field}{}", error.code) }
    };
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let mut parser = ron::Deserializer::from_str_with_options(text, &options)
        .map_err(|error| located(error, ".".into()))?;
    let plan = serde_path_to_error::deserialize(&mut parser).map_err(|error| {
        let field = error.path().to_string();
        located(parser.span_error(error.into_inner()), field)
    })?;
    parser.end().map_err(|error| located(parser.span_error(error), ".".into()))?;
    Checker { text, plan: &plan }.check()?;
    Ok(plan)
}
