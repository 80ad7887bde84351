//! A matching with its leftovers spelt out.

use wmta_core::internal::{Assembler, Budget, Move, TakenArc, Trace, TracedState};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Result, StateId};

use super::{Leftover, Matching, NOTHING, TapePair};
use crate::support::tracer::check_size;

impl<W: Semiring> Matching<'_, W> {
    /// All states met in the auto-intersection of a stored machine.
    pub fn trace(&mut self, title: String) -> Result<Trace<W>> {
        let name = |state: StateId| (state.to_string(), vec![Some(state)]);
        let operands = self.machine.as_stored().map(|machine| ("A".into(), machine.clone()));
        let trace = self.trace_states(title, "state", &name)?;
        Ok(Trace { operands: Vec::from_iter(operands), ..trace })
    }

    /// All states met, of which those beyond the finished levels are cut. `origin` tells what a
    /// state of the machine stands for, in words and in its operands, and `kind` says so in general.
    pub fn trace_states(
        &mut self,
        title: String,
        kind: &str,
        origin: &dyn Fn(StateId) -> (String, Vec<Option<StateId>>),
    ) -> Result<Trace<W>> {
        check_size(self.states.len(), self.arcs.len())?;
        let mut order: Vec<u32> = self.built[..self.finished].iter().map(|&(id, _)| id).collect();
        order.extend(
            (0..self.states.len() as u32).filter(|id| !order.contains(id)).collect::<Vec<_>>(),
        );
        let mut places = vec![StateId::new(0); order.len()];
        order.iter().zip(0..).for_each(|(&id, place)| places[id as usize] = StateId::new(place));

        let alphabets = self.machine.alphabets()[..self.arcs.tapes()].to_vec();
        let mut result = Assembler::new(alphabets, Budget::unlimited())?;
        self.initial
            .iter()
            .for_each(|&(state, weight)| result.add_initial(places[state.index()], weight));
        let mut states = Vec::new();
        for (place, id) in order.into_iter().enumerate() {
            let source = self.states.get(id).to_vec();
            let own = StateId::new(source[0]);
            let leftovers =
                self.pairs.iter().zip(&source[1..]).map(|(pair, &it)| self.spell(pair, it));
            let (name, operand_states) = origin(own);
            let words = format!("({name}{})", leftovers.collect::<String>());
            let mut traced = TracedState { operand_states, ..words.into() };
            if let Some(&(_, end)) = self.built[..self.finished].get(place) {
                for arc in self.arcs.slice(result.arcs().len()..end as usize) {
                    result
                        .arcs()
                        .push(places[arc.target().index()], arc.weight(), |tape| arc.label(tape));
                }
                [traced.moves, traced.refused] = self.moves(&source)?;
            } else {
                traced.is_cut = self.could_finish(&source);
            }
            let may_end = place < self.finished && source[1..].iter().all(|&it| it == NOTHING);
            result.end_state(if may_end { self.machine.weigh_final(own)? } else { W::zero() })?;
            states.push(traced);
        }
        let each =
            if self.pairs.len() > 1 { ", with the last two for each pair of tapes" } else { "" };
        let legend = format!("A state is ({kind}, what each tape has left over, delay){each}.");
        Ok(Trace {
            title,
            plan: Vec::new(),
            legend,
            operands: Vec::new(),
            machine: result.finish()?,
            states,
            is_trimmed: true,
        })
    }

    fn spell(&self, pair: &TapePair, leftover: Leftover) -> String {
        let string = self.leftovers.spell(leftover >> 1, pair.alphabet());
        let [first, second] = if leftover & 1 == 0 { [&*string, "ε"] } else { ["ε", &*string] };
        format!(", ⟨{first}, {second}⟩, {}", self.delay(leftover))
    }

    /// The machine's arcs that were followed from a state, and those that were not, with the reason.
    fn moves(&mut self, source: &[u32]) -> Result<[Vec<Move>; 2]> {
        let (mut listed, mut target) =
            (ArcList::new(self.machine.alphabets().len()), source.to_vec());
        self.machine.list_arcs(StateId::new(source[0]), &mut listed)?;
        let (mut followed, mut refused) = (Vec::new(), Vec::new());
        for arc in listed.iter() {
            let taken = TakenArc::new(arc, self.machine.alphabets());
            // The arcs of a lazy join are no operand's.
            let arcs = Vec::from_iter(self.machine.as_stored().map(|_| Some(taken.clone())));
            if self.follow(source, arc, &mut target).is_some() {
                followed.push(Move { words: String::new(), arcs });
                continue;
            }
            let prunes = std::mem::replace(&mut self.prunes, false);
            let reason = match self.follow(source, arc, &mut target) {
                None => "the tapes would differ",
                Some(_) => "no path could make up the delay",
            };
            self.prunes = prunes;
            refused.push(Move { words: format!("since {reason}: {}", taken.labels), arcs });
        }
        Ok([followed, refused])
    }
}
