//! Which tapes of an operation's operands hold the same strings.

use wmta_algorithms::join::Pattern;
use wmta_core::internal::excerpt;
use wmta_core::{Note, NoteKind, Result};

use super::joining;
use super::operands::name;
use super::options::{IntersectOptions, JoinOptions};
use crate::context::Context;
use crate::machine::Machine;

/// Two tapes, each as an operand and one of its tapes.
pub(super) type Meeting = [(usize, usize); 2];

#[derive(Clone, Copy)]
pub(super) enum Meets<'a> {
    Nowhere,
    /// As in a composition.
    InChain,
    ByPattern(&'a JoinOptions),
    InPairs(&'a IntersectOptions),
    /// Each tape meets the same tape of the other operands.
    SideBySide,
    /// The same, once each operand of one tape is as wide as the widest.
    Widened,
    /// All tapes of all operands have one alphabet.
    Everywhere,
    /// Two tapes of the only operand.
    Within((usize, usize)),
}

impl<'a> Meets<'a> {
    pub fn in_search(join: &'a Option<JoinOptions>) -> Self {
        join.as_ref().map_or(Self::InChain, Self::ByPattern)
    }

    /// The operands with each acceptor as wide as the widest, if it asks for that and one is not.
    pub fn widened(self, machines: &[&Machine], context: &Context) -> Result<Option<Vec<Machine>>> {
        let widest = machines.iter().map(|it| it.tapes()).max().unwrap_or(1);
        if !matches!(self, Self::Widened) || widest == 1 || machines.iter().all(|it| it.tapes() > 1)
        {
            return Ok(None);
        }
        let widen = |&machine: &&Machine| match machine.tapes() {
            1 => machine.project(&vec![0; widest], &mut context.with_same_settings()),
            _ => Ok(machine.clone()),
        };
        machines.iter().map(widen).collect::<Result<_>>().map(Some)
    }

    /// The tapes whose strings are joined, compared or put side by side.
    pub fn tapes(self, machines: &[&Machine]) -> Result<Vec<Meeting>> {
        let (later, tapes) =
            (1..machines.len(), machines.iter().map(|it| it.tapes()).min().unwrap_or(0));
        Ok(match self {
            Self::InChain => {
                later.map(|at| [(at - 1, machines[at - 1].tapes() - 1), (at, 0)]).collect()
            }
            Self::ByPattern(options) => of_pattern(options, machines)?,
            Self::InPairs(options) => {
                joining::pairs(machines, options)?.iter().map(|&(j, k)| [(0, j), (1, k)]).collect()
            }
            Self::Everywhere => {
                let tapes = |at: usize| (0..machines[at].tapes()).map(move |tape| (at, tape));
                let all = || (0..machines.len()).flat_map(tapes);
                all().flat_map(|a| all().filter(move |&b| a < b).map(move |b| [a, b])).collect()
            }
            Self::SideBySide | Self::Widened => (0..tapes)
                .flat_map(|tape| later.clone().map(move |at| [(at - 1, tape), (at, tape)]))
                .collect(),
            Self::Within((j, k)) if j.max(k) < tapes => vec![[(0, j), (0, k)]],
            Self::Within(_) | Self::Nowhere => Vec::new(),
        })
    }

    /// Those of two operands that must agree.
    pub fn joined_tapes(self, machines: &[&Machine]) -> Result<Vec<Meeting>> {
        if let Self::SideBySide | Self::Widened | Self::Everywhere | Self::Within(_) = self {
            Ok(Vec::new())
        } else {
            self.tapes(machines)
        }
    }
}

/// Tells of a tape that cannot read what a matrix beside it likes best, as when the two call the blank differently.
pub(super) fn notes_on_columns(machines: &[&Machine], meetings: &[Meeting]) -> Vec<Note> {
    let note = |[(at, _), (other, tape)]: Meeting| {
        let (scores, own) = (machines[at].scores()?, machines[other].tape(tape));
        let is_missed = |name: &str| {
            own.alphabet().label(name).is_none_or(|it| own.symbols().binary_search(&it).is_err())
        };
        let is_closed = !own.has_unknown() && !machines[other].has_failure_arcs();
        let symbol = is_closed.then(|| scores.best_among(&is_missed))??;
        let fact = format!(
            "`{}` is the best symbol of a frame, and {} cannot read it",
            excerpt(&symbol),
            name(machines, other)
        );
        Some(Note::new(NoteKind::Ignored, fact))
    };
    meetings.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).filter_map(note).collect()
}

/// Each tape with the one before it that has its name.
fn of_pattern(options: &JoinOptions, machines: &[&Machine]) -> Result<Vec<Meeting>> {
    let pattern: Pattern = joining::pattern(options, machines)?;
    let (mut last, mut meetings) = (vec![None; pattern.names().len()], Vec::new());
    for (operand, names) in pattern.operands().iter().enumerate() {
        for (tape, &name) in names.iter().enumerate() {
            meetings.extend(last[name].replace((operand, tape)).map(|it| [it, (operand, tape)]));
        }
    }
    Ok(meetings)
}
