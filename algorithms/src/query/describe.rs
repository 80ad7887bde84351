//! A plan in words.

use wmta_core::internal::TracedState;
use wmta_core::semiring::Semiring;
use wmta_core::{Result, StateId, Wmta};

use super::{JoinTree, Query, Role};
use crate::support::tracer::Tracer;

const NO_CYCLE: &str = "Exact, since the operands and their shared names form no cycle.";

pub(crate) struct Description {
    pub title: String,
    /// What was chosen, and why the result is exact.
    pub plan: Vec<String>,
    /// What a state is.
    pub state: String,
}

impl Description {
    pub fn record<W: Semiring>(
        self,
        machine: &Wmta<W>,
        origin: impl FnMut(StateId) -> TracedState,
        tracer: &mut Tracer<W>,
    ) -> Result<()> {
        let legend = format!("A state is {}.", self.state);
        tracer.record_machine([&self.title, &legend], machine, origin)?;
        tracer.set_plan(self.plan);
        Ok(())
    }
}

pub(crate) fn operands(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|operand| format!("T{}", operand + 1)).collect::<Vec<_>>().join(", ")
}

pub(crate) fn title(query: &Query) -> String {
    let list = |names: &Vec<usize>| {
        names.iter().map(|&name| &*query.names[name]).collect::<Vec<_>>().join(", ")
    };
    let operand = |(names, number)| format!("T{number}({})", list(names));
    let operands: Vec<String> = query.operands.iter().zip(1..).map(operand).collect();
    format!("Join of {} to ({})", operands.join(", "), list(&query.kept))
}

pub(crate) fn chain(order: impl IntoIterator<Item = usize>) -> Vec<String> {
    let plan = format!(
        "Plan: {} form a chain, which is composed in that order; the states number them along it.",
        operands(order)
    );
    vec![plan, NO_CYCLE.into()]
}

pub(crate) fn rows(query: &Query) -> Description {
    let plan = [
        "Plan: every operand is a finite list, so their rows are joined by comparing whole strings.",
        "Exact, since every row has been tried.",
    ];
    let state = "a prefix of the result's rows".into();
    Description { title: title(query), plan: plan.map(String::from).into(), state }
}

/// The same for some operands of a larger join.
pub(crate) fn rows_first(query: &Query, lists: &[usize]) -> Description {
    let mut description = rows(query);
    description.plan[0] = format!(
        "Plan: the finite lists, {}, are joined first, by comparing whole strings; below, their join is T1.",
        operands(lists.iter().copied())
    );
    description
}

pub(crate) fn engine(tree: &JoinTree) -> Description {
    let JoinTree { query, roles, groups, deferred } = tree;
    let names = |role: Role| {
        let names = query.names.iter().zip(roles).filter(|&(_, &own)| own == role);
        Some(names.map(|(name, _)| &**name).collect::<Vec<_>>().join(", "))
            .filter(|all| !all.is_empty())
    };
    let leaders =
        operands(groups.iter().filter(|group| group.is_leader).map(|group| group.members[0]));
    let states = match groups.len() {
        1 => "a state of each operand",
        _ => "a state of each operand, or ⊥ once it has ended",
    };
    let (mut steps, mut parts) = (Vec::new(), vec![states]);
    if let Some(fixed) = names(Role::Fixed) {
        steps.push(format!("each tape of {fixed} reads its given string"));
        parts.push("each position in a given string");
    }
    if let Some(led) = names(Role::Led) {
        steps.push(format!(
            "{led}: an acyclic operand ({leaders}) reads first, and the other tapes check what it has read"
        ));
        parts.push("what each led tape has yet to read");
    }
    if let Some(synchronous) = names(Role::Synchronous) {
        steps.push(format!("the tapes of {synchronous} read each symbol together"));
        parts.push("the operands that moved alone last");
    }
    if groups.iter().filter(|group| !group.is_leader).count() > 1 {
        steps.push("operands that share no name take turns".into());
    }
    steps.extend(deferred.iter().map(|pair| {
        let [name, cut] = pair.map(|name| &query.names[name]);
        format!("{cut} is matched with {name} by leftovers")
    }));
    if steps.is_empty() {
        steps.push("nothing is shared, so the tapes are only rearranged".into());
    }
    let reason = match (deferred.is_empty(), leaders.is_empty()) {
        (true, true) => NO_CYCLE,
        (true, false) => "Exact, since an acyclic operand bounds each leftover.",
        (false, _) => {
            "Exact only if no state has to be cut, since no acyclic operand leads that cycle."
        }
    };
    Description {
        title: title(query),
        plan: vec![format!("Plan: {}.", steps.join("; ")), reason.into()],
        state: format!("({})", parts.join("; ")),
    }
}
