//! What the engine is asked to build: operands, which tapes join, and which tapes are kept.

use std::rc::Rc;

use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Error, Result, Wmta};

use super::engine::Engine;
use super::special::Resolved;
use super::{Composer, Composition, Strategy, Work};
use crate::support::tracer::Tracer;

/// Matching recurses once for each operand.
const MAX_OPERANDS: usize = 1024;

/// A machine that takes part in a product.
pub(crate) enum Source<'a, W> {
    Stored(&'a Wmta<W>),
    Lazy(Box<dyn Automaton<Weight = W> + 'a>),
}

impl<'a, W: Commutative> Source<'a, W> {
    pub fn of<A: Automaton<Weight = W> + ?Sized>(machine: &'a A) -> Self {
        machine.as_stored().map_or_else(|| Self::Lazy(Box::new(machine)), Self::Stored)
    }

    pub fn automaton(&self) -> &(dyn Automaton<Weight = W> + 'a) {
        match self {
            Self::Stored(machine) => *machine,
            Self::Lazy(machine) => machine.as_ref(),
        }
    }
}

/// An operand, and the tapes that it shares with its left and its right neighbour. At either end
/// of the chain, both are the one tape that is joined.
pub(crate) struct Factor<'a, W> {
    pub source: Source<'a, W>,
    pub joined: [usize; 2],
    /// Whether it has arcs only for a given input, as an operand with special symbols does.
    pub needs_input: bool,
}

impl<'a, W> Factor<'a, W> {
    fn new(source: Source<'a, W>, joined: [usize; 2]) -> Self {
        Self { source, joined, needs_input: false }
    }
}

/// A tape of an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Column {
    pub operand: usize,
    pub tape: usize,
}

pub(crate) struct Product<'a, W> {
    pub factors: Vec<Factor<'a, W>>,
    /// The tapes of the result.
    pub kept: Vec<Column>,
}

impl<'a, W: Commutative> Product<'a, W> {
    /// Each operand's last tape joined to the next one's first.
    pub fn composition<A: Automaton<Weight = W> + ?Sized>(
        operands: &[&'a A],
        options: &Composer,
    ) -> Result<Self> {
        if !(2..=MAX_OPERANDS).contains(&operands.len()) {
            return Err(Error::Invalid(format!(
                "a composition has from 2 to {MAX_OPERANDS} operands, not {}",
                operands.len()
            )));
        }
        let last = operands.len() - 1;
        let all_acceptors = operands.iter().all(|operand| operand.alphabets().len() == 1);
        let mut product = Self { factors: Vec::new(), kept: Vec::new() };
        for (operand, &machine) in operands.iter().enumerate() {
            let output = machine.alphabets().len().checked_sub(1).ok_or(Error::TapeCount(0))?;
            let joined =
                [if operand == 0 { output } else { 0 }, if operand == last { 0 } else { output }];
            let resolved = match (product.factors.last(), machine.as_stored()) {
                (Some(left), Some(stored)) => Resolved::new(
                    stored,
                    &options.special,
                    &left.source.automaton().alphabets()[left.joined[1]],
                )?,
                (Some(_), None) if options.special.is_in(&machine.alphabets()[0]) => {
                    return Err(Error::Invalid(
                        "an operand with special symbols must be a stored machine".into(),
                    ));
                }
                _ => None,
            };
            product.factors.push(match resolved {
                Some(resolved) => {
                    Factor { source: Source::Lazy(Box::new(resolved)), joined, needs_input: true }
                }
                None => Factor::new(Source::of(machine), joined),
            });

            let is_kept = |&tape: &usize| match options.keep_tapes || all_acceptors {
                true => operand == 0 || tape > 0,
                false => {
                    (operand == 0 && tape == 0)
                        || (operand == last && tape == output)
                        || (0 < tape && tape < output)
                }
            };
            product.kept.extend((0..=output).filter(is_kept).map(|tape| Column { operand, tape }));
        }
        Ok(product)
    }

    /// Two machines joined on one tape of each, with these tapes of the left and of the right kept.
    pub fn join(
        [left, right]: [Source<'a, W>; 2],
        (j, k): (usize, usize),
        left_tapes: impl IntoIterator<Item = usize>,
        right_tapes: impl IntoIterator<Item = usize>,
    ) -> Self {
        let of = |operand| move |tape| Column { operand, tape };
        Self {
            factors: vec![Factor::new(left, [j; 2]), Factor::new(right, [k; 2])],
            kept: left_tapes
                .into_iter()
                .map(of(0))
                .chain(right_tapes.into_iter().map(of(1)))
                .collect(),
        }
    }

    /// Builds every state that can be reached.
    pub fn eager(self, options: &Composer) -> Result<(Wmta<W>, Work)> {
        let mut steps = Steps::new(self, options);
        let (mut so_far, mut work) = (None, Work::default());
        loop {
            let (product, is_last) = steps.next(so_far.as_ref().map(Source::Stored));
            let (machine, step) = Engine::new(product, options)?.run(options.trim && is_last)?;
            work = work + step;
            if is_last {
                return Ok((machine, work));
            }
            so_far = Some(machine);
        }
    }

    /// Goes through the steps of [`eager`](Self::eager), and gives each to the tracer.
    pub fn trace(self, title: &str, options: &Composer, tracer: &mut Tracer<W>) -> Result<()> {
        let mut steps = Steps::new(self, options);
        let mut so_far: Option<Wmta<W>> = None;
        loop {
            let before = steps.taken;
            let (product, is_last) = steps.next(so_far.as_ref().map(Source::Stored));
            let earlier = (before > 0).then(|| format!("T1…T{before}"));
            let names: Vec<String> = earlier
                .into_iter()
                .chain((before..steps.taken).map(|at| format!("T{}", at + 1)))
                .collect();
            let stage = Engine::new(product, options)?.trace(
                title.into(),
                &names,
                options.trim && is_last,
            )?;
            so_far = Some(stage.machine.clone());
            tracer.record(|| Ok(stage))?;
            if is_last {
                return Ok(());
            }
        }
    }

    /// Builds nothing yet.
    pub fn lazy(self, options: &Composer) -> Result<Composition<'a, W>> {
        let mut steps = Steps::new(self, options);
        let mut so_far: Option<Rc<Composition<'a, W>>> = None;
        loop {
            let (product, is_last) =
                steps.next(so_far.clone().map(|inner| Source::Lazy(Box::new(inner))));
            let composition =
                Composition::new(Engine::new(product, options)?, options.cache, so_far);
            if is_last {
                return Ok(composition);
            }
            so_far = Some(Rc::new(composition));
        }
    }
}

/// A product cut into the steps that build it: one in all, or for the pairwise strategy one for
/// each join.
struct Steps<'a, W> {
    factors: std::vec::IntoIter<Factor<'a, W>>,
    /// How many operands the next step takes.
    stride: usize,
    taken: usize,
    kept: Vec<Column>,
    /// The tapes of the previous step's result, of which the last is joined next.
    columns: Vec<Column>,
}

impl<'a, W: Commutative> Steps<'a, W> {
    fn new(product: Product<'a, W>, options: &Composer) -> Self {
        let stride = if options.strategy == Strategy::Pairwise { 2 } else { product.factors.len() };
        Self {
            factors: product.factors.into_iter(),
            stride,
            taken: 0,
            kept: product.kept,
            columns: Vec::new(),
        }
    }

    /// The next product, given the result of the previous one, and whether it is the last.
    fn next<'b>(&mut self, so_far: Option<Source<'b, W>>) -> (Product<'b, W>, bool)
    where
        'a: 'b,
    {
        let mut factors: Vec<Factor<'b, W>> = Vec::with_capacity(self.stride);
        factors.extend(so_far.map(|source| Factor::new(source, [self.columns.len() - 1; 2])));
        let (before, offset) = (self.taken, factors.len());
        for factor in self.factors.by_ref().take(self.stride - offset) {
            factors.push(factor);
        }
        self.taken += factors.len() - offset;

        let is_last = self.factors.len() == 0;
        let mut columns: Vec<Column> =
            self.kept.iter().copied().filter(|column| column.operand < self.taken).collect();
        if let Some(Factor { joined, .. }) = factors.last_mut().filter(|_| !is_last) {
            columns.push(Column { operand: self.taken - 1, tape: joined[1] });
            joined[1] = joined[0];
        }
        let locate =
            |column: &Column| match self.columns.iter().position(|earlier| earlier == column) {
                Some(tape) => Column { operand: 0, tape },
                None => Column { operand: column.operand - before + offset, tape: column.tape },
            };
        let kept = columns.iter().map(locate).collect();
        self.columns = columns;
        (Product { factors, kept }, is_last)
    }
}
