//! Getting a machine ready to be read on some tapes: closed, and with those tapes in step.

use wmta_core::formats::expand_unknown_symbols;
use wmta_core::internal::{check_tape, renumber};
use wmta_core::semiring::{Boolean, One, Semiring};
use wmta_core::{Alphabet, Cycle, Error, Label, Limits, Result, Violation, Witness, Wmta};

use crate::join::Join;
use crate::optimize::{are_in_step, put_in_step};
use crate::query::Query;
use crate::square::Square;
use crate::subsets::{Meeting, proportional_limits};
use crate::support::real_time::{RealTime, Tapes};

/// How far two paths that read the same input may be apart on a tape, in one search after another.
const DELAYS_TRIED: [usize; 4] = [1, 2, 4, 8];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// No machine is made, so an open one can be closed before its tapes are put in step.
    Test,
    Build,
    /// The input tapes stay as they are aligned.
    KeepArcs,
}

pub(crate) struct Input<W> {
    /// Useless states have no arcs.
    pub machine: Wmta<W>,
    pub tapes: Tapes,
    /// A cycle on which the input tapes run apart. If there is one, an input can be several strings of letters.
    pub lag: Option<Cycle>,
    /// If the machine was open: its alphabets, and the new symbols that stand for the unknown ones.
    open: Option<(Vec<Alphabet>, Vec<String>)>,
}

/// Fails unless the tapes exist and differ.
pub(crate) fn check_tapes(tapes: &[usize], count: usize) -> Result<()> {
    for (at, &tape) in tapes.iter().enumerate() {
        check_tape(tape, count)?;
        if tapes[..at].contains(&tape) {
            return Err(Error::Invalid("a tape is named twice; name each once".into()));
        }
    }
    Ok(())
}

impl<W: Semiring> Input<W> {
    /// With no `inputs`, all tapes are, as they stand.
    pub fn new(
        machine: &Wmta<W>,
        inputs: &[usize],
        purpose: Purpose,
        limits: Limits,
    ) -> Result<Self> {
        check_tapes(inputs, machine.tapes())?;
        let (mut machine, mut known_states) = (machine.trim_in_place()?, machine.state_count());
        if inputs.is_empty() {
            let tapes = Tapes::new(&machine, (0..machine.tapes()).collect());
            return Ok(Self { machine, tapes, lag: None, open: None });
        }
        let (mut lag, mut open) = (None, None);
        if purpose == Purpose::Test {
            (machine, _) = close(&machine, inputs.len(), limits)?;
        }
        if purpose != Purpose::KeepArcs && !are_in_step(&machine, inputs) {
            match put_in_step(&machine, inputs, limits) {
                Err(Error::UnboundedDelay(cycle)) => lag = Some(cycle),
                _ if has_unknown_output(&machine, inputs) => return Err(cannot_delay_unknown()),
                in_step => (machine, known_states) = (in_step?, 0),
            }
        }
        if machine.is_open() {
            let (closed, symbols) = close(&machine, 1, limits)?;
            open = Some((std::mem::replace(&mut machine, closed).alphabets().to_vec(), symbols));
        }
        let tapes = Tapes { known_states, ..Tapes::new(&machine, inputs.into()) };
        Ok(Self { machine, tapes, lag, open })
    }

    pub fn was_open(&self) -> bool {
        self.open.is_some()
    }

    /// The same paths without their weights.
    pub fn unweighted(&self) -> Result<Input<Boolean>> {
        let machine = self.machine.map_weights(|_| Boolean::one())?;
        Ok(Input {
            machine,
            tapes: self.tapes.clone(),
            lag: self.lag.clone(),
            open: self.open.clone(),
        })
    }

    pub fn check_in_step(&self) -> Result<()> {
        let error =
            |cycle: Cycle| Error::UnboundedDelay(cycle).about("the input tapes must keep in step");
        self.lag.clone().map(error).map_or(Ok(()), Err)
    }

    /// A result with unknown symbols again for those that stood for them. With `must_copy`, each that it writes must be
    /// read on the same arc, or a state would have to remember it.
    pub fn reopen<V: Semiring>(&self, result: Wmta<V>, must_copy: bool) -> Result<Wmta<V>> {
        let Some((alphabets, symbols)) = &self.open else { return Ok(result) };
        let stand_ins =
            Vec::from_iter(symbols.iter().map(|name| self.tapes.alphabets[0].label(name)));
        let own = |label: Label| {
            stand_ins
                .iter()
                .position(|&it| it == Some(label))
                .map_or(label, |at| Label::unknown(at as u16 + 1))
        };
        let (mut labels, mut in_order, mut remembers) = (Vec::new(), Vec::new(), false);
        let reopened = result.rewrite_arcs(alphabets.clone(), |arc, arcs| {
            labels.splice(.., arc.labels().map(own));
            let is_read =
                |label: &Label| self.tapes.inputs.iter().any(|&tape| labels[tape] == *label);
            remembers |=
                must_copy && !labels.iter().filter(|label| label.is_unknown()).all(is_read);
            in_order.clone_from(&labels);
            renumber(&mut in_order);
            if in_order == labels {
                arcs.push(arc.target(), arc.weight(), |tape| labels[tape]);
            }
        })?;
        if remembers { Err(cannot_delay_unknown()) } else { Ok(reopened.trim()) }
    }

    /// Where the input tapes run apart: an input with two outputs or two paths, and whether there surely is none if
    /// none was found. That is undecidable in general, and the join of the machine with itself has a verdict.
    pub fn find_out_of_step(
        &self,
        violation: Violation,
        limits: Limits,
    ) -> Result<(Option<Witness>, bool)> {
        match violation {
            Violation::TwoOutputs if self.tapes.outputs.is_empty() => Ok((None, true)),
            _ => join_with_itself(&self.unweighted()?, violation, limits),
        }
    }
}

#[inline]
fn join_with_itself(
    input: &Input<Boolean>,
    violation: Violation,
    limits: Limits,
) -> Result<(Option<Witness>, bool)> {
    let meeting = if violation == Violation::TwoPaths { Meeting::Clash } else { Meeting::Add };
    let mut source: RealTime<Boolean> = input.in_real_time(meeting, limits)?.0;
    let inputs = source.tapes.inputs.len();
    let numbered =
        source.machine.rewrite_arcs(source.machine.alphabets().to_vec(), |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |tape| {
                if tape < inputs { arc.label(tape) } else { Label::new(arc.position() as u32 + 1) }
            })
        })?;
    let names = |own: usize| (0..inputs).chain([own]).collect();
    let query = Query::numbered(vec![names(inputs), names(inputs + 1)], vec![inputs, inputs + 1]);
    let join =
        Join::of_query(query, &[&numbered; 2])?.limits(proportional_limits(limits, &numbered));
    for delay in DELAYS_TRIED {
        let verdict = match join.clone().max_delay(delay).build() {
            Err(error) if error.is_limit() => break,
            verdict => verdict?,
        };
        let witness = Square::of_join(&verdict.machine, limits).find(violation, &mut source)?;
        if witness.is_some() || verdict.is_exact() {
            return Ok((witness, true));
        }
    }
    Ok((None, false))
}

fn has_unknown_output<W: Semiring>(machine: &Wmta<W>, inputs: &[usize]) -> bool {
    (0..machine.tapes()).any(|tape| !inputs.contains(&tape) && machine.has_unknown_on(tape))
}

fn cannot_delay_unknown() -> Error {
    let problem = "an unknown symbol would have to be written on an arc that does not read it; compose the machine \
                   with a closed one first, such as the closure of your alphabet";
    Error::Invalid(problem.into())
}

/// The machine over the symbols that it knows and a few more, which are enough to show whatever any could. The known
/// ones keep their labels.
fn close<W: Semiring>(
    machine: &Wmta<W>,
    tapes_in_step: usize,
    limits: Limits,
) -> Result<(Wmta<W>, Vec<String>)> {
    if !machine.is_open() {
        return Ok((machine.clone(), Vec::new()));
    }
    let labels = (0..machine.tapes()).filter_map(|tape| machine.labels_on(tape).last());
    let on_an_arc =
        usize::from(labels.filter_map(|label| label.unknown_number()).max().unwrap_or(1));
    // Two paths that are aligned differently each keep their own symbols apart.
    let count = if tapes_in_step > 1 { 2 * on_an_arc } else { on_an_arc + 1 };
    let letters = ('x'..='z')
        .chain('a'..'x')
        .map(String::from)
        .chain((1..).map(|number| format!("x{number}")));
    let symbols = Vec::from_iter(
        letters.filter(|name| machine.alphabets()[0].label(name).is_none()).take(count),
    );
    Ok((expand_unknown_symbols(machine, &symbols, limits)?, symbols))
}
