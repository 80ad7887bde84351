//! Building a product one state at a time, with words for each move.

use wmta_core::internal::{Assembler, Trace, TracedState, labels_text};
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
            let mut notes: Vec<String> =
                self.moves_in_words(names).map(|blocks| blocks.join(", and ")).collect();
            refused.retain(|words| !notes.contains(words));
            refused.iter_mut().for_each(|words| words.insert_str(0, "by the filter: "));
            if self.open.is_some() {
                let of_moves = std::mem::take(&mut notes);
                self.emit_open(result.arcs(), &mut |number| notes.push(of_moves[number].clone()))?;
                check_size(self.states.len(), result.arcs().len())?;
            } else {
                self.emit(result.arcs())?;
            }
            result.end_state(self.final_weight(state)?)?;
            let origin = format!("({})", self.origin(state));
            states.push(TracedState { origin, is_cut: false, notes, refused });
        }
        let legend = format!("A state is ({}; filter).", names.join(", "));
        Ok((
            Trace {
                title,
                plan: Vec::new(),
                legend,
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
    fn unfiltered_moves(&mut self, state: StateId, names: &[String]) -> Result<Vec<String>> {
        if self.operands.len() > MAX_OPERANDS_UNFILTERED {
            return Ok(Vec::new());
        }
        let move_filter =
            std::mem::replace(&mut self.move_filter, MoveFilter::new(Filter::Unfiltered, MAX_ARCS));
        match self.gather_moves_apart(state) {
            Err(Error::TooManyArcs(_)) => {}
            gathered => _ = gathered?,
        }
        let moves = self.moves_in_words(names);
        let alike =
            moves.filter(|blocks| blocks.len() == 1 || move_filter.filter() != Filter::Sequence);
        let words = alike.map(|blocks| blocks.join(", and ")).collect();
        self.finder.moves.clear();
        self.move_filter = move_filter;
        Ok(words)
    }

    /// For each move that has been gathered, the arcs of each of its blocks.
    fn moves_in_words(&self, names: &[String]) -> impl Iterator<Item = Vec<String>> {
        let blocks = move |picks: &[Pick]| {
            let mut blocks: Vec<String> = Vec::new();
            for (at, (operand, pick)) in self.operands.iter().zip(picks).enumerate() {
                let Some(position) = pick.position() else { continue };
                let (arc, alphabets) = (operand.arcs().get(position), operand.factor.alphabets());
                let tapes = self.open.as_ref().and_then(|open| open.unifier.tapes_of(at));
                let words = format!(
                    "{} {}",
                    names[at],
                    labels_text(arc, &alphabets[..tapes.unwrap_or(alphabets.len())])
                );
                match blocks
                    .last_mut()
                    .filter(|_| !arc.label(operand.factor.joined[0]).is_epsilon())
                {
                    Some(block) => *block += &format!(" with {words}"),
                    None => blocks.push(words),
                }
            }
            blocks
        };
        self.finder.moves.chunks_exact(self.operands.len() + 1).map(blocks)
    }
}
