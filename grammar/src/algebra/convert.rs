//! Between graphs and `Wmta`s.

use rustc_hash::FxHashMap;
use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Error, Label, Result, StateId, SymbolTable, Wmta};

use super::{Marked, Symbols};
use crate::network::{EPSILON, Graph, IDENTITY, Letter, Mark, Side, Symbol, UNKNOWN};

/// The alphabet of each tape, and on it the label of each symbol. A closed tape has just its own symbols.
fn alphabets(
    marked: &Marked<'_>,
    tapes: usize,
    symbols: &Symbols,
) -> Result<Vec<(Alphabet, Vec<Label>)>> {
    let letters = || marked.graph.all_arcs().iter().map(|arc| arc.letter());
    let is_open =
        letters().any(|letter| letter.on(Side::Upper).max(letter.on(Side::Lower)) >= UNKNOWN);
    let alphabet = |side: Side| {
        let mut is_used =
            vec![is_open; marked.known.last().map_or(1, |&last| usize::from(last) + 1)];
        letters()
            .take_while(|_| !is_open)
            .for_each(|letter| is_used[usize::from(letter.on(side))] = true);
        let (mut table, mut labels) = (SymbolTable::new(), vec![Label::EPSILON; is_used.len()]);
        for &symbol in marked.known.iter().filter(|&&symbol| is_used[usize::from(symbol)]) {
            labels[usize::from(symbol)] = table.intern(symbols.name(symbol));
        }
        Ok((if is_open { Alphabet::open(table)? } else { table.into() }, labels))
    };
    match is_open {
        true => Ok(vec![alphabet(Side::Upper)?; tapes]),
        false => [Side::Upper, Side::Lower][..tapes].iter().map(|&side| alphabet(side)).collect(),
    }
}

/// The machine of one or two tapes, in which a mark is an ε-arc with its weight.
pub(crate) fn import<W: Semiring>(
    marked: Marked<'_>,
    tapes: usize,
    symbols: &Symbols,
    weights: &[W],
) -> Result<Wmta<W>> {
    let (alphabets, labels): (Vec<_>, Vec<_>) =
        alphabets(&marked, tapes, symbols)?.into_iter().unzip();
    let (graph, mut result) = (marked.graph, Assembler::new(alphabets, Budget::unlimited())?);
    if graph.arc_count() == 0 && !graph.is_final(0) {
        return result.finish();
    }
    result.reserve(graph.state_count(), graph.arc_count());
    result.add_initial(StateId::new(0), W::one());
    for state in graph.states() {
        for arc in graph.arcs(state) {
            let letter = arc.letter();
            let label = |tape: usize| match letter.on([Side::Upper, Side::Lower][tape]) {
                UNKNOWN if tape == 1 && letter.upper() == UNKNOWN => Label::unknown(2),
                UNKNOWN.. => Label::unknown(1),
                symbol => labels[tape][usize::from(symbol)],
            };
            let weight = letter.as_mark().map_or(W::one(), |mark| weights[mark.index()]);
            result.arcs().push(StateId::new(arc.target()), weight, label);
        }
        result.end_state(if graph.is_final(state) { W::one() } else { W::zero() })?;
    }
    result.finish()
}

/// The letter of each arc of a machine with these columns, and the symbols that it knows.
fn letters(
    alphabets: &[Alphabet],
    columns: &[Vec<Label>],
    symbols: &mut Symbols,
) -> Result<(Vec<Letter>, Vec<Symbol>)> {
    if alphabets.len() > 2 {
        return Err(Error::Invalid(format!(
            "this takes one or two tapes, not {}; pick them with keep()",
            alphabets.len()
        )));
    }
    let (mut known, mut symbol_of) = (Vec::new(), Vec::new());
    for alphabet in alphabets {
        let table = alphabet.table().ok_or(Error::NamesAndIds)?;
        let mut own = FxHashMap::from_iter([(Label::EPSILON, EPSILON)]);
        for (label, name) in
            table.iter().filter(|(_, name)| !wmta_core::internal::is_reserved(name))
        {
            known.push(symbols.intern_or_fail(name)?);
            own.insert(label, known[known.len() - 1]);
        }
        symbol_of.push(own);
    }
    known.sort_unstable();
    known.dedup();
    let last = alphabets.len() - 1;
    let letter = |(upper, lower): (&Label, &Label)| match (
        symbol_of[0].get(upper),
        symbol_of[last].get(lower),
    ) {
        (None, None) if upper == lower => Letter::same(IDENTITY),
        (upper, lower) => Letter::new(*upper.unwrap_or(&UNKNOWN), *lower.unwrap_or(&UNKNOWN)),
    };
    Ok((columns[0].iter().zip(&columns[last]).map(letter).collect(), known))
}

/// The graph of a machine, and what it knows. `mark` may put a mark in the place of each weight.
pub(crate) fn export<W: Semiring>(
    machine: &Wmta<W>,
    symbols: &mut Symbols,
    mark: &mut dyn FnMut(W) -> Result<Option<Mark>>,
) -> Result<(Graph, Vec<Symbol>)> {
    let (letters, known) = letters(machine.alphabets(), machine.arc_list().columns(), symbols)?;
    // After the initial state come the machine's, a final one, and those between a mark and its arc.
    let (mut graph, mut after_marks) = (Graph::new(), Vec::new());
    let end = machine.state_count() as u32 + 1;
    let mut push = |graph: &mut Graph, weight: W, letter: Letter, target: u32| {
        match mark(weight)? {
            None => graph.push(letter, target),
            Some(mark) => {
                after_marks.push((letter, target));
                graph.push(Letter::mark(mark), end + after_marks.len() as u32);
            }
        }
        Ok::<_, Error>(())
    };
    for &(state, weight) in machine.initial_states() {
        push(&mut graph, weight, Letter::EPSILON, state.number() + 1)?;
    }
    graph.end_state(false);
    for state in machine.states() {
        for arc in machine.arcs(state) {
            push(&mut graph, arc.weight(), letters[arc.position()], arc.target().number() + 1)?;
        }
        if !machine.final_weight(state).is_zero() {
            push(&mut graph, machine.final_weight(state), Letter::EPSILON, end)?;
        }
        graph.end_state(false);
    }
    graph.end_state(true);
    for (letter, target) in after_marks {
        graph.push(letter, target);
        graph.end_state(false);
    }
    Ok((graph, known))
}
