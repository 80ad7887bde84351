//! A plan in words: a title, and then what was chosen and why the result is exact.

use super::plan::{Plan, Query, Role};

const NO_CYCLE: &str = "Exact, since the operands and their shared names form no cycle.";

fn operands(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|operand| format!("T{}", operand + 1)).collect::<Vec<_>>().join(", ")
}

fn title(query: &Query) -> String {
    let list = |names: &Vec<usize>| {
        names.iter().map(|&name| &*query.names[name]).collect::<Vec<_>>().join(", ")
    };
    let operand = |(names, number)| format!("T{number}({})", list(names));
    let operands: Vec<String> = query.operands.iter().zip(1..).map(operand).collect();
    format!("Join of {} to ({})", operands.join(", "), list(&query.kept))
}

pub(super) fn chain(query: &Query, order: impl IntoIterator<Item = usize>) -> [String; 2] {
    let order = operands(order);
    let plan = format!(
        "Plan: {order} form a chain, which is composed in that order. Below, they are numbered along it."
    );
    [title(query), format!("\n{plan}\n{NO_CYCLE}")]
}

pub(super) fn rows(query: &Query) -> [String; 2] {
    let legend = "\nPlan: every operand is a finite list, so their rows are joined by hashing whole strings.\n\
                  Exact, since every row has been tried.\nA state is a prefix of the result's rows.";
    [title(query), legend.into()]
}

pub(super) fn engine(plan: &Plan) -> [String; 2] {
    let Plan { query, roles, groups, deferred } = plan;
    let names = |role: Role| {
        let names = query.names.iter().zip(roles).filter(|&(_, &own)| own == role);
        Some(names.map(|(name, _)| &**name).collect::<Vec<_>>().join(", "))
            .filter(|all| !all.is_empty())
    };
    let leaders =
        operands(groups.iter().filter(|group| group.is_leader).map(|group| group.members[0]));
    let (mut steps, mut parts) = (Vec::new(), vec!["a state of each operand"]);
    if let Some(fixed) = names(Role::Fixed) {
        steps.push(format!("each tape of {fixed} reads its given string"));
        parts.push("each position in a given string");
    }
    if let Some(led) = names(Role::Led) {
        steps.push(format!(
            "what is acyclic ({leaders}) leads on {led}, and the other tapes read what it has read"
        ));
        parts.push("what each led tape has yet to read");
    }
    if let Some(synchronous) = names(Role::Synchronous) {
        steps.push(format!("the tapes of {synchronous} read each symbol together"));
        parts.push("whom the filter waits for");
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
    let legend =
        format!("\nPlan: {}.\n{reason}\nA state is ({}).", steps.join("; "), parts.join("; "));
    [title(query), legend]
}
