//! The operators that are defined by others, and those that only networks have.

use wmta_core::Result;

use super::{Algebra, Machine};
use crate::Dialect;
use crate::network::{Bounds, Network, Side, Symbol};

impl Algebra {
    /// At least and at most so many times in a row. Each number of times counts once.
    pub fn repeat(
        &mut self,
        machine: &Machine,
        least: usize,
        most: Option<usize>,
    ) -> Result<Machine> {
        let is_plain = self.weights.is_idempotent();
        // A row of copies that may each be empty would have subsets of all their states.
        if let Some(network) =
            machine.network().filter(|it| is_plain && it.graph().is_final(0) && least > 1)
        {
            let rest = network.difference(&Network::string([]), self.bounds)?;
            let closure = network.closure(false, Bounds { gives_up: true, ..self.bounds });
            return match closure.and_then(|closure| closure.has_paths_of(network, self.bounds)) {
                Ok(true) => Ok(machine.clone()),
                _ => self.repeat(&Machine::plain(rest, machine.tapes), 0, most),
            };
        }
        let rest = match most {
            None => Some(self.closure(machine, least > 0)?),
            Some(most) if most > least => Some(self.up_to(machine, most - least)?),
            Some(0) if machine.tapes <= 2 => {
                Some(Machine { tapes: machine.tapes, ..Machine::epsilon() })
            }
            Some(0) => Some(
                self.run(super::Operation::Keep(&vec![0; machine.tapes]), &[&Machine::epsilon()])?,
            ),
            Some(_) => None,
        };
        let copies = if most.is_none() { least.saturating_sub(1) } else { least };
        self.concat(&Vec::from_iter(std::iter::repeat_n(machine, copies).chain(&rest)))
    }

    /// ε ∪ A ∪ … ∪ Aⁿ, by halving n, so that no machine is copied n times over.
    fn up_to(&mut self, machine: &Machine, most: usize) -> Result<Machine> {
        if most == 1 {
            return self.union(&[machine, &Machine::epsilon()]);
        } else if most.is_multiple_of(2) {
            let shorter = self.up_to(machine, most - 1)?;
            let longer = self.concat(&[machine, &shorter])?;
            return self.union(&[&longer, &Machine::epsilon()]);
        }
        let (square, optional) = (self.concat(&[machine, machine])?, self.up_to(machine, 1)?);
        let even = self.up_to(&square, most / 2)?;
        self.concat(&[&optional, &even])
    }

    /// `$A`, which is `?* A ?*`.
    pub fn containing(&mut self, machine: &Machine) -> Result<Machine> {
        self.concat(&[&Machine::any_string(), machine, &Machine::any_string()])
    }

    /// `$.A`, or with `or_none` `$?A`. Occurrences that overlap count apart.
    pub fn containing_one(&mut self, machine: &Machine, or_none: bool) -> Result<Machine> {
        // foma counts the paths of a transducer.
        let one = match self.dialect {
            Dialect::Foma => self.set(machine)?,
            _ => self.language(machine, "this operator", Side::Upper)?,
        };
        let (one, bounds) = (&*one, self.bounds);
        let any = &Network::any_of(&[crate::network::IDENTITY]);
        let (concat, symbol) = (
            |parts: &[&Network]| Network::concat(parts, bounds),
            &Network::symbol(crate::network::IDENTITY),
        );
        let later =
            concat(&[symbol, any, one, any])?.intersection(&concat(&[one, any])?, bounds)?;
        let longer = concat(&[one, symbol, any])?.intersection(one, bounds)?;
        let several = concat(&[any, &Network::union(&[&later, &longer], bounds)?, any])?;
        let all = if or_none { any.clone() } else { concat(&[any, one, any])? };
        Ok(Machine::narrow(all.difference(&several, bounds)?))
    }

    /// `A < B`: the strings in which no B comes before an A.
    pub fn precede(&mut self, earlier: &Machine, later: &Machine) -> Result<Machine> {
        let wrong = self.concat(&[later, &Machine::any_string(), earlier])?;
        let wrong = self.containing(&wrong)?;
        self.complement(&wrong, true)
    }

    /// foma's `A → B`, which is `~A | B`.
    pub fn imply(&mut self, a: &Machine, b: &Machine) -> Result<Machine> {
        let complement = self.complement(a, true)?;
        self.union(&[&complement, b])
    }

    /// A template whose slots, the names of lists, are filled with the symbols of another acceptor.
    pub fn merge(
        &mut self,
        template: &Machine,
        filler: &Machine,
        lists: &[(Symbol, Vec<Symbol>)],
    ) -> Result<Machine> {
        let mut language = |machine| {
            self.set(machine).and_then(|_| self.language(machine, "a merge", Side::Lower))
        };
        let (template, filler) = (language(template)?, language(filler)?);
        Ok(Machine::plain(template.merged(&filler, lists, self.bounds)?, 1))
    }

    /// All of A, and of B what has on one side a string that A lacks there.
    pub fn priority_union(&mut self, a: &Machine, b: &Machine, side: Side) -> Result<Machine> {
        let taken = self.support(a)?.side(side, self.bounds)?;
        let free = Machine::plain(taken.complement(self.bounds)?, 1);
        let rest = if side == Side::Upper {
            self.compose(&free, b, false)?
        } else {
            self.compose(b, &free, false)?
        };
        self.union(&[a, &rest])
    }

    /// An operation on the supports of two machines.
    pub fn on_sets(
        &mut self,
        a: &Machine,
        b: &Machine,
        operation: &dyn Fn(&Network, &Network, Bounds) -> Result<Network>,
    ) -> Result<Machine> {
        let (first, second) = (self.set(a)?, self.set(b)?);
        Ok(Machine::plain(operation(&first, &second, self.bounds)?, a.tapes.max(b.tapes)))
    }

    /// An operation on a machine's arcs that keeps its weights.
    pub fn rewrite(
        &mut self,
        machine: &Machine,
        tapes: usize,
        operation: &dyn Fn(&Network, Bounds) -> Result<Network>,
    ) -> Result<Machine> {
        if machine.network().is_some() && (self.weights.is_idempotent() || machine.has_boundary()) {
            return Ok(Machine::plain(operation(&*self.support(machine)?, self.bounds)?, tapes));
        }
        let marked = self.marked(&self.weighted(machine)?)?;
        self.import(&operation(&marked, self.bounds)?, tapes)
    }

    /// The flag diacritics on one side.
    pub fn flags_on(&mut self, machine: &Machine, side: Side) -> Result<Vec<Symbol>> {
        let network = self.support(machine)?;
        let symbols = network.graph().all_arcs().iter().map(|arc| arc.letter().on(side));
        let mut flags: Vec<Symbol> =
            symbols.filter(|&symbol| self.symbols.is_flag(symbol)).collect();
        flags.sort_unstable();
        flags.dedup();
        Ok(flags)
    }

    /// The machine that copies these symbols wherever they stand.
    pub fn passing(&mut self, machine: &Machine, symbols: &[Symbol]) -> Result<Machine> {
        match symbols {
            [] => Ok(machine.clone()),
            _ => self.rewrite(machine, machine.tapes, &|network, bounds| {
                network.passing(symbols, bounds)
            }),
        }
    }
}
