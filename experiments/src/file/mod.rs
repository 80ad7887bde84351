//! From RON to a checked plan. Every mistake is reported with its line and field.

mod check;
mod plan;
mod sweep;

pub(crate) use plan::{Case, Plan};
use wmta_core::Result;

use crate::syntax::Piece;

pub(crate) fn plan(text: &str) -> Result<Plan> {
    let plan = Plan::read(&Piece::whole(text))?;
    check::Checker { text, plan: &plan }.check()?;
    Ok(plan)
}
