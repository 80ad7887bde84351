use std::io::Write;

use rustc_hash::FxHashMap;

use super::{EPSILON_NAMES, SPELLINGS, is_whole_number};
use crate::build::Assembler;
use crate::control::Budget;
use crate::diagnostics::{Advice, Note, NoteKind, excerpt};
use crate::formats::FileWeight;
use crate::formats::single_start::for_other_tools;
use crate::semiring::{Boolean, Semiring, Tropical};
use crate::{Error, Label, Result, StateId, Wmta};

/// Writes two label columns and starts at state 0, as HFST and foma demand.
pub(in crate::formats) fn write<W: FileWeight>(
    machine: &Wmta<W>,
    for_foma: bool,
    output: &mut impl Write,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let (machine, start) = for_other_tools(&with_known_symbols_on_arcs(machine)?, "AT&T text")?;
    let tapes = [0, machine.tapes() - 1];
    let fields =
        [spell_tape(&machine, tapes[0], for_foma)?, spell_tape(&machine, tapes[1], for_foma)?];
    note_what_is_not_recorded(&machine, &fields, for_foma, notes)?;

    // Readers take the first state named for the start, so it must have a line.
    let Some(start) = start
        .filter(|&start| machine.arcs(start).len() > 0 || !machine.final_weight(start).is_zero())
    else {
        return Ok(());
    };
    let swapped = |state: StateId| {
        StateId::new(if state == start {
            0
        } else if state.number() == 0 {
            start.number()
        } else {
            state.number()
        })
    };
    let weight = |weight: W| {
        std::fmt::from_fn(
            move |f| if W::NAME == Boolean::NAME { Ok(()) } else { write!(f, "\t{weight}") },
        )
    };
    for number in machine.states() {
        let state = swapped(number);
        for arc in machine.arcs(state) {
            let [input, output_label] = [0, 1].map(|side| &fields[side][&arc.label(tapes[side])]);
            writeln!(
                output,
                "{number}\t{}\t{input}\t{output_label}{}",
                swapped(arc.target()),
                weight(arc.weight())
            )?;
        }
        if !machine.final_weight(state).is_zero() {
            writeln!(output, "{number}{}", weight(machine.final_weight(state)))?;
        }
    }
    Ok(())
}

/// AT&T text has no table, so a known symbol that is on no arc gets one, at a state on no path.
fn with_known_symbols_on_arcs<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    let is_on_arc = |label: &Label| {
        (0..machine.tapes()).any(|tape| machine.labels_on(tape).binary_search(label).is_ok())
    };
    let known = machine.known_symbols().filter_map(|name| machine.alphabets()[0].label(name));
    let unused: Vec<Label> = known.filter(|label| !is_on_arc(label)).collect();
    if unused.is_empty() {
        return Ok(machine.clone());
    }
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    machine.initial_states().iter().for_each(|&(state, weight)| result.add_initial(state, weight));
    result.add_copy(machine, machine.arc_list())?;
    let apart = result.current();
    unused.into_iter().for_each(|label| result.arcs().push(apart, W::one(), |_| label));
    result.end_state(W::zero())?;
    result.finish()
}

/// The field for each label on a tape.
fn spell_tape<W: Semiring>(
    machine: &Wmta<W>,
    tape: usize,
    for_foma: bool,
) -> Result<FxHashMap<Label, String>> {
    let alphabet = &machine.alphabets()[tape];
    let mut fields = FxHashMap::default();
    for &label in machine.arc_list().labels(tape) {
        let std::collections::hash_map::Entry::Vacant(entry) = fields.entry(label) else {
            continue;
        };
        let name = alphabet.name(label);
        let spelt = if for_foma {
            name.to_string()
        } else {
            name.replace(' ', SPELLINGS[0].0).replace('\t', SPELLINGS[1].0)
        };
        let read_back = SPELLINGS
            .iter()
            .fold(spelt.clone(), |field, (spelling, character)| field.replace(spelling, character));
        if read_back != name
            || spelt.contains(['\t', '\n', '\r', '\0'])
            || EPSILON_NAMES.contains(&&*name)
        {
            return Err(Error::Unwritable(format!(
                "AT&T text cannot hold the symbol `{}`; write .txt or .wmta",
                excerpt(&name)
            )));
        }
        entry.insert(match alphabet.table() {
            None => label.id().to_string(),
            Some(_) if label.is_epsilon() => "@0@".into(),
            Some(_) => spelt,
        });
    }
    Ok(fields)
}

fn note_what_is_not_recorded<W: Semiring>(
    machine: &Wmta<W>,
    fields: &[FxHashMap<Label, String>; 2],
    for_foma: bool,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let mut all = fields.iter().flat_map(FxHashMap::values);
    let has = |wanted: &str| all.clone().any(|field| field == wanted);
    let tapes_of_ids =
        machine.alphabets().iter().filter(|alphabet| alphabet.table().is_none()).count();
    if tapes_of_ids == machine.tapes() {
        notes.push(
            Note::new(
                NoteKind::Lossy,
                "the labels are bare ids with 0 for ε, as OpenFst reads them",
            )
            .advising(Advice::new("foma and HFST need names, which {} gives", &[("symbols", "")])),
        );
    } else if tapes_of_ids > 0 {
        return Err(Error::Unwritable("AT&T text cannot hold names on one tape and bare ids on the other; give the ids a symbol table".into()));
    } else if has("ε") && !has("@0@") {
        notes.push(
            Note::new(NoteKind::Lossy, "the Greek letter ε is a symbol here")
                .advising(Advice::new("read the file back with {}", &[("epsilon", "@0@")])),
        );
    } else if machine.arc_count() > 0 && all.all(|field| is_whole_number(field)) {
        notes.push(
            Note::new(NoteKind::Lossy, "every symbol is a number")
                .advising(Advice::new("read the file back with {}", &[("labels", "names")])),
        );
    }
    if W::NAME != <Tropical>::NAME {
        notes.push(
            Note::new(NoteKind::Lossy, "AT&T text does not record the semiring")
                .advising(Advice::new("read the file back with {}", &[("semiring", W::NAME)])),
        );
    }
    if for_foma && W::NAME != Boolean::NAME {
        notes.push(Note::new(NoteKind::Lossy, "foma ignores weights"));
    }
    Ok(())
}
