//! Comparing results of which one or both are only the best tuples.

use std::collections::BTreeMap;

use wmta_core::formats::SemiringName;
use wmta_core::{Result, Tuple};
use wmta_reports::record::Agreement;
use wmta_runtime::{BestOptions, Context, IntersectOptions, Listing, Machine, Weight};

use super::{Finding, Pair, held};
use crate::method::{Kind, Query};

fn best(machine: &Machine, count: usize) -> Result<Listing> {
    machine.best(BestOptions::default().count(count), &mut Context::new())
}

impl Pair {
    /// Of the tuples that tie for the last place, each may have chosen its own. `query` is what one of them searched.
    pub(super) fn best(&self, kinds: [Kind; 2], query: Option<&Query>) -> Result<Finding> {
        let asked = kinds.map(|kind| {
            if let Kind::Best(count) | Kind::Paths(count) = kind { count } else { usize::MAX }
        });
        let asked = asked[0].min(asked[1]);
        // One tuple more than was asked for shows that a machine is no list of the best itself.
        let [a, b] = self.each(|machine, _| best(machine, asked.saturating_add(1)))?;
        // Paths may repeat a tuple, so of those only as many count as both have.
        let has_paths = kinds.iter().any(|kind| matches!(kind, Kind::Paths(_)));
        let count = if has_paths { a.len().min(b.len()).max(1).min(asked) } else { asked };
        let lists = [&a, &b].map(|tuples| &tuples[..count.min(tuples.len())]);

        let weights = |rank: usize| lists.map(|tuples| tuples.get(rank).map(Tuple::weight));
        let differs =
            |&rank: &usize| !matches!(weights(rank), [Some(a), Some(b)] if self.are_close([a, b]));
        if let Some(rank) = (0..lists[0].len().max(lists[1].len())).find(differs) {
            let placed = |tuple: Option<&Tuple<Weight>>| {
                tuple.map_or("no tuple".into(), ToString::to_string)
            };
            return Ok(Err(
                lists.map(|tuples| format!("{} in place {}", placed(tuples.get(rank)), rank + 1))
            ));
        }
        let last = lists[0].get(count.saturating_sub(1)).map(Tuple::weight);
        let is_certain = |weight| last.is_none_or(|last| !self.are_close([weight, last]));
        let whole =
            (0..2).find(|&side| kinds[side] == Kind::Relation && [&a, &b][side].len() > asked);
        Ok(match (self.same_tuples(lists, &is_certain), whole) {
            (Err(difference), _) => Err(difference),
            _ if self.same_tuples(lists, &|_| true).is_ok() => Ok(Agreement::Best),
            (_, None) => query
                .and_then(|query| self.weighed(lists, query).ok())
                .unwrap_or(Ok(Agreement::BestWeights)),
            (_, Some(whole)) => {
                let (mut lists, held) = (lists, self.held_by(whole, lists[1 - whole])?);
                lists[whole] = &held;
                self.same_tuples(lists, &|_| true).map(|()| Agreement::Best)
            }
        })
    }

    /// Whether each tuple that only one list has does weigh what that list says.
    fn weighed(&self, lists: [&[Tuple<Weight>]; 2], query: &Query) -> Result<Finding> {
        for side in 0..2 {
            let is_own = |tuple: &&Tuple<Weight>| {
                lists[1 - side].iter().all(|other| other.strings() != tuple.strings())
            };
            for tuple in lists[side].iter().filter(is_own) {
                let weight = query.weigh(tuple)?;
                if !self.are_close([weight, tuple.weight()]) {
                    let mut words = [tuple.to_string(), "other tuples".into()];
                    words[0] += &format!(", where the operands hold {}", held(tuple, Some(weight)));
                    words.rotate_left(side);
                    return Ok(Err(words));
                }
            }
        }
        Ok(Ok(Agreement::Tied))
    }

    /// Those of some tuples that one of the machines has, with its weights.
    fn held_by(&self, side: usize, tuples: &[Tuple<Weight>]) -> Result<Listing> {
        let (machine, context) = (&self.machines[side], &mut Context::new());
        let tuples = Vec::from_iter(
            tuples.iter().map(|tuple| tuple.clone().with_weight(Weight::Boolean(true))),
        );
        let list = Machine::from_tuples(machine.tapes(), SemiringName::Boolean, &tuples)?;
        let list = list.to_semiring(machine.semiring(), context)?;
        list.intersect(machine, IntersectOptions::default(), context)?.tuples(context)
    }

    fn same_tuples(
        &self,
        lists: [&[Tuple<Weight>]; 2],
        counts: &dyn Fn(Weight) -> bool,
    ) -> std::result::Result<(), [String; 2]> {
        let weights = lists
            .map(|tuples| BTreeMap::from_iter(tuples.iter().map(|it| (it.strings(), it.weight()))));
        for tuple in lists.into_iter().flatten().filter(|tuple| counts(tuple.weight())) {
            let both = weights.each_ref().map(|weights| weights.get(tuple.strings()).copied());
            if !matches!(both, [Some(a), Some(b)] if self.are_close([a, b])) {
                return Err(both.map(|weight| held(tuple, weight)));
            }
        }
        Ok(())
    }
}
