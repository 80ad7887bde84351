//! The constructions with their work shown, for the command line and the report page.
//!
//! Each function here is the public one of the same meaning, which calls it with a tracer that is
//! off. So a trace shows what really ran, and costs one test for each stage when no one wants it.

pub use crate::auto_intersect::{paper::traced as paper, sound::traced as sound};
pub use crate::compose::traced as compose;
pub use crate::cross::{pa::traced as cross_pa, pc::traced as cross_pc};
pub use crate::intersect::{
    auto::traced as intersect, cross_eps::traced as cross_eps, intersect1::traced as intersect1,
    intersect2::traced as intersect2,
};

pub use crate::compose::product::failure_label;
pub use crate::planner::plan_of_composition;
pub use crate::support::tracer::{MAX_ARCS, MAX_STATES, Tracer};
