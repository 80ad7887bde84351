use std::io::Write;

use rustc_hash::FxHashMap;

use super::{ARC_TABLE, ArcEntry, NO_SYMBOL, NO_TARGET, PROPERTIES, Tables};
use crate::formats::archives::hfst::EPSILON;
use crate::semiring::Semiring;
use crate::strings::Flag;
use crate::strings::unknown::is_reserved;
use crate::{Error, Label, Result, StateId, SymbolTable, Wmta};

/// Writes a machine whose tapes share one table, and whose start weighs one. `cost` narrows a weight.
pub(in crate::formats::archives) fn write<W: Semiring>(
    machine: &Wmta<W>,
    start: StateId,
    cost: fn(W) -> f32,
    output: &mut dyn Write,
) -> Result<()> {
    let (names, input_count, numbers) = symbols(machine)?;
    let is_silent =
        Vec::from_iter(names.iter().map(|name| *name == EPSILON || Flag::parse(name).is_some()));
    let mut tables = Tables { is_silent, index: Vec::new(), arcs: Vec::new(), has_weights: true };
    let last = machine.tapes() - 1;
    let firsts = Vec::from_iter(machine.states().map(|state| {
        let (first, weight) = (tables.arcs.len(), machine.final_weight(state));
        let target = if weight.is_zero() { NO_TARGET } else { 1 };
        let weight = if weight.is_zero() { 0.0 } else { cost(weight) };
        tables.arcs.push(ArcEntry { symbols: [NO_SYMBOL; 2], target, weight });
        tables.arcs.extend(machine.arcs(state).map(|arc| ArcEntry {
            symbols: [0, last].map(|tape| numbers[&arc.label(tape)]),
            target: arc.target().number(),
            weight: cost(arc.weight()),
        }));
        first
    }));
    tables.arcs.push(ArcEntry { symbols: [NO_SYMBOL; 2], target: NO_TARGET, weight: 0.0 });
    let places = tables.place_states(&firsts, start.index(), names.len())?;
    let real_arcs = tables.arcs.iter_mut().filter(|arc| arc.symbols[0] != NO_SYMBOL);
    real_arcs.for_each(|arc| arc.target = places[arc.target as usize]);

    output
        .write_all([input_count, names.len()].map(|it| (it as u16).to_le_bytes()).as_flattened())?;
    let counts =
        [tables.index.len(), tables.arcs.len(), machine.state_count(), machine.arc_count()];
    output.write_all(counts.map(|it| (it as u32).to_le_bytes()).as_flattened())?;
    let properties: [u32; PROPERTIES] = std::array::from_fn(|at| (at == 0).into());
    output.write_all(properties.map(u32::to_le_bytes).as_flattened())?;
    let mut body = Vec::with_capacity(6 * tables.index.len() + 12 * tables.arcs.len());
    names.iter().for_each(|name| body.extend(name.bytes().chain([0])));
    for (symbol, target) in tables.index {
        body.extend(symbol.to_le_bytes().into_iter().chain(target.to_le_bytes()));
    }
    for ArcEntry { symbols, target, weight } in tables.arcs {
        body.extend(symbols.map(u16::to_le_bytes).as_flattened());
        body.extend([target, weight.to_bits()].map(u32::to_le_bytes).as_flattened());
    }
    Ok(output.write_all(&body)?)
}

/// The names in the file's order, how many of them a text is cut into, and the number of each label.
fn symbols<W: Semiring>(machine: &Wmta<W>) -> Result<(Vec<&str>, usize, FxHashMap<Label, u16>)> {
    let inputs = machine.labels_on(0);
    let mut all =
        Vec::from_iter(machine.alphabets()[0].table().into_iter().flat_map(SymbolTable::iter));
    let has_unknown = all.iter().any(|(label, name)| is_reserved(name) && inputs.contains(label));
    let is_input = |&(label, name): &(Label, &str)| {
        Flag::parse(name).is_none() && (has_unknown || inputs.binary_search(&label).is_ok())
    };
    all.sort_by_key(|symbol| !is_input(symbol));
    let input_count = 1 + all.iter().filter(|symbol| is_input(symbol)).count();
    all.insert(0, (Label::EPSILON, EPSILON));
    if all.len() >= NO_SYMBOL.into() || all.iter().any(|(_, name)| name.contains('\0')) {
        return Err(Error::Unwritable(format!(
            "an optimized-lookup file holds fewer than {NO_SYMBOL} symbols, and none with a zero byte; write .hfst"
        )));
    }
    let numbers = all.iter().map(|it| it.0).zip(0..).collect();
    Ok((all.into_iter().map(|it| it.1).collect(), input_count, numbers))
}

impl Tables {
    /// Sorts the arcs of the states that begin at these entries, indexes those with several inputs, and gives each
    /// state's place. The start must have the first of the index table.
    fn place_states(&mut self, firsts: &[usize], start: usize, symbols: usize) -> Result<Vec<u32>> {
        /// After so many places that do not fit, those are not tried for later states.
        const PATIENCE: usize = 64;
        let (mut places, mut is_taken, mut floor) = (vec![0; firsts.len()], Vec::new(), 0);
        for state in [start].into_iter().chain((0..firsts.len()).filter(|&state| state != start)) {
            let (first, end) =
                (firsts[state], firsts.get(state + 1).copied().unwrap_or(self.arcs.len() - 1));
            let mut arcs = self.arcs[first + 1..end].to_vec();
            arcs.sort_by_key(|arc| (self.key(arc.symbols[0]), arc.symbols[0]));
            self.arcs[first + 1..end].copy_from_slice(&arcs);
            let mut runs =
                Vec::from_iter(arcs.iter().map(|arc| self.key(arc.symbols[0])).zip(first + 1..));
            runs.dedup_by_key(|run| run.0);
            if runs.len() <= 1 && state != start {
                places[state] = ARC_TABLE.wrapping_add(first as u32);
                continue;
            }
            let offsets = Vec::from_iter(
                [0].into_iter().chain(runs.iter().map(|run| usize::from(run.0) + 1)),
            );
            let fits =
                |&place: &usize| offsets.iter().all(|it| is_taken.get(place + it) != Some(&true));
            let place = (floor..).find(fits).unwrap_or_default();
            floor = floor.max(place.saturating_sub(PATIENCE.max(symbols)));
            // A reader looks for any symbol, without asking where the table ends.
            let length = self.index.len().max(place + symbols + 2);
            self.index.resize(length, (NO_SYMBOL, NO_TARGET));
            is_taken.resize(length, false);
            offsets.iter().for_each(|offset| is_taken[place + offset] = true);
            if self.arcs[first].target == 1 {
                self.index[place].1 = self.arcs[first].weight.to_bits();
            }
            for (symbol, arc) in runs {
                self.index[place + 1 + usize::from(symbol)] =
                    (symbol, ARC_TABLE.wrapping_add(arc as u32));
            }
            places[state] = place as u32;
        }
        match self.index.len().max(self.arcs.len()) < ARC_TABLE as usize {
            true => Ok(places),
            false => {
                Err(Error::Unwritable("an optimized-lookup file holds fewer than 2^31 arcs".into()))
            }
        }
    }
}
