//! The question that a search has answered, kept so that any tuple can be weighed by it.

use wmta_algorithms::join::Pattern;
use wmta_core::formats::SemiringName;
use wmta_core::{Error, Result, Tuple};
use wmta_runtime::{Context, JoinOptions, Machine, Operation, TotalOptions, Weight};

/// A join with its operands.
pub(crate) struct Query {
    join: JoinOptions,
    operands: Vec<Machine>,
}

impl Query {
    /// The join whose tuples an operation builds or searches, if there is one.
    pub fn of(operation: &Operation, operands: &[&Machine]) -> Option<Self> {
        let composition = || JoinOptions::default().pattern(chain(operands));
        let join = match operation {
            Operation::Join(join) => join.clone(),
            Operation::Best(best) => match &best.join {
                Some(join) => join.clone(),
                None => composition().special(best.special.clone()),
            },
            _ => return None,
        };
        let join = join.search(Default::default()).beam(None).max_active(None);
        Some(Self { join, operands: operands.iter().copied().cloned().collect() })
    }

    /// The ⊕ of all paths that give this tuple: the total of the join with the tuple as one more operand.
    pub fn weigh(&self, tuple: &Tuple<Weight>) -> Result<Weight> {
        let context = &mut Context::new();
        let spelt_out = self.join.pattern.parse::<Pattern>()?.to_string();
        let (operands, kept) = spelt_out
            .split_once(" -> ")
            .ok_or_else(|| Error::Invalid("the pattern keeps no tape".into()))?;
        let join = self.join.clone().pattern(format!("{operands}, {kept} -> {kept}"));
        let alone = [tuple.clone().with_weight(Weight::Boolean(true))];
        let alone = Machine::from_tuples(tuple.tapes(), SemiringName::Boolean, &alone)?
            .to_semiring(self.operands[0].semiring(), context)?;
        let total = Operation::Total(TotalOptions::default().join(Some(join)));
        total.run(&Vec::from_iter(self.operands.iter().chain([&alone])), context)?.try_into()
    }
}

/// The pattern of a composition, in which an operand of one tape counts as two equal ones.
fn chain(operands: &[&Machine]) -> String {
    let (mut lists, mut kept, mut first) = (Vec::new(), Vec::new(), 0);
    for (at, operand) in operands.iter().enumerate() {
        let mut names = Vec::from_iter((first..first + operand.tapes()).map(|it| format!("t{it}")));
        first += operand.tapes() - 1;
        lists.push(names.join(" "));
        if operands.len() > 1 && names.len() == 1 {
            names.push(names[0].clone());
        }
        let unjoined = usize::from(at > 0)..names.len() - usize::from(at + 1 < operands.len());
        kept.extend(names.drain(unjoined));
    }
    format!("{} -> {}", lists.join(", "), kept.join(" "))
}
