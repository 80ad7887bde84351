//! Building a product one state at a time, with words for each move.

use wmta_core::internal::{Assembler, Move, TakenArc, Trace, TracedState};
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Result, StateId};

use super::Engine;
use crate::compose::filter::{Filter, MoveFilter};
use crate::compose::moves::Pick;
use crate::compose::options::Work;
use crate::support::tracer::{MAX_ARCS, check_size};

/// With more operands, the moves that no filter would allow are too many to list.
const MAX_OPERANDS_UNFILTERED: usize = 8;

impl<W: Commutative> Engine<'_, W> {
    /// `names` has what to call each operand.
    pub fn trace(
        mut self,
        title: String,
        names: &[String],
        is_trimmed: bool,
    ) -> Result<(Trace<W>, Work)> {
        let mut result = Assembler::new(self.alphabets(), self.budget)?;
        self.initial.iter().for_each(|&(state, weight)| result.add_initial(state, weight));
        let mut states = Vec::new();
        while result.current().index() < self.states.len() {
            let state = result.current();
            let mut refused = self.unfiltered_moves(state, names)?;
            check_size(self.states.len(), self.gather_moves_apart(state)? + result.arcs().len())?;
            let mut moves = Vec::from_iter(self.gathered_moves(names).map(|(it, _)| it));
            refused.retain(|it| !moves.contains(it));
            refused.iter_mut().for_each(|it| it.words.insert_str(0, "by the filter: "));
            if self.open.is_some() {
                let gathered = std::mem::take(&mut moves);
                self.emit_open(result.arcs(), &mut |number| moves.push(gathered[number].clone()))?;
                check_size(self.states.len(), result.arcs().len())?;
            } else {
                self.emit(result.arcs())?;
            }
            result.end_state(self.final_weight(state)?)?;
            let origin = format!("({})", self.origin(state));
            let mut own = vec![0; self.operands.len()];
            self.states.read(state, &mut own);
            let operand_states = own.into_iter().map(|it| Some(StateId::new(it))).collect();
            states.push(TracedState { origin, operand_states, is_cut: false, moves, refused });
        }
        let stored = names.iter().zip(self.operands.iter()).map(|(name, operand)| {
            Some((name.clone(), operand.factor.source.automaton().as_stored()?.clone()))
        });
        let legend = format!("A state is ({}; filter).", names.join(", "));
        Ok((
            Trace {
                title,
                plan: Vec::new(),
                legend,
                operands: stored.collect::<Option<_>>().unwrap_or_default(),
                machine: result.finish()?,
                states,
                is_trimmed,
            },
            self.work(),
        ))
    }

    /// The operands' states and the filter's.
    pub fn origin(&self, state: StateId) -> String {
        let mut states = vec![0; self.operands.len()];
        let filter_state = self.states.read(state, &mut states);
        let numbers: Vec<String> = states.iter().map(u32::to_string).collect();
        format!(
            "{}; {}",
            numbers.join(", "),
            self.move_filter.filter().describe(filter_state, states.len())
        )
    }

    /// The moves of the kind that the filter makes, whether it allows them here or not. None, if
    /// they are too many to list.
    fn unfiltered_moves(&mut self, state: StateId, names: &[String]) -> Result<Vec<Move>> {
        if self.operands.len() > MAX_OPERANDS_UNFILTERED {
            return Ok(Vec::new());
        }
        let move_filter =
            std::mem::replace(&mut self.move_filter, MoveFilter::new(Filter::Unfiltered, MAX_ARCS));
        match self.gather_moves_apart(state) {
            Err(Error::TooManyArcs(_)) => {}
            gathered => _ = gathered?,
        }
        let is_alike = |blocks: usize| blocks == 1 || move_filter.filter() != Filter::Sequence;
        let alike = self.gathered_moves(names).filter(|&(_, blocks)| is_alike(blocks));
        let moves = alike.map(|(it, _)| it).collect();
        self.finder.moves.clear();
        self.move_filter = move_filter;
        Ok(moves)
    }

    /// Each move that has been gathered, and the number of its blocks.
    fn gathered_moves(&self, names: &[String]) -> impl Iterator<Item = (Move, usize)> {
        let describe = move |picks: &[Pick]| {
            let (mut blocks, mut arcs) = (Vec::<String>::new(), vec![None; self.operands.len()]);
            for (at, (operand, pick)) in self.operands.iter().zip(picks).enumerate() {
                let Some(position) = pick.position() else { continue };
                let (arc, alphabets) = (operand.arcs().get(position), operand.factor.alphabets());
                let tapes = self.open.as_ref().and_then(|open| open.unifier.tapes_of(at));
                let taken = TakenArc::new(arc, &alphabets[..tapes.unwrap_or(alphabets.len())]);
                let words = format!("{} {}", names[at], taken.labels);
                arcs[at] = Some(taken);
                match blocks
                    .last_mut()
                    .filter(|_| !arc.label(operand.factor.joined[0]).is_epsilon())
                {
                    Some(block) => *block += &format!(" with {words}"),
                    None => blocks.push(words),
                }
            }
            (Move { words: blocks.join(", and "), arcs }, blocks.len())
        };
        self.finder.moves.chunks_exact(self.operands.len() + 1).map(describe)
    }
}
