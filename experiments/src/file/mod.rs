//! From RON to a checked plan. Every mistake is reported with its line and field.

mod check;
mod count;
mod plan;
mod sweep;
mod syntax;

pub(crate) use count::Count;
pub(crate) use plan::{Case, Plan};
pub(crate) use syntax::Piece;
use wmta_core::Result;

pub(crate) fn plan(text: &str) -> Result<Plan> {
    let plan = Plan::read(&Piece::whole(text))?;
    check::Checker { text, plan: &plan }.check()?;
    Ok(plan)
}
