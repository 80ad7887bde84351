//! Whether two methods gave the same relation.

mod best;
mod probe;

use wmta_algorithms::Equivalence;
use wmta_core::formats::SemiringName;
use wmta_core::{Limits, Result, Tuple};
use wmta_reports::record::Agreement;
use wmta_runtime::{Context, Machine, Weight};

use crate::method::{Kind, Output};

/// What a proof may build: so many states or arcs, and so many for each state and arc of the results.
const FREE_SIZE: usize = 10_000;
const SIZE_FOR_EACH: usize = 2;

/// How two results were found to agree; or how they differ, in words that follow "the first gives".
type Finding = std::result::Result<Agreement, [String; 2]>;

/// `tolerance` is the share by which weights may differ.
pub(crate) fn compare(outputs: [&Output; 2], tolerance: f64, tries_proof: bool) -> Finding {
    let Ok(machines) = alike(outputs) else { return Ok(Agreement::Unchecked) };
    let size: usize = machines.iter().map(|it| it.state_count() + it.arc_count()).sum();
    let most = FREE_SIZE + SIZE_FOR_EACH * size;
    let limits = Limits::default().max_states(most).max_arcs(most);
    let pair = Pair { machines, tolerance, limits };

    let kinds = outputs.map(|output| output.kind);
    let [a, b] = &pair.machines;
    let picks = matches!(a.semiring(), SemiringName::Boolean | SemiringName::Tropical);
    let checks: &[&dyn Fn() -> Result<Finding>] = match kinds {
        [Kind::Total, Kind::Total | Kind::Relation] | [Kind::Relation, Kind::Total] => {
            &[&|| pair.totals()]
        }
        // The best tuple has the total weight only where ⊕ has the path property.
        [Kind::Total, _] | [_, Kind::Total] if !picks => &[],
        [Kind::Total, _] | [_, Kind::Total] => &[&|| pair.totals()],
        _ if a.tapes() != b.tapes() => {
            return Err([a, b].map(|it| format!("a machine of {} tapes", it.tapes())));
        }
        [Kind::Relation, Kind::Relation] if tries_proof => {
            &[&|| pair.proof(), &|| pair.probes(), &|| pair.totals()]
        }
        [Kind::Relation, Kind::Relation] => &[&|| pair.probes(), &|| pair.totals()],
        // Where weights add, the best paths are a matter of the machine and not of its relation.
        [Kind::Paths(_), _] | [_, Kind::Paths(_)] if !picks => &[],
        _ => &[&|| pair.best(kinds, outputs.iter().find_map(|it| it.query.as_ref()))],
    };
    checks.iter().find_map(|check| check().ok()).unwrap_or(Ok(Agreement::Unchecked))
}

/// The results in one semiring. An outside program's acceptor has two tapes.
fn alike(outputs: [&Output; 2]) -> Result<[Machine; 2]> {
    let (context, [a, b]) = (&mut Context::new(), outputs.map(|it| &it.machine));
    let mut machines = [
        a.clone(),
        if a.semiring() == b.semiring() {
            b.clone()
        } else {
            b.to_semiring(a.semiring(), context)?
        },
    ];
    if outputs.iter().any(|it| it.is_from_command) && a.tapes() + b.tapes() == 3 {
        let acceptor = &mut machines[usize::from(b.tapes() == 1)];
        *acceptor = acceptor.project(&[0, 0], context)?;
    }
    Ok(machines)
}

struct Pair {
    machines: [Machine; 2],
    tolerance: f64,
    limits: Limits,
}

impl Pair {
    fn each<T>(&self, work: impl Fn(&Machine, &mut Context) -> Result<T>) -> Result<[T; 2]> {
        let [a, b] = self.machines.each_ref().map(|it| work(it, &mut Context::new()));
        Ok([a?, b?])
    }

    fn are_close(&self, [a, b]: [Weight; 2]) -> bool {
        let least = if matches!(a, Weight::Tropical(_) | Weight::Log(_)) { 1.0 } else { 0.0 };
        let scale = a.value().abs().min(b.value().abs()).max(least);
        a == b
            || (!matches!(a, Weight::Natural(_))
                && (a.value() - b.value()).abs() <= self.tolerance * scale)
    }

    fn totals(&self) -> Result<Finding> {
        let totals = self.each(Machine::total)?;
        Ok(if self.are_close(totals) {
            Ok(Agreement::Totals)
        } else {
            Err(totals.map(|it| format!("the total weight {it}")))
        })
    }

    fn proof(&self) -> Result<Finding> {
        let ([a, b], context) = (&self.machines, &mut Context::new().limits(self.limits));
        match a.equivalent_within(b, self.tolerance, context)? {
            Equivalence::Equal => Ok(Ok(Agreement::Proved)),
            Equivalence::Differ(a, b) => {
                Ok(Err([a, b].map(|tuple| held(&tuple, Some(tuple.weight())))))
            }
            Equivalence::Undecided => Err(wmta_core::Error::Invalid("undecided".into())),
        }
    }

    fn probes(&self) -> Result<Finding> {
        if let Ok(Err(totals)) = self.totals() {
            return Ok(Err(totals));
        }
        let differing =
            probe::totals(&self.machines)?.into_iter().find(|&totals| !self.are_close(totals));
        let words = |total| format!("the total cost {total} once its strings have random costs");
        Ok(differing.map_or(Ok(Agreement::Probed), |totals| Err(totals.map(words))))
    }
}

fn held(tuple: &Tuple<Weight>, weight: Option<Weight>) -> String {
    match weight.filter(|weight| !weight.is_zero()) {
        Some(weight) => tuple.clone().with_weight(weight).to_string(),
        None => format!("no {}", tuple.clone().with_weight("").to_string().trim_end()),
    }
}
