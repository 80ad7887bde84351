//! What each operator builds, within one budget for the whole script.

use wmta_core::internal::{Budget, agree};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Limits, Result, SymbolTable, Wmta};

use crate::auto_intersect::{Bounds, sound};
use crate::compose::Composer;
use crate::optimize::remove_epsilons;
use crate::project::project_away;
use crate::{cross, difference, intersect, rational};

/// All machines of a script together may be this many times as large as one may be.
const TOTAL_FACTOR: usize = 8;

pub(super) struct Evaluator {
    alphabet: Alphabet,
    limits: Limits,
    /// The states and arcs of everything built so far.
    spent: [usize; 2],
}

impl Evaluator {
    pub fn new(alphabet: Alphabet, limits: Limits) -> Self {
        Self { alphabet, limits, spent: [0; 2] }
    }

    pub fn string<W: Commutative>(&self, labels: &[Label]) -> Result<Wmta<W>> {
        Wmta::from_labels(&self.alphabet, labels, W::one())
    }

    /// `?`
    pub fn any_symbol<W: Commutative>(&self) -> Result<Wmta<W>> {
        Wmta::from_labels(&Alphabet::open(SymbolTable::new())?, &[Label::unknown(1)], W::one())
    }

    /// `~A` among all strings, or `\A` among single symbols.
    pub fn complement<W: Commutative>(
        &mut self,
        machine: &Wmta<W>,
        of_strings: bool,
    ) -> Result<Wmta<W>> {
        if machine.tapes() > 1 {
            return Err(Error::Invalid(format!(
                "a complement takes one tape, not {}; pick one with keep()",
                machine.tapes()
            )));
        }
        let all =
            if of_strings { rational::closure(&self.any_symbol()?)? } else { self.any_symbol()? };
        self.account(difference(&all, machine, self.limits)?)
    }

    /// `$A`, which is `?* A ?*`.
    pub fn containing<W: Commutative>(&mut self, machine: Wmta<W>) -> Result<Wmta<W>> {
        let anything = rational::closure(&self.any_symbol()?)?;
        self.concat(vec![anything.clone(), machine, anything])
    }

    pub fn union<W: Commutative>(&mut self, operands: Vec<Wmta<W>>) -> Result<Wmta<W>> {
        self.gather(operands, rational::union)
    }

    pub fn concat<W: Commutative>(&mut self, operands: Vec<Wmta<W>>) -> Result<Wmta<W>> {
        self.gather(operands, rational::concat)
    }

    pub fn power<W: Commutative>(&mut self, machine: Wmta<W>, power: usize) -> Result<Wmta<W>> {
        self.concat(if power == 0 {
            vec![self.string(&[])?.project(&vec![0; machine.tapes()])?]
        } else {
            vec![machine; power]
        })
    }

    pub fn weigh<W: Commutative>(&mut self, machine: Wmta<W>, weight: W) -> Result<Wmta<W>> {
        self.concat(vec![machine, Wmta::from_labels(&self.alphabet, &[], weight)?])
    }

    pub fn closure<W: Commutative>(
        &mut self,
        machine: &Wmta<W>,
        at_least_once: bool,
    ) -> Result<Wmta<W>> {
        self.account(if at_least_once {
            rational::closure_plus(machine)?
        } else {
            rational::closure(machine)?
        })
    }

    pub fn cross<W: Commutative>(&mut self, a: &Wmta<W>, b: &Wmta<W>) -> Result<Wmta<W>> {
        // Arcs of ε would shift the two sides against each other.
        self.account(cross::pa(
            &remove_epsilons(a, self.limits)?,
            &remove_epsilons(b, self.limits)?,
            self.limits,
        )?)
    }

    pub fn compose<W: Commutative>(&mut self, a: &Wmta<W>, b: &Wmta<W>) -> Result<Wmta<W>> {
        self.account(Composer::new().limits(self.limits).compose(&[a, b])?)
    }

    pub fn intersect<W: Commutative>(&mut self, operands: Vec<Wmta<W>>) -> Result<Wmta<W>> {
        let operands = self.widen(operands)?;
        self.join(
            &operands[0],
            &operands[1],
            &(0..operands[0].tapes()).map(|tape| (tape, tape)).collect::<Vec<_>>(),
        )
    }

    pub fn difference<W: Commutative>(&mut self, operands: Vec<Wmta<W>>) -> Result<Wmta<W>> {
        let operands = self.widen(operands)?;
        self.account(difference(&operands[0], &operands[1], self.limits)?)
    }

    pub fn join<W: Commutative>(
        &mut self,
        a: &Wmta<W>,
        b: &Wmta<W>,
        pairs: &[(usize, usize)],
    ) -> Result<Wmta<W>> {
        self.account(intersect::auto(a, b, pairs, Bounds::default().limits(self.limits))?.exact()?)
    }

    pub fn same<W: Commutative>(
        &mut self,
        machine: &Wmta<W>,
        j: usize,
        k: usize,
    ) -> Result<Wmta<W>> {
        self.account(sound(machine, j, k, Bounds::default().limits(self.limits))?.exact()?)
    }

    pub fn project<W: Commutative>(
        &mut self,
        machine: &Wmta<W>,
        tapes: &[usize],
        keep: bool,
    ) -> Result<Wmta<W>> {
        self.charge(if keep { tapes.len() } else { machine.tapes() }, [machine])?;
        if keep { machine.project(tapes) } else { project_away(machine, tapes) }
    }

    /// An operation whose result is as large as its operands, which is known before it is built.
    fn gather<W: Commutative>(
        &mut self,
        mut operands: Vec<Wmta<W>>,
        operation: Gathering<W>,
    ) -> Result<Wmta<W>> {
        if operands.len() == 1 {
            return Ok(operands.remove(0));
        }
        // Open operands grow as they learn the others' symbols.
        let operands = agree(&operands.iter().collect::<Vec<_>>(), self.limits)?;
        self.charge(widest(&operands), &operands)?;
        operation(&self.widen(operands)?.iter().collect::<Vec<_>>())
    }

    /// Makes each one-tape operand the same string on as many tapes as the others have.
    fn widen<W: Commutative>(&self, operands: Vec<Wmta<W>>) -> Result<Vec<Wmta<W>>> {
        let tapes = widest(&operands);
        let widened = |machine: Wmta<W>| match machine.tapes() {
            own if own == tapes => Ok(machine),
            1 => machine.project(&vec![0; tapes]),
            own => Err(Error::UnequalTapes { left: own, right: tapes }),
        };
        operands.into_iter().map(widened).collect()
    }

    fn account<W: Commutative>(&mut self, machine: Wmta<W>) -> Result<Wmta<W>> {
        self.charge(machine.tapes(), [&machine]).map(|()| machine)
    }

    fn charge<'m, W: Commutative>(
        &mut self,
        tapes: usize,
        parts: impl IntoIterator<Item = &'m Wmta<W>>,
    ) -> Result<()> {
        let add = |[states, arcs]: [usize; 2], part: &Wmta<W>| {
            [states.saturating_add(part.state_count()), arcs.saturating_add(part.arc_count())]
        };
        let [states, arcs] = parts.into_iter().fold([0; 2], add);
        self.spent = [
            self.spent[0].saturating_add(states),
            self.spent[1].saturating_add(arcs.saturating_mul(tapes.div_ceil(4))),
        ];
        let budget = Budget::for_machine::<W>(self.limits, tapes, 0);
        budget.check_states(states.max(self.spent[0] / TOTAL_FACTOR))?;
        budget.check_arcs(arcs.max(self.spent[1] / TOTAL_FACTOR))
    }
}

type Gathering<W> = fn(&[&Wmta<W>]) -> Result<Wmta<W>>;

fn widest<W: Commutative>(operands: &[Wmta<W>]) -> usize {
    operands.iter().map(Wmta::tapes).max().unwrap_or(1)
}
