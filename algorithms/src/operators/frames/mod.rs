//! A matrix of scores, decoded frame by frame.
//!
//! The other operands make a *graph* that is the same at every frame, so what has been built of their join at one frame
//! serves at all later ones. One stored machine is arranged whole, and keeps that for later matrices.
//!
//! | File | Job |
//! |---|---|
//! | `graph.rs` | the graph's arcs, parted by whether they read a frame |
//! | `decoder.rs` | token passing within a beam, which forgets all but the outputs of the best paths |
//! | `lattice.rs` | what it records besides if more than the best path is wanted |

mod decoder;
mod graph;
mod lattice;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, Automaton, Label, Result, StateId, Wmta};

use super::chain::Chain;
use super::engine::PreparedJoin;
use super::{Attempt, BoundQuery, Goal, Stop, Tuples, optional};
use crate::compose::{Cache, Composer, Work};
use crate::query::{Operand, Query};
use crate::scores::{Scores, weight};
use crate::search::{AnswerBudget, Beam};
use crate::support::weights::cost;
use decoder::{Decoder, Source};
use graph::Graph;
use lattice::Lattice;

/// If no path that ends is left, the search begins again with twice the beam, at most so often.
const MOST_RETRIES: usize = 3;

/// Which operand is decoded.
pub(crate) struct Decoding {
    pub operand: usize,
    name: usize,
}

/// A path or a lattice, in the numbers of the graph's arcs.
enum Found {
    Path(Option<(Vec<u32>, f64)>),
    Lattice(Lattice),
}

/// What a search has found, with the graph's arcs and their alphabets, and the tape that has each of the query's outputs.
type Read<'a, T, W> =
    dyn FnMut(Found, &Graph, (&ArcList<W>, &[Alphabet]), &[usize]) -> Result<T> + 'a;

impl Decoding {
    /// `None` unless one operand is a matrix, whose string is not fixed.
    pub fn of<W: Commutative>(join: &PreparedJoin<W>) -> Option<Self> {
        let mut matrices = join.operands.iter().enumerate().filter(|it| it.1.scores().is_some());
        let (operand, query) = (matrices.next()?.0, join.query());
        let name = query.operands[operand][0];
        (matrices.next().is_none() && !query.is_fixed[name]).then_some(Self { operand, name })
    }

    pub fn run<W: Commutative>(&self, query: &BoundQuery<'_, W>) -> Attempt<Tuples<W>> {
        let goal = query.goal;
        if goal.count > 1 || !goal.is_by_best_path::<W>() {
            let lattice = self.lattice(query)?;
            return Ok(goal.answer(&lattice, None)?);
        }
        self.decode(query, false, &mut |found, graph, (arcs, alphabets), outputs| {
            let Found::Path(Some((steps, cost))) = found else { return Ok(Vec::new()) };
            if goal.is_total() {
                return Ok(Goal::of_total(weight(cost)?));
            }
            let string = |&tape: &usize| {
                let labels = steps.iter().map(|&step| arcs.labels(tape)[graph.arc(step)]);
                Vec::from_iter(labels.filter(|label| !label.is_epsilon()))
            };
            let strings = Vec::from_iter(outputs.iter().map(string));
            let alphabets = outputs.iter().map(|&tape| &alphabets[tape]);
            Ok(vec![
                AnswerBudget::new(goal.limits)
                    .spell(strings.iter().zip(alphabets), weight(cost)?)?,
            ])
        })
    }

    /// The paths that are left at the end, and that cost at most the beam more than the best.
    pub fn lattice<W: Commutative>(&self, query: &BoundQuery<'_, W>) -> Attempt<Wmta<W>> {
        self.decode(query, true, &mut |found, graph, (arcs, alphabets), outputs| {
            let budget = Budget::for_machine::<W>(query.goal.limits, outputs.len(), 0);
            let mut machine = Assembler::new(
                outputs.iter().map(|&tape| alphabets[tape].clone()).collect(),
                budget,
            )?;
            let Found::Lattice(Lattice { starts, edges, ends }) = found else {
                return machine.finish();
            };
            starts.iter().try_for_each(|&(node, cost)| {
                weight(cost).map(|it| machine.add_initial(StateId::new(node), it))
            })?;
            let mut edges = edges.into_iter().peekable();
            for (end, node) in ends.into_iter().zip(0..) {
                while let Some((edge, cost)) = edges.next_if(|it| it.0.source == node) {
                    let label = |tape: usize| arcs.labels(outputs[tape])[graph.arc(edge.step)];
                    machine.arcs().push(StateId::new(edge.target), weight(cost)?, label);
                }
                machine.end_state(weight(end)?)?;
            }
            Ok(machine.finish()?.trim())
        })
    }

    fn decode<T, W: Commutative>(
        &self,
        query: &BoundQuery<'_, W>,
        wants_lattice: bool,
        read: &mut Read<'_, T, W>,
    ) -> Attempt<T> {
        let scores = query.join.operands[self.operand].scores().ok_or(Stop::GaveUp)?;
        let search = |source: &mut Source<'_>, columns: &[Option<usize>]| {
            search(source, (scores, columns), query.goal, wants_lattice, &|work| {
                query.add_work(work)
            })
        };
        if let Some((machine, tape, outputs, key)) = self.only_graph(query) {
            let kept = machine.kept::<OnceLock<Graph>>(key);
            let graph = kept.get_or_init(|| Graph::of_machine(machine, tape, &outputs));
            let column = |&label: &Label| scores.column(label, &machine.alphabets()[tape]);
            let found = search(
                &mut Source::Whole(graph),
                &Vec::from_iter(machine.labels_on(tape).iter().map(column)),
            )?;
            return Ok(read(found, graph, (machine.arc_list(), machine.alphabets()), &outputs)?);
        }

        let (join, tapes) = (optional(self.relaxed(query))?, query.join.query().kept.len() + 1);
        let strings = query.strings_of(&join, &Vec::from_iter(0..join.query().names.len()));
        let strings =
            &strings.filter(|_| join.layout.tree.deferred.is_empty()).ok_or(Stop::GaveUp)?;
        let (relaxed, chain) =
            (BoundQuery { join: &join, strings, ..*query }, Chain::of(join.query()));
        let acceptors =
            chain.as_ref().map_or(Ok(Vec::new()), |chain| chain.acceptors(&relaxed, W::one()))?;
        let lazy: Box<dyn Automaton<Weight = W>> = match &chain {
            Some(chain) => {
                let composer = Composer::new().cache(Cache::Nothing).limits(query.goal.limits);
                Box::new(optional(chain.product(&relaxed, &acceptors).lazy(&composer))?)
            }
            None => Box::new(optional(join.lazy(Some(strings), query.goal.limits))?),
        };
        let (mut graph, mut arcs) =
            (Graph::new(&optional(lazy.list_initial())?), ArcList::new(tapes));
        let (outputs, mut columns) = (Vec::from_iter(1..tapes), FxHashMap::default());
        let mut expand = |state: StateId, graph: &mut Graph| {
            let first = arcs.len();
            lazy.list_arcs(state, &mut arcs)?;
            Budget::for_machine::<W>(query.goal.limits, tapes + 6, 0).check_arcs(arcs.len())?;
            let mut column = |label| {
                *columns.entry(label).or_insert_with(|| scores.column(label, &lazy.alphabets()[0]))
            };
            let end = cost(lazy.weigh_final(state)?);
            graph.add(state, end, (&arcs, first..arcs.len()), (0, &outputs), &mut column);
            Ok(())
        };
        let columns = Vec::from_iter((0..scores.columns()).map(Some));
        let found = search(&mut Source::Growing(&mut graph, &mut expand), &columns)?;
        Ok(read(found, &graph, (&arcs, lazy.alphabets()), &outputs)?)
    }

    /// The one other operand, if it can be read as it is: with its tape that reads the frames, those of the outputs, and
    /// a key for that choice of tapes.
    fn only_graph<'a, W: Commutative>(
        &self,
        query: &BoundQuery<'a, W>,
    ) -> Option<(&'a Wmta<W>, usize, Vec<usize>, usize)> {
        let (Query { operands, kept, is_fixed, .. }, other) =
            (query.join.query(), 1_usize.checked_sub(self.operand)?);
        let (machine, names) = (query.join.operands.get(other)?.as_stored()?, &operands[other]);
        let tape = |name: &usize| names.iter().position(|own| own == name);
        let outputs = kept.iter().map(tape).collect::<Option<Vec<usize>>>()?;
        let is_plain = operands.len() == 2
            && is_fixed.len() == names.len()
            && !is_fixed.contains(&true)
            && !machine.is_open();
        let digit =
            |key: usize, &tape: &usize| key.checked_mul(names.len() + 1)?.checked_add(tape + 1);
        let key = outputs.iter().try_fold(tape(&self.name)? + 1, digit)?;
        is_plain.then_some((machine, tape(&self.name)?, outputs, key))
    }

    /// The join in which the matrix has one state. Its first tape reads the frames.
    fn relaxed<W: Commutative>(&self, query: &BoundQuery<'_, W>) -> Result<PreparedJoin<W>> {
        let (mut own, mut operands) = (query.join.query().clone(), query.join.operands.to_vec());
        own.kept.insert(0, self.name);
        operands[self.operand] = Operand::stored(operands[self.operand].machine.clone());
        PreparedJoin::new(own, operands.into())
    }
}

/// `columns` has the matrix's column for each code of the graph. In a beam, no other operator would fare better within the
/// limits, so passing them is an error.
fn search(
    source: &mut Source<'_>,
    matrix: (&Scores, &[Option<usize>]),
    goal: Goal,
    wants_lattice: bool,
    add_work: &dyn Fn(Work),
) -> Attempt<Found> {
    let mut beam = goal.beam.unwrap_or(Beam::WIDEST);
    for retries in (0..=MOST_RETRIES).rev() {
        let mut decoder = Decoder::new(beam, wants_lattice, goal.limits);
        let passed = decoder.pass(source, matrix);
        add_work(decoder.work());
        match passed {
            Err(Stop::Failed(error)) if goal.beam.is_none() || !error.is_limit() => {
                return optional(Err(error));
            }
            other => other?,
        }
        let best = decoder.best_path(source.graph());
        if best.is_none() && retries > 0 && beam.width.is_finite() {
            beam.width = 2.0 * beam.width.max(1.0);
        } else if wants_lattice && best.is_some() {
            return Ok(Found::Lattice(decoder.into_lattice(source.graph(), matrix)));
        } else {
            return Ok(Found::Path(best));
        }
    }
    Ok(Found::Path(None))
}
