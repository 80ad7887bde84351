//! A method, ready to run on one input.

use std::borrow::Cow;
use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;

use wmta_algorithms::Equivalence;
use wmta_algorithms::compose::Filter;
use wmta_algorithms::decide::Decision;
use wmta_core::semiring::Boolean;
use wmta_core::{Error, Monitor, Result, Tuple};
use wmta_runtime::{Answer, Context, Machine, Operation, Statistics, Weight};

use super::command::Invocation;
use super::shorthand::Shorthand;
use super::watch::{Stop, caught, within};
use super::{Functions, Method, Query, Run, Step};

/// What a method may need besides its operands.
pub(crate) struct Surroundings<'a> {
    /// The pairs of tapes that the case wants matched.
    pub pairs: &'a [(usize, usize)],
    pub functions: &'a Functions,
    /// Where commands run.
    pub folder: &'a Path,
}

pub(crate) struct Call {
    method: Method,
    work: Work,
}

enum Work {
    Inside(Arc<Pipeline>),
    Outside(Box<Invocation>),
}

struct Pipeline {
    run: Arc<Run>,
    operands: Vec<Machine>,
    pairs: Vec<(usize, usize)>,
    functions: Functions,
}

/// An answer of any kind as a machine, and how the work went.
pub(crate) struct Output {
    pub machine: Machine,
    pub kind: Kind,
    pub statistics: Statistics,
    /// The steps that it reported to the [`Monitor`].
    pub steps: u64,
    /// What it searched, if it is one search.
    pub query: Option<Query>,
    pub is_from_command: bool,
}

/// What a result tells of the relation that was computed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Relation,
    /// Up to so many of its best tuples.
    Best(usize),
    /// So many of its best paths, of which several may have one tuple.
    Paths(usize),
    Total,
}

impl Kind {
    /// How much it tells, to choose what the other results are compared with.
    pub fn strength(self) -> (u8, usize) {
        match self {
            Self::Total => (0, 0),
            Self::Paths(count) => (1, count),
            Self::Best(count) => (2, count),
            Self::Relation => (3, 0),
        }
    }
}

impl Call {
    pub fn new(method: &Method, operands: Vec<Machine>, around: &Surroundings<'_>) -> Result<Self> {
        let work = match &*method.run {
            Run::Command(line) => {
                Work::Outside(Invocation::new(line, &operands, around.folder)?.into())
            }
            Run::Steps(_) => {
                let (pairs, functions) = (around.pairs.into(), around.functions.clone());
                Work::Inside(Arc::new(Pipeline {
                    run: method.run.clone(),
                    operands,
                    pairs,
                    functions,
                }))
            }
        };
        Ok(Self { method: method.clone(), work })
    }

    /// Runs it within its time-out, and keeps its result.
    pub fn examine(&self) -> Result<Output, Stop> {
        match &self.work {
            Work::Outside(invocation) => {
                invocation.run(self.method.timeout)?;
                let (machine, statistics) = (invocation.result()?, Statistics::default());
                let (kind, steps, query) = (Kind::Relation, 0, None);
                Ok(Output { machine, kind, statistics, steps, query, is_from_command: true })
            }
            Work::Inside(pipeline) => {
                let (pipeline, limits) = (pipeline.clone(), self.method.limits);
                within(self.method.timeout, move || {
                    pipeline.output(&mut Context::new().limits(limits))
                })
            }
        }
    }

    /// Runs it again, and does nothing else.
    pub fn exercise(&self, context: &mut Context) -> Result<(), Stop> {
        match &self.work {
            Work::Outside(invocation) => invocation.run(self.method.timeout),
            Work::Inside(pipeline) => Ok(caught(|| {
                if let (Answer::Machine(result), ..) = black_box(pipeline.answer(context))? {
                    result.recycle(context);
                }
                Ok(())
            })?),
        }
    }

    /// Runs it in a context that keeps the stages, unless it composes only on the way to its result.
    pub fn explain(&self) -> Result<(Machine, Vec<wmta_runtime::Stage>), Stop> {
        let Work::Inside(pipeline) = &self.work else {
            return Ok((self.examine()?.machine, Vec::new()));
        };
        let shows_stages = match pipeline.steps() {
            [Step::Shorthand(shorthand)] => shorthand.shows_stages(),
            steps => matches!(steps, [Step::Operation(_)]),
        };
        let mut context = Context::new().limits(self.method.limits).explaining(shows_stages);
        Ok((caught(|| pipeline.output(&mut context))?.machine, context.take_stages()))
    }

    /// The filter of a method that is one composition.
    pub fn filter(&self) -> Option<Filter> {
        let Work::Inside(pipeline) = &self.work else { return None };
        match pipeline.steps() {
            [Step::Shorthand(Shorthand::Compose { filter, .. })] => Some(*filter),
            [Step::Operation(operation)] if let Operation::Compose(options) = &**operation => {
                Some(options.filter)
            }
            _ => None,
        }
    }
}

impl Pipeline {
    fn steps(&self) -> &[Step] {
        if let Run::Steps(steps) = &*self.run { steps } else { &[] }
    }

    /// Each step takes the first operands, as many as it needs or else all, and its result takes their place.
    fn answer(&self, context: &mut Context) -> Result<(Answer, Kind, Statistics)> {
        let (mut waiting, mut last): (Vec<&Machine>, Option<(Answer, Kind, Statistics)>) =
            (self.operands.iter().collect(), None);
        for step in self.steps() {
            let before = last.take().map(|(answer, ..)| self.as_machine(answer)).transpose()?;
            let operands: Vec<&Machine> = before.iter().chain(waiting.iter().copied()).collect();
            let count = step.operand_count().unwrap_or(operands.len()).min(operands.len());
            last = Some(self.take(step, &operands[..count], context)?);
            waiting.drain(..waiting.len() - (operands.len() - count));
        }
        context.take_notes();
        last.filter(|_| waiting.is_empty()).ok_or_else(|| {
            let (all, unused) = (self.operands.len(), waiting.len());
            Error::Invalid(format!("it takes {} of the {all} operands; docs/experiments.md says what each method takes", all - unused))
        })
    }

    fn take(
        &self,
        step: &Step,
        operands: &[&Machine],
        context: &mut Context,
    ) -> Result<(Answer, Kind, Statistics)> {
        match step {
            Step::Shorthand(shorthand) => shorthand.run(operands, &self.pairs, context),
            Step::Operation(operation) => {
                let kind = match &**operation {
                    Operation::Best(options) if options.paths => Kind::Paths(options.count),
                    Operation::Best(options) => Kind::Best(options.count),
                    Operation::Apply(options, _) => Kind::Best(options.count),
                    _ => Kind::Relation,
                };
                let answer = self.on_the_case_s_tapes(operation).run(operands, context)?;
                Ok((answer, kind, context.statistics().clone()))
            }
            Step::Function(name) => {
                let function = self.functions.0.get(name).ok_or_else(|| {
                    Error::Invalid(format!("no function is registered as `{name}`"))
                })?;
                let answer = function(operands, context)?;
                let kind = if let Answer::Tuples(best) = &answer {
                    Kind::Best(best.len().max(1))
                } else {
                    Kind::Relation
                };
                Ok((answer, kind, Statistics::default()))
            }
        }
    }

    fn on_the_case_s_tapes<'o>(&self, operation: &'o Operation) -> Cow<'o, Operation> {
        match (operation, &self.pairs[..]) {
            (Operation::Intersect(options), [_, ..]) if options.on.is_empty() => {
                Cow::Owned(Operation::Intersect(options.clone().on(self.pairs.clone())))
            }
            (Operation::AutoIntersect(options), &[pair]) if options.on == (0, 1) => {
                Cow::Owned(Operation::AutoIntersect(options.clone().on(pair)))
            }
            _ => Cow::Borrowed(operation),
        }
    }

    fn output(&self, context: &mut Context) -> Result<Output> {
        let monitor = Monitor::current().unwrap_or_default();
        let before = monitor.steps();
        let (answer, kind, statistics) = Monitor::within(Some(&monitor), || self.answer(context))?;
        let steps = monitor.steps() - before;
        let kind = if matches!(answer, Answer::Machine(_) | Answer::Tuples(_)) {
            kind
        } else {
            Kind::Total
        };
        let mut machine = self.as_machine(answer)?;
        if let Some(Step::Function(_)) = self.steps().last() {
            // A function that ignores its limits is held to them afterwards.
            machine = Operation::Identity.run(&[&machine], context)?.try_into()?;
        }
        Ok(Output { machine, kind, statistics, steps, query: self.query(), is_from_command: false })
    }

    fn query(&self) -> Option<Query> {
        let operands = Vec::from_iter(&self.operands);
        match self.steps() {
            [Step::Shorthand(shorthand)] => shorthand.query(&operands, &self.pairs),
            [Step::Operation(operation)] => Query::of(operation, &operands),
            _ => None,
        }
    }

    fn as_machine(&self, answer: Answer) -> Result<Machine> {
        let of_weight = |weight: Weight| {
            Machine::from_tuples(
                1,
                weight.semiring(),
                &[Tuple::from_chars([""], Boolean::new(true)).with_weight(weight)],
            )
        };
        match answer {
            Answer::Tuples(tuples) => {
                let semiring =
                    tuples.first().map_or(self.operands[0].semiring(), |it| it.weight().semiring());
                Machine::from_tuples(tuples.tapes(), semiring, &tuples)
            }
            Answer::Weight(weight) => of_weight(weight),
            Answer::Equivalence(Equivalence::Undecided)
            | Answer::Decision(Decision::Undecided(_)) => {
                Err(Error::Invalid("it could not decide".into()))
            }
            Answer::Equivalence(verdict) => {
                of_weight(Weight::Boolean(verdict == Equivalence::Equal))
            }
            Answer::Decision(verdict) => of_weight(Weight::Boolean(verdict == Decision::Holds)),
            machine => machine.try_into(),
        }
    }
}

impl Step {
    fn operand_count(&self) -> Option<usize> {
        match self {
            Self::Shorthand(shorthand) => shorthand.operand_count(),
            Self::Operation(operation) => operation.operand_count(),
            Self::Function(_) => None,
        }
    }
}
