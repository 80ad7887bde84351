//! The operators that both kinds of machine have.

use std::sync::Arc;

use wmta_core::internal::Advice;
use wmta_core::{Error, Result};

use super::{Algebra, Machine, Operation};
use crate::Dialect;
use crate::network::{IDENTITY, Network, Side};

fn widest(operands: &[&Machine]) -> usize {
    operands.iter().map(|operand| operand.tapes).max().unwrap_or(1)
}

impl Machine {
    pub fn epsilon() -> Self {
        Self::plain(Network::string([]), 1)
    }

    /// `?`
    pub fn any_symbol() -> Self {
        Self::plain(Network::symbol(IDENTITY), 1)
    }

    /// `?*`
    pub fn any_string() -> Self {
        Self::plain(Network::any_of(&[IDENTITY]), 1)
    }
}

impl Algebra {
    pub fn union(&mut self, operands: &[&Machine]) -> Result<Machine> {
        match operands {
            &[only] => Ok(only.clone()),
            _ => self.either(operands, true, &Network::union, widest(operands), Operation::Union),
        }
    }

    pub fn concat(&mut self, operands: &[&Machine]) -> Result<Machine> {
        match operands {
            &[only] => Ok(only.clone()),
            _ => self.either(operands, true, &Network::concat, widest(operands), Operation::Concat),
        }
    }

    pub fn closure(&mut self, machine: &Machine, at_least_once: bool) -> Result<Machine> {
        let operation = Operation::Closure { at_least_once };
        self.either(
            &[machine],
            true,
            &|it, bounds| it[0].closure(at_least_once, bounds),
            machine.tapes,
            operation,
        )
    }

    pub fn reverse(&mut self, machine: &Machine) -> Result<Machine> {
        self.either(
            &[machine],
            false,
            &|it, bounds| it[0].reversed(bounds),
            machine.tapes,
            Operation::Reverse,
        )
    }

    /// The machine with its tapes in the opposite order.
    pub fn invert(&mut self, machine: &Machine) -> Result<Machine> {
        let tapes = Vec::from_iter((0..machine.tapes).rev());
        self.either(
            &[machine],
            false,
            &|it, _| Ok(it[0].inverted()),
            machine.tapes,
            Operation::Keep(&tapes),
        )
    }

    /// Its first tape, or its last.
    pub fn side(&mut self, machine: &Machine, side: Side) -> Result<Machine> {
        let tape = if side == Side::Upper { 0 } else { machine.tapes - 1 };
        match machine.tapes {
            1 => Ok(machine.clone()),
            _ => self.either(
                &[machine],
                true,
                &|it, bounds| it[0].side(side, bounds),
                1,
                Operation::Keep(&[tape]),
            ),
        }
    }

    pub fn cross(&mut self, a: &Machine, b: &Machine) -> Result<Machine> {
        if self.dialect != Dialect::Wmta && a.tapes + b.tapes > 2 {
            let (a, b) = (self.side(a, Side::Upper)?, self.side(b, Side::Upper)?);
            self.remarks.push("a cross product takes the upper side of each operand, as in foma");
            return self.cross(&a, &b);
        }
        self.either(
            &[a, b],
            false,
            &|it, bounds| it[0].cross(it[1], bounds),
            a.tapes + b.tapes,
            Operation::Cross,
        )
    }

    /// With `flags_pass`, a flag diacritic passes by the other operand as ε does.
    pub fn compose(&mut self, a: &Machine, b: &Machine, flags_pass: bool) -> Result<Machine> {
        let operation = Operation::Compose;
        let flags = if flags_pass { self.symbols.flags().to_vec() } else { Vec::new() };
        let has_no_sums = self.weights.is_idempotent() && a.network().and(b.network()).is_some();
        if !flags.is_empty() && !has_no_sums {
            let (from_a, from_b) = (self.flags_on(a, Side::Lower)?, self.flags_on(b, Side::Upper)?);
            let (a, b) = (self.passing(a, &from_b)?, self.passing(b, &from_a)?);
            return self.run(operation, &[&a, &b]);
        }
        self.either(
            &[a, b],
            true,
            &|it, bounds| it[0].compose(it[1], &flags, bounds),
            widest(&[a, b]),
            operation,
        )
    }

    pub fn intersect(&mut self, a: &Machine, b: &Machine) -> Result<Machine> {
        self.on_strings(a, b, Network::intersection, Operation::Join(&[]))
    }

    pub fn subtract(&mut self, a: &Machine, b: &Machine) -> Result<Machine> {
        self.on_strings(a, b, Network::difference, Operation::Difference)
    }

    /// An operation on tuples of strings, which is one on label pairs only for acceptors, and in foma and HFST.
    fn on_strings(
        &mut self,
        a: &Machine,
        b: &Machine,
        on_pairs: OnPairs,
        operation: Operation<'_>,
    ) -> Result<Machine> {
        let is_acceptor = |it: &&Machine| {
            it.tapes == 1 || it.network().is_some_and(|network| network.is_acceptor())
        };
        if ![a, b].iter().all(is_acceptor) {
            let has_weights =
                self.dialect == Dialect::Hfst && [a, b].iter().any(|it| it.network().is_none());
            if self.dialect == Dialect::Wmta || has_weights {
                return self.run(operation, &[a, b]).map_err(|error| match error {
                    _ if widest(&[a, b]) == 2
                        && matches!(
                            error.root(),
                            Error::NotExact(_) | Error::UnboundedDelay(_) | Error::Invalid(_)
                        ) =>
                    {
                        error.advising(Advice::new(
                            "{} compares label pairs instead",
                            &[("dialect", "foma")],
                        ))
                    }
                    error => error,
                });
            }
            self.remarks.push(
                "this compares label pairs, as foma and HFST do, and not the strings that they spell",
            );
            let (first, second) = (self.set(a)?, self.set(b)?);
            return Ok(Machine::plain(on_pairs(&first, &second, self.bounds)?, 2));
        }
        self.either(
            &[a, b],
            false,
            &|it, bounds| on_pairs(it[0], it[1], bounds),
            widest(&[a, b]),
            operation,
        )
    }

    /// The machine's support, with a remark if that loses weights.
    pub fn set(&mut self, machine: &Machine) -> Result<Arc<Network>> {
        if machine.network().is_none() && self.weights.measure(machine).1 {
            self.remarks.push("the weights of this operand are ignored");
        }
        self.support(machine)
    }

    /// The strings of a machine that must be an acceptor. foma takes one side of any other.
    pub fn language(
        &mut self,
        machine: &Machine,
        role: &str,
        in_foma: Side,
    ) -> Result<Arc<Network>> {
        let network = (machine.tapes <= 2).then(|| self.support(machine)).transpose()?;
        match network {
            Some(network) if network.is_acceptor() => Ok(network),
            Some(network) if self.dialect == Dialect::Foma => {
                self.remarks.push("this transducer stands for one of its sides, as in foma");
                network.side(in_foma, self.bounds).map(Arc::new)
            }
            _ => Err(Error::Invalid(format!(
                "{role} takes one tape, not {}; pick one with .u, .l or keep(), or write two-level rules, which see all",
                machine.tapes
            ))),
        }
    }

    /// `~A` among all strings or tuples, or `\A` among single symbols.
    pub fn complement(&mut self, machine: &Machine, of_strings: bool) -> Result<Machine> {
        let is_relation =
            machine.tapes > 2 || (machine.tapes == 2 && !self.support(machine)?.is_acceptor());
        if of_strings && is_relation && self.dialect == Dialect::Wmta {
            return self.run(Operation::Complement, &[machine]);
        }
        let language = self.language(machine, "a complement", Side::Upper)?;
        let network = match of_strings {
            true => language.complement(self.bounds)?,
            false => Network::symbol(IDENTITY).difference(&language, self.bounds)?,
        };
        Ok(Machine::plain(network, 1))
    }

    /// The paths whose flags succeed, without those flags: all, or those of one feature.
    pub fn eliminate_flags(&mut self, machine: &Machine, feature: Option<&str>) -> Result<Machine> {
        if machine
            .network()
            .is_some_and(|it| !it.known().iter().any(|&symbol| self.symbols.is_flag(symbol)))
        {
            return Ok(machine.clone());
        }
        let eliminated = self.run(Operation::EliminateFlags(feature), &[machine])?;
        if machine.network().is_none() || !self.weights.is_idempotent() {
            return Ok(eliminated);
        }
        Ok(Machine { body: super::Body::Plain(self.support(&eliminated)?), ..*machine })
    }
}

type OnPairs = fn(&Network, &Network, crate::network::Bounds) -> Result<Network>;
