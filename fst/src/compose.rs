//! Composition, and what is made of products: intersection, difference and rewrite rules.

use std::sync::Arc;

use wmta_algorithms::compose::Filter;
use wmta_algorithms::rewrite::Direction;
use wmta_algorithms::transduce::paths_reading;
use wmta_core::{Label, Limits, Result};
use wmta_runtime::{ComposeOptions, Operation, RewriteOptions};

use crate::best_path::{ArcOrder, best_path, without_epsilons};
use crate::fst::{ArcType, Costs, Form, Fst, Side, invalid};
use crate::properties::is_weighted;

/// `string @ grammar`, whose best path can be found without building it.
#[derive(Clone)]
pub(crate) struct Applied {
    pub string: Arc<[Label]>,
    pub grammar: Costs,
    /// The tape that it has been projected on since, and whether its ε-arcs were removed then.
    pub side: Option<Side>,
    pub lacks_epsilons: bool,
}

impl Applied {
    pub fn lattice(&self, arc_type: ArcType) -> Result<Costs> {
        let paths = match paths_reading(&self.grammar, &self.string, false, Limits::default())? {
            Some(paths) => paths,
            None => {
                let string = Fst::accep(&self.string, 0.0, arc_type).costs()?;
                let composition = Operation::Compose(ComposeOptions::default());
                arc_type.run(&composition, &[string, self.grammar.clone()])?
            }
        };
        let paths = self.projected(paths)?;
        if self.lacks_epsilons {
            arc_type.run(&Operation::RemoveEpsilons, &[paths])
        } else {
            Ok(paths)
        }
    }

    /// Only the best path is copied off the trellis, unless others tie with it. The order of those depends on the whole lattice.
    pub fn best_path(&self) -> Result<Costs> {
        match paths_reading(&self.grammar, &self.string, true, Limits::default())? {
            Some(tied) if self.lacks_epsilons => {
                best_path(&without_epsilons(&tied, self.side)?, ArcOrder::AsStored)
            }
            Some(only) if only.path_count() <= 1 => {
                self.projected(best_path(&only, ArcOrder::AsStored)?)
            }
            None if self.lacks_epsilons => {
                best_path(&self.lattice(ArcType::Standard)?, ArcOrder::ByLabels)
            }
            _ => {
                let pairs = Self { side: None, ..self.clone() }.lattice(ArcType::Standard)?;
                self.projected(best_path(&pairs, ArcOrder::ByLabels)?)
            }
        }
    }

    fn projected(&self, paths: Costs) -> Result<Costs> {
        self.side.iter().try_fold(paths, |paths, &side| paths.project(&[side as usize; 2]))
    }
}

impl Fst {
    /// The composition. With `connect` it is trim.
    pub fn compose(&self, other: &Self, filter: Filter, connect: bool) -> Result<Self> {
        self.check_arc_type(other)?;
        if let Some(string) = self.as_plain_string().filter(|_| connect) {
            let applied =
                Applied { string, grammar: other.costs()?, side: None, lacks_epsilons: false };
            return Ok(Self::in_form(self.arc_type, Form::Applied(applied)));
        }
        let operation = Operation::Compose(ComposeOptions::default().filter(filter).trim(connect));
        self.with(self.arc_type.run(&operation, &[self.costs()?, other.costs()?])?)
    }

    /// Its labels, if it is the unweighted acceptor of a string and has no ε-arc.
    fn as_plain_string(&self) -> Option<Arc<[Label]>> {
        let Form::Term(term) = &*self.form() else { return None };
        let (labels, weight) = term.as_path()?;
        let is_plain = labels.chunks(2).all(|arc| arc[0] == arc[1] && !arc[0].is_epsilon());
        (is_plain && weight.value() == 0.0).then(|| labels.iter().step_by(2).copied().collect())
    }

    pub(crate) fn as_applied(&self) -> Option<Applied> {
        if let Form::Applied(applied) = &*self.form() { Some(applied.clone()) } else { None }
    }

    /// The strings of both acceptors.
    pub fn intersect(&self, other: &Self, filter: Filter, connect: bool) -> Result<Self> {
        match self.is_acceptor()? && other.is_acceptor()? {
            true => self.compose(other, filter, connect),
            false => invalid("an operand of the intersection is no acceptor; project it"),
        }
    }

    /// The strings of this acceptor that another, which has no weights, lacks.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        self.check_arc_type(other)?;
        let [left, right] = [
            self.language("the left side of a difference")?,
            other.language("the right side of a difference")?,
        ];
        if is_weighted(&right) {
            return invalid("the right side of a difference has weights; arcmap removes them");
        }
        self.with(self.arc_type.run(&Operation::Difference, &[left, right])?)
    }

    /// The rule that rewrites as it does, between a left and a right context, on the strings of a closure.
    pub fn cdrewrite(
        &self,
        others: &[Self; 3],
        direction: Direction,
        is_optional: bool,
    ) -> Result<Self> {
        others.iter().try_for_each(|other| self.check_arc_type(other))?;
        let operands =
            [self].into_iter().chain(others).map(Self::costs).collect::<Result<Vec<_>>>()?;
        let options = RewriteOptions::default().direction(direction).optional(is_optional);
        self.with(self.arc_type.run(&Operation::Cdrewrite(options), &operands)?)
    }
}
