use rustc_hash::FxHashMap;

use super::{ARC_TABLE, ArcEntry, NO_SYMBOL, NO_TARGET, PROPERTIES, Tables};
use crate::build::Assembler;
use crate::control::Budget;
use crate::formats::SemiringName;
use crate::formats::archives::{CHARACTERS, Entry};
use crate::formats::io::bytes::{Bytes, u32_at};
use crate::open::KnownFrom;
use crate::semiring::{One, Tropical, Zero};
use crate::strings::Flag;
use crate::{Alphabet, Error, Label, Result, StateId, SymbolTable, Wmta};

fn u16_at(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

pub(in crate::formats::archives) fn read(key: String, bytes: &mut Bytes<'_>) -> Result<Entry> {
    let header = bytes.take(20 + 4 * PROPERTIES)?;
    let (symbols, [indexes, arcs], has_weights) =
        (u16_at(header, 2), [4, 8].map(|at| u32_at(header, at)), u32_at(header, 20) != 0);
    let (mut table, mut labels, mut is_silent) = (SymbolTable::new(), Vec::new(), Vec::new());
    for symbol in 0..symbols {
        let name =
            String::from_utf8(bytes.until(0)?).map_err(|_| bytes.damaged("a name is not UTF-8"))?;
        labels.push(if symbol == 0 || name.is_empty() {
            Label::EPSILON
        } else {
            table.intern(&name)
        });
        is_silent.push(symbol == 0 || Flag::parse(&name).is_some());
    }
    let mut tables = Tables { is_silent, index: Vec::new(), arcs: Vec::new(), has_weights };
    bytes.records(indexes.into(), 6, |entries| {
        tables.index.extend(entries.chunks(6).map(|it| (u16_at(it, 0), u32_at(it, 2))));
        Ok(())
    })?;
    let size = if has_weights { 12 } else { 8 };
    bytes.records(arcs.into(), size, |entries| {
        tables.arcs.extend(entries.chunks(size).map(|it| ArcEntry {
            symbols: [u16_at(it, 0), u16_at(it, 2)],
            target: u32_at(it, 4),
            weight: if has_weights { f32::from_bits(u32_at(it, 8)) } else { 0.0 },
        }));
        Ok(())
    })?;
    let machine = tables.machine(table.into(), &labels, &|problem| bytes.damaged(problem))?;
    let machine =
        machine.adopting(KnownFrom::Tables).without_unused_symbols()?.with_tokens(&CHARACTERS)?;
    let semiring = has_weights.then_some(SemiringName::Tropical);
    Ok(Entry { key, machine, semiring, has_single_precision: has_weights, notes: Vec::new() })
}

impl Tables {
    fn machine(
        &self,
        alphabet: Alphabet,
        labels: &[Label],
        damaged: &dyn Fn(&str) -> Error,
    ) -> Result<Wmta<Tropical>> {
        let outside = || damaged("a target lies outside the tables");
        let weight =
            |cost: f32| Some(Tropical::new(cost.into())).filter(|_| cost > f32::NEG_INFINITY);
        let weight = |cost| weight(cost).ok_or_else(|| damaged("a weight is not a number"));
        let used = self.index.iter().zip(0_u32..).filter(|(entry, _)| entry.0 != NO_SYMBOL);
        let mut by_state = Vec::from_iter(used.filter_map(|(&(symbol, first), place)| {
            Some((place.checked_sub(1 + u32::from(symbol))?, symbol, first))
        }));
        by_state.sort_unstable();

        let mut result = Assembler::new(vec![alphabet; 2], Budget::unlimited())?;
        let (mut order, mut numbers) = (vec![0_u32], FxHashMap::from_iter([(0, StateId::new(0))]));
        result.add_initial(StateId::new(0), Tropical::one());
        while let Some(&state) = order.get(result.current().index()) {
            let (mut runs, final_cost): (Vec<&[ArcEntry]>, _) = match state.checked_sub(ARC_TABLE) {
                Some(place) => {
                    let (own, rest) = self
                        .arcs
                        .get(place as usize..)
                        .and_then(<[_]>::split_first)
                        .ok_or_else(outside)?;
                    let run =
                        &rest[..rest.iter().take_while(|arc| arc.symbols[0] != NO_SYMBOL).count()];
                    (
                        vec![run],
                        (own.symbols[0] == NO_SYMBOL && own.target == 1).then_some(own.weight),
                    )
                }
                None => {
                    let &(symbol, value) = self.index.get(state as usize).ok_or_else(outside)?;
                    let cost = if self.has_weights { f32::from_bits(value) } else { 0.0 };
                    (Vec::new(), (symbol == NO_SYMBOL && value != NO_TARGET).then_some(cost))
                }
            };
            let indexed = by_state[by_state.partition_point(|it| it.0 < state)..].iter();
            for &(_, symbol, first) in indexed.take_while(|it| it.0 == state) {
                let rest =
                    self.arcs.get(first.wrapping_sub(ARC_TABLE) as usize..).ok_or_else(outside)?;
                runs.push(
                    &rest[..rest
                        .iter()
                        .take_while(|arc| self.key(arc.symbols[0]) == symbol)
                        .count()],
                );
            }
            for arc in runs.into_iter().flatten() {
                let [Some(&input), Some(&output)] =
                    arc.symbols.map(|it| labels.get(usize::from(it)))
                else {
                    return Err(damaged("an arc has a symbol without a name"));
                };
                let target = *numbers.entry(arc.target).or_insert_with(|| {
                    order.push(arc.target);
                    StateId::new(order.len() as u32 - 1)
                });
                result.arcs().push(target, weight(arc.weight)?, |tape| [input, output][tape]);
            }
            if result.arcs().len() > self.arcs.len() {
                return Err(damaged("two states have the same arcs"));
            }
            result.end_state(final_cost.map_or(Ok(Tropical::zero()), weight)?)?;
        }
        result.finish()
    }
}
